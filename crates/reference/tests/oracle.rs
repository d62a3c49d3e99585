//! The oracle against values that follow from geometry alone.

use std::f64::consts::{PI, TAU};

use plyfold_geometry::{Color, PixelSize, Rect, RoundedRect, Transform, Vector, rect};
use plyfold_reference::{layer_at, layers_at, render};
use plyfold_tree::{FillRule, Filter, Layer, Path, PathContent, Stroke, Tree};

const SIDE: usize = 64;
const RED: Color = Color::hex(0xff0000);
const BLUE: Color = Color::hex(0x0000ff);

fn everything() -> Rect {
    rect(-1e6, -1e6, 2e6, 2e6)
}

fn tree_of(layers: impl IntoIterator<Item = Layer>) -> Tree {
    let mut tree = Tree::new();
    tree.set_background(Color::TRANSPARENT);
    layers
        .into_iter()
        .for_each(|layer| _ = tree.insert(tree.root(), layer).unwrap());
    tree
}

fn pixel(tree: &Tree, x: usize, y: usize) -> [u8; 4] {
    render(tree, PixelSize::splat(SIDE as u32)).as_chunks().0[y * SIDE + x]
}

fn alphas(layer: Layer) -> Vec<f64> {
    let picture = render(&tree_of([layer]), PixelSize::splat(SIDE as u32));
    picture
        .chunks(4)
        .map(|pixel| f64::from(pixel[3]) / 255.0)
        .collect()
}

#[test]
fn shapes_cover_their_area() {
    let turned = Transform::rotate_degrees(25.0).then(Transform::translate(25.3, 5.1));
    let path = |data| PathContent::new(Path::from_svg(data).unwrap());
    let two_squares = || path("M0 0H20V20H0Z M10 10H30V30H10Z").with_fill(RED);
    let stroked = |data| Layer::new(path(data).with_stroke(Stroke::new(RED, 4.0)));
    let cases = [
        (Layer::color(RED, rect(0.0, 0.0, 30.0, 20.5)), 615.0),
        (
            Layer::color(RED, everything())
                .with_clip(RoundedRect::new(rect(0.0, 0.0, 30.0, 30.0), 99.0)),
            PI * 225.0,
        ),
        (Layer::new(two_squares()), 700.0),
        (
            Layer::new(two_squares().with_fill_rule(FillRule::EvenOdd)),
            600.0,
        ),
        (Layer::new(path("M0 0Q15 60 30 0").with_fill(RED)), 600.0),
        (stroked("M5 5H25V25H5Z"), 24.0 * 24.0 - 16.0 * 16.0),
        (stroked("M5 5V25H25"), 160.0),
    ];
    for (layer, area) in cases {
        let covered: f64 = alphas(layer.with_transform(turned)).iter().sum();
        assert!((covered - area).abs() < 0.4, "covers {covered}, not {area}");
    }
}

#[test]
fn a_blur_is_round_in_its_layer_whatever_the_transform() {
    let stretched = Transform::scale(2.0, 0.8).then(Transform::rotate_degrees(30.0));
    let tilted = Transform::rotate_y_degrees(30.0).then(Transform::perspective(200.0));
    for (transform, sigma) in [
        (stretched, 3.0),
        (stretched, 20.0),
        (Transform::IDENTITY, 14.0),
        (tilted, 5.0),
    ] {
        let transform = transform.then(Transform::translate(32.0, 32.0));
        let half_plane = Layer::color(RED, rect(-500.0, -500.0, 500.0, 1000.0));
        let to_layer = transform.flatten().inverse().unwrap();
        for (index, alpha) in alphas(
            half_plane
                .with_filter(Filter::Blur(sigma))
                .with_transform(transform),
        )
        .iter()
        .enumerate()
        {
            let center = glam::dvec2((index % SIDE) as f64, (index / SIDE) as f64) + 0.5;
            let expected = normal_tail(to_layer.map_point(center).unwrap().x / sigma);
            assert!(
                (alpha - expected).abs() < 1.5 / 255.0,
                "sigma {sigma} at {center}: {alpha}, not {expected}"
            );
        }
    }
}

