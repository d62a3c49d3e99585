//! SVG files as layers.
//!
//! A [`Drawing`] is a [`Tree`](plyfold_tree::Tree) of its own, which a layer shows as an `<img>`
//! would. Ids become the names of its layers.
//!
//! ```
//! use plyfold_geometry::Size;
//! use plyfold_svg::{Drawing, Options};
//! use plyfold_tree::Tree;
//!
//! let text = r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24">
//!     <circle id="dot" cx="12" cy="12" r="10" fill="#36c"/>
//! </svg>"##;
//! let options = Options::default().with_size(Size::new(48.0, 48.0));
//! let drawing = Drawing::parse(text.as_bytes(), "dot.svg", &options)?;
//! assert!(drawing.warnings().is_empty());
//!
//! let mut tree = Tree::new();
//! tree.insert(tree.root(), drawing.into_layer())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! ```text
//! bytes ─source─▶ text ─roxmltree─▶ XML ─survey, usvg─▶ groups and paths ─layers─▶ tree
//! ```

mod drawing;
mod error;
mod fonts;
mod images;
mod layers;
pub mod limits;
mod load;
mod notes;
mod options;
mod source;
mod survey;
mod viewport;

pub use drawing::Drawing;
pub use error::{SvgError, SvgErrorKind};
pub use notes::Warning;
pub use options::Options;
pub use source::is_svg;
