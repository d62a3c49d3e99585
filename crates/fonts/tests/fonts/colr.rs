//! Colour glyphs that are drawn from paints.
//!
//! The fonts that are built here have 1,000 units to the em, y up. At an em of 10 pixels, their
//! square covers the pixels from (0, -8) to (9, 1).

use font_test_data::{AHEM, COLRV0V1, COLRV0V1_VARIABLE, NOTO_COLOR_EMOJI_FLAGS};
use plyfold_fonts::Typeface;
use plyfold_geometry::Vector;
use plyfold_tree::{GlyphShape, GlyphSource};

use crate::build::{Tables, longs, shorts, square};
use crate::look::{BLUE, CLEAR, GREEN, Picture, RED, edges};

const PALETTE: [[u8; 4]; 4] = [RED, GREEN, BLUE, [0, 255, 0, 0]];
const OPAQUE: i32 = 0x4000;
const GLYPH: u32 = 1;

const PAD: u8 = 0;
const REPEAT: u8 = 1;
const REFLECT: u8 = 2;

/// A paint's table, followed by those that it refers to.
type Paint = Vec<u8>;

fn offset(bytes: usize) -> Vec<u8> {
    longs(&[bytes])[1..].to_vec()
}

/// A paint that begins with the offset of one other table.
fn paint(format: u8, fields: &[i32], child: Vec<u8>) -> Paint {
    [
        vec![format],
        offset(4 + 2 * fields.len()),
        shorts(fields),
        child,
    ]
    .concat()
}

fn entry(color: [u8; 4]) -> i32 {
    PALETTE.iter().position(|&it| it == color).unwrap() as i32
}

fn solid(entry: i32, alpha: i32) -> Paint {
    [vec![2], shorts(&[entry, alpha])].concat()
}

fn in_square(child: Paint) -> Paint {
    paint(10, &[square() as i32], child)
}

fn filled(color: [u8; 4]) -> Paint {
    in_square(solid(entry(color), OPAQUE))
}

fn moved(x: i32, y: i32, child: Paint) -> Paint {
    paint(14, &[x, y], child)
}

fn composite(source: Paint, mode: u8, backdrop: Paint) -> Paint {
    [
        vec![32],
        offset(8),
        vec![mode],
        offset(8 + source.len()),
        source,
        backdrop,
    ]
    .concat()
}

/// `child` over itself, at the cost of eight bytes.
fn doubled(child: Paint) -> Paint {
    [vec![32], offset(8), vec![3], offset(8), child].concat()
}

fn stops(extend: u8, from: [u8; 4], to: [u8; 4]) -> Vec<u8> {
    [
        vec![extend],
        shorts(&[2, 0, entry(from), OPAQUE, OPAQUE, entry(to), OPAQUE]),
    ]
    .concat()
}

fn with_palette(colr: Vec<u8>) -> Typeface {
    let colors = PALETTE.map(|[r, g, b, a]| [b, g, r, a]).concat();
    let cpal = [shorts(&[0, 4, 1, 4]), longs(&[14]), shorts(&[0]), colors].concat();
    Tables::of(AHEM)
        .with(b"COLR", colr)
        .with(b"CPAL", cpal)
        .face()
}

/// A font whose [`GLYPH`] is `root`.
fn font(root: Paint) -> Typeface {
    let head = [shorts(&[1, 0, 0, 0, 0, 0, 0]), longs(&[34, 0, 0, 0, 0])].concat();
    let list = [longs(&[1]), shorts(&[GLYPH as i32]), longs(&[10])].concat();
    with_palette([head, list, root].concat())
}

fn drawn(root: Paint) -> Picture {
    Picture::of(&font(root), GLYPH, 10.0)
}

#[test]
fn version_0_draws_its_layers_in_order() {
    // Ahem's `p` is the part of the square below the baseline.
    let low = Typeface::new(AHEM).unwrap().glyph_for('p').unwrap() as i32;
    let head = [shorts(&[0, 1]), longs(&[14, 20]), shorts(&[2])].concat();
    let records = shorts(&[
        GLYPH as i32,
        0,
        2,
        square() as i32,
        entry(RED),
        low,
        entry(BLUE),
    ]);
    let face = with_palette([head, records].concat());
    assert_eq!(edges(&face.shape(GLYPH).unwrap()), [0, -800, 1000, 200]);
    let picture = Picture::of(&face, GLYPH, 10.0);
    picture.expect(5, -1, RED);
    picture.expect(5, 0, BLUE);
}

