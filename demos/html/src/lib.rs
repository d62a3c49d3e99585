//! A local HTML file, laid out by Blitz, to paint on any back end of anyrender.

mod files;
mod page;

pub use page::{Page, parse_size};
