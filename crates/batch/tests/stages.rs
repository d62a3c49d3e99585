//! A program that drives the culler and the batcher itself, as experiments do. What it uses was
//! released, so it must compile and pass as it stands.

use plyfold_batch::{BatchOptions, Batcher, Blend, DrawReason};
use plyfold_cull::{CullOptions, Culler};
use plyfold_geometry::glam::vec2;
use plyfold_geometry::{Color, PixelSize, rect};
use plyfold_tree::{Forest, Layer, Tree};

#[test]
fn a_plan_tells_its_draws_quads_and_figures() {
    let mut tree = Tree::new();
    let square = Layer::color(Color::BLACK.with_alpha(128), rect(10.0, 20.0, 30.0, 40.0));
    let square = tree.insert(tree.root(), square).unwrap();

    let mut options = BatchOptions::default();
    options.explain = true;
    let mut culler = Culler::new(CullOptions::default());
    let mut batcher = Batcher::new(options);
    let forest = Forest::new(&tree);
    let visible = culler.cull(&forest, PixelSize::new(100, 100));
    let plan = batcher.plan(&forest, visible).unwrap();

    let [draw] = &plan.draws[..] else {
        panic!("{:?}", plan.draws);
    };
    assert_eq!(
        (draw.blend, draw.reason),
        (Blend::Over, DrawReason::NewTarget)
    );
    assert_eq!((draw.layer, draw.instances.len()), (square, 1));
    assert!(draw.features.is_empty() && draw.bindings.images.is_none());

    let [quad] = &plan.quads[..] else {
        panic!("{:?}", plan.quads);
    };
    assert_eq!((quad.draw, quad.layer, quad.view), (Some(0), square, 0));
    let corners = [(10.0, 20.0), (40.0, 20.0), (40.0, 60.0), (10.0, 60.0)];
    assert_eq!(quad.corners, corners.map(|(x, y)| vec2(x, y)));

    let figures = plan.figures;
    assert_eq!((figures.views, figures.items), (1, 1));
    assert_eq!(figures.pixels_shaded, 30 * 40);
}
