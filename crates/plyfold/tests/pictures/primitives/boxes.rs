use plyfold::{
    BorderSide, BorderStyle, BoxContent, BoxShadow, Color, Gradient, Layer, PixelSize, Point,
    RoundedRect, Size, Transform, Tree, Vector, rect,
};

use super::placements;
use super::text::label;
use crate::build::{BLUE, Build, GREEN, RED, SIZE, moved, square, tree_over};
use crate::screen::screens;

fn shadow(y: f64, sigma: f64) -> BoxShadow {
    BoxShadow::new(Vector::new(0.0, y), sigma, Color::BLACK.with_alpha(160))
}

#[test]
fn boxes_look_like_their_twins_at_any_transform_and_take_no_view() {
    let bounds = rect(24.0, 30.0, 80.0, 68.0);
    let corners = [(28.0, 28.0), (36.0, 14.0), (0.0, 0.0), (10.0, 10.0)].map(Size::from);
    let sides = [
        (2.0, RED),
        (8.0, GREEN),
        (12.0, BLUE.with_alpha(128)),
        (0.0, RED),
    ];
    let sides = sides.map(|(width, color)| BorderSide::new(width, color));
    let marked = |style| BorderSide::new(5.0, BLUE).with_style(style);
    let (round, yellow) = (RoundedRect::new(bounds, 14.0), Color::hex(0xffdd66));
    let boxes = [
        BoxContent::new(RoundedRect::with_radii(bounds, corners), yellow).with_border_sides(sides),
        BoxContent::new(bounds, Color::TRANSPARENT).with_border_sides(sides),
        BoxContent::new(round, yellow).with_border(marked(BorderStyle::Dashed)),
        BoxContent::new(round, yellow).with_border(marked(BorderStyle::Dotted)),
        BoxContent::new(bounds, yellow).with_border(marked(BorderStyle::Dotted)),
        BoxContent::new(round, yellow.with_alpha(100))
            .with_shadow(shadow(4.0, 0.0).with_spread(3.0))
            .with_shadow(shadow(-3.0, 6.0).with_spread(-2.0)),
        BoxContent::new(round, yellow)
            .with_border(BorderSide::new(3.0, RED))
            .with_shadow(shadow(3.0, 2.0).with_inset(true))
            .with_shadow(shadow(1.0, 0.5)),
    ];
    let screen = &mut screens().main;
    for (number, content) in boxes.iter().enumerate() {
        for (place, transform) in placements() {
            let mut tree = tree_over(Color::WHITE);
            tree.add(Layer::new(content.clone()).with_transform(transform));
            screen.draw_checked(&tree, SIZE, &format!("box {number}, {place}"));
            assert_eq!((screen.report.draw_calls, screen.report.views), (1, 1));
        }
    }
}

#[test]
fn no_fill_shows_around_a_border_and_no_ground_inside_a_ring() {
    let shape = RoundedRect::new(square(20.3, 20.6, 80.0), 25.0);
    let ring = BoxShadow::new(Vector::zero(), 0.0, Color::BLACK).with_spread(6.0);
    let bordered = BoxContent::new(shape, RED).with_border(BorderSide::new(4.0, Color::BLACK));
    let screen = &mut screens().main;
    for (place, transform) in placements() {
        let mut tree = tree_over(BLUE);
        tree.add(Layer::new(bordered.clone()).with_transform(transform));
        let picture = screen.draw(&tree, SIZE);
        let is_mixed = |&[red, _, blue, _]: &[u8; 4]| red > 0 && blue > 0;
        assert!(!picture.pixels.iter().any(is_mixed), "a border, {place}");

        let mut tree = tree_over(BLUE);
        tree.add(
            Layer::new(BoxContent::new(shape, RED).with_shadow(ring)).with_transform(transform),
        );
        let picture = screen.draw(&tree, SIZE);
        assert!(!picture.pixels.iter().any(is_mixed), "a ring, {place}");
    }
}

