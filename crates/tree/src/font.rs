//! Fonts, as the compositor sees them: something that gives glyphs by their numbers.
//!
//! Reading font files is the job of `plyfold-fonts`. Any other [`GlyphSource`] will do as well.

use std::any::Any;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use plyfold_geometry::{Bounds, PixelVector, Rect, Vector};
use rustc_hash::FxHashMap;

use crate::{Image, Path};

/// Gives the glyphs of one font. The same question must always get the same answer.
///
/// Shapes are in ems, from the glyph's origin on the baseline, and y points down.
pub trait GlyphSource: Any + Send + Sync {
    /// What a glyph is. For one that the font lacks, glyph 0 is drawn.
    fn shape(&self, glyph: u32) -> Option<GlyphShape>;

    /// A glyph's outline, fitted to the rows of pixels for an em of `pixels`. It is in ems too.
    fn hinted_outline(&self, glyph: u32, pixels: f64) -> Option<Path> {
        _ = (glyph, pixels);
        None
    }

    /// The pixels of a [`GlyphShape::Picture`], for an em of `pixels`. The glyph's origin lies
    /// `offset` pixels right of and below a pixel's corner, which is less than 1.
    fn picture(&self, glyph: u32, pixels: f64, offset: Vector) -> Option<GlyphPicture> {
        _ = (glyph, pixels, offset);
        None
    }
}

/// What a glyph is made of.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum GlyphShape {
    /// Nothing, as a space.
    Empty,
    /// An outline, which is filled by the non-zero rule.
    Outline(Path),
    /// Pixels that the source makes, such as a colour emoji. They stay within this rectangle.
    Picture(Rect),
}

impl GlyphShape {
    /// The box around it, in ems.
    pub fn bounds(&self) -> Bounds {
        match self {
            Self::Empty => Bounds::EMPTY,
            Self::Outline(path) => path.bounds(),
            Self::Picture(rect) => (*rect).into(),
        }
    }
}

/// The pixels of a glyph at one size.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GlyphPicture {
    /// An RGBA image keeps its colours, and takes only the alpha of the run's brush. An alpha image
    /// takes the brush. Any other kind is not drawn.
    pub image: Image,
    /// Where its top left corner is, from the corner of the pixel that holds the glyph's origin.
    pub corner: PixelVector,
}

impl GlyphPicture {
    /// `image`, with its top left corner at `corner`.
    pub fn new(image: Image, corner: PixelVector) -> Self {
        Self { image, corner }
    }
}

/// A [`GlyphSource`] that any number of layers and trees can share. Clones are cheap, and equal.
#[derive(Clone)]
pub struct Font(Arc<Shared>);

// A tree may be used across `catch_unwind`, whatever it holds. A source is only ever read.
impl std::panic::UnwindSafe for Font {}
impl std::panic::RefUnwindSafe for Font {}

struct Shared {
    id: u64,
    source: Box<dyn GlyphSource>,
    /// Of each glyph that was measured.
    bounds: Mutex<FxHashMap<u32, Bounds>>,
}

impl Font {
    /// A font whose glyphs come from `source`.
    pub fn new(source: impl GlyphSource) -> Self {
        Self(Arc::new(Shared {
            id: crate::unique(),
            source: Box::new(source),
            bounds: Mutex::default(),
        }))
    }

    /// Where its glyphs come from.
    pub fn source(&self) -> &dyn GlyphSource {
        &*self.0.source
    }

    /// A number that only its clones share.
    pub fn id(&self) -> u64 {
        self.0.id
    }

    /// The glyph that is drawn for this number, and its shape: itself, or else the font's glyph 0.
    pub fn resolve(&self, glyph: u32) -> (u32, GlyphShape) {
        let found = |glyph| Some((glyph, self.0.source.shape(glyph)?));
        let resolved = found(glyph).or_else(|| found(0));
        resolved.unwrap_or((0, GlyphShape::Empty))
    }

    /// Lends `measure` a function that gives the box around a glyph, in ems. The boxes are
    /// remembered, so that a long text costs one look-up for each glyph.
    pub fn with_bounds<T>(&self, measure: impl FnOnce(&mut dyn FnMut(u32) -> Bounds) -> T) -> T {
        let mut known = self.0.bounds.lock().unwrap_or_else(PoisonError::into_inner);
        measure(&mut |glyph| {
            let bounds = known.entry(glyph);
            *bounds.or_insert_with(|| self.resolve(glyph).1.bounds())
        })
    }
}

impl PartialEq for Font {
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

impl fmt::Debug for Font {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Font").field(&self.id()).finish()
    }
}
