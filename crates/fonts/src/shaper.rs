//! From a string to placed glyphs, with harfrust.

use harfrust::{Buffer, FontFuncs, GlyphId, ShapeOptions, ShaperFont};
use plyfold_tree::Glyph;

use crate::Typeface;

/// The shaper counts in whole numbers. With this many to a unit of the font, nothing is lost of
/// the font's own numbers, and next to nothing of a variation's fractions.
const STEPS_PER_UNIT: i32 = 256;

/// Shapes text in one font: ligatures, kerning, marks and the forms of joining scripts.
///
/// A text is one run. Breaking lines, mixing directions and falling back on other fonts are left
/// to a layout library.
#[derive(Clone, Debug)]
pub struct Shaper {
    face: Typeface,
}

/// Shaped text.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Line {
    /// The glyphs from left to right, placed from the line's left end on its baseline.
    pub glyphs: Vec<Glyph>,
    /// For each glyph, the offset in bytes of the text that it stands for.
    pub clusters: Vec<u32>,
    /// The sum of the glyphs' advances.
    pub width: f64,
}

impl Shaper {
    /// A shaper for `face`, with its variations.
    pub fn new(face: &Typeface) -> Self {
        Self { face: face.clone() }
    }

    /// Shapes `text` for an em of `size`, with the font's default features. The first letter
    /// decides the script and the direction. A character that the font lacks becomes glyph 0.
    pub fn shape(&self, text: &str, size: f64) -> Line {
        let outlines = self.face.outlines();
        let em = steps_per_em(outlines.font());
        let mut buffer = Buffer::new();
        buffer.push_str(text);
        buffer.guess_segment_properties();
        let mut font = ShaperFont::new(outlines.font()).with_scale(em);
        if outlines.are_absent() {
            font.set_font_funcs(Some(&BitmapAdvances));
        }
        harfrust::shape(&font, &mut buffer, ShapeOptions::new())
            .expect("a fresh buffer with a direction can be shaped in any font");

        let scaled = |steps: i64| steps as f64 * size / f64::from(em);
        let mut line = Line::default();
        let mut pen = 0;
        for (info, place) in buffer.glyph_infos().iter().zip(buffer.glyph_positions()) {
            let x = scaled(pen + i64::from(place.x_offset));
            let y = scaled(-i64::from(place.y_offset));
            line.glyphs
                .push(Glyph::new(info.glyph_id, x as f32, y as f32));
            line.clusters.push(info.cluster);
            pen += i64::from(place.x_advance);
        }
        line.width = scaled(pen);
        line
    }
}

/// In a font of bitmaps alone, a glyph advances by what its largest bitmap says, as in Chromium.
/// The table of advances agrees with that only roughly, and the difference adds up along a line.
struct BitmapAdvances;

impl FontFuncs for BitmapAdvances {
    fn glyph_h_advance(&self, font: &ShaperFont<'_, '_>, glyph: GlyphId) -> i32 {
        let of_bitmap = || {
            let bitmap = font.bitmap_strikes().select_bitmap(glyph, None)?;
            let ems = f64::from(bitmap.h_advance()?) / f64::from(bitmap.ppem_x());
            Some((ems * f64::from(steps_per_em(font))).round() as i32)
        };
        of_bitmap().unwrap_or_else(|| font.default_glyph_h_advance(glyph))
    }
}

fn steps_per_em(font: &skrifa::Font) -> i32 {
    i32::from(font.units_per_em()) * STEPS_PER_UNIT
}