/// The share of a standard normal distribution that lies above `from`.
fn normal_tail(from: f64) -> f64 {
    let density =
        |step: u32| (-0.5 * (from * (f64::from(step) + 0.5) / 200.0).powi(2)).exp() / TAU.sqrt();
    0.5 - (0..200).map(density).sum::<f64>() * from / 200.0
}

#[test]
fn a_vast_blur_is_still_a_gaussian() {
    // One standard deviation either way holds 68.27%, and the square of that is 119 of 255.
    let square = Layer::color(RED, rect(-1e4, -1e4, 2e4, 2e4));
    assert!(pixel(&tree_of([square.with_filter(Filter::Blur(1e4))]), 0, 0)[3].abs_diff(119) <= 1);

    let glass = Layer::group()
        .with_clip(rect(0.0, 0.0, 64.0, 64.0))
        .with_backdrop_filter(Filter::Blur(1e4));
    let halves = [
        Layer::color(RED, everything()),
        Layer::color(BLUE, rect(0.0, 0.0, 16.0, 64.0)),
        glass,
    ];
    assert_eq!(pixel(&tree_of(halves), 3, 3), [191, 0, 64, 255]);
}

#[test]
fn a_shadow_falls_from_far_outside_the_output() {
    for sigma in [0.0, 1.0] {
        let shadow = Filter::drop_shadow(Vector::new(1e6, 1e6), sigma, BLUE);
        for side in [100.0, 1e5] {
            let tree =
                tree_of([Layer::color(RED, rect(-1e6, -1e6, side, side)).with_filter(shadow)]);
            assert_eq!(
                pixel(&tree, 9, 9),
                [0, 0, 255, 255],
                "sigma {sigma}, side {side}"
            );
        }
    }
}

#[test]
fn crossing_planes_each_win_where_they_are_nearer() {
    let mut tree = tree_of([]);
    let space = Layer::group()
        .with_preserve_3d(true)
        .with_transform(Transform::translate(32.0, 0.0));
    let space = tree.insert(tree.root(), space).unwrap();
    let [red, blue] = [(RED, 30.0), (BLUE, -30.0)].map(|(color, angle)| {
        tree.insert(
            space,
            Layer::color(color, everything()).with_transform(Transform::rotate_y_degrees(angle)),
        )
        .unwrap()
    });
    assert_eq!(
        [pixel(&tree, 31, 9), pixel(&tree, 32, 9)],
        [[255, 0, 0, 255], [0, 0, 255, 255]]
    );
    assert_eq!(
        [layer_at(&tree, 31, 9), layer_at(&tree, 32, 9)],
        [Some(red), Some(blue)]
    );
    tree.set_opacity(red, 0.25).unwrap();
    assert_eq!(layers_at(&tree, 31, 9), [(blue, 0.75), (red, 0.25)]);
}

/// Red everywhere, inside `depth` copies of `group`.
fn nested(depth: usize, group: &Layer) -> Tree {
    let mut tree = tree_of([]);
    let innermost = (0..depth).fold(tree.root(), |parent, _| {
        tree.insert(parent, group.clone()).unwrap()
    });
    tree.insert(innermost, Layer::color(RED, everything()))
        .unwrap();
    tree
}

#[test]
fn a_thousand_nested_groups_fit_the_stack() {
    // 255 × 0.999¹⁰⁰⁰
    assert_eq!(
        pixel(&nested(1000, &Layer::group().with_opacity(0.999)), 63, 63),
        [94, 0, 0, 94]
    );
}

#[test]
fn bands_join_without_a_seam() {
    // So many levels on so many pixels are drawn in several bands.
    let mut tree = nested(200, &Layer::group());
    let slope =
        Layer::new(PathContent::new(Path::from_svg("M0 0L500 500H0Z").unwrap()).with_fill(BLUE));
    tree.insert(tree.root(), slope).unwrap();
    let picture = render(&tree, PixelSize::splat(500));
    assert_eq!(picture.len(), 500 * 500 * 4);
    for (y, row) in picture.as_chunks::<4>().0.chunks(500).enumerate() {
        assert_eq!(
            row.iter()
                .filter(|&&pixel| pixel == [0, 0, 255, 255])
                .count(),
            y
        );
    }
}
