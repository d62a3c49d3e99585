//! A font file as a source of glyphs.

use std::any::Any;
use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

#[cfg(feature = "color")]
use plyfold_geometry::Vector;
#[cfg(feature = "color")]
use plyfold_tree::GlyphPicture;
use plyfold_tree::{Font, GlyphShape, GlyphSource, Path};
use skrifa::GlyphId;
use skrifa::font::{Blob, Variation};

#[cfg(feature = "color")]
use crate::color::Colored;
use crate::outline::Outlines;
use crate::{FontError, file};

/// One font of a TrueType or OpenType file, at one place along its axes. Clones are cheap.
///
/// A layer takes a [`Font`]. Convert once and clone that: the compositor shares rasterised glyphs
/// only among the clones of one `Font`.
#[derive(Clone)]
pub struct Typeface(Arc<Face>);

struct Face {
    bytes: Blob,
    index: u32,
    variations: Vec<(String, f32)>,
    font: skrifa::Font,
    outlines: Outlines,
}

/// How much room a line of text takes, in ems.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Metrics {
    /// How far it reaches above the baseline.
    pub ascent: f64,
    /// How far it reaches below. This is positive too.
    pub descent: f64,
    /// The space between one line's descent and the next one's ascent.
    pub line_gap: f64,
}

