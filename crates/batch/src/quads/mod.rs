//! Turns pieces into typed quads and their records.
//!
//! For each piece, `paint` finds what its item reads, `record` gathers what one instance cannot
//! hold, and `geometry` covers its pixels with instances. The [`QuadWriter`] puts those into draw
//! calls. A chunk's instances come from its sprites instead, and `placement` says where they are.

mod boxes;
mod context;
mod geometry;
mod gradient;
mod narrow;
mod paint;
mod placement;
mod record;
mod writer;

pub(crate) use self::context::Context;
pub(crate) use self::geometry::around;
pub(crate) use self::paint::placed_sources;
pub(crate) use self::writer::{QuadWriter, Scratch};
