//! Paths: their pixels at any scale, and a cost that follows what they cover.

use plyfold::{
    Color, Dashes, FillRule, Layer, LineCap, LineJoin, Path, PathContent, PixelSize, Stroke,
    Transform, Tree, rect,
};

use super::placements;
use crate::build::{BLUE, Build, GREEN, RED, SIZE, moved, square, tree_over};
use crate::picture::{Picture, ROUNDING};
use crate::screen::{GPU, Screen, options, screens};

const OUTPUT: PixelSize = PixelSize::new(1280, 720);

pub(crate) const DOT: &str = "M-3 0A3 3 0 1 0 3 0A3 3 0 1 0-3 0Z";

fn content(data: &str) -> PathContent {
    PathContent::new(Path::from_svg(data).unwrap())
}

pub(crate) fn filled(data: &str, color: Color) -> Layer {
    Layer::new(content(data).with_fill(color))
}

fn stroked(data: &str, width: f64) -> Layer {
    Layer::new(content(data).with_stroke(Stroke::new(Color::BLACK, width)))
}

/// The picture of one layer on white.
fn drawn(layer: Layer) -> Picture {
    let mut tree = tree_over(Color::WHITE);
    tree.add(layer);
    screens().main.draw_checked(&tree, SIZE, "one path")
}

#[test]
fn fills_and_strokes_are_the_references_however_they_are_placed() {
    let star = content("M64 10L96 110L12 48H116L32 110Z").with_fill(GREEN);
    let curl = content("M20 100C140 -20 -10 -20 108 100L60 84");
    let pen = |cap, join| {
        Stroke::new(BLUE.with_alpha(150), 9.0)
            .with_cap(cap)
            .with_join(join)
    };
    for (name, transform) in placements() {
        let mut tree = tree_over(Color::WHITE);
        let dashed = curl.clone().with_dashes(Dashes::new([22.0, 14.0]));
        let paths = [
            star.clone().with_fill_rule(FillRule::EvenOdd),
            curl.clone()
                .with_stroke(pen(LineCap::Square, LineJoin::Miter)),
            dashed.with_stroke(pen(LineCap::Round, LineJoin::Round)),
        ];
        tree.add_group(
            Layer::group().with_transform(transform),
            paths.map(Layer::new),
        );
        screens().step(&tree, SIZE, name);
    }
}

#[test]
fn a_line_that_runs_back_over_itself_is_no_darker() {
    drawn(stroked("M2 4.5H38H2", 0.4)).assert_at(20, 4, [153, 153, 153, 255], ROUNDING);
}

#[test]
fn a_path_keeps_its_shape_far_from_the_origin_and_in_tiny_units() {
    let curve = |scale: f64, origin: f64| {
        let numbers = [0.0, 0.0, 100.0, 0.0, 120.0, 90.0, 0.0, 90.0].map(|it| origin + it / scale);
        let [x, y, rest @ ..] = numbers.map(|number| format!("{number:e}"));
        let layer = stroked(&format!("M{x} {y}C{}", rest.join(" ")), 3.0 / scale);
        let place = Transform::translate(-origin, -origin).then(Transform::scale(scale, scale));
        moved(layer.with_transform(place), 20.0, 20.0)
    };
    let plain = drawn(curve(1.0, 0.0));
    for (scale, origin) in [(1e5, 0.0), (4.0, 2e7)] {
        let case = format!("{scale} times, at {origin}");
        drawn(curve(scale, origin)).assert_equals(&plain, ROUNDING, &case, &Tree::new());
    }
}

#[test]
fn a_vast_stroke_shades_each_pixel_once() {
    let mut tree = tree_over(Color::WHITE);
    tree.add(stroked("M0 0C900 -700 -800 600 130 120S-400 20 5 90", 1e6));
    let screen = &mut screens().main;
    screen.draw_checked(&tree, SIZE, "a vast stroke");
    assert!(screen.report.pixels_shaded <= 2 * u64::from(SIZE.area()));
}

#[test]
fn long_lines_cost_their_edges_and_share_a_draw_call() {
    let mut tree = tree_over(Color::WHITE);
    for index in 0..800 {
        let x = f64::from(index) * 0.7;
        tree.add(stroked(&format!("M{x} 0L{} 720", 1280.0 - x), 1.5));
    }
    let cursor = tree.add(Layer::color(RED, rect(100.0, 0.0, 1.0, 720.0)));
    let mut screen = Screen::on(&GPU, options(&[]));
    let _turn = screens();
    screen.draw(&tree, OUTPUT);
    let first = screen.report.clone();
    assert_eq!((first.render_passes, first.draw_calls), (1, 1));
    // A band of eight rows crosses a line in at most 20 columns.
    let in_strips = first.pixels_shaded - u64::from(OUTPUT.area());
    assert!(in_strips < 800 * 720 * 20, "{first:?}");
    assert!(first.gpu_bytes < 48 << 20, "{first:?}");

    tree.set_transform(cursor, Transform::translate(10.0, 0.0))
        .unwrap();
    screen.draw(&tree, OUTPUT);
    assert!(screen.report.pixels_shaded < 10_000, "{:?}", screen.report);
    assert!(
        screen.report.uploaded_bytes < 64 << 10,
        "{:?}",
        screen.report
    );
}

#[test]
fn the_inside_of_an_opaque_path_hides_what_is_behind() {
    let shaded = |color| {
        let mut tree = tree_over(Color::WHITE);
        for index in 0..20 {
            let corner = 200.0 + f64::from(index);
            tree.add(Layer::color(
                GREEN.with_alpha(9),
                square(corner, corner, 250.0),
            ));
        }
        tree.add(filled(
            "M10 340A330 330 0 1 0 670 340A330 330 0 1 0 10 340Z",
            color,
        ));
        let screen = &mut screens().main;
        screen.draw(&tree, OUTPUT);
        screen.report.pixels_shaded
    };
    assert!(shaded(BLUE) + 20 * 250 * 250 <= shaded(BLUE.with_alpha(200)));
}

#[test]
fn a_zoom_over_markers_uploads_neither_them_nor_their_coverage() {
    let mut tree = tree_over(Color::WHITE);
    let mut random = fastrand::Rng::with_seed(0);
    let dot = filled(DOT, BLUE.with_alpha(100));
    let dots = (0..3000).map(|_| moved(dot.clone(), random.f64() * 120.0, random.f64() * 120.0));
    let plot = tree.add_group(Layer::group(), dots);
    let screen = &mut screens().main;
    for step in 0..4 {
        let zoom = 1.0 + f64::from(step) / 100.0;
        tree.set_transform(plot, Transform::scale(zoom, zoom))
            .unwrap();
        screen.draw(&tree, SIZE);
    }
    let report = &screen.report;
    assert_eq!((report.render_passes, report.draw_calls), (1, 1));
    assert!(report.uploaded_bytes < 4096, "{report:?}");
}
