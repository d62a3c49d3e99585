//! Text as layers: each glyph is a small image, which the compositor puts in its atlas.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, GlyphId};
use plyfold::{Color, ImageContent, ImageId, Layer, LayerId, Point, Rect, Vector};

use crate::glyph::Key;
use crate::{Canvas, Result};

/// The positions within a pixel at which a glyph is rasterised.
const PHASES: f64 = 3.0;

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
    pub(crate) fn font(self) -> &'static FontRef<'static> {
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
        Self {
            face,
            size,
            color,
            subpixel: false,
            align: 0.0,
        }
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
        Self {
            subpixel: true,
            ..self
        }
    }

    /// The width of `line`.
    pub fn width(&self, line: &str) -> f64 {
        self.layout(line).last().map_or(0.0, |placed| placed.end)
    }

    /// Breaks `text` into lines no wider than `width`: at spaces, or inside a word that is wider by
    /// itself.
    pub fn wrap<'a>(&self, text: &'a str, width: f64) -> Vec<&'a str> {
        let mut lines = Vec::new();
        for mut rest in text.lines() {
            while let Some(Placed { byte: cut, .. }) =
                self.layout(rest).skip(1).find(|placed| placed.end > width)
            {
                let (line, after) =
                    rest.split_at(rest[..cut].rfind(' ').map_or(cut, |space| space + 1));
                lines.push(line.trim_end());
                rest = after;
            }
            lines.push(rest);
        }
        lines
    }

    fn layout(&self, line: &str) -> impl Iterator<Item = Placed> {
        let font = self.face.font();
        let unit = self.size / f64::from(font.units_per_em().unwrap_or(1000.0));
        let (mut pen, mut previous) = (0.0, None);
        line.char_indices().map(move |(byte, character)| {
            let glyph = font.glyph_id(character);
            let kerning = previous
                .replace(glyph)
                .map_or(0.0, |previous| font.kern_unscaled(previous, glyph));
            let start = pen + unit * f64::from(kerning);
            pen = start + unit * f64::from(font.h_advance_unscaled(glyph));
            Placed {
                glyph,
                byte,
                start,
                end: pen,
            }
        })
    }
}

/// A glyph in a line.
struct Placed {
    glyph: GlyphId,
    /// Where its character is in the text.
    byte: usize,
    /// The pen before and after it.
    start: f64,
    end: f64,
}

impl Canvas {
    /// Adds a line of text whose baseline passes through (x, y), and returns its container.
    pub fn text(
        &mut self,
        parent: LayerId,
        x: f64,
        y: f64,
        style: Style,
        line: &str,
    ) -> Result<LayerId> {
        let (group, scale) = (self.add(parent, Layer::group())?, self.scale());
        let left = x - style.align * style.width(line);
        for Placed { glyph, start, .. } in style.layout(line) {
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
                let area = pixels
                    .translate(Vector::new(pen.div_euclid(PHASES), (y * scale).round()))
                    / scale;
                let tint = if style.subpixel {
                    Color::WHITE
                } else {
                    style.color
                };
                self.add(
                    group,
                    Layer::new(ImageContent::new(image, area).with_tint(tint)),
                )?;
            }
        }
        Ok(group)
    }

    /// Adds a pictogram about `size` across, in an image of its own that goes when the layer does.
    pub(crate) fn icon(
        &mut self,
        parent: LayerId,
        center: Point,
        size: f64,
        color: Color,
        icon: char,
    ) -> Result {
        let (face, scale) = (Face::Emoji, self.scale());
        let quarter_pixels = (size * scale * 4.0).round() as u32;
        let key = Key {
            face,
            glyph: face.font().glyph_id(icon),
            quarter_pixels,
            phase: 0,
            ink: None,
        };
        let Some((image, pixels)) = key.rasterize()? else {
            return Ok(());
        };
        let area = pixels.translate((center * scale - pixels.center()).round()) / scale;
        let image = self.tree.add_image(image);
        self.add(
            parent,
            Layer::new(ImageContent::new(image, area).with_tint(color)),
        )?;
        Ok(self.tree.release_image(image)?)
    }

    fn glyph(&mut self, key: Key) -> Result<Option<(ImageId, Rect)>> {
        if let Some(&known) = self.glyphs.get(&key) {
            return Ok(known);
        }
        let glyph = key
            .rasterize()?
            .map(|(image, pixels)| (self.tree.add_image(image), pixels));
        self.glyphs.insert(key, glyph);
        Ok(glyph)
    }
}
