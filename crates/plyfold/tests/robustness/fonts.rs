//! Fonts whose glyphs may be vast, empty or missing, and whose pictures do not keep their word.

use plyfold::euclid::vec2;
use plyfold::{Font, GlyphPicture, GlyphShape, GlyphSource, Path, Vector};

use crate::dice::Dice;

/// No font has more.
pub(crate) const GLYPHS: u32 = 4;

struct Glyphs(Vec<Entry>);

struct Entry {
    shape: Option<GlyphShape>,
    hinted: Option<Path>,
    /// The same at every size.
    picture: Option<GlyphPicture>,
}

impl GlyphSource for Glyphs {
    fn shape(&self, glyph: u32) -> Option<GlyphShape> {
        self.0.get(glyph as usize)?.shape.clone()
    }

    fn hinted_outline(&self, glyph: u32, _: f64) -> Option<Path> {
        self.0.get(glyph as usize)?.hinted.clone()
    }

    fn picture(&self, glyph: u32, _: f64, _: Vector) -> Option<GlyphPicture> {
        self.0.get(glyph as usize)?.picture.clone()
    }
}

impl Dice {
    pub(crate) fn font(&mut self) -> Font {
        let entries = (0..self.u32(..=GLYPHS)).map(|_| self.entry());
        Font::new(Glyphs(entries.collect()))
    }

    fn entry(&mut self) -> Entry {
        let shape = match self.u8(..8) {
            0 => None,
            1 => Some(GlyphShape::Empty),
            2 | 3 => Some(GlyphShape::Picture(self.rect().scale(0.03, 0.03))),
            _ => self.path(1.0).map(GlyphShape::Outline),
        };
        let is_picture = matches!(shape, Some(GlyphShape::Picture(_)));
        let image = is_picture.then(|| self.image()).flatten();
        Entry {
            shape,
            hinted: self.perhaps(2, |dice| dice.path(1.0)).flatten(),
            picture: image.map(|it| GlyphPicture::new(it, vec2(self.integer(), self.integer()))),
        }
    }
}
