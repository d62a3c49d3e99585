//! Turns glyphs into images, and keeps those while they are of use.
//!
//! Small upright text is *rasterised*: a glyph has an image for each size, and for each quarter of
//! a pixel at which it lies. That is quickest to draw, but every new size or angle would need new
//! images. So for all other text a glyph's image is a *table* of its edges, from which the shader
//! works out the same area coverage. A table serves a wide range of sizes, under any transform.
//!
//! Either is an ordinary [`Image`](plyfold_tree::Image), and goes into the atlases as one.
//!
//! This crate is a stage of `plyfold`, which depends on one exact version of it.

mod cache;
mod form;
mod make;
mod raster;
mod sizes;

pub use crate::cache::GlyphCache;
pub use crate::form::{Form, GlyphImage, GlyphKind, Level, Raster, Smoothing};
