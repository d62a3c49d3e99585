//! TrueType and OpenType fonts for plyfold.
//!
//! The compositor knows a font only as a [`GlyphSource`](plyfold_tree::GlyphSource). A
//! [`Typeface`] is one that reads a font file. With the feature `shaping`, a `Shaper` turns a
//! string into that font's glyphs.

mod error;
mod file;
mod outline;
#[cfg(feature = "shaping")]
mod shaper;
mod typeface;

pub use error::FontError;
#[cfg(feature = "shaping")]
pub use shaper::{Line, Shaper};
pub use typeface::{Metrics, Typeface};
