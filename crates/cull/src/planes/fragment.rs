//! Convex parts of planes, as projected: how two of them lie, and how one cuts another.

use plyfold_geometry::glam::DVec3;
use plyfold_geometry::{Bounds, HalfPlane, Polygon};
use smallvec::SmallVec;

/// Depths that are closer than this are equal.
pub(super) const THICKNESS: f64 = 2e-3;
/// Moves a cut off the pixel centres that round numbers would put it on, where rounding would
/// decide.
const NUDGE: f64 = 1.0 / 173.0;
/// A cut that passes a fragment at this distance, in pixels, does not touch its anti-aliased edge
/// either.
const CLEAR_OF_CUT: f64 = 0.75;

/// A convex part of a plane.
#[derive(Clone, Debug)]
pub(crate) struct Fragment {
    /// The number that the plane was added with.
    pub(crate) plane: u32,
    /// The lines that it was cut along.
    pub(crate) cuts: SmallVec<[HalfPlane; 4]>,
    pub(crate) bounds: Bounds,
    polygon: Polygon,
    /// Depth toward the viewer at (x, y, 1).
    pub(super) depth: DVec3,
    pub(super) nearest: f64,
    pub(super) farthest: f64,
}

/// Where one fragment is, seen from another.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Behind,
    InFront,
    Both,
    Coplanar,
}

impl Fragment {
    pub(super) fn new(
        plane: u32,
        polygon: Polygon,
        depth: DVec3,
        cuts: SmallVec<[HalfPlane; 4]>,
    ) -> Option<Self> {
        let (farthest, nearest) = range_over(&polygon, depth);
        (!polygon.is_empty() && farthest <= nearest && (nearest - farthest).is_finite()).then(
            || Self {
                plane,
                cuts,
                bounds: polygon.bounds(),
                polygon,
                depth,
                nearest,
                farthest,
            },
        )
    }

    pub(super) fn side_of(&self, depth: DVec3) -> Side {
        side_over(&self.polygon, self.depth - depth)
    }

    /// Where it is from `other` on the pixels that they share, if there are any.
    pub(super) fn compare(&self, other: &Self) -> Option<Side> {
        if !self.polygon.overlaps(&other.polygon) {
            return None;
        }
        // Most pairs are settled without cutting anything.
        let nearer_by = self.depth - other.depth;
        let ((own_low, own_high), (low, high)) = (
            range_over(&self.polygon, nearer_by),
            range_over(&other.polygon, nearer_by),
        );
        if own_low.max(low) > THICKNESS || own_high.min(high) < -THICKNESS {
            return Some(if own_low.max(low) > THICKNESS {
                Side::InFront
            } else {
                Side::Behind
            });
        }
        let mut overlap = self.polygon.clone();
        overlap.clip(other.polygon.sides());
        (overlap.area() > 1e-6).then(|| side_over(&overlap, nearer_by))
    }

    /// Its part on one side of the plane with this depth.
    pub(super) fn part(&self, depth: DVec3, side: Side) -> Option<Self> {
        let line = HalfPlane(self.depth - depth).normalized();
        let (exact, nudged) = (line, HalfPlane(line.0 + DVec3::Z * NUDGE));
        let (exact, nudged) = match side {
            Side::InFront => (exact, nudged),
            Side::Behind => (exact.flipped(), nudged.flipped()),
            _ => return None,
        };
        let polygon = self.polygon.clipped(exact);
        let still_cuts = |cut: &HalfPlane| {
            polygon
                .points()
                .iter()
                .any(|&corner| cut.distance(corner) < CLEAR_OF_CUT)
        };
        let cuts = self
            .cuts
            .iter()
            .copied()
            .filter(still_cuts)
            .chain([nudged])
            .collect();
        Self::new(self.plane, polygon, self.depth, cuts)
    }
}

fn range_over(polygon: &Polygon, function: DVec3) -> (f64, f64) {
    let values = polygon
        .points()
        .iter()
        .map(|point| function.dot(point.extend(1.0)));
    values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
        (
            if value < low { value } else { low },
            if value > high { value } else { high },
        )
    })
}

fn side_over(polygon: &Polygon, nearer_by: DVec3) -> Side {
    let (low, high) = range_over(polygon, nearer_by);
    match (low < -THICKNESS, high > THICKNESS) {
        (true, true) => Side::Both,
        (true, false) => Side::Behind,
        (false, true) => Side::InFront,
        (false, false) => Side::Coplanar,
    }
}
