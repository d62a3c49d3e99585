//! Batches what shows into render passes and draw calls: the frame plan.
//!
//! [`Batcher::plan_visible`] turns a [`Visible`](plyfold_cull::Visible) into a [`Plan`], which says
//! all that the GPU must do and needs none to make.
//!
//! 1. `images` finds each tile a place in an atlas, and `runs` keeps steady chunks on the GPU.
//! 2. `passes` puts each view's pieces into as few passes as their overlaps allow; `reorder`
//!    lets an experiment choose others.
//! 3. `schedule` orders the views, so that all at one depth are drawn together.
//! 4. `targets` finds each view a place on a shared page, for as long as it is needed.
//! 5. `draws` merges the passes of views that share a page, and `quads` turns their pieces into
//!    typed instances and records. Packing those into bytes is left to the renderer.
//!
//! Colour, opacity, clips, masks, colour filters and most blend modes travel with the instance, and
//! atlas pages are layers of one texture. So a draw call ends only for another blend state, texture
//! or shader of the caller's, or where its window of constants is full.
//!
//! This crate is a stage of `plyfold`, which depends on one exact version of it.

mod batcher;
mod blending;
mod blit;
mod clear;
mod draws;
mod error;
mod footprints;
mod from_tree;
mod images;
mod inputs;
mod instance;
mod notes;
mod options;
mod passes;
mod places;
mod plan;
mod policy;
mod quads;
mod records;
mod reorder;
mod runs;
mod schedule;
mod sprites;
mod tally;
mod targets;
mod union;
mod validate;
mod weights;

pub use plyfold_shaders::{Features, PaintKind, PaintKinds, Variant};

pub use crate::batcher::Batcher;
pub use crate::blit::{Blit, BlitPart};
pub use crate::error::PlanError;
pub use crate::images::{Residents, TexelReader};
pub use crate::instance::{Instance, Shape};
pub use crate::notes::Shading;
pub use crate::options::BatchOptions;
pub use crate::places::ViewPlace;
pub use crate::plan::*;
pub use crate::policy::{
    BatchingPolicy, Candidate, DrawState, ForemostPass, PassPiece, PassPolicy,
};
pub use crate::records::{
    Backdrop, ItemRecords, Mapping, PaintRecord, Records, RecordsId, ViewPixels,
};
