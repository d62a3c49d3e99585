//! The decisions of this stage that another crate can make. Each file has a trait and its default.
//!
//! No answer changes the picture: where a wrong one could, the stage checks it and mends it.

mod damage;
mod eviction;
mod keeping;
mod occluders;
mod open_region;

pub use self::damage::{DamagePolicy, FewRectangles};
pub use self::eviction::{KeptView, LeastRecentlyShown, ViewEvictionPolicy};
pub(crate) use self::keeping::{ALLOWANCE, HEAVY_LAYERS, TOLERANCE};
pub use self::keeping::{KeepingPolicy, Movement, ViewOffer, WhenItPays};
pub use self::occluders::{LargeOccluders, Occluder, OcclusionPolicy};
pub use self::open_region::{ExactRegion, OpenRegion};

/// What one culler uses in place of its own rules. The default replaces none.
#[derive(Default)]
#[non_exhaustive]
pub struct CullPolicies {
    /// Which hidden pixels are left out.
    pub open_region: Option<Box<dyn OpenRegion>>,
    /// What is redrawn for a change.
    pub damage: Option<Box<dyn DamagePolicy>>,
    /// Which subtrees get a view only to be kept.
    pub keeping: Option<Box<dyn KeepingPolicy>>,
    /// Which kept views go when the budget is short.
    pub view_eviction: Option<Box<dyn ViewEvictionPolicy>>,
}
