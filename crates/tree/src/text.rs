//! Runs of glyphs.

use std::sync::Arc;

use plyfold_geometry::Point;

use crate::{Brush, Font};

/// Glyphs of one font and size that are already shaped and placed.
///
/// A glyph is its outline, with area coverage, in the brush. Each is drawn over the one before it.
/// Where the run is only scaled and moved, and alike along both axes, it is *upright*. Then each
/// glyph lies on the nearest quarter of a pixel, and hinting and subpixel anti-aliasing apply up to
/// an em of [`LARGEST_FITTED`](Self::LARGEST_FITTED) pixels.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TextContent {
    /// The font.
    pub font: Font,
    /// The size of its em.
    pub size: f64,
    /// What fills the glyphs. Colour glyphs take only its alpha.
    pub brush: Brush,
    /// The glyphs.
    pub glyphs: Arc<[Glyph]>,
    /// Where their positions count from. Default: the layer's origin.
    pub origin: Point,
    /// Whether outlines are fitted to the rows of pixels, and baselines lie on whole pixels.
    /// Default: false.
    pub hinting: bool,
    /// Whether red, green and blue, from the left, each have a coverage of their own: that of the
    /// five thirds of a pixel around them, weighed 1, 2, 3, 2 and 1. It takes a brush of one colour.
    /// Over what is not known to be opaque, their mean is used. Default: false.
    pub subpixel: bool,
}

/// One glyph of a run.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Glyph {
    /// Its number in the font.
    pub id: u32,
    /// How far its origin is right of the run's.
    pub x: f32,
    /// How far it is below.
    pub y: f32,
}

impl Glyph {
    /// Glyph `id`, with its origin at (x, y) from the run's.
    pub const fn new(id: u32, x: f32, y: f32) -> Self {
        Self { id, x, y }
    }
}

impl TextContent {
    /// The largest em, in pixels, that is hinted or has subpixel anti-aliasing.
    pub const LARGEST_FITTED: f64 = 64.0;

    /// `glyphs` of `font`, with an em of `size`.
    pub fn new(
        font: Font,
        size: f64,
        brush: impl Into<Brush>,
        glyphs: impl Into<Arc<[Glyph]>>,
    ) -> Self {
        Self {
            font,
            size,
            brush: brush.into(),
            glyphs: glyphs.into(),
            origin: Point::origin(),
            hinting: false,
            subpixel: false,
        }
    }

    /// Sets [`origin`](Self::origin).
    #[must_use]
    pub fn with_origin(self, origin: Point) -> Self {
        Self { origin, ..self }
    }

    /// Sets [`hinting`](Self::hinting).
    #[must_use]
    pub fn with_hinting(self, hinting: bool) -> Self {
        Self { hinting, ..self }
    }

    /// Sets [`subpixel`](Self::subpixel).
    #[must_use]
    pub fn with_subpixel(self, subpixel: bool) -> Self {
        Self { subpixel, ..self }
    }
}
