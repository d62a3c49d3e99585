//! Every edit of a tree, with handles that may be stale or another tree's.

use plyfold::{
    Color, Image, ImageId, Layer, LayerId, Mask, Revision, SharedTree, TexelSize, Tree, TreeError,
};

use crate::dice::Dice;
use crate::layers::Stock;
use crate::motion::stir;

type Edit = fn(&mut Handles, &mut Tree, &mut Dice, [LayerId; 2], &Stock) -> Result<(), TreeError>;

/// A tree to draw, and two that it may show and that may show each other.
pub(crate) struct Subject {
    pub(crate) host: Tree,
    pub(crate) guests: [SharedTree; 2],
    /// Of the guests, then of the host.
    handles: [Handles; 3],
}

/// All that a tree ever gave out.
struct Handles {
    layers: Vec<LayerId>,
    images: Vec<ImageId>,
}

/// All that can be read of a tree.
#[derive(Debug, PartialEq)]
struct State {
    revision: Revision,
    background: Color,
    layer_count: usize,
    layers: Vec<(Option<Layer>, Option<LayerId>, Vec<LayerId>)>,
    /// The revision, the size and the number of users.
    images: Vec<Option<(u64, TexelSize, usize)>>,
}

impl Subject {
    pub(crate) fn new() -> Self {
        let mut trees = [(); 3].map(|()| Tree::new());
        let handles = trees.each_mut().map(|tree| {
            let ramp = Image::from_alpha(TexelSize::new(2, 2), vec![0, 90, 180, 255]).unwrap();
            Handles {
                layers: vec![tree.root()],
                images: vec![tree.add_image(ramp)],
            }
        });
        let [first, second, host] = trees;
        Self {
            host,
            guests: [first, second].map(SharedTree::new),
            handles,
        }
    }

    pub(crate) fn images(&self) -> impl Iterator<Item = ImageId> {
        self.handles
            .iter()
            .flat_map(|handles| handles.images.iter().copied())
    }

    /// Makes one edit of one of the trees, and says whether it was taken. If not, the tree must be
    /// as it was.
    pub(crate) fn edit(&mut self, dice: &mut Dice) -> bool {
        self.attempt(dice, Handles::edit)
    }

    /// The same for an edit of motion.
    pub(crate) fn stir(&mut self, dice: &mut Dice) -> bool {
        self.attempt(dice, |_, tree, dice, layers, _| stir(tree, dice, layers))
    }

    fn attempt(&mut self, dice: &mut Dice, edit: Edit) -> bool {
        let index = dice.usize(..8).min(2);
        let from = &self.handles[dice.perhaps(16, |dice| dice.usize(..3)).unwrap_or(index)];
        let layers = [
            dice.pick(&from.layers),
            dice.pick(&self.handles[index].layers),
        ];
        let stock = Stock {
            image: dice.pick(&from.images),
            tree: dice.pick(&self.guests),
        };
        let handles = &mut self.handles[index];
        let mut attempt = |tree: &mut Tree| {
            let before = handles.state(tree);
            let result = edit(handles, tree, dice, layers, &stock);
            if let Err(error) = &result {
                assert_eq!(handles.state(tree), before, "{error}");
            }
            result.is_ok()
        };
        match self.guests.get(index) {
            Some(guest) => guest.edit(attempt),
            None => attempt(&mut self.host),
        }
    }
}

impl Handles {
    fn edit(
        &mut self,
        tree: &mut Tree,
        dice: &mut Dice,
        [layer, parent]: [LayerId; 2],
        stock: &Stock,
    ) -> Result<(), TreeError> {
        let index = dice.pick(&[0, 0, 1, 2, usize::MAX]);
        match dice.u8(..35) {
            0..3 => self
                .layers
                .push(tree.insert(tree.root(), dice.layer(stock))?),
            3..9 => self.layers.push(tree.insert(layer, dice.layer(stock))?),
            9 => self
                .layers
                .push(tree.insert_at(layer, index, dice.layer(stock))?),
            10 => tree.remove(layer)?,
            11 | 12 => tree.move_to(layer, parent, index)?,
            13 => tree.raise(layer)?,
            14 | 15 => tree.set_transform(layer, dice.transform())?,
            16 => tree.set_opacity(layer, dice.amount(1.0) as f32)?,
            17 => tree.set_content(layer, dice.content(stock))?,
            18 => tree.set_clip(layer, dice.perhaps(2, Dice::clip).flatten())?,
            19 => tree.set_masks(
                layer,
                vec![Mask::new(stock.image, dice.rect()); dice.usize(..3)],
            )?,
            20 => tree.set_filters(layer, (0..dice.u8(..4)).map(|_| dice.filter()).collect())?,
            21 => tree.update(layer, |layer| {
                (0..2).for_each(|_| dice.change(layer, stock))
            })?,
            22 => tree.set_background(dice.color()),
            23..27 => self
                .images
                .extend(dice.image().map(|image| tree.add_image(image))),
            27 => dice
                .image()
                .map_or(Ok(()), |image| tree.replace_image(stock.image, image))?,
            28 => {
                let length = dice.pick(&[0, 15, 600, 600]);
                let bytes = dice.bytes(length);
                tree.update_image(
                    stock.image,
                    dice.texels(),
                    dice.plane(&bytes),
                    dice.alpha_mode(),
                )?;
            }
            29 => dice.lend_video_frame(|frame| tree.update_video(stock.image, frame))?,
            30 => tree.mark_external_changed(stock.image, dice.perhaps(2, Dice::texels))?,
            31 => tree.set_gradient_masks(layer, vec![dice.gradient_mask(); dice.usize(..3)])?,
            32 => tree.set_tag(layer, dice.tag())?,
            33 => tree.set_hit_testable(layer, dice.bool())?,
            _ => tree.release_image(stock.image)?,
        }
        Ok(())
    }

    fn state(&self, tree: &Tree) -> State {
        let layer = |&id: &LayerId| {
            (
                tree.layer(id).cloned(),
                tree.parent(id),
                tree.children(id).to_vec(),
            )
        };
        let image = |&id: &ImageId| {
            tree.image(id)
                .map(|image| (image.revision(), image.size(), tree.image_users(id).count()))
        };
        State {
            revision: tree.revision(),
            background: tree.background(),
            layer_count: tree.layer_count(),
            layers: self.layers.iter().map(layer).collect(),
            images: self.images.iter().map(image).collect(),
        }
    }
}
