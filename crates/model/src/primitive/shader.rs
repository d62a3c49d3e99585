//! A rectangle that the caller's WGSL fills.

use plyfold_geometry::Bounds;
use plyfold_tree::ShaderContent;

use super::kind::{Kind, bounds_of};
use crate::images::Images;
use crate::totals::{Totals, Traits};

impl Kind for ShaderContent {
    fn bounds(&self) -> Bounds {
        bounds_of(self.rect)
    }

    fn totals(&self, _: &Images) -> Totals {
        Totals::of_one(self.bounds(), self.opaque, Traits::NEEDS_WALK)
    }
}
