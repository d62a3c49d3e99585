//! Text: shaped here, and handed to the compositor as runs of glyphs, which it rasterises.

use std::sync::LazyLock;

use plyfold::fonts::{Line, Shaper, Typeface};
use plyfold::{Color, Font, Glyph, Layer, LayerId, Point, TextContent, Vector};

use crate::{Canvas, Result, font_files};

/// A typeface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Face {
    /// Inter.
    Sans,
    /// Hack.
    Mono,
    /// Noto Emoji, in outline.
    Emoji,
    /// Inter, semibold.
    Bold,
    /// The Emoji Icon Font: small, solid symbols.
    Symbols,
}

/// A face that is ready for use. There is one of each, so all its runs share their glyphs.
struct Loaded {
    typeface: Typeface,
    shaper: Shaper,
    font: Font,
}

impl Face {
    /// The font file that it comes from.
    pub fn file(self) -> &'static [u8] {
        match self {
            Self::Sans | Self::Bold => font_files::SANS,
            Self::Mono => font_files::MONO,
            Self::Emoji => font_files::EMOJI,
            Self::Symbols => font_files::SYMBOLS,
        }
    }

    fn typeface(self) -> Typeface {
        let regular = Typeface::new(self.file());
        let typeface = match self {
            Self::Bold => regular.and_then(|it| it.with_variation("wght", 600.0)),
            _ => regular,
        };
        typeface.expect("the built-in fonts are sound")
    }

    fn loaded(self) -> &'static Loaded {
        static FACES: LazyLock<[Loaded; 5]> = LazyLock::new(|| {
            let faces = [
                Face::Sans,
                Face::Mono,
                Face::Emoji,
                Face::Bold,
                Face::Symbols,
            ];
            faces.map(|face| {
                let typeface = face.typeface();
                Loaded {
                    shaper: Shaper::new(&typeface),
                    font: typeface.clone().into(),
                    typeface,
                }
            })
        });
        &FACES[self as usize]
    }

    pub(crate) fn has(self, character: char) -> bool {
        self.loaded().typeface.glyph_for(character).is_some()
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
        self.shape(line).width
    }

    /// Breaks `text` into lines no wider than `width`: at spaces, or inside a word that is wider by
    /// itself.
    pub fn wrap<'a>(&self, text: &'a str, width: f64) -> Vec<&'a str> {
        let mut lines = Vec::new();
        for mut rest in text.lines() {
            while let Some(cut) = self.overflow(rest, width) {
                let (line, after) =
                    rest.split_at(rest[..cut].rfind(' ').map_or(cut, |space| space + 1));
                lines.push(line.trim_end());
                rest = after;
            }
            lines.push(rest);
        }
        lines
    }

    /// `line`, or as much of it as fits in `width` with an ellipsis.
    pub(crate) fn shorten(&self, line: &str, width: f64) -> String {
        let cut = self
            .overflow(line, width)
            .and_then(|_| self.overflow(line, width - self.width("…")));
        match cut {
            Some(cut) => format!("{}…", line[..cut].trim_end()),
            None => line.to_owned(),
        }
    }

    /// One run of `lines`, whose baselines are `leading` apart. The first is anchored at the origin.
    pub fn run(&self, lines: &[&str], leading: f64) -> TextContent {
        let mut glyphs = Vec::new();
        for (row, line) in lines.iter().enumerate() {
            let line = self.shape(line);
            let (x, y) = (-self.align * line.width, leading * row as f64);
            let place = |it: &Glyph| Glyph::new(it.id, it.x + x as f32, it.y + y as f32);
            glyphs.extend(line.glyphs.iter().map(place));
        }
        let font = self.face.loaded().font.clone();
        TextContent::new(font, self.size, self.color, glyphs).with_subpixel(self.subpixel)
    }

    fn shape(&self, line: &str) -> Line {
        self.face.loaded().shaper.shape(line, self.size)
    }

    /// The byte at which `line` grows wider than `width`. Its first character always fits.
    fn overflow(&self, line: &str, width: f64) -> Option<usize> {
        let line = self.shape(line);
        let starts = line.glyphs.iter().map(|glyph| f64::from(glyph.x));
        let ends = starts.clone().skip(1).chain([line.width]);
        let advances = starts.zip(ends).map(|(start, end)| end - start);
        // Glyphs come from the left, which is not the order of every script.
        let mut in_text_order: Vec<_> = line.clusters.iter().copied().zip(advances).collect();
        in_text_order.sort_by_key(|&(byte, _)| byte);
        let mut pen = 0.0;
        in_text_order.into_iter().find_map(|(byte, advance)| {
            pen += advance;
            (pen > width && byte > 0).then_some(byte as usize)
        })
    }
}

impl Canvas {
    /// Adds a line of text whose baseline passes through (x, y), and returns its layer.
    pub fn text(
        &mut self,
        parent: LayerId,
        x: f64,
        y: f64,
        style: Style,
        line: &str,
    ) -> Result<LayerId> {
        self.run(parent, Point::new(x, y), style.run(&[line], 0.0))
    }

    /// Adds a run of glyphs, with its baselines on whole pixels.
    pub(crate) fn run(&mut self, parent: LayerId, at: Point, run: TextContent) -> Result<LayerId> {
        self.add(parent, Layer::new(run.with_origin(at)).with_snap(true))
    }

    /// Adds one character, with the middle of its ink at `center`.
    pub(crate) fn icon(
        &mut self,
        parent: LayerId,
        center: Point,
        style: Style,
        icon: char,
    ) -> Result<LayerId> {
        let Loaded { typeface, font, .. } = style.face.loaded();
        let glyph = Glyph::new(typeface.glyph_for(icon).unwrap_or(0), 0.0, 0.0);
        let middle = font.with_bounds(|bounds| bounds(glyph.id)).center() * style.size;
        let run = TextContent::new(font.clone(), style.size, style.color, [glyph]);
        self.run(parent, center - Vector::new(middle.x, middle.y), run)
    }
}
