//! No bytes make the crate panic.

use std::panic::catch_unwind;

use fastrand::Rng;
use font_test_data as data;
use plyfold_fonts::{Shaper, Typeface};
use plyfold_geometry::Vector;
use plyfold_tree::GlyphSource;

use crate::build::Tables;

const SEEDS: u64 = 1000;

const FONTS: [&[u8]; 10] = [
    data::VAZIRMATN_VAR,
    data::CANTARELL_VF_TRIMMED,
    data::NOTO_SERIF_DISPLAY_TRIMMED,
    data::NOTOSERIF_AUTOHINT_SHAPING,
    data::GLYF_COMPONENTS,
    data::CBDT,
    data::NOTO_HANDWRITING_SBIX,
    data::COLRV0V1,
    data::COLRV0V1_VARIABLE,
    data::COLRV1_NO_CLIPLIST,
];

/// Mostly damages one table, so that the small ones get their share.
fn mutated(font: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut tables = Tables::of(font);
    let chosen = rng.usize(..=tables.0.len());
    if let Some(table) = tables.0.values_mut().nth(chosen) {
        damage(table, rng);
        return tables.file();
    }
    let mut file = font.to_vec();
    damage(&mut file, rng);
    file
}

fn damage(bytes: &mut Vec<u8>, rng: &mut Rng) {
    // Counts and offsets are near the start.
    let reach = if rng.bool() {
        bytes.len().min(64)
    } else {
        bytes.len()
    };
    for _ in 0..rng.usize(1..=1 + reach / 16).min(reach) {
        bytes[rng.usize(..reach)] = [0, 0x7f, 0x80, 0xff, rng.u8(..)][rng.usize(..5)];
    }
    if rng.u8(..8) == 0 {
        bytes.truncate(rng.usize(..=bytes.len()));
    }
}

/// Asks the font everything. Says whether it opened.
fn exercise(seed: u64) -> bool {
    let mut rng = Rng::with_seed(seed);
    let file = mutated(FONTS[rng.usize(..FONTS.len())], &mut rng);
    let Ok(mut face) = Typeface::new(file) else {
        return false;
    };
    for axis in ["wght", "SWPS", "GRR0", "SCSX"] {
        if let Ok(varied) = face
            .clone()
            .with_variation(axis, rng.f32() * 1500.0 - 500.0)
        {
            face = varied;
        }
    }
    assert!(face.metrics().ascent.is_finite());
    _ = face.glyph_for('A');
    let line = Shaper::new(&face).shape("AÀfij\u{301} ♢✍🏽", 16.0);
    assert_eq!(line.glyphs.len(), line.clusters.len());
    let others: Vec<_> = (0..8).map(|_| rng.u32(..220)).collect();
    for glyph in (0..10).chain(others) {
        let pixels = 0.5 + rng.f64() * 20.0;
        _ = face.shape(glyph);
        _ = face.hinted_outline(glyph, pixels);
        _ = face.picture(glyph, pixels, Vector::new(rng.f64(), rng.f64()));
    }
    true
}

#[test]
fn damaged_fonts_are_refused_or_drawn() {
    let outcome = |seed| catch_unwind(|| exercise(seed)).unwrap_or_else(|_| panic!("seed {seed}"));
    let opened = (0..SEEDS).filter(|&seed| outcome(seed)).count() as u64;
    assert!((SEEDS / 2..SEEDS).contains(&opened), "{opened} opened");
}
