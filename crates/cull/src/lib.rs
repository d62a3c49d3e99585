//! Finds what shows: damage, occlusion, plane splitting, and which layers need a view.
//!
//! [`Culler::cull_model`] turns a [`Model`](plyfold_model::Model) into a [`Visible`]: views, each
//! with its items from front to back. It needs no GPU.
//!
//! Guarantees:
//! - The cost follows what changed and what shows, not the size of the tree.
//! - An item's colour at a pixel does not depend on how the item was cut, so cuts never change the
//!   picture.
//! - A view has the pixel grid of the view that shows it, so groups are never resampled; only blurs
//!   are.
//!
//! Accepted drawbacks:
//! - Only rectangles that stay rectangles occlude.
//! - A clip around backdrop filters or component alpha applies to each item, so where items overlap
//!   on its anti-aliased edge, a little of the hidden one shows.
//!
//! This crate is a stage of `plyfold`, which depends on one exact version of it.

mod cache;
mod cover;
mod culler;
mod damage;
mod flatten;
mod from_tree;
pub mod grid;
mod hit;
mod layout;
mod options;
mod pending;
mod phrases;
mod planes;
mod policy;
mod scene;
mod shrink;
mod visible;
mod walk;

pub use plyfold_glyphs::GlyphCache;

pub use crate::culler::Culler;
pub use crate::hit::{Hit, hit_test};
pub use crate::layout::{plain_tiles, plane_count};
pub use crate::options::{CullOptions, Occlusion};
pub use crate::policy::{
    CullPolicies, DamagePolicy, ExactRegion, FewRectangles, KeepingPolicy, KeptView,
    LargeOccluders, LeastRecentlyShown, Movement, Occluder, OcclusionPolicy, OpenRegion,
    ViewEvictionPolicy, ViewOffer, WhenItPays,
};
pub use crate::visible::*;
