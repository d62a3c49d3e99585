//! The part of a path's space that is going to be drawn, and how finely.

use plyfold_geometry::glam::DVec2;
use plyfold_geometry::{Bounds, HalfPlane, Homography};

/// How far a chord may be from its curve, in pixels.
pub const TOLERANCE: f64 = 1.0 / 32.0;

/// A rectangle of pixels, as a path sees it.
pub(crate) struct Sight {
    to_pixels: Homography,
    /// In the path's space. What is behind the viewer is beyond one of them, too.
    sides: [HalfPlane; 4],
    /// The tolerance, if it is the same everywhere.
    even_tolerance: Option<f64>,
}

/// A bit for each side of a sight that something lies wholly beyond.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Beyond(u8);

impl Beyond {
    pub(super) const NO_SIDE: Self = Self(0);

    pub(super) fn is_hidden(self) -> bool {
        self != Self::NO_SIDE
    }

    /// That of both things together, and of all between them.
    pub(super) fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sight {
    pub(crate) fn new(to_pixels: Homography, pixels: Bounds) -> Self {
        let into_path = to_pixels.matrix().transpose();
        let sides = HalfPlane::sides_of(pixels);
        let is_even = !to_pixels.has_perspective();
        Self {
            to_pixels,
            sides: sides.map(|side| HalfPlane(into_path * side.0).normalized()),
            even_tolerance: is_even.then(|| tolerance_at(&to_pixels, DVec2::ZERO)),
        }
    }

    /// The sides that a point is more than `margin` beyond.
    #[inline]
    pub(super) fn beyond(&self, point: DVec2, margin: f64) -> Beyond {
        let sides = self.sides.iter();
        let is_beyond = sides.map(|side| u8::from(side.distance(point) < -margin));
        Beyond(is_beyond.fold(0, |bits, bit| bits << 1 | bit))
    }

    /// The same for all that lies between some points.
    #[inline]
    pub(super) fn all_beyond(&self, points: &[DVec2], margin: f64) -> Beyond {
        let each = points.iter().map(|&point| self.beyond(point, margin));
        each.reduce(Beyond::and).unwrap_or(Beyond::NO_SIDE)
    }

    /// The part of a line that is within `margin`, in fractions of its length.
    pub(super) fn part_near(&self, from: DVec2, to: DVec2, margin: f64) -> Option<[f64; 2]> {
        let [mut first, mut last] = [0.0, 1.0_f64];
        for side in self.sides {
            let [start, end] = [from, to].map(|point| side.distance(point) + margin);
            match (start < 0.0, end < 0.0) {
                (true, true) => return None,
                (true, false) => first = f64::max(first, start / (start - end)),
                (false, true) => last = last.min(start / (start - end)),
                (false, false) => {}
            }
        }
        (first <= last).then_some([first, last])
    }

    /// How far a chord between these points may be from its curve, in the path's units.
    #[inline]
    pub(super) fn tolerance(&self, points: &[DVec2]) -> f64 {
        self.even_tolerance.unwrap_or_else(|| {
            let each = points.iter().map(|&at| tolerance_at(&self.to_pixels, at));
            each.fold(f64::INFINITY, f64::min)
        })
    }

    /// How many pixels a unit takes at a point, in some direction. Behind the viewer it has no end.
    pub(super) fn pixels_along(&self, point: DVec2, heading: DVec2) -> f64 {
        let [across, down] = self.to_pixels.axes_at(point);
        let is_in_front = self.to_pixels.matrix().row(2).dot(point.extend(1.0)) > 0.0;
        if is_in_front {
            (across * heading.x + down * heading.y).length()
        } else {
            f64::INFINITY
        }
    }
}

fn tolerance_at(to_pixels: &Homography, point: DVec2) -> f64 {
    let [across, down] = to_pixels.axes_at(point);
    TOLERANCE / across.length().max(down.length())
}
