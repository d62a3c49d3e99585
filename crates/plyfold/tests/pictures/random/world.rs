//! A random tree with all that it shows, and its edits from frame to frame. The seed decides
//! everything.

use fastrand::Rng;
use plyfold::{Color, Image, ImageId, Layer, LayerId, PixelSize, SharedTree, Transform, Tree};

use super::assets::{Assets, faded};
use super::layers::{Maker, pick};
use crate::build::{Build, image_of, moved, tree_over};
use crate::picture::Picture;
use crate::screen::{Screen, Texture};

pub(super) const OUTPUT: PixelSize = PixelSize::new(160, 120);
const EXTERNAL: PixelSize = PixelSize::new(26, 18);

pub(super) struct World {
    pub(super) tree: Tree,
    maker: Maker,
    embedded: (SharedTree, Maker),
    external: External,
    /// A heavy subtree that moves by whole pixels in every frame.
    scroller: Option<LayerId>,
}

struct External {
    id: ImageId,
    texels: Picture,
    texture: Texture,
}

impl World {
    /// One that the reference renderer can draw.
    pub(super) fn new(seed: u64) -> Self {
        Self::generate(seed, false)
    }

    /// The same, with WGSL in place of some colours.
    pub(super) fn with_shaders(seed: u64) -> Self {
        Self::generate(seed, true)
    }

    fn generate(seed: u64, has_shaders: bool) -> Self {
        let mut random = Rng::with_seed(seed);
        let (mut inner, mut inner_maker) = start(&mut random, None, has_shaders);
        let stage = inner.add(moved(Layer::group(), 30.0, 25.0));
        (0..3).for_each(|_| inner_maker.grow(&mut inner, stage, 1));
        let inner = SharedTree::new(inner);

        let (mut tree, mut maker) = start(&mut random, Some(inner.clone()), has_shaders);
        let texels = faded(&mut random, EXTERNAL);
        let id = tree.add_image(Image::external(EXTERNAL.cast_unit(), false).unwrap());
        maker.assets.all.push(id);

        // Half of the trees hang from the root itself, whose blended children mix with the
        // background.
        let stage = if random.bool() {
            tree.root()
        } else {
            tree.add(Layer::group())
        };
        tree.set_transform(stage, Transform::translate(80.0, 60.0))
            .unwrap();
        tree.update(stage, |layer| layer.snap = maker.one_in(5))
            .unwrap();
        let scroller = (seed % 3 == 1).then(|| maker.crowd(&mut tree, stage));
        (0..random.u32(4..8)).for_each(|_| maker.grow(&mut tree, stage, 2));
        let external = External {
            id,
            texture: Texture::holding(&texels),
            texels,
        };
        Self {
            tree,
            maker,
            embedded: (inner, inner_maker),
            external,
            scroller,
        }
    }

    /// Makes the edits of the next frame, which may be none.
    pub(super) fn advance(&mut self) {
        let Self {
            tree,
            maker,
            embedded: (inner, inner_maker),
            external,
            scroller,
        } = self;
        if let Some((id, layer)) = scroller.and_then(|id| Some((id, tree.layer(id)?))) {
            tree.set_transform(id, layer.transform.then(Transform::translate(1.0, -3.0)))
                .unwrap();
        }
        (0..pick(&mut maker.random, [0, 1, 1, 1, 2, 4])).for_each(|_| maker.edit(tree));
        if maker.one_in(4) {
            inner.edit(|tree| inner_maker.edit(tree));
        }
        if maker.one_in(6) {
            external.texels = faded(&mut maker.random, EXTERNAL);
            external.texture.write(&external.texels);
            tree.mark_external_changed(external.id, None).unwrap();
        }
    }

    /// Now and then, starts an animation or a glide. It is the caller who sets the time.
    pub(super) fn stir(&mut self) {
        if self.maker.one_in(4) {
            self.maker.stir(&mut self.tree);
        }
    }

    pub(super) fn bind(&self, screen: &mut Screen) {
        screen
            .compositor
            .bind_external(self.external.id, &self.external.texture.view)
            .unwrap();
    }

    pub(super) fn unbind(&self, screen: &mut Screen) {
        screen.compositor.unbind_external(self.external.id);
    }

    pub(super) fn reference(&self) -> Picture {
        let externals = [(self.external.id, &image_of(&self.external.texels))];
        Picture::new(
            OUTPUT,
            &plyfold_reference::render_with_externals(&self.tree, OUTPUT, &externals),
        )
    }
}

fn start(random: &mut Rng, embeddable: Option<SharedTree>, has_shaders: bool) -> (Tree, Maker) {
    let mut tree =
        tree_over(Color::hex(random.u32(..)).with_alpha(pick(random, [255, 255, 255, 128, 0])));
    let assets = Assets::new(random, &mut tree);
    (
        tree,
        Maker {
            random: random.fork(),
            assets,
            embeddable,
            has_shaders,
            editable: Vec::new(),
        },
    )
}
