//! Which errors in a shape could show. Curves are cut finely only there, so a vast one is as smooth
//! as a small one, and costs no more.

use glam::DVec2;
use plyfold_geometry::{Bounds, Homography, PixelRect};

/// How far, in pixels, a polygon may stray from its curve.
pub(crate) const TOLERANCE: f64 = 0.004;

/// A layer's space, as some pixels see it.
#[derive(Clone, Copy)]
pub(crate) struct Sight<'a> {
    pub(crate) map: &'a Homography,
    pub(crate) window: PixelRect,
}

impl Sight<'_> {
    /// Whether anything within `margin` of the shape with these corners may show.
    pub(crate) fn sees(&self, corners: &[DVec2], margin: f64) -> bool {
        let near = Bounds::around(corners.iter().copied()).inflated(DVec2::splat(margin));
        self.map.map_bounds(near).touches(self.window.into())
    }

    /// Whether the line between `ends` will do for a curve that strays about `error` from it.
    pub(crate) fn overlooks(&self, ends: [DVec2; 2], error: f64) -> bool {
        error * scale(self.map, &ends) <= TOLERANCE || !self.sees(&ends, 4.0 * error)
    }
}

/// The most pixels that a unit takes at any of `points`.
pub(crate) fn scale(map: &Homography, points: &[DVec2]) -> f64 {
    points
        .iter()
        .flat_map(|&point| map.axes_at(point))
        .map(DVec2::length)
        .fold(0.0, f64::max)
}
