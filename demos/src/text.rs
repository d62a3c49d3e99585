//! Text as layers: each glyph is a small image, which the compositor puts in its atlas.

use std::collections::HashMap;
use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, GlyphId, PxScale};
use plyfold::{Color, Image, ImageContent, ImageId, Layer, LayerId, Point, Rect, TexelSize, Vector, rect};

use crate::{Canvas, Result};

/// The positions within a pixel at which a glyph is rasterised.
const PHASES: f64 = 3.0;
/// Spreads a subpixel's coverage over its neighbours, which tames colour fringes.
const LCD_FILTER: [f32; 5] = [0.06, 0.28, 0.32, 0.28, 0.06];

/// A typeface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Face {
    /// Ubuntu Light.
    Sans,
    /// Hack.
    Mono,
    /// Noto Emoji, in outline.
    Emoji,
}

impl Face {
    fn font(self) -> &'static FontRef<'static> {
        use epaint_default_fonts::{HACK_REGULAR, NOTO_EMOJI_REGULAR, UBUNTU_LIGHT};
        static FONTS: LazyLock<[FontRef<'static>; 3]> = LazyLock::new(|| {
            [UBUNTU_LIGHT, HACK_REGULAR, NOTO_EMOJI_REGULAR]
                .map(|bytes| FontRef::try_from_slice(bytes).expect("a font"))
        });
        &FONTS[self as usize]
    }

    pub(crate) fn has(self, character: char) -> bool {
        self.font().glyph_id(character).0 != 0
    }
}

/// How text looks.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    face: Face,
    size: f64,
    color: Color,
    subpixel: bool,
    /// The share of the line that lies left of its anchor.
    align: f64,
}

impl Style {
    /// Left-aligned, greyscale text whose em is `size` logical pixels.
    pub const fn new(face: Face, size: f64, color: Color) -> Self {
        Self { face, size, color, subpixel: false, align: 0.0 }
    }

    /// In another colour.
    #[must_use]
    pub const fn colored(self, color: Color) -> Self {
        Self { color, ..self }
    }

    /// With the middle of the line at the anchor.
    #[must_use]
    pub const fn centered(self) -> Self {
        Self { align: 0.5, ..self }
    }

    /// With the end of the line at the anchor.
    #[must_use]
    pub const fn right_aligned(self) -> Self {
        Self { align: 1.0, ..self }
    }

    /// With a coverage for each of red, green and blue.
    pub(crate) const fn subpixel(self) -> Self {
        Self { subpixel: true, ..self }
    }

    /// The width of `line`.
    pub fn width(&self, line: &str) -> f64 {
        self.layout(line).last().map_or(0.0, |(_, _, end)| end)
    }

    /// Breaks `text` into lines no wider than `width`: at spaces, or inside a word that is wider by itself.
    pub fn wrap<'a>(&self, text: &'a str, width: f64) -> Vec<&'a str> {
        let mut lines = Vec::new();
        for mut rest in text.lines() {
            while let Some(((cut, _), _)) = rest.char_indices().zip(self.layout(rest)).skip(1).find(|it| it.1.2 > width)
            {
                let (line, after) = rest.split_at(rest[..cut].rfind(' ').map_or(cut, |space| space + 1));
                lines.push(line.trim_end());
                rest = after;
            }
            lines.push(rest);
        }
        lines
    }

    /// Each glyph, and where its advance starts and ends.
    fn layout(&self, line: &str) -> impl Iterator<Item = (GlyphId, f64, f64)> {
        let font = self.face.font();
        let unit = self.size / f64::from(font.units_per_em().unwrap_or(1000.0));
        let (mut pen, mut previous) = (0.0, None);
        line.chars().map(move |character| {
            let glyph = font.glyph_id(character);
            let kerning = previous.replace(glyph).map_or(0.0, |previous| font.kern_unscaled(previous, glyph));
            let start = pen + unit * f64::from(kerning);
            pen = start + unit * f64::from(font.h_advance_unscaled(glyph));
            (glyph, start, pen)
        })
    }
}

/// All that a glyph's image depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key {
    face: Face,
    glyph: GlyphId,
    quarter_pixels: u32,
    phase: u8,
    /// Subpixel glyphs have their colour painted in; the others are tinted.
    ink: Option<[u8; 3]>,
}

/// The glyphs that a tree has, each with its pixels relative to the pen.
pub(crate) type Glyphs = HashMap<Key, Option<(ImageId, Rect)>>;

