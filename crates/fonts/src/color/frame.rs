//! Where a glyph's picture lies among the pixels.

use plyfold_geometry::glam::{DAffine2, DVec2, dvec2};
use plyfold_geometry::{Bounds, PixelRect, TexelSize, Vector, area};
use plyfold_tree::{AlphaMode, GlyphPicture, Image};

/// No part of a colour glyph is further from its origin, in ems. One that is counts as damaged.
pub(super) const REACH: Bounds = Bounds {
    min: DVec2::splat(-256.0),
    max: DVec2::splat(256.0),
};

/// The largest em of a picture, in pixels.
const LARGEST_EM: f64 = 2048.0;

/// The most texels in a picture: 32 MiB.
const MOST_TEXELS: u64 = 1 << 23;

/// The pixels that a glyph touches, at one size and subpixel offset.
pub(super) struct Frame {
    /// From the corner of the pixel that holds the glyph's origin.
    pub(super) rect: PixelRect,
    /// From ems to those pixels.
    pub(super) to_pixels: DAffine2,
}

impl Frame {
    /// For a glyph within `bounds`. There is none if it would be empty or absurd.
    pub(super) fn around(bounds: Bounds, pixels: f64, offset: Vector) -> Option<Self> {
        let offset = dvec2(offset.x, offset.y);
        let sensible = pixels > 0.0 && pixels <= LARGEST_EM && offset.abs().cmple(DVec2::ONE).all();
        if !sensible || bounds.is_empty() {
            return None;
        }
        let to_pixels =
            DAffine2::from_translation(offset) * DAffine2::from_scale(DVec2::splat(pixels));
        let rect = transformed(bounds, to_pixels).round_out();
        (1..=MOST_TEXELS)
            .contains(&area(&rect))
            .then_some(Self { rect, to_pixels })
    }

    /// `texels` are premultiplied RGBA, and fill the frame.
    pub(super) fn picture(&self, texels: Vec<u8>) -> Option<GlyphPicture> {
        let size: TexelSize = self.rect.size().cast().cast_unit();
        let image = Image::from_rgba(size, texels, AlphaMode::Premultiplied).ok()?;
        Some(GlyphPicture::new(image, self.rect.min.to_vector()))
    }
}

/// The box around `bounds` after `transform`.
pub(super) fn transformed(bounds: Bounds, transform: DAffine2) -> Bounds {
    Bounds::around(bounds.corners().map(|it| transform.transform_point2(it)))
}
