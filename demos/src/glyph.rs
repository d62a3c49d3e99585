//! The image of one glyph.

use std::collections::HashMap;

use ab_glyph::{Font, GlyphId, PxScale};
use plyfold::{Image, ImageId, Rect, TexelSize, rect};

use crate::{Face, Result};

/// Spreads a subpixel's coverage over its neighbours, which tames colour fringes.
const LCD_FILTER: [f32; 5] = [0.06, 0.28, 0.32, 0.28, 0.06];

/// All that a glyph's image depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key {
    pub(crate) face: Face,
    pub(crate) glyph: GlyphId,
    pub(crate) quarter_pixels: u32,
    pub(crate) phase: u8,
    /// Subpixel glyphs have their colour painted in; the others are tinted.
    pub(crate) ink: Option<[u8; 3]>,
}

/// The glyphs that a tree has, each with its pixels relative to the pen.
pub(crate) type Glyphs = HashMap<Key, Option<(ImageId, Rect)>>;

impl Key {
    /// Nothing for a glyph without ink.
    pub(crate) fn rasterize(self) -> Result<Option<(Image, Rect)>> {
        let font = self.face.font();
        let height = self.quarter_pixels as f32 / 4.0 * font.height_unscaled()
            / font.units_per_em().unwrap_or(1000.0);
        // Three samples across each pixel, so a phase is one sample.
        let placed = self.glyph.with_scale_and_position(
            PxScale {
                x: 3.0 * height,
                y: height,
            },
            (self.phase.into(), 0.0),
        );
        let Some(outline) = font.outline_glyph(placed) else {
            return Ok(None);
        };
        let bounds = outline.px_bounds();
        let (left, right) = (
            ((bounds.min.x - 2.0) / 3.0).floor(),
            ((bounds.max.x + 2.0) / 3.0).ceil(),
        );
        let size = TexelSize::new((right - left) as u32, bounds.height() as u32);
        if size.is_empty() {
            return Ok(None);
        }

        // The two spare samples at each end let the filter run over all rows as one.
        let mut samples = vec![0.0; 3 * size.area() as usize + 4];
        let first = (bounds.min.x - 3.0 * left) as u32 + 2;
        outline.draw(|x, y, coverage| {
            samples[(first + x + 3 * size.width * y) as usize] = coverage.min(1.0)
        });
        // Blending in sRGB thins light strokes; this gives their weight back.
        let weigh = |coverage: f32| 255.0 * coverage.min(1.0).powf(0.72);

        let image = if let Some(ink) = self.ink {
            let filter = |near: &[f32]| {
                near.iter()
                    .zip(LCD_FILTER)
                    .map(|(sample, weight)| sample * weight)
                    .sum()
            };
            let coverage: Vec<f32> = samples.windows(5).map(filter).map(weigh).collect();
            let paint = |paper: f32| {
                let channel = |cover: f32, ink: u8| {
                    (paper + cover * (f32::from(ink) - paper) / 255.0).round() as u8
                };
                let texel = |rgb: &[f32]| [0, 1, 2, 0].map(|index| channel(rgb[index], ink[index]));
                coverage.chunks(3).flat_map(texel).collect()
            };
            Image::from_component_alpha(size, paint(0.0), paint(255.0))?
        } else {
            let means = samples[2..samples.len() - 2]
                .chunks(3)
                .map(|thirds| thirds.iter().sum::<f32>() / 3.0);
            Image::from_alpha(size, means.map(|mean| weigh(mean).round() as u8).collect())?
        };
        Ok(Some((
            image,
            rect(
                left.into(),
                bounds.min.y.into(),
                size.width.into(),
                size.height.into(),
            ),
        )))
    }
}
