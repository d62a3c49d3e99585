//! What a commit makes of a tree. No test needs a GPU.

mod chunks;
mod commits;
mod embedded;
mod invariants;
mod planes;
mod snapping;
mod wide;

use plyfold_geometry::{Color, rect};
use plyfold_model::Model;
use plyfold_tree::{Forest, Layer, Tree};

fn model_of(tree: &Tree) -> Model {
    let mut model = Model::new();
    model.commit(&Forest::new(tree));
    model
}

/// A small square, the `number`th of a row.
fn chip(number: u32) -> Layer {
    Layer::color(Color::BLACK, rect(f64::from(number) * 10.0, 0.0, 8.0, 8.0))
}
