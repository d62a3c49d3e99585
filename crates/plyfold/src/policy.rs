//! The decisions that an [`Experiment`](crate::Experiment) can replace: a trait for each, what it
//! is shown, and its default.
//!
//! | Decision | Trait | Default |
//! | --- | --- | --- |
//! | Which opaque rectangles occlude | [`OcclusionPolicy`] | [`LargeOccluders`] |
//! | Which hidden pixels are left out | [`OpenRegion`] | [`ExactRegion`] |
//! | What is redrawn for a change | [`DamagePolicy`] | [`FewRectangles`] |
//! | Which subtrees are kept in views | [`KeepingPolicy`] | [`WhenItPays`] |
//! | Which views are evicted | [`ViewEvictionPolicy`] | [`LeastRecentlyShown`] |
//! | Which images are evicted | [`ImageEvictionPolicy`] | [`LeastRecentlyUsed`] |
//! | Which pass one piece joins | [`BatchingPolicy`] | [`ForemostPass`] |
//! | How all pieces are ordered into passes | [`PassPolicy`] | [`ForemostPass`] |
//!
//! No answer changes the picture, and a default gives the same plan as no policy.

pub use plyfold_atlas::{EvictionPolicy as ImageEvictionPolicy, LeastRecentlyUsed, Resident};
pub use plyfold_batch::{
    BatchingPolicy, Candidate, DrawState, ForemostPass, PassPiece, PassPolicy,
};
pub use plyfold_cull::{
    DamagePolicy, ExactRegion, FewRectangles, KeepingPolicy, KeptView, LargeOccluders,
    LeastRecentlyShown, Movement, Occluder, OcclusionPolicy, OpenRegion, ViewEvictionPolicy,
    ViewOffer, WhenItPays,
};
