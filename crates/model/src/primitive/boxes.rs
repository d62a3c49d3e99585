//! A rounded box with a border and shadows.

use plyfold_geometry::Bounds;
use plyfold_geometry::glam::DVec2;
use plyfold_tree::{BoxContent, BoxShadow};

use super::kind::{Kind, bounds_of};
use crate::effect::blur_reach;
use crate::images::Images;
use crate::totals::{Totals, Traits};

impl Kind for BoxContent {
    fn bounds(&self) -> Bounds {
        let shadows = self.shadows.iter().map(|it| shadow_bounds(self, it));
        shadows.fold(bounds_of(self.shape.rect), Bounds::union)
    }

    fn totals(&self, _: &Images) -> Totals {
        let mut traits = Traits::NEEDS_WALK;
        traits.set(Traits::INDIVISIBLE, !self.shadows.is_empty());
        let mut totals = Totals::of_one(self.bounds(), false, traits);
        if self.fill.is_opaque() {
            let [wide, tall] = self.shape.inner_cross();
            let arm = if wide.area() > tall.area() {
                wide
            } else {
                tall
            };
            if arm.area() > 0.0 {
                totals.opaque = arm;
            }
        }
        totals
    }

    fn is_hit(&self, point: DVec2) -> bool {
        self.shape.contains(point)
    }
}

/// The box around what one of the box's shadows draws.
pub fn shadow_bounds(content: &BoxContent, shadow: &BoxShadow) -> Bounds {
    if shadow.color.a == 0 {
        Bounds::EMPTY
    } else if shadow.inset {
        bounds_of(content.inner_shape().rect)
    } else {
        let reach = DVec2::splat(blur_reach(shadow.sigma));
        bounds_of(content.shape_of(shadow).rect).inflated(reach)
    }
}