#[test]
fn the_inside_of_a_large_box_hides_what_is_behind_it_or_is_not_shaded() {
    let (size, all) = (PixelSize::new(512, 512), 512 * 512);
    let panel = |fill| {
        let shape = RoundedRect::new(square(8.0, 8.0, 496.0), 8.0);
        let content = BoxContent::new(shape, fill).with_border(BorderSide::new(1.0, RED));
        Layer::new(content.with_shadow(shadow(1.0, 2.0)))
    };
    let screen = &mut screens().main;
    for fill in [BLUE, Color::TRANSPARENT] {
        let mut tree = Tree::new();
        tree.add(Layer::color(GREEN, square(0.0, 0.0, 512.0)));
        tree.add(panel(fill));
        screen.draw_checked(&tree, size, "a panel");
        let shaded = screen.report.pixels_shaded;
        assert!(shaded < all * 5 / 4, "{fill:?}: {shaded}");
    }
}

#[test]
fn the_border_of_a_box_a_million_pixels_high_is_exact() {
    let shape = RoundedRect::new(rect(10.0, 0.0, 100.0, 3_000_100.0), 10.0);
    let content = BoxContent::new(shape, RED).with_border(BorderSide::new(1.0, BLUE));
    let mut tree = tree_over(GREEN);
    tree.add(moved(Layer::new(content), 0.0, -3_000_000.0));
    let picture = screens().main.draw(&tree, SIZE);
    picture.assert_at(60, 98, [255, 0, 0, 255], 0);
    picture.assert_at(60, 99, [0, 0, 255, 255], 0);
    picture.assert_at(60, 100, [0, 255, 0, 255], 0);
}

#[test]
fn full_buttons_share_one_draw_call_as_they_glide() {
    let mut tree = Tree::new();
    let group = tree.add(Layer::group());
    for index in 0..200_u32 {
        let stops = [(0.0, Color::WHITE), (1.0, Color::hex(index * 0x010305))];
        let fill = Gradient::linear(Point::origin(), Point::new(0.0, 20.0), stops);
        let shape = RoundedRect::new(rect(0.0, 0.0, f64::from(40 + index % 14), 20.0), 6.0);
        let content = BoxContent::new(shape, fill)
            .with_border(BorderSide::new(1.0, Color::hex(0x888888)))
            .with_shadow(shadow(1.0, 1.0))
            .with_shadow(shadow(3.0, 3.0).with_spread(1.0));
        let (x, y) = (index % 10 * 64, index / 10 * 32);
        let button = tree.add_in(group, moved(Layer::new(content), x.into(), y.into()));
        tree.add_in(button, moved(Layer::new(label("Send", 12.0)), 5.0, 14.0));
    }
    let mut screens = screens();
    screens.main.switch(&[("constants", "texture")]);
    for frame in 0..3 {
        let step = Transform::translate(0.0, -0.3 * f64::from(frame));
        tree.set_transform(group, step).unwrap();
        screens.main.draw(&tree, PixelSize::new(640, 640));
        let report = &screens.main.report;
        assert_eq!((report.draw_calls, report.views), (1, 1));
    }
    let explanation = screens.other.compositor.explain(&tree, SIZE).unwrap();
    let features = explanation.draws[0].features.join(" ").to_lowercase();
    assert!(
        ["gradient", "box", "shadow", "alpha"]
            .iter()
            .all(|it| features.contains(it)),
        "{features}"
    );
}

#[test]
fn dots_follow_an_arc_that_reaches_past_the_middle_of_the_box() {
    let corners = [95.0, 0.0, 95.0, 0.0].map(Size::splat);
    let leaf = RoundedRect::with_radii(square(14.0, 14.0, 100.0), corners);
    let dots = BorderSide::new(6.0, RED).with_style(BorderStyle::Dotted);
    let mut tree = tree_over(Color::BLACK);
    tree.add(Layer::new(
        BoxContent::new(leaf, Color::TRANSPARENT).with_border(dots),
    ));
    let picture = screens().main.draw_checked(&tree, SIZE, "a leaf");
    // Each side is 2 + 92 π / 4 = 74 pixels long along its middle, so it has 6 dots.
    let ink: f64 = picture
        .pixels
        .iter()
        .map(|it| f64::from(it[0]) / 255.0)
        .sum();
    let count = ink / (std::f64::consts::PI * 9.0);
    assert!((22.5..24.5).contains(&count), "{count}");
}
