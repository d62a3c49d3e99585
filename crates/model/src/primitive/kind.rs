//! The questions that every kind of primitive answers.

use plyfold_geometry::glam::DVec2;
use plyfold_geometry::{Bounds, Rect};

use crate::images::Images;
use crate::totals::Totals;

/// All answers are in the layer's space.
pub(crate) trait Kind {
    /// The box around what it draws.
    fn bounds(&self) -> Bounds;

    /// Its opaque part, and its traits. Set `INDIVISIBLE` if its items can overlap, so that opacity
    /// cannot be pushed into it. Set `NEEDS_WALK` unless the culler may make sprites of it.
    fn totals(&self, images: &Images) -> Totals;

    /// Whether the point is on it. As in CSS its shape counts, but not how transparent it is.
    fn is_hit(&self, point: DVec2) -> bool {
        self.bounds().holds(point)
    }
}

/// A rectangle without area draws nothing, wherever it is.
#[inline]
pub(super) fn bounds_of(rect: Rect) -> Bounds {
    let bounds = Bounds::from(rect);
    if bounds.area() > 0.0 {
        bounds
    } else {
        Bounds::EMPTY
    }
}
