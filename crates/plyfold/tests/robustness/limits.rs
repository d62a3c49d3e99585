//! What `docs/limits.md` says of trees and frames, in cases that random calls are unlikely to
//! reach.

use plyfold::{
    Color, Error, Forest, Image, ImageContent, Layer, Mask, Path, PathContent, PathError,
    PixelPoint, PixelSize, RenderError, SharedTree, Stroke, Transform, Tree, TreeContent, rect,
};

use crate::compositor;

const BLACK: [u8; 4] = [0, 0, 0, 255];
const WHITE: [u8; 4] = [255; 4];

/// The first pixel, on which the compositor and the reference renderer must agree.
#[track_caller]
fn pixel(tree: &Tree) -> Vec<u8> {
    let (mut compositor, size) = (compositor(), PixelSize::splat(1));
    compositor.render(tree, size).unwrap();
    let drawn = compositor.read_pixels().unwrap();
    assert_eq!(drawn, plyfold_reference::render(tree, size));
    drawn
}

fn black() -> Layer {
    Layer::color(Color::BLACK, rect(-9.0, -9.0, 18.0, 18.0))
}

#[test]
fn options_that_the_device_cannot_follow_are_refused_and_the_picture_stays() {
    let gpu = plyfold::Gpu::webgl2().unwrap();
    let mut compositor =
        plyfold::Compositor::with_device(gpu.device(), gpu.queue(), Default::default()).unwrap();
    compositor.render(&Tree::new(), (1, 1).into()).unwrap();
    let mut options = compositor.options().clone();
    options.set("constants", "storage").unwrap();
    assert!(compositor.set_options(options).is_err());
    assert_eq!(compositor.read_pixels().unwrap(), [255; 4]);
}

#[test]
fn degenerate_layers_draw_nothing() {
    let (mut tree, bounds, flat) = (
        Tree::new(),
        rect(0.0, 0.0, 1.0, 1.0),
        rect(0.5, 0.0, 0.0, 1.0),
    );
    let solid = tree.add_image(Image::from_alpha((1, 1).into(), vec![255]).unwrap());
    let unbound = tree.add_image(Image::external((1, 1).into(), true).unwrap());
    let image = ImageContent::new(solid, bounds).with_tint(Color::BLACK);
    let line = PathContent::new(Path::from_svg("M0 0L1 1L0 1").unwrap());
    let cases = [
        black().with_transform(Transform::from_affine([1.0, 2.0, 2.0, 4.0, 0.0, 0.0])),
        black().with_transform(Transform::rotate_y_degrees(90.0)),
        black().with_transform(
            Transform::translate_3d(0.0, 0.0, 20.0).then(Transform::perspective(10.0)),
        ),
        black().with_clip(flat),
        black().with_mask(Mask::new(solid, flat)),
        Layer::color(Color::BLACK, flat),
        Layer::new(image.with_source(rect(0.5, 0.0, 0.0, 1.0))),
        Layer::new(image.with_source(rect(1.0, 0.0, 4.0, 4.0))),
        Layer::new(image.with_source(rect(-1e12, -1e12, 4.0, 4.0))),
        Layer::new(line.clone()),
        Layer::new(line.with_stroke(Stroke::new(Color::BLACK, 0.0))),
        Layer::image(unbound, bounds),
    ];
    let layer = tree.insert(tree.root(), Layer::new(image)).unwrap();
    assert_eq!(pixel(&tree), BLACK);
    for case in cases {
        tree.update(layer, |layer| layer.clone_from(&case)).unwrap();
        assert_eq!(pixel(&tree), WHITE, "{case:?}");
    }
}

#[test]
fn no_depth_of_layers_overflows_the_stack() {
    let mut tree = Tree::new();
    let innermost = (0..50_000).fold(tree.root(), |parent, _| {
        tree.insert(parent, Layer::group()).unwrap()
    });
    let leaf = tree.insert(innermost, black()).unwrap();
    assert_eq!(pixel(&tree), BLACK);
    assert_eq!(
        compositor().hit_test(&tree, PixelPoint::splat(0.5))[0].layer,
        leaf
    );
}

/// A black layer in a tree `depth` trees deep, each of which is shown this many times in the one
/// above.
fn nested_trees(depth: usize, times: usize) -> Tree {
    let mut tree = Tree::new();
    tree.insert(tree.root(), black()).unwrap();
    for _ in 0..depth {
        let inner = TreeContent::new(
            SharedTree::new(std::mem::take(&mut tree)),
            rect(0.0, 0.0, 1.0, 1.0),
        );
        (0..times).for_each(|_| _ = tree.insert(tree.root(), Layer::new(inner.clone())).unwrap());
    }
    tree
}

#[test]
fn an_embedded_tree_past_a_limit_draws_nothing() {
    assert_eq!(
        [Forest::MAX_DEPTH, Forest::MAX_DEPTH + 1].map(|depth| pixel(&nested_trees(depth, 1))),
        [BLACK, WHITE]
    );
    assert_eq!(
        [4, 60].map(|depth| pixel(&nested_trees(depth, 2))),
        [BLACK, WHITE]
    );
}

#[test]
fn an_output_past_the_limit_is_not_drawn() {
    let (tree, size) = (nested_trees(0, 0), PixelSize::splat(u32::MAX));
    assert!(matches!(
        compositor().render(&tree, size),
        Err(Error::Render(RenderError::OutputTooLarge { .. }))
    ));
    assert_eq!(plyfold_reference::render(&tree, size), [0; 0]);
    assert_eq!(plyfold_reference::layers_at(&tree, i32::MAX, i32::MIN), []);
}

#[test]
fn path_segments_that_draw_nothing_take_no_stack() {
    assert_eq!(
        Path::from_svg(&format!("M0 0H9{}", "Z".repeat(500_000)))
            .unwrap()
            .to_svg(),
        "M 0 0L 9 0Z"
    );
    let flat_arcs = Path::from_svg(&format!(
        "M0 0{}",
        "a1e15 1e15 45 0 0 1e-9 0".repeat(100_000)
    ))
    .unwrap();
    assert!(flat_arcs.bounds().size().max_element() < 1.0);
}

#[test]
fn a_vast_arc_is_refused_at_once() {
    assert_eq!(
        Path::from_svg("M0 0A1e300 1 0 1 1 5 5"),
        Err(PathError::Coordinate(1e300))
    );
    assert!(matches!(
        Path::from_svg("M0 0A1e15 1e-4 0 1 1 0 1e15"),
        Err(PathError::Coordinate(_))
    ));
}

#[test]
fn an_image_to_preload_may_be_replaced_after_a_frame_without_area() {
    let glyph = |side: u32| {
        let texels = (0..side * side).map(|texel| texel as u8).collect();
        Image::from_alpha((side, side).into(), texels).unwrap()
    };
    let (mut compositor, mut tree) = (compositor(), Tree::new());
    let image = tree.add_image(glyph(600));
    let shown = Layer::image(image, rect(0.0, 0.0, 8.0, 8.0));
    tree.insert(tree.root(), shown).unwrap();
    compositor.preload([image]);
    compositor.render(&tree, PixelSize::zero()).unwrap();
    tree.replace_image(image, glyph(8)).unwrap();
    let report = compositor.render(&tree, PixelSize::splat(8)).unwrap();
    assert_eq!(report.draw_calls, 1);
}