#[test]
fn the_foreground_is_black() {
    drawn(in_square(solid(0xFFFF, OPAQUE / 2))).expect(5, -5, [0, 0, 0, 128]);
}

#[test]
fn a_subpixel_offset_moves_the_edges() {
    let picture = Picture::at(&font(filled(RED)), GLYPH, 10.0, Vector::new(0.25, 0.5));
    picture.expect(0, -4, [191, 0, 0, 191]);
    picture.expect(10, -4, [64, 0, 0, 64]);
    picture.expect(4, 2, [128, 0, 0, 128]);
}

#[test]
fn transforms_apply_from_the_inside_out() {
    let halved = |child| paint(20, &[OPAQUE / 2], child);
    let shape = |root| edges(&font(root).shape(GLYPH).unwrap());
    assert_eq!(
        shape(moved(200, 400, halved(filled(RED)))),
        [200, -800, 700, -300]
    );
    assert_eq!(
        shape(halved(moved(200, 400, filled(RED)))),
        [100, -600, 600, -100]
    );
    // A quarter turn, counter-clockwise.
    assert_eq!(
        shape(paint(24, &[OPAQUE / 2], filled(RED))),
        [-800, -1000, 200, 0]
    );
}

#[test]
fn nested_outlines_intersect() {
    let picture = drawn(in_square(moved(600, 0, filled(RED))));
    assert_eq!(picture.coverage(), 40.0);
    picture.expect(6, 0, RED);
    let apart = font(in_square(moved(2000, 0, filled(RED))));
    assert!(matches!(apart.shape(GLYPH), Some(GlyphShape::Empty)));
}

#[test]
fn a_linear_gradient_extends_in_three_ways() {
    let ramp = |extend| paint(4, &[0, 0, 400, 0, 0, 400], stops(extend, RED, BLUE));
    let (early, late) = ([223, 0, 32, 255], [32, 0, 223, 255]);
    for (extend, beyond) in [(PAD, BLUE), (REPEAT, early), (REFLECT, late)] {
        let picture = drawn(in_square(ramp(extend)));
        picture.expect(0, 0, early);
        picture.expect(4, -7, beyond);
    }
    drawn(in_square(moved(400, 0, ramp(PAD)))).expect(4, 0, early);
}

#[test]
fn stops_mix_premultiplied() {
    let fading = paint(4, &[0, 0, 300, 0, 0, 300], stops(PAD, RED, PALETTE[3]));
    drawn(in_square(fading)).expect(1, 0, [128, 0, 0, 128]);
}

#[test]
fn a_radial_gradient_runs_between_two_circles() {
    let radial = |circles| drawn(in_square(paint(6, circles, stops(PAD, RED, BLUE))));
    let rings = radial(&[50, 50, 100, 50, 50, 500]);
    rings.expect(0, -1, RED);
    rings.expect(3, -1, [128, 0, 128, 255]);
    rings.expect(0, -8, BLUE);

    // Circles of one size sweep a band, and each pixel takes the last that passes it.
    let band = radial(&[50, 50, 200, 450, 50, 200]);
    band.expect(0, -1, [128, 0, 128, 255]);
    band.expect(0, -5, CLEAR);

    // The circles touch, so they sweep half of the plane.
    let half = radial(&[250, 50, 0, 450, 50, 200]);
    half.expect(4, -1, [128, 0, 128, 255]);
    half.expect(1, -1, CLEAR);
}

#[test]
fn a_sweep_turns_counter_clockwise() {
    // Angles are in half turns, less one: these are 0 and 180 degrees.
    let picture = drawn(in_square(paint(
        8,
        &[450, 350, -OPAQUE, 0],
        stops(PAD, RED, BLUE),
    )));
    picture.expect(6, -6, [191, 0, 64, 255]);
    picture.expect(4, -7, [128, 0, 128, 255]);
    picture.expect(4, 0, BLUE);
}

#[test]
fn composite_modes_combine_two_layers() {
    // The colour under the backdrop alone, under both, and under the source alone.
    let modes = [
        (0, [CLEAR, CLEAR, CLEAR]),
        (1, [CLEAR, RED, RED]),
        (2, [BLUE, BLUE, CLEAR]),
        (3, [BLUE, RED, RED]),
        (4, [BLUE, BLUE, RED]),
        (5, [CLEAR, RED, CLEAR]),
        (6, [CLEAR, BLUE, CLEAR]),
        (7, [CLEAR, CLEAR, RED]),
        (8, [BLUE, CLEAR, CLEAR]),
        (9, [BLUE, RED, CLEAR]),
        (10, [CLEAR, BLUE, RED]),
        (11, [BLUE, CLEAR, RED]),
        (12, [BLUE, [255, 0, 255, 255], RED]),
        (23, [BLUE, [0, 0, 0, 255], RED]),
    ];
    for (mode, colors) in modes {
        let picture = drawn(composite(moved(500, 0, filled(RED)), mode, filled(BLUE)));
        assert_eq!(
            [2, 7, 12].map(|x| picture.pixel(x, 0)),
            colors,
            "mode {mode}"
        );
    }
}