impl Canvas {
    /// Adds a line of text whose baseline passes through (x, y), and returns its container.
    pub fn text(&mut self, parent: LayerId, x: f64, y: f64, style: Style, line: &str) -> Result<LayerId> {
        let (group, scale) = (self.add(parent, Layer::group())?, self.scale());
        let left = x - style.align * style.width(line);
        for (glyph, start, _) in style.layout(line) {
            let pen = ((left + start) * scale * PHASES).round();
            let Color { r, g, b, .. } = style.color;
            let key = Key {
                face: style.face,
                glyph,
                quarter_pixels: (style.size * scale * 4.0).round() as u32,
                phase: pen.rem_euclid(PHASES) as u8,
                ink: style.subpixel.then_some([r, g, b]),
            };
            if let Some((image, pixels)) = self.glyph(key)? {
                let area = pixels.translate(Vector::new(pen.div_euclid(PHASES), (y * scale).round())) / scale;
                let tint = if style.subpixel { Color::WHITE } else { style.color };
                self.add(group, Layer::new(ImageContent::new(image, area).with_tint(tint)))?;
            }
        }
        Ok(group)
    }

    /// Adds a pictogram about `size` across, in an image of its own that goes when the layer does.
    pub(crate) fn icon(&mut self, parent: LayerId, center: Point, size: f64, color: Color, icon: char) -> Result {
        let (face, scale) = (Face::Emoji, self.scale());
        let quarter_pixels = (size * scale * 4.0).round() as u32;
        let key = Key { face, glyph: face.font().glyph_id(icon), quarter_pixels, phase: 0, ink: None };
        let Some((image, pixels)) = key.rasterize()? else { return Ok(()) };
        let area = pixels.translate((center * scale - pixels.center()).round()) / scale;
        let image = self.tree.add_image(image);
        self.add(parent, Layer::new(ImageContent::new(image, area).with_tint(color)))?;
        Ok(self.tree.release_image(image)?)
    }

    fn glyph(&mut self, key: Key) -> Result<Option<(ImageId, Rect)>> {
        if let Some(&known) = self.glyphs.get(&key) {
            return Ok(known);
        }
        let glyph = key.rasterize()?.map(|(image, pixels)| (self.tree.add_image(image), pixels));
        self.glyphs.insert(key, glyph);
        Ok(glyph)
    }
}

impl Key {
    /// Nothing for a glyph without ink.
    fn rasterize(self) -> Result<Option<(Image, Rect)>> {
        let font = self.face.font();
        let height = self.quarter_pixels as f32 / 4.0 * font.height_unscaled() / font.units_per_em().unwrap_or(1000.0);
        // Three samples across each pixel, so a phase is one sample.
        let placed =
            self.glyph.with_scale_and_position(PxScale { x: 3.0 * height, y: height }, (self.phase.into(), 0.0));
        let Some(outline) = font.outline_glyph(placed) else { return Ok(None) };
        let bounds = outline.px_bounds();
        let (left, right) = (((bounds.min.x - 2.0) / 3.0).floor(), ((bounds.max.x + 2.0) / 3.0).ceil());
        let size = TexelSize::new((right - left) as u32, bounds.height() as u32);
        if size.is_empty() {
            return Ok(None);
        }

        // The two spare samples at each end let the filter run over all rows as one.
        let mut samples = vec![0.0; 3 * size.area() as usize + 4];
        let first = (bounds.min.x - 3.0 * left) as u32 + 2;
        outline.draw(|x, y, coverage| samples[(first + x + 3 * size.width * y) as usize] = coverage.min(1.0));
        // Blending in sRGB thins light strokes; this gives their weight back.
        let weigh = |coverage: f32| 255.0 * coverage.min(1.0).powf(0.72);

        let image = if let Some(ink) = self.ink {
            let filter = |near: &[f32]| near.iter().zip(LCD_FILTER).map(|(sample, weight)| sample * weight).sum();
            let coverage: Vec<f32> = samples.windows(5).map(filter).map(weigh).collect();
            let paint = |paper: f32| {
                let channel = |cover: f32, ink: u8| (paper + cover * (f32::from(ink) - paper) / 255.0).round() as u8;
                let texel = |rgb: &[f32]| [0, 1, 2, 0].map(|index| channel(rgb[index], ink[index]));
                coverage.chunks(3).flat_map(texel).collect()
            };
            Image::from_component_alpha(size, paint(0.0), paint(255.0))?
        } else {
            let means = samples[2..samples.len() - 2].chunks(3).map(|thirds| thirds.iter().sum::<f32>() / 3.0);
            Image::from_alpha(size, means.map(|mean| weigh(mean).round() as u8).collect())?
        };
        Ok(Some((image, rect(left.into(), bounds.min.y.into(), size.width.into(), size.height.into()))))
    }
}
