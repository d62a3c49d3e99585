//! Strokes and vast paths against areas that follow from geometry alone.

use std::f64::consts::{PI, SQRT_2};

use plyfold_geometry::{Color, PixelSize, Transform};
use plyfold_reference::render;
use plyfold_tree::{Dashes, Layer, LineCap, LineJoin, Path, PathContent, Stroke, Tree};

const SIDE: usize = 48;

struct Alphas(Vec<u8>);

impl Alphas {
    fn of(content: PathContent, transform: Transform) -> Self {
        let mut tree = Tree::new();
        tree.set_background(Color::TRANSPARENT);
        let layer = Layer::new(content).with_transform(transform);
        tree.insert(tree.root(), layer).unwrap();
        let picture = render(&tree, PixelSize::splat(SIDE as u32));
        Self(picture.chunks(4).map(|pixel| pixel[3]).collect())
    }

    fn plain(content: PathContent) -> Self {
        Self::of(content, Transform::IDENTITY)
    }

    fn row(&self, y: usize) -> &[u8] {
        &self.0[y * SIDE..][..SIDE]
    }

    fn area(&self) -> f64 {
        self.0.iter().map(|&alpha| f64::from(alpha) / 255.0).sum()
    }
}

fn pen(width: f64) -> Stroke {
    Stroke::new(Color::BLACK, width)
}

fn path(data: &str) -> PathContent {
    PathContent::new(Path::from_svg(data).unwrap())
}

fn line(data: &str, stroke: Stroke) -> PathContent {
    path(data).with_stroke(stroke)
}

fn dashed(data: &str, stroke: Stroke, lengths: &[f64], offset: f64) -> PathContent {
    line(data, stroke).with_dashes(Dashes::new(lengths.iter().copied()).with_offset(offset))
}

/// Each is turned about the middle, so that no edge follows the pixels.
fn assert_areas<const N: usize>(cases: [(PathContent, f64); N]) {
    let turned = Transform::rotate_degrees(25.0).then(Transform::translate(24.3, 24.1));
    for (index, (content, area)) in cases.into_iter().enumerate() {
        let covered = Alphas::of(content, turned).area();
        assert!(
            (covered - area).abs() < 0.25,
            "case {index} covers {covered}, not {area}"
        );
    }
}

#[test]
fn caps_and_joins_add_their_areas() {
    let (round, square) = (
        pen(6.0).with_cap(LineCap::Round),
        pen(6.0).with_cap(LineCap::Square),
    );
    let corner = |stroke| line("M-10 -5H5V10", stroke);
    // Two bars of 15 × 6, which share 3 × 3.
    let bars = 171.0;
    assert_areas([
        (line("M-10 0H10", round), 120.0 + 9.0 * PI),
        (line("M-10 0H10", square), 156.0),
        (line("M0 0Z", round), 9.0 * PI),
        (line("M0 0C0 0 0 0 0 0", square), 36.0),
        (line("M0 0h0", pen(6.0)), 0.0),
        (line("M0 0", round), 0.0),
        (corner(pen(6.0)), bars + 9.0),
        (
            corner(pen(6.0).with_join(LineJoin::Round)),
            bars + 9.0 * PI / 4.0,
        ),
        (corner(pen(6.0).with_join(LineJoin::Bevel)), bars + 4.5),
        (corner(pen(6.0).with_miter_limit(SQRT_2 + 0.01)), bars + 9.0),
        (corner(pen(6.0).with_miter_limit(SQRT_2 - 0.01)), bars + 4.5),
    ]);
}

#[test]
fn a_stroke_is_the_union_of_its_parts() {
    assert_eq!(Alphas::plain(line("M2 4.5H38H2", pen(0.4))).row(4)[20], 102);
    assert_areas([
        // Bars that are far wider than long, and the mitre between them.
        (line("M-1 0H0V1", pen(20.0)), 20.0 + 20.0 - 1.0 + 100.0),
        (
            line("M2 0A2 2 0 0 1 -2 0A2 2 0 0 1 2 0Z", pen(20.0)),
            144.0 * PI,
        ),
        // A quarter of a disc on each side of the centre.
        (
            line("M2 0A2 2 0 0 1 0 2", pen(20.0)),
            (144.0 + 64.0) * PI / 4.0,
        ),
        // It turns back at x = 0 and at x = 10 / 3, and is round there.
        (line("M-10 0Q10 0 -10 0", pen(6.0)), 60.0 + 4.5 * PI),
        (line("M-10 0Q10 0 0 0", pen(6.0)), 80.0 + 4.5 * PI),
    ]);
}

#[test]
fn edges_that_cross_at_a_shallow_angle_cover_their_area() {
    // Two bands of a quarter of a pixel, 0.04 apart at each end, that cross in the middle.
    let alphas = Alphas::plain(line("M0 4.51L48 4.55M0 4.55L48 4.51", pen(0.25)));
    for (x, &alpha) in alphas.row(4).iter().enumerate() {
        let expected = 255.0 * (0.25 + 0.04 * (x as f64 + 0.5 - 24.0).abs() / 24.0);
        assert!(
            (f64::from(alpha) - expected).abs() <= 1.0,
            "{alpha} at {x}, not {expected}"
        );
    }
}

