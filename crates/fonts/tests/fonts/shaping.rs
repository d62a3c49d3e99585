//! From strings to glyphs.

use epaint_default_fonts::UBUNTU_LIGHT;
use font_test_data::{AHEM, CBDT, NOTOSERIFHEBREW_AUTOHINT_METRICS, VAZIRMATN_VAR};
use plyfold_fonts::{Line, Shaper, Typeface};
use plyfold_tree::{Glyph, GlyphSource};

use crate::build::{Tables, square};

fn shape(file: &'static [u8], text: &str, size: f64) -> Line {
    Shaper::new(&Typeface::new(file).unwrap()).shape(text, size)
}

#[test]
fn advances_are_not_rounded() {
    let line = shape(AHEM, "XXX", 10.25);
    assert_eq!(
        line.glyphs,
        [0.0, 10.25, 20.5].map(|x| Glyph::new(square(), x, 0.0))
    );
    assert_eq!((line.clusters, line.width), (vec![0, 1, 2], 30.75));
    assert_eq!(shape(AHEM, "", 10.0), Line::default());
}

#[test]
fn kerning_and_ligatures_are_on() {
    let width = |text| shape(UBUNTU_LIGHT, text, 100.0).width;
    assert!(width("AV") < width("A") + width("V") - 2.0);
    assert_eq!(shape(UBUNTU_LIGHT, "éfin", 100.0).clusters, [0, 2, 4]);
}

#[test]
fn a_script_from_the_right_is_given_from_the_left() {
    let face = Typeface::new(NOTOSERIFHEBREW_AUTOHINT_METRICS).unwrap();
    let line = Shaper::new(&face).shape("בדה", 20.0);
    let ids = line.glyphs.iter().map(|glyph| Some(glyph.id));
    assert!(ids.eq("הדב".chars().map(|letter| face.glyph_for(letter))));
    assert_eq!(line.clusters, [4, 2, 0]);
    assert_eq!(line.glyphs[0].x, 0.0);
    assert!(line.glyphs.is_sorted_by(|left, right| left.x < right.x));
}

#[test]
fn a_mark_is_lifted_over_a_capital() {
    let face = Tables::of(epaint_default_fonts::HACK_REGULAR).face();
    let line = Shaper::new(&face).shape("X\u{301}", 100.0);
    let [letter, mark] = line.glyphs[..] else {
        panic!("{line:?}");
    };
    assert_eq!(line.clusters, [0, 0]);
    let bounds = |glyph: Glyph| face.shape(glyph.id).unwrap().bounds();
    assert!(mark.y < 0.0, "{mark:?}");
    assert!(f64::from(mark.y) / 100.0 + bounds(mark).max.y < bounds(letter).min.y);
}

#[test]
fn a_character_that_the_font_lacks_is_glyph_0() {
    let line = shape(UBUNTU_LIGHT, "a語b", 16.0);
    assert_eq!((line.glyphs[1].id, line.clusters), (0, vec![0, 1, 4]));
    assert!(line.glyphs[1].x < line.glyphs[2].x);
}

#[test]
fn advances_follow_the_variation() {
    let face = Typeface::new(VAZIRMATN_VAR).unwrap();
    let units = |weight| {
        let varied = face.clone().with_variation("wght", weight).unwrap();
        Shaper::new(&varied).shape("A", 2048.0).width
    };
    assert!(units(400.0) + 10.0 < units(900.0));
    assert_ne!(units(613.0).fract(), 0.0);
}

#[test]
fn a_font_of_bitmaps_advances_as_they_say() {
    let mut tables = Tables::of(CBDT);
    tables.0.get_mut(b"hmtx").unwrap().fill(0);
    let line = Shaper::new(&tables.face()).shape("\u{2662}", 128.0);
    assert_eq!(line.width, 102.0);
}
