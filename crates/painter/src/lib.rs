//! Immediate mode for plyfold: paint everything for each frame, and pay only for what changed.
//!
//! A [`Stream`] lists the layers of one frame. A [`Painter`] compares it with the last, and edits a
//! retained tree to match.
//!
//! ```
//! use plyfold_geometry::{Color, rect};
//! use plyfold_painter::{Painter, Stream};
//! use plyfold_tree::{Layer, Tree};
//!
//! let mut tree = Tree::new();
//! let mut painter = Painter::new(tree.root());
//! let mut stream = Stream::new();
//!
//! for (caret, moved) in [(10.0, 0), (10.0, 0), (18.0, 1)] {
//!     stream.push(Layer::group().with_clip(rect(0.0, 0.0, 200.0, 24.0)));
//!     stream.draw(Layer::color(Color::WHITE, rect(0.0, 0.0, 200.0, 24.0)));
//!     stream.draw(Layer::color(Color::BLACK, rect(caret, 4.0, 2.0, 16.0)));
//!     stream.pop();
//!     let report = painter.paint(&mut tree, &mut stream)?;
//!     assert_eq!(report.moved, moved);
//!     // Draw `tree` as any other.
//! }
//! # Ok::<(), plyfold_painter::PaintError>(())
//! ```
//!
//! # How it works
//!
//! ```text
//! two streams ─looks─▶ hashes ─siblings─▶ pairs ─comparison─▶ likenesses ─carriers, edits─▶ tree
//! ```
//!
//! Hashes only choose which commands are compared. A bad choice costs damage, and never changes the
//! picture.

mod carriers;
mod command;
mod comparison;
mod edits;
mod error;
mod looks;
mod order;
mod painter;
mod report;
mod shift;
mod siblings;
mod stream;

pub use error::PaintError;
pub use painter::Painter;
pub use report::PaintReport;
pub use stream::Stream;
