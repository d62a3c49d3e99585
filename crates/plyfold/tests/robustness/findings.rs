//! Cases that random calls are unlikely to reach, or whose right answer is more than surviving.

use plyfold::{
    Color, Image, ImageContent, Layer, Path, PathError, PixelPoint, PixelSize, SharedTree, Tree, TreeContent, rect,
};

use crate::compositor;

#[test]
fn path_segments_that_draw_nothing_take_no_stack() {
    assert_eq!(Path::from_svg(&format!("M0 0H9{}", "Z".repeat(500_000))).unwrap().to_svg(), "M 0 0L 9 0Z");
    let flat_arcs = Path::from_svg(&format!("M0 0{}", "a1e15 1e15 45 0 0 1e-9 0".repeat(100_000))).unwrap();
    assert!(flat_arcs.bounds().size().max_element() < 1.0);
}

#[test]
fn a_vast_arc_is_refused_at_once() {
    assert_eq!(Path::from_svg("M0 0A1e300 1 0 1 1 5 5"), Err(PathError::Coordinate(1e300)));
    assert!(matches!(Path::from_svg("M0 0A1e15 1e-4 0 1 1 0 1e15"), Err(PathError::Coordinate(_))));
}

/// A tree of black layers, each of whose `depth` levels shows the next one twice.
fn doubling(depth: usize) -> Tree {
    let (mut tree, bounds) = (Tree::new(), rect(0.0, 0.0, 1.0, 1.0));
    tree.insert(tree.root(), Layer::color(Color::BLACK, bounds)).unwrap();
    for _ in 0..depth {
        let inner = Layer::new(TreeContent::new(SharedTree::new(std::mem::take(&mut tree)), bounds));
        (0..2).for_each(|_| _ = tree.insert(tree.root(), inner.clone()).unwrap());
    }
    tree
}

#[test]
fn an_embedded_tree_that_multiplies_past_the_limit_shows_nothing() {
    let (mut compositor, size) = (compositor(), PixelSize::splat(1));
    for (depth, grey, is_hit) in [(4, 0, true), (60, 255, false)] {
        let tree = doubling(depth);
        compositor.render(&tree, size).unwrap();
        assert_eq!(compositor.read_pixels().unwrap(), [grey, grey, grey, 255]);
        assert_eq!(plyfold_reference::render(&tree, size), [grey, grey, grey, 255]);
        let hits = compositor.hit_test(&tree, PixelPoint::splat(0.5));
        assert_eq!(hits.iter().any(|hit| hit.layer.tree() != tree.id()), is_hit);
    }
}

#[test]
fn a_source_far_outside_its_image_draws_nothing() {
    let (mut tree, size) = (Tree::new(), PixelSize::splat(1));
    let image = tree.add_image(Image::from_alpha((2, 1).into(), vec![255, 0]).unwrap());
    let content = ImageContent::new(image, rect(0.0, 0.0, 1.0, 1.0)).with_source(rect(-1e12, -1e12, 4.0, 4.0));
    tree.insert(tree.root(), Layer::new(content.with_tint(Color::BLACK))).unwrap();
    let mut compositor = compositor();
    compositor.render(&tree, size).unwrap();
    assert_eq!([compositor.read_pixels().unwrap(), plyfold_reference::render(&tree, size)], [[255; 4]; 2]);
}

#[test]
fn the_reference_renderer_draws_nothing_past_the_size_of_an_image() {
    assert_eq!(plyfold_reference::render(&doubling(0), PixelSize::splat(u32::MAX)), []);
    assert_eq!(plyfold_reference::layers_at(&doubling(0), i32::MAX, i32::MIN), []);
}
