//! Writes the instances and records of a plan, as `plyfold_shaders` declares them.
//!
//! For each piece, `paint` finds what its item reads, `record` writes what one instance cannot
//! hold, and `geometry` covers its pixels with instances. The [`Encoder`] puts those into draw
//! calls. A chunk's instances come from `sprites` instead, and `placement` says where they are.

mod context;
mod encoder;
mod geometry;
mod narrow;
mod paint;
mod placement;
mod record;
mod sprites;

pub(crate) use self::context::Context;
pub(crate) use self::encoder::{Encoder, Scratch};
pub(crate) use self::sprites::SpriteWriter;
