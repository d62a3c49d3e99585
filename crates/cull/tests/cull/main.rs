//! What the culler hands on for small trees. No test needs a GPU.

mod causes;
mod damage;
mod keeping;
mod occlusion;
mod planes;
mod views;

use plyfold_cull::{CullOptions, Culler, Paint, ViewId, Visible};
use plyfold_geometry::{Color, PixelRect, PixelSize, area, rect};
use plyfold_tree::{Forest, Layer, LayerId, Tree};

const OUTPUT: PixelSize = PixelSize::new(400, 300);

struct Stage {
    tree: Tree,
    culler: Culler,
}

impl Stage {
    fn new() -> Self {
        Self::with(|_| {})
    }

    fn with(change: impl FnOnce(&mut CullOptions)) -> Self {
        let mut options = CullOptions::default();
        change(&mut options);
        Self {
            tree: Tree::new(),
            culler: Culler::new(options),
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

    fn cull(&mut self) -> &Visible {
        self.culler.cull(&Forest::new(&self.tree), OUTPUT)
    }
}

fn opaque(x: f64, y: f64, width: f64, height: f64) -> Layer {
    Layer::color(Color::BLACK, rect(x, y, width, height))
}

/// The pieces that a layer draws straight into the output.
fn pieces(visible: &Visible, layer: LayerId) -> Vec<PixelRect> {
    let items = visible.items[visible.view(ViewId::OUTPUT).items.clone()].iter();
    let own = items.filter(|item| item.layer == layer && !matches!(item.paint, Paint::Barrier(_)));
    own.flat_map(|item| visible.pieces_of(item))
        .map(|piece| piece.pixels)
        .collect()
}

fn shaded(visible: &Visible, layer: LayerId) -> u64 {
    pieces(visible, layer).iter().map(area).sum()
}