#[test]
fn dashes_lie_where_svg_puts_them() {
    let cases: [(&str, &[f64], f64, &str); 7] = [
        ("M0 .5H12", &[3.0, 1.0], 0.0, "###.###.###."),
        ("M0 .5H12", &[3.0, 1.0], 2.0, "#.###.###.##"),
        ("M0 .5H12", &[3.0, 1.0], -1.0, ".###.###.###"),
        ("M0 .5H12", &[1.0, 2.0, 3.0], 0.0, "#..###.##..."),
        ("M0 .5H12", &[0.0, 0.0], 1.0, "############"),
        ("M0 .5H5M6 .5H12", &[3.0, 1.0], 0.0, "###.#.###.##"),
        ("M-1e12 .5H1e12", &[3.0, 1.0], 0.0, "###.###.###."),
    ];
    for (data, lengths, offset, expected) in cases {
        let alphas = Alphas::plain(dashed(data, pen(1.0), lengths, offset));
        let expected = expected
            .bytes()
            .map(|mark| if mark == b'#' { 255 } else { 0 });
        assert_eq!(
            alphas.row(0)[..12],
            Vec::from_iter(expected),
            "{data} {lengths:?} {offset}"
        );
    }
}

#[test]
fn dashes_have_caps_and_joins() {
    let round = pen(4.0).with_cap(LineCap::Round);
    let (frame, ring) = (
        "M-10 -10H10V10H-10Z",
        "M10 0A10 10 0 0 1 -10 0A10 10 0 0 1 10 0Z",
    );
    assert_areas([
        (
            dashed("M-15 0H14", round, &[0.0, 10.0], 0.0),
            3.0 * 4.0 * PI,
        ),
        // A dash lies around each corner, the first included.
        (dashed(frame, pen(4.0), &[10.0], 5.0), 160.0),
        (dashed(frame, pen(4.0), &[100.0, 1.0], 0.0), 320.0),
        // These end at the corners, and have no mitres.
        (dashed(frame, pen(4.0), &[20.0], 0.0), 160.0),
        (dashed(ring, pen(4.0), &[PI, 3.0 * PI], 0.0), 20.0 * PI),
    ]);
}

#[test]
fn a_curve_out_of_sight_counts_toward_the_pattern() {
    let data = "M0 -1999.5A1000 1000 0 0 0 0 .5H12";
    let alphas = Alphas::plain(dashed(data, pen(1.0), &[2.0], -1000.0 * PI));
    assert_eq!(alphas.row(0)[..6], [255, 255, 0, 0, 255, 255]);
}

#[test]
fn dashes_far_finer_than_a_pixel_are_a_tone() {
    for unit in [1.0 / 64.0, 1e-9, 1e-300] {
        let fine = |stroke| Alphas::plain(dashed("M0 4H48", stroke, &[unit, 3.0 * unit], 0.0));
        assert_eq!(fine(pen(2.0)).row(3)[20], 64);
        assert_eq!(fine(pen(2.0).with_cap(LineCap::Square)).row(3)[20], 255);
    }
}

#[test]
fn a_vast_stroke_is_drawn() {
    let vast = pen(1e12)
        .with_cap(LineCap::Round)
        .with_join(LineJoin::Round);
    let everything = (SIDE * SIDE) as f64;
    assert_eq!(
        Alphas::plain(line("M9 9C90 0 0 0 40 40L3 30", vast)).area(),
        everything
    );
    assert_eq!(
        Alphas::plain(dashed("M-1e12 0H1e12", vast, &[1.0], 0.0)).area(),
        everything
    );
    assert_eq!(
        Alphas::plain(dashed("M-1e12 0H1e12", pen(1e12), &[2.0], 0.0)).row(9)[..4],
        [255, 255, 0, 0]
    );
}

#[test]
fn far_and_magnified_paths_keep_their_shapes() {
    let far = path("M20037508.25 1e9h.5v.25h-.5z").with_fill(Color::BLACK);
    let home = Transform::translate(-20_037_508.0, -1e9).then(Transform::scale(40.0, 40.0));
    assert_eq!(Alphas::of(far, home).area(), 200.0);

    // The top of each, 100,000 pixels in radius, lies at (0, 8.5).
    let circle = "M0 -1A1 1 0 0 1 0 1A1 1 0 0 1 0 -1";
    let close_up = Transform::scale(1e5, 1e5).then(Transform::translate(0.0, 1e5 + 8.5));
    for content in [
        path(circle).with_fill(Color::BLACK),
        line("M0 -.5A.5 .5 0 0 1 0 .5A.5 .5 0 0 1 0 -.5", pen(1.0)),
        line("M0 0Z", pen(2.0).with_cap(LineCap::Round)),
    ] {
        for (x, &alpha) in Alphas::of(content, close_up).row(8).iter().enumerate() {
            let expected = 255.0 * (0.5 - (x as f64 + 0.5).powi(2) / 2e5);
            assert!(
                (f64::from(alpha) - expected).abs() <= 2.0,
                "{alpha} at {x}, not {expected}"
            );
        }
    }
}

#[test]
fn dashes_that_run_to_the_horizon_are_dashes_where_they_are_near() {
    let floor = Transform::rotate_x_degrees(60.0).then(Transform::perspective(50.0));
    let floor = floor.then(Transform::translate(24.0, 46.0));
    let [far, near] = ["M0 0V-1e8", "M0 0V-1000"].map(|data| {
        let dashes = line(data, pen(8.0)).with_dashes(Dashes::new([8.0, 8.0]));
        Alphas::of(dashes, floor)
    });
    assert!((24..SIDE).all(|y| far.row(y) == near.row(y)));
    assert_eq!((far.row(44)[24], far.row(41)[24]), (255, 0));
}
