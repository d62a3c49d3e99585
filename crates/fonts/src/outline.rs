//! Outlines, plain and hinted, as paths in ems.

use std::sync::{Mutex, PoisonError};

use plyfold_tree::lyon::math::{Point, point};
use plyfold_tree::lyon::path::path::Builder;
use plyfold_tree::{Path, lyon};
use skrifa::raw::TableProvider;
use skrifa::raw::tables::glyf::Glyph;
use skrifa::{DrawMemory, Font, GlyphId, HintOptions, PathSink, RasterTarget, ScalerFont};

/// The ems, in pixels, that can be hinted. The hinter counts in 64ths of a pixel, and its products
/// must fit in 32 bits.
const HINTED_SIZES: std::ops::RangeInclusive<f64> = 1.0..=2048.0;

/// The outlines of one font, at one place along its axes.
pub(crate) struct Outlines {
    plain: ScalerFont,
    /// Set up for the size that was last asked for. What the hinter learns about a font, which is
    /// the costly part, lasts across sizes.
    hinter: Mutex<Option<ScalerFont>>,
    pub(crate) uses_own_hints: bool,
}

impl Outlines {
    pub(crate) fn new(font: &Font, uses_own_hints: bool) -> Self {
        // A pixel to a unit, since without a size a variation's points are rounded to whole units.
        let units = font.units_per_em().into();
        Self {
            plain: ScalerFont::unhinted(font.clone(), Some(units)),
            hinter: Mutex::default(),
            uses_own_hints,
        }
    }

    pub(crate) fn font(&self) -> &Font {
        self.plain.font()
    }

    /// Whether there are none at all, as in a font of bitmaps.
    pub(crate) fn are_absent(&self) -> bool {
        self.plain.outline_source().is_none()
    }

    /// The outline as it was designed.
    pub(crate) fn plain(&self, glyph: GlyphId) -> Option<Path> {
        let path = path(&self.plain, glyph)?;
        let blank = path.bounds().is_empty();
        (!blank || self.lost_contours(glyph) != Some(true)).then_some(path)
    }

    /// Whether a TrueType glyph ends within its list of contours. skrifa draws that as a space.
    fn lost_contours(&self, glyph: GlyphId) -> Option<bool> {
        let tables = self.font().tables();
        let stored = tables.loca(None).ok()?.get(glyph, &tables.glyf().ok()?)?;
        let Glyph::Simple(simple) = stored.glyph()? else {
            return None;
        };
        Some(simple.end_pts_of_contours().len() < simple.number_of_contours() as usize)
    }

    /// The outline with its horizontal edges on the rows of pixels.
    pub(crate) fn hinted(&self, glyph: GlyphId, pixels: f64) -> Option<Path> {
        if !HINTED_SIZES.contains(&pixels) {
            return None;
        }
        let options = if self.uses_own_hints {
            // As Vello runs them. Points that moved sideways would spoil subpixel positions.
            HintOptions::auto_fallback()
                .with_target(RasterTarget::Lcd)
                .with_symmetric_rendering(false)
                .with_preserve_linear_metrics(true)
        } else {
            HintOptions::auto().with_target(RasterTarget::Light)
        };
        let (font, pixels) = (self.font(), pixels as f32);
        let mut hinter = self.hinter.lock().unwrap_or_else(PoisonError::into_inner);
        let hinter =
            hinter.get_or_insert_with(|| ScalerFont::hinted(font.clone(), pixels, options));
        if hinter.ppem() != Some(pixels) {
            hinter.reconfigure(font.clone(), pixels, options);
        }
        path(hinter, glyph)
    }
}

fn path(scaler: &ScalerFont, glyph: GlyphId) -> Option<Path> {
    let mut pen = Pen {
        builder: lyon::path::Path::builder(),
        em: scaler.hinted_ppem()?,
        start: Point::origin(),
        open: false,
    };
    let outline = scaler.outline(glyph)?;
    outline.draw(DrawMemory::Scratch, &mut pen).ok()?;
    pen.close();
    Path::new(pen.builder.build()).ok()
}

/// Builds a path in ems, y down, from skrifa's pixels, y up.
///
/// A contour begins with its first segment, so that a lone point adds nothing to a glyph's box.
struct Pen {
    builder: Builder,
    em: f32,
    start: Point,
    open: bool,
}

impl Pen {
    fn point(&self, x: f32, y: f32) -> Point {
        point(x / self.em, -y / self.em)
    }

    fn contour(&mut self) -> &mut Builder {
        if !std::mem::replace(&mut self.open, true) {
            self.builder.begin(self.start);
        }
        &mut self.builder
    }
}

impl PathSink for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.close();
        self.start = self.point(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        let to = self.point(x, y);
        self.contour().line_to(to);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        let (control, to) = (self.point(x1, y1), self.point(x, y));
        self.contour().quadratic_bezier_to(control, to);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        let (first, second, to) = (self.point(x1, y1), self.point(x2, y2), self.point(x, y));
        self.contour().cubic_bezier_to(first, second, to);
    }

    fn close(&mut self) {
        if std::mem::take(&mut self.open) {
            self.builder.close();
        }
    }
}