#[test]
fn a_composite_under_a_clip_leaves_the_rest_alone() {
    let cut = composite(moved(300, 0, filled(RED)), 8, solid(entry(BLUE), OPAQUE));
    let picture = drawn(composite(moved(500, 0, in_square(cut)), 3, filled(GREEN)));
    let row = [2, 6, 9, 12].map(|x| picture.pixel(x, 0));
    assert_eq!(row, [GREEN, BLUE, GREEN, CLEAR]);
}

#[test]
fn a_clip_box_cuts_and_varies() {
    let face = Typeface::new(COLRV0V1_VARIABLE).unwrap();
    let glyph = face.glyph_for('\u{f0c00}').unwrap();
    assert_eq!(edges(&face.shape(glyph).unwrap()), [0, -1000, 500, -500]);
    let varied = face.with_variation("CLXI", 200.0).unwrap();
    assert_eq!(
        edges(&varied.shape(glyph).unwrap()),
        [200, -1000, 500, -500]
    );
    assert_eq!(Picture::of(&varied, glyph, 10.0).rect().width(), 3);
}

#[test]
fn every_paint_of_the_conformance_font_is_drawn() {
    let face = Typeface::new(COLRV0V1).unwrap();
    let pictures = (0..1000).filter(|&it| matches!(face.shape(it), Some(GlyphShape::Picture(_))));
    let covered = pictures.map(|glyph| Picture::of(&face, glyph, 24.0).coverage());
    assert_eq!(covered.filter(|&area| area > 1.0).count(), 183);
}

#[test]
fn real_emoji_fit_the_limits_from_the_least_size_to_the_greatest() {
    let face = Typeface::new(NOTO_COLOR_EMOJI_FLAGS).unwrap();
    // Ecuador's flag, with its coat of arms.
    let ems = |pixels: f64| Picture::of(&face, 3, pixels).coverage() / (pixels * pixels);
    let (tiny, small, large) = (ems(0.9), ems(32.0), ems(1024.0));
    assert!(
        large > 0.8 && (small - large).abs() < 0.05,
        "{small} {large}"
    );
    assert!(tiny > 0.0);
}

#[test]
fn a_damaged_drawing_has_no_shape() {
    let itself = [vec![11], shorts(&[GLYPH as i32])].concat();
    let no_outline = paint(10, &[60_000], solid(0, OPAQUE));
    let no_color = in_square(solid(99, OPAQUE));
    let far_away = (0..9).fold(filled(RED), |child, _| moved(32_000, 0, child));
    let endless = (0..40).fold(filled(RED), |child, _| doubled(child));
    for root in [itself, no_outline, no_color, far_away, endless] {
        let face = font(root);
        assert!(face.shape(GLYPH).is_none());
        assert!(face.picture(GLYPH, 10.0, Vector::zero()).is_none());
    }
}

#[test]
fn a_drawing_of_too_many_stops_has_no_shape() {
    let copies = |doublings| {
        let stops = [
            vec![PAD],
            shorts(&[1000]),
            shorts(&[0, 0, OPAQUE]).repeat(1000),
        ]
        .concat();
        let ramp = in_square(paint(4, &[0, 0, 400, 0, 0, 400], stops));
        font((0..doublings).fold(ramp, |child, _| doubled(child))).shape(GLYPH)
    };
    assert!(copies(7).is_some());
    assert!(copies(9).is_none());
}

#[test]
fn a_drawing_that_takes_too_much_work_or_memory_has_no_picture() {
    let busy = (0..9).fold(filled(RED), |child, _| doubled(child));
    let deep = (0..20).fold(filled(RED), |child, _| composite(filled(BLUE), 3, child));
    for (root, pixels) in [(busy, 512.0), (deep, 1400.0)] {
        let face = font(root);
        assert!(face.picture(GLYPH, 10.0, Vector::zero()).is_some());
        assert!(face.picture(GLYPH, pixels, Vector::zero()).is_none());
    }
}
