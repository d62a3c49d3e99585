//! Another tree, shown in a rectangle.

use plyfold_geometry::{Bounds, Color, Rect};
use plyfold_tree::LayerId;

use super::kind::{Kind, bounds_of};
use crate::images::Images;
use crate::totals::{Totals, Traits};

/// Another tree, shown in a rectangle.
#[derive(Clone, Copy, Debug)]
pub struct Embedded {
    /// Where it shows.
    pub rect: Rect,
    /// Its root, unless it is not shown: it would hold itself, or is past a limit.
    pub root: Option<LayerId>,
    pub(crate) background: Color,
    /// The sum of its layers.
    pub(crate) inside: Totals,
}

impl Kind for Embedded {
    fn bounds(&self) -> Bounds {
        bounds_of(self.rect)
    }

    fn totals(&self, _: &Images) -> Totals {
        let mut totals = Totals::of_one(
            self.bounds(),
            self.background.is_opaque(),
            Traits::NEEDS_WALK,
        );
        if self.root.is_some() {
            totals.layers += self.inside.layers;
            // Its layers overlap its background.
            totals.traits |= Traits::INDIVISIBLE;
            totals.traits |= self.inside.traits & (Traits::HAS_BACKDROP | Traits::SUBPIXEL);
        }
        totals
    }
}
