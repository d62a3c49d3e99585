//! In which form a glyph is asked for, and what that gives.

use std::sync::Arc;

use plyfold_geometry::Bounds;
use plyfold_geometry::glam::DVec2;
use plyfold_tree::{Image, ImageId};

/// How a glyph is going to be drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    /// A texel for each pixel.
    Raster(Raster),
    /// Under any transform that makes its em about this large.
    Free(Level),
}

/// All that decides the pixels of an upright glyph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Raster {
    /// The bits of an `f32`: the pixels of its em.
    pub em: u32,
    /// How many quarters of a pixel its origin lies right of and below a pixel's corner.
    pub quarters: [u8; 2],
    /// Whether its outline is fitted to the rows of pixels.
    pub is_hinted: bool,
    /// Over which area coverage is taken.
    pub smoothing: Smoothing,
}

impl Raster {
    /// The pixels of its em.
    pub fn em_pixels(self) -> f64 {
        f32::from_bits(self.em).into()
    }

    /// Where in a pixel its origin lies.
    pub fn offset(self) -> DVec2 {
        DVec2::from(self.quarters.map(f64::from)) / 4.0
    }
}

/// Over which area a pixel's coverage is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Smoothing {
    /// The pixel.
    Grey,
    /// For each channel, the thirds of a pixel around its own.
    Subpixel,
    /// The mean of those three.
    MeanOfSubpixel,
}

/// A size of an em, in steps of √2.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(i8);

impl Level {
    /// No picture is made for a larger em.
    pub(crate) const LARGEST_PICTURE: Self = Self(20);
    const SMALLEST_OUTLINE: Self = Self(8);
    const LARGEST: Self = Self(32);

    /// The least that is at least `pixels`, within what is of any use.
    pub fn of(pixels: f64) -> Self {
        let steps = (2.0 * pixels.log2() - 1e-9).ceil();
        Self(steps.clamp(-8.0, Self::LARGEST.0.into()) as i8)
    }

    pub(crate) fn pixels(self) -> f64 {
        (f64::from(self.0) / 2.0).exp2()
    }

    /// How far an edge may be from its curve, in ems.
    pub(crate) fn tolerance(self) -> f64 {
        plyfold_paths::TOLERANCE / self.of_outline().pixels()
    }

    /// The level for which curves are flattened. That takes only every fourth.
    pub(crate) fn of_outline(self) -> Self {
        Self((self.max(Self::SMALLEST_OUTLINE).0 + 3) / 4 * 4)
    }
}

/// What the texels of a [`GlyphImage`] are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GlyphKind {
    /// Coverage, for the brush.
    Coverage,
    /// The same for each channel, as component alpha.
    Subpixel,
    /// Colours of its own.
    Color,
    /// A table of edges, which fill a square of [`OUTLINE_SIDE`](plyfold_paths::OUTLINE_SIDE).
    Outline,
}

/// One glyph in one form.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GlyphImage {
    /// Its name among the images of a frame.
    pub id: ImageId,
    /// The cache keeps the glyph for as long as anyone else holds this.
    pub image: Arc<Image>,
    /// What its texels are.
    pub kind: GlyphKind,
    /// Where it shows. For a raster, in pixels from the corner of the one that holds the glyph's
    /// origin. Else in ems from that origin.
    pub place: Bounds,
}
