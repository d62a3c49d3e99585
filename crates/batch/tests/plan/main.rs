//! The plans of small trees. No test needs a GPU.

mod allocations;
mod draws;
mod images;
mod phases;
mod shrinking;

use plyfold_batch::{BatchOptions, Batcher, Plan};
use plyfold_cull::{CullOptions, Culler};
use plyfold_geometry::{Color, PixelSize, TexelSize, rect};
use plyfold_tree::{AlphaMode, Forest, Image, ImageId, Layer, LayerId, Tree};

const OUTPUT: PixelSize = PixelSize::new(1000, 800);

struct Stage {
    tree: Tree,
    culler: Culler,
    batcher: Batcher,
}

impl Stage {
    fn new() -> Self {
        Self::with(|_| {})
    }

    fn with(change: impl FnOnce(&mut BatchOptions)) -> Self {
        let mut options = BatchOptions::default();
        change(&mut options);
        Self {
            tree: Tree::new(),
            culler: Culler::new(CullOptions::default()),
            batcher: Batcher::new(options),
        }
    }

    fn add(&mut self, layer: Layer) -> LayerId {
        self.add_group(layer, [])
    }

    fn add_group(&mut self, layer: Layer, children: impl IntoIterator<Item = Layer>) -> LayerId {
        let parent = self.tree.insert(self.tree.root(), layer).unwrap();
        children
            .into_iter()
            .for_each(|child| _ = self.tree.insert(parent, child).unwrap());
        parent
    }

    /// A translucent image, no tile of which is empty or of one colour.
    fn add_image(&mut self, width: u32, height: u32) -> ImageId {
        let texels = (0..width * height)
            .flat_map(|index| [index as u8, 7, 7, 200])
            .collect();
        self.tree.add_image(
            Image::from_rgba(TexelSize::new(width, height), texels, AlphaMode::Straight).unwrap(),
        )
    }

    fn plan(&mut self) -> &Plan {
        let forest = Forest::new(&self.tree);
        self.batcher
            .plan(&forest, self.culler.cull(&forest, OUTPUT))
            .unwrap()
    }
}

/// A translucent square, 20 pixels a side.
fn chip(x: f64, y: f64) -> Layer {
    Layer::color(Color::BLACK.with_alpha(128), rect(x, y, 20.0, 20.0))
}
