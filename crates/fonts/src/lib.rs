//! TrueType and OpenType fonts for plyfold.
//!
//! The compositor knows a font only as a [`GlyphSource`](plyfold_tree::GlyphSource). A
//! [`Typeface`] is one that reads a font file. With the feature `shaping`, a `Shaper` turns a
//! string into that font's glyphs.
//!
//! ```
//! use plyfold_fonts::{Shaper, Typeface};
//! use plyfold_geometry::{Color, Point};
//! use plyfold_tree::{Font, TextContent};
//!
//! # let bytes = epaint_default_fonts::UBUNTU_LIGHT;
//! let face = Typeface::new(bytes)?;
//! let (shaper, font) = (Shaper::new(&face), Font::from(face));
//! let line = shaper.shape("Inbox", 14.0);
//! let text = TextContent::new(font.clone(), 14.0, Color::BLACK, line.glyphs)
//!     .with_origin(Point::new(8.0, 20.0));
//! # Ok::<(), plyfold_fonts::FontError>(())
//! ```

#[cfg(feature = "color")]
mod color;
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