impl Typeface {
    /// The font in a `.ttf` or `.otf` file, or the first of a collection. The bytes are not copied.
    pub fn new(bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<Self, FontError> {
        Self::in_collection(bytes, 0)
    }

    /// The font at `index` of a `.ttc` or `.otc` file. A file of one font has it at 0.
    pub fn in_collection(
        bytes: impl AsRef<[u8]> + Send + Sync + 'static,
        index: u32,
    ) -> Result<Self, FontError> {
        let bytes = Blob::Shared(Arc::new(bytes));
        let font = file::open(&bytes, index)?;
        Ok(Self::assemble(bytes, index, Vec::new(), font, false))
    }

    /// This font at `value` along an axis, such as 700 along `wght`. Its other axes stay as they
    /// are. A value beyond an end of the axis draws as that end does.
    pub fn with_variation(self, axis: &str, value: f32) -> Result<Self, FontError> {
        let face = &*self.0;
        let axes = face.font.axes().iter().map(|axis| axis.tag().to_string());
        let axes: Vec<_> = axes.map(|tag| tag.trim_end().to_owned()).collect();
        let axis = axis.trim_end().to_owned();
        if !axes.contains(&axis) {
            return Err(FontError::NoSuchAxis { axis, axes });
        }
        if !value.is_finite() {
            return Err(FontError::AxisValue { axis, value });
        }
        let mut variations = face.variations.clone();
        match variations.iter_mut().find(|(name, _)| *name == axis) {
            Some((_, old)) => *old = value,
            None => variations.push((axis, value)),
        }
        let settings = variations
            .iter()
            .map(|(axis, value)| Variation::from((axis.as_str(), *value)));
        let font = face.font.instance_builder().variations(settings).build();
        Ok(Self::assemble(
            face.bytes.clone(),
            face.index,
            variations,
            font,
            self.uses_own_hints(),
        ))
    }

    /// This font at the place that a shaper gives: a coordinate for each axis in the font's order,
    /// from -16384 for the start of its range to 16384 for the end.
    ///
    /// Each becomes a [variation](Self::with_variation), which a scene file can hold.
    pub fn with_normalized_coordinates(mut self, coordinates: &[i16]) -> Result<Self, FontError> {
        let font = self.0.font.clone();
        for (index, (axis, &wanted)) in font.axes().iter().zip(coordinates).enumerate() {
            let coordinate_at = |value| {
                let builder = font.instance_builder();
                let instance = builder
                    .variations([Variation::new(axis.tag(), value)])
                    .build();
                instance
                    .normalized_coords()
                    .get(index)
                    .map_or(0, |it| it.to_bits())
            };
            // A font may bend an axis in any way that ascends, so the value is found by halving.
            let (mut low, mut high) = (axis.min_value(), axis.max_value());
            let mut value = axis.default_value();
            for _ in 0..f32::MANTISSA_DIGITS {
                match coordinate_at(value).cmp(&wanted) {
                    Ordering::Less => low = value,
                    Ordering::Greater => high = value,
                    Ordering::Equal => break,
                }
                value = low.midpoint(high);
            }
            self = self.with_variation(&axis.tag().to_string(), value)?;
        }
        Ok(self)
    }

    /// This font, hinted by the instructions that it carries, if it has any. Else hinted text takes
    /// a light automatic hinter. Neither moves points sideways.
    #[must_use]
    pub fn with_own_hints(self) -> Self {
        let face = &*self.0;
        let (bytes, variations) = (face.bytes.clone(), face.variations.clone());
        Self::assemble(bytes, face.index, variations, face.font.clone(), true)
    }

    /// Whether it was made [`with_own_hints`](Self::with_own_hints).
    pub fn uses_own_hints(&self) -> bool {
        self.0.outlines.uses_own_hints
    }

    fn assemble(
        bytes: Blob,
        index: u32,
        variations: Vec<(String, f32)>,
        font: skrifa::Font,
        uses_own_hints: bool,
    ) -> Self {
        Self(Arc::new(Face {
            bytes,
            index,
            variations,
            outlines: Outlines::new(&font, uses_own_hints),
            font,
        }))
    }

    /// The source of `font`, if that is a typeface.
    pub fn of(font: &Font) -> Option<&Self> {
        let source: &dyn Any = font.source();
        source.downcast_ref()
    }

    /// The whole file.
    pub fn bytes(&self) -> &[u8] {
        &self.0.bytes
    }

    /// Which font of the file it is.
    pub fn index(&self) -> u32 {
        self.0.index
    }

    /// The axes that were set and their values, in the order in which each was first set.
    pub fn variations(&self) -> impl Iterator<Item = (&str, f32)> {
        let variations = self.0.variations.iter();
        variations.map(|(axis, value)| (axis.as_str(), *value))
    }

    /// The glyph for a character on its own, if the font has one.
    pub fn glyph_for(&self, character: char) -> Option<u32> {
        let glyph = self.0.font.charmap().map_unicode(character)?;
        (glyph != GlyphId::NOTDEF).then(|| glyph.to_u32())
    }

    /// How much room a line takes. A font that does not say has all of them 0.
    pub fn metrics(&self) -> Metrics {
        let line = self.0.font.metrics().h_line().unwrap_or_default();
        let em = f64::from(self.0.font.units_per_em());
        Metrics {
            ascent: line.ascender.to_f64() / em,
            descent: line.descender.to_f64().abs() / em,
            line_gap: line.line_gap.to_f64() / em,
        }
    }

    #[cfg(feature = "shaping")]
    pub(crate) fn outlines(&self) -> &Outlines {
        &self.0.outlines
    }
}

impl GlyphSource for Typeface {
    fn shape(&self, glyph: u32) -> Option<GlyphShape> {
        let Face { font, outlines, .. } = &*self.0;
        if glyph >= font.num_glyphs() {
            return None;
        }
        #[cfg(feature = "color")]
        if let Some(colored) = Colored::find(font, glyph.into()) {
            return colored.shape(outlines);
        }
        // A font of bitmaps stores none for a space.
        if outlines.are_absent() {
            return Some(GlyphShape::Empty);
        }
        let path = outlines.plain(glyph.into())?;
        Some(match path.events().iter().next() {
            Some(_) => GlyphShape::Outline(path),
            None => GlyphShape::Empty,
        })
    }

    fn hinted_outline(&self, glyph: u32, pixels: f64) -> Option<Path> {
        self.0.outlines.hinted(glyph.into(), pixels)
    }

    #[cfg(feature = "color")]
    fn picture(&self, glyph: u32, pixels: f64, offset: Vector) -> Option<GlyphPicture> {
        Colored::find(&self.0.font, glyph.into())?.picture(&self.0.outlines, pixels, offset)
    }
}

impl From<Typeface> for Font {
    fn from(face: Typeface) -> Self {
        Self::new(face)
    }
}

impl fmt::Debug for Typeface {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Typeface")
            .field("bytes", &self.0.bytes.len())
            .field("index", &self.0.index)
            .field("variations", &self.0.variations)
            .finish()
    }
}
