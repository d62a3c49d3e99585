//! Finds the pixels that a path covers, at a cost that follows its edge and not its box.
//!
//! ```text
//! Shape ─outline─▶ polygons ─┬─raster─▶ strips of coverage, and solid rectangles between them
//!                            └─table──▶ a list of edges, which the shader sums
//! ```
//!
//! A [`Shape`] is the fill or the stroke of a path. Its *outline* is a set of closed polygons that
//! wind around just the points that it covers. They may overlap and cross as they like.
//!
//! Most shapes are *rasterised* for their very transform. A small and simple one, such as a marker
//! or an icon, has a [`Table`] instead, which serves at any size and place. Both end in ordinary
//! [images](plyfold_tree::Image), and a [`PathCache`] finds both by value.
//!
//! This crate is a stage of `plyfold`, which depends on one exact version of it.

mod cache;
mod outline;
mod placement;
mod raster;
mod shape;
mod store;
mod table;

pub use crate::cache::{Coverage, PathCache};
pub use crate::outline::{TOLERANCE, holds};
pub use crate::raster::{OnSheet, Raster, SHEET_SIDE, Strip};
pub use crate::shape::Shape;
pub use crate::table::{Edges, OUTLINE_SIDE, Table, table_of};
