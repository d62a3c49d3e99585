//! The demo scenes of plyfold, made in code.
//!
//! A [`Demo`] needs no window and no GPU: it edits a tree, given the time and the user's input. The
//! same steps always give the same tree.
//!
//! ```
//! use plyfold::PixelSize;
//! use plyfold_demos::{Demo, Entry};
//!
//! let mut demo = Demo::new(Entry::find("cards").unwrap(), PixelSize::new(640, 360), 1.0)?;
//! demo.advance(Demo::FRAME_SECONDS)?;
//! assert!(demo.tree().layer_count() > 0);
//! # Ok::<(), plyfold_demos::DemoError>(())
//! ```

mod art;
mod canvas;
mod demo;
mod film;
mod font_files;
mod landscape;
mod pictograms;
mod scenes;
mod text;

pub use canvas::Canvas;
pub use demo::{Demo, DemoError, Entry, Input, Stretch};
pub use scenes::CATALOG;
pub use text::{Face, Style};

type Result<T = ()> = std::result::Result<T, DemoError>;

#[cfg(doctest)]
#[doc = include_str!("../../docs/embedding.md")]
struct EmbeddingPage;

#[cfg(doctest)]
#[doc = include_str!("../../docs/motion.md")]
struct MotionPage;

#[cfg(doctest)]
#[doc = include_str!("../../docs/immediate-mode.md")]
struct ImmediateModePage;

#[cfg(doctest)]
#[doc = include_str!("../../docs/svg.md")]
struct SvgPage;

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;
