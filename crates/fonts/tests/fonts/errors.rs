//! What is refused, and in which words.

use font_test_data::{AHEM, CBDT, COLRV0V1, NOTO_SERIF_DISPLAY_TRIMMED, VAZIRMATN_VAR};
use plyfold_fonts::{FontError, Typeface};

use crate::build::Tables;

#[track_caller]
fn refusal(file: &[u8]) -> String {
    Typeface::new(file.to_vec()).unwrap_err().to_string()
}

#[test]
fn other_files_are_named() {
    for file in [
        &b""[..],
        b"\0\x01",
        b"\x89PNG\r\n\x1a\n",
        b"<!DOCTYPE html>",
    ] {
        assert_eq!(refusal(file), "it is not a TrueType or OpenType font");
    }
    for (file, format) in [
        ("wOFF....", "WOFF"),
        ("wOF2....", "WOFF2"),
        ("%!PS-AdobeFont", "Type 1"),
    ] {
        let expected =
            format!("{format} fonts are not supported: convert it to TrueType or OpenType");
        assert_eq!(refusal(file.as_bytes()), expected);
    }
}

#[test]
fn a_font_that_is_cut_anywhere_is_refused() {
    for font in [VAZIRMATN_VAR, NOTO_SERIF_DISPLAY_TRIMMED] {
        let file = Tables::of(font).file();
        for length in 4..file.len() {
            let refusal = refusal(&file[..length]);
            assert!(
                refusal.starts_with("the font is truncated: "),
                "at {length}: {refusal}"
            );
        }
    }
}

#[test]
fn the_table_that_is_cut_is_named() {
    let file = Tables::of(AHEM).with(b"zzzz", vec![0; 100]).file();
    let (end, length) = (file.len(), file.len() - 30);
    assert_eq!(
        refusal(&file[..length]),
        format!(
            "the font is truncated: its `zzzz` table ends at byte {end}, but there are only {length}"
        )
    );
}

#[test]
fn a_missing_table_is_named() {
    let needed = [
        (AHEM, b"head"),
        (AHEM, b"maxp"),
        (AHEM, b"loca"),
        (AHEM, b"hhea"),
        (CBDT, b"CBLC"),
        (COLRV0V1, b"CPAL"),
    ];
    for (font, tag) in needed {
        let expected = format!("the font has no `{}` table", tag.escape_ascii());
        assert_eq!(refusal(&Tables::of(font).without(tag).file()), expected);
    }
    let blank = Tables::of(AHEM).without(b"glyf").file();
    assert_eq!(Typeface::new(blank).unwrap_err(), FontError::NoGlyphs);
}

#[test]
fn a_damaged_table_is_named() {
    let of_ahem = [
        b"head", b"maxp", b"loca", b"glyf", b"hhea", b"hmtx", b"cmap", b"sbix", b"COLR",
    ];
    let others = [
        (NOTO_SERIF_DISPLAY_TRIMMED, b"CFF "),
        (CBDT, b"CBDT"),
        (VAZIRMATN_VAR, b"fvar"),
        (VAZIRMATN_VAR, b"gvar"),
    ];
    for (font, tag) in of_ahem.map(|tag| (AHEM, tag)).into_iter().chain(others) {
        let name = str::from_utf8(tag).unwrap().trim_end();
        let file = Tables::of(font).with(tag, vec![0; 2]).file();
        assert_eq!(
            refusal(&file),
            format!("the font's `{name}` table is damaged")
        );
    }
}

#[test]
fn an_index_must_be_in_the_file() {
    let refusal = |file, index| {
        Typeface::in_collection(file, index)
            .unwrap_err()
            .to_string()
    };
    assert_eq!(
        refusal(AHEM, 1),
        "there is no font at index 1: the file holds 1"
    );
    assert_eq!(
        refusal(font_test_data::ttc::TTC, 7),
        "there is no font at index 7: the file holds 2"
    );
    assert!(refusal(&font_test_data::ttc::TTC[..14], 1).starts_with("the font is truncated"));
}

#[test]
fn a_wrong_axis_lists_the_right_ones() {
    let refusal = |file: &'static [u8], axis, value| {
        let varied = Typeface::new(file).unwrap().with_variation(axis, value);
        varied.unwrap_err().to_string()
    };
    assert_eq!(
        refusal(font_test_data::MATERIAL_SYMBOLS_SUBSET, "weight", 700.0),
        "the font has no axis `weight`: it has `FILL`, `GRAD`, `opsz`, `wght`"
    );
    assert_eq!(
        refusal(AHEM, "wght", 700.0),
        "the font has no axis `wght`: it is not a variable font"
    );
    assert_eq!(
        refusal(VAZIRMATN_VAR, "wght", f32::NAN),
        "the value of the axis `wght` must be finite, not NaN"
    );
}
