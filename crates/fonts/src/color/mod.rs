//! Colour glyphs, which the compositor gets as pictures.
//!
//! A font holds them as bitmaps (CBDT, sbix) or as drawings (COLR):
//!
//! ```text
//! bitmap ─────────── decode ──▶ resample ──┐
//!                                          ├──▶ premultiplied texels that fill a Frame
//! COLR ── record ──▶ Drawing ──▶ canvas ───┘
//! ```
//!
//! A font can describe far more work than its size suggests, so each step has a limit.

mod bitmap;
mod canvas;
mod drawing;
mod frame;
mod ink;
mod resample;

use plyfold_geometry::{Bounds, Rect, Vector};
use plyfold_tree::{GlyphPicture, GlyphShape};
use skrifa::font::glyph::color::ColorGlyph;
use skrifa::{Font, GlyphId};

use self::bitmap::Bitmaps;
use self::drawing::Drawing;
use self::frame::Frame;
use crate::outline::Outlines;

/// A glyph that has colours of its own.
pub(crate) enum Colored<'a> {
    Drawn(ColorGlyph<'a>),
    Bitmaps(Bitmaps<'a>),
}

impl<'a> Colored<'a> {
    /// Where a font has both kinds, the drawing wins: it is sharp at any size.
    pub(crate) fn find(font: &'a Font, glyph: GlyphId) -> Option<Self> {
        let drawn = font.color_glyphs().get(glyph).map(Self::Drawn);
        drawn.or_else(|| Bitmaps::find(font, glyph).map(Self::Bitmaps))
    }

    /// The room that it takes, unless it is damaged.
    pub(crate) fn shape(&self, outlines: &Outlines) -> Option<GlyphShape> {
        let bounds = match self {
            Self::Drawn(glyph) => Drawing::record(glyph, outlines)?.bounds,
            Self::Bitmaps(bitmaps) => bitmaps.bounds()?,
        };
        Some(shape_within(bounds))
    }

    pub(crate) fn picture(
        &self,
        outlines: &Outlines,
        pixels: f64,
        offset: Vector,
    ) -> Option<GlyphPicture> {
        match self {
            Self::Drawn(glyph) => {
                let drawing = Drawing::record(glyph, outlines)?;
                let frame = Frame::around(drawing.bounds, pixels, offset)?;
                frame.picture(canvas::paint(&drawing, &frame)?)
            }
            Self::Bitmaps(bitmaps) => {
                let bitmap = bitmaps.best_for(pixels)?;
                let frame = Frame::around(bitmap.bounds, pixels, offset)?;
                frame.picture(resample::resample(&bitmap, &frame))
            }
        }
    }
}

fn shape_within(bounds: Bounds) -> GlyphShape {
    if bounds.is_empty() {
        return GlyphShape::Empty;
    }
    let (min, max) = (bounds.min.to_array(), bounds.max.to_array());
    GlyphShape::Picture(Rect::new(min.into(), max.into()))
}
