//! A busy page under some ancestors, and the edits that are made to it.

use fastrand::Rng;
use plyfold::{
    AlphaMode, Color, ImageId, Layer, LayerId, PixelSize, Plane, SharedTree, Transform, Tree,
    TreeContent, rect,
};

use super::ancestors::{Ancestor, WINDOW};
use crate::build::{Build, square, tree_over, waves};

/// An edit stays within a square of this side.
pub(super) const EDIT_SIDE: f64 = 16.0;
const SPOTS: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Edit {
    Blink,
    Move,
    Glide,
    Recolor,
    /// Removes a layer, and inserts another among its siblings.
    Replace,
    Reorder,
    Texels,
    /// Several layers blink, far apart.
    Scatter,
    Scroll,
    ScrollAndBlink,
}

impl Edit {
    pub(super) const SMALL: [Self; 8] = {
        use Edit::*;
        [
            Blink, Move, Glide, Recolor, Replace, Reorder, Texels, Scatter,
        ]
    };

    /// How many squares it changes.
    pub(super) fn places(self) -> usize {
        if self == Self::Scatter { SPOTS } else { 1 }
    }
}

/// What the page is made of.
#[derive(Clone, Copy)]
pub(super) struct Contents {
    pub(super) seed: u64,
    /// Whether it lies on an opaque sheet of its own.
    pub(super) has_paper: bool,
    /// How many translucent squares cover a pixel, on average.
    pub(super) overdraw: f64,
}

pub(super) struct Scene {
    pub(super) tree: Tree,
    /// The tree that holds the page, unless that is the outermost.
    embedded: Option<SharedTree>,
    page: Page,
}

struct Page {
    id: LayerId,
    spots: [LayerId; SPOTS],
    image: ImageId,
    frame: u8,
}

impl Scene {
    /// `ancestors` go from the outside in.
    pub(super) fn new(ancestors: &[Ancestor], contents: Contents) -> Self {
        let mut tree = tree_over(Color::hex(0xdddddd));
        let mut parent = tree.root();
        for (index, ancestor) in ancestors.iter().enumerate() {
            parent = ancestor.add_to(&mut tree, parent);
            if *ancestor == Ancestor::Embedded {
                let inner = Self::new(&ancestors[index + 1..], contents);
                let shared = SharedTree::new(inner.tree);
                tree.add_in(parent, Layer::new(TreeContent::new(shared.clone(), WINDOW)));
                return Self {
                    tree,
                    embedded: inner.embedded.or(Some(shared)),
                    page: inner.page,
                };
            }
        }
        Self {
            page: Page::new(&mut tree, parent, contents),
            tree,
            embedded: None,
        }
    }

    /// Makes the first edit of a kind, which may be a jump from where other edits left the page.
    pub(super) fn begin(&mut self, edit: Edit) {
        self.page.frame = 0;
        self.edit(edit);
    }

    pub(super) fn edit(&mut self, edit: Edit) {
        match &self.embedded {
            Some(shared) => shared.edit(|tree| self.page.edit(tree, edit)),
            None => self.page.edit(&mut self.tree, edit),
        }
    }
}

impl Page {
    fn new(tree: &mut Tree, parent: LayerId, contents: Contents) -> Self {
        let mut random = Rng::with_seed(contents.seed);
        let sheet = rect(0.0, 0.0, 640.0, 640.0);
        let viewport = tree.add_in(parent, Layer::group().with_clip(WINDOW));
        let alpha = if contents.has_paper { 255 } else { 0 };
        let id = tree.add_in(
            viewport,
            Layer::color(Color::WHITE.with_alpha(alpha), sheet),
        );
        for _ in 0..(contents.overdraw * 256.0) as u32 {
            let color = Color::hex(random.u32(..)).with_alpha(200);
            let [x, y] = [(); 2].map(|()| random.u32(..600).into());
            tree.add_in(id, Layer::color(color, square(x, y, 40.0)));
        }
        let image = tree.add_picture(&waves(PixelSize::splat(64), 0));
        tree.add_in(id, Layer::image(image, square(380.0, 120.0, 64.0)));
        let spots = std::array::from_fn(|index| {
            let (x, y) = (100 + index % 3 * 170, 150 + index / 3 * 170);
            let place = square((x + random.usize(..30)) as f64, y as f64, 10.0);
            tree.add_in(id, Layer::color(Color::BLACK, place))
        });
        Self {
            id,
            spots,
            image,
            frame: 0,
        }
    }

    fn edit(&mut self, tree: &mut Tree, edit: Edit) {
        self.frame += 1;
        let (frame, spot) = (self.frame, self.spots[0]);
        let opacity = f32::from(frame % 2) / 2.0;
        let color = Color::rgba(frame.wrapping_mul(70), 0, 90, 255);
        let along = |step: f64| Transform::translate(step * f64::from(frame), 0.0);
        match edit {
            Edit::Blink | Edit::Scatter => {
                for &spot in &self.spots[..edit.places()] {
                    tree.set_opacity(spot, opacity).unwrap();
                }
            }
            Edit::Move => tree.set_transform(spot, along(5.0)).unwrap(),
            Edit::Glide => tree.set_transform(spot, along(1.3)).unwrap(),
            Edit::Recolor => {
                let layer = Layer::color(color, square(110.0, 150.0, 10.0));
                tree.update(spot, |old| *old = layer).unwrap();
            }
            Edit::Replace => {
                let mut layer = tree.layer(spot).unwrap().clone();
                layer.opacity = 1.0 - f32::from(frame) / 20.0;
                tree.remove(spot).unwrap();
                self.spots[0] = tree.insert_at(self.id, 50, layer).unwrap();
            }
            Edit::Reorder => tree
                .move_to(spot, self.id, 40 * usize::from(frame))
                .unwrap(),
            Edit::Texels => {
                let texels = [color.r, color.g, color.b, 255].repeat(100);
                let (part, plane) = (rect(20, 20, 10, 10), Plane::new(&texels));
                tree.update_image(self.image, part, plane, AlphaMode::Straight)
                    .unwrap();
            }
            Edit::Scroll | Edit::ScrollAndBlink => {
                let up = Transform::translate(0.0, -9.0 * f64::from(frame));
                tree.set_transform(self.id, up).unwrap();
                if edit == Edit::ScrollAndBlink {
                    tree.set_opacity(spot, opacity).unwrap();
                }
            }
        }
    }
}
