//! Convex polygons and the half-planes that cut them.

use glam::{DVec2, DVec3, Vec3Swizzles};
use smallvec::SmallVec;

use crate::Bounds;

/// The points where `a·x + b·y + c` is not negative.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct HalfPlane(pub DVec3);

impl HalfPlane {
    /// The four whose intersection is `bounds`.
    pub fn sides_of(bounds: Bounds) -> [Self; 4] {
        let (min, max) = (bounds.min, bounds.max);
        [
            [1.0, 0.0, -min.x],
            [0.0, 1.0, -min.y],
            [-1.0, 0.0, max.x],
            [0.0, -1.0, max.y],
        ]
        .map(|side| Self(side.into()))
    }

    /// How far inside `point` is; a true distance once [`normalized`](Self::normalized).
    #[inline]
    pub fn distance(self, point: DVec2) -> f64 {
        self.0.dot(point.extend(1.0))
    }

    /// The other side of the same line.
    #[must_use]
    pub fn flipped(self) -> Self {
        Self(-self.0)
    }

    /// The same points, with a normal of length 1. All of the plane, or none, stays so.
    #[must_use]
    pub fn normalized(self) -> Self {
        let length = self.0.xy().length();
        Self(if length > 0.0 {
            self.0 / length
        } else {
            DVec3::Z * self.0.z.signum()
        })
    }
}

/// A convex polygon, wound either way.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Polygon(Corners);

type Corners = SmallVec<[DVec2; 12]>;

impl FromIterator<DVec2> for Polygon {
    fn from_iter<Points: IntoIterator<Item = DVec2>>(points: Points) -> Self {
        Self(points.into_iter().collect())
    }
}

impl From<Bounds> for Polygon {
    fn from(bounds: Bounds) -> Self {
        if bounds.is_empty() {
            Self::default()
        } else {
            Self(SmallVec::from_slice(&bounds.corners()))
        }
    }
}

impl Polygon {
    /// The corners, in order.
    #[inline]
    pub fn points(&self) -> &[DVec2] {
        &self.0
    }

    /// Whether it has too few corners to have an inside.
    pub fn is_empty(&self) -> bool {
        self.0.len() < 3
    }

    /// The smallest box around it.
    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.0.iter().copied())
    }

    /// The area inside.
    pub fn area(&self) -> f64 {
        self.signed_area().abs()
    }

    /// The half-planes whose intersection it is.
    pub fn sides(&self) -> impl Iterator<Item = HalfPlane> {
        let winding = self.signed_area().signum();
        self.edges().map(move |(from, to)| {
            let normal = (to - from).perp() * winding;
            HalfPlane(normal.extend(-normal.dot(from)))
        })
    }

    /// The part inside `side`.
    #[must_use]
    pub fn clipped(&self, side: HalfPlane) -> Self {
        let mut kept = Self::default();
        if !self.cut_into(side, &mut kept) {
            kept.0.extend_from_slice(self.points());
        }
        kept
    }

    /// Keeps the part inside all of `sides`.
    #[inline]
    pub fn clip(&mut self, sides: impl IntoIterator<Item = HalfPlane>) {
        // Two polygons take turns, as copying one costs more than cutting it.
        let (mut spare, mut is_in_spare) = (Self::default(), false);
        for side in sides {
            is_in_spare ^= if is_in_spare {
                spare.cut_into(side, self)
            } else {
                self.cut_into(side, &mut spare)
            };
        }
        if is_in_spare {
            self.0.clear();
            self.0.extend(spare.points().iter().copied());
        }
    }

    /// Whether they share more than a corner or an edge.
    pub fn overlaps(&self, other: &Self) -> bool {
        let separates = |own: &Self, other: &Self| {
            let (winding, others) = (own.signed_area().signum(), other.points());
            own.edges().any(|(from, to)| {
                let along = (to - from) * winding;
                others
                    .iter()
                    .all(|&point| along.perp_dot(point - from) < 1e-6)
                    && along.abs().max_element() > 1e-6
            })
        };
        !separates(self, other) && !separates(other, self)
    }

    /// Makes `kept` the part inside `side`, unless that is all. Tells whether it did.
    #[inline]
    fn cut_into(&self, side: HalfPlane, kept: &mut Self) -> bool {
        let is_outside = |&point: &DVec2| side.distance(point) < 0.0;
        let Some(outside) = self.0.iter().position(is_outside) else {
            return false;
        };
        kept.0.clear();
        self.add_inside(side, outside, &mut kept.0);
        true
    }

    /// Adds the corners of the part inside `side`. Corner number `outside` is not.
    fn add_inside(&self, side: HalfPlane, outside: usize, kept: &mut Corners) {
        let points = &self.0[..];
        // The corners that are outside follow each other, since it is convex: all from `before` to
        // `after`.
        let (next, previous) = (
            |index: usize| {
                if index + 1 == points.len() {
                    0
                } else {
                    index + 1
                }
            },
            |index: usize| index.checked_sub(1).unwrap_or(points.len() - 1),
        );
        let (mut after, mut before) = (next(outside), previous(outside));
        while side.distance(points[after]) < 0.0 {
            if after == outside {
                return;
            }
            after = next(after);
        }
        while side.distance(points[before]) < 0.0 {
            before = previous(before);
        }

        let mut index = after;
        while index != before {
            kept.push(points[index]);
            index = next(index);
        }
        kept.push(points[before]);
        for (inner, outer) in [
            (points[before], points[next(before)]),
            (points[after], points[previous(after)]),
        ] {
            // From the inner end, so that two polygons that share the edge share the new corner
            // too.
            let depth = side.distance(inner);
            if depth > 0.0 {
                kept.push(inner + (outer - inner) * (depth / (depth - side.distance(outer))));
            }
        }
    }

    #[inline]
    fn edges(&self) -> impl Iterator<Item = (DVec2, DVec2)> {
        let points = self.points();
        points
            .iter()
            .enumerate()
            .map(move |(index, &from)| (from, *points.get(index + 1).unwrap_or(&points[0])))
    }

    #[inline]
    fn signed_area(&self) -> f64 {
        let [origin, rest @ ..] = self.points() else {
            return 0.0;
        };
        rest.array_windows()
            .map(|[from, to]| (*from - *origin).perp_dot(*to - *origin))
            .sum::<f64>()
            / 2.0
    }
}

#[cfg(test)]
mod tests {
    use glam::{dvec2, dvec3};

    use super::*;

    const SQUARE: Bounds = Bounds {
        min: DVec2::ZERO,
        max: DVec2::splat(10.0),
    };

    #[test]
    fn the_two_sides_of_a_cut_add_up() {
        let cut = HalfPlane(dvec3(1.0, 1.0, -5.0));
        assert_eq!(Polygon::from(SQUARE).clipped(cut).area(), 87.5);
        assert_eq!(Polygon::from(SQUARE).clipped(cut.flipped()).area(), 12.5);
    }

    #[test]
    fn polygons_that_only_touch_do_not_overlap() {
        let moved = |x, y| Polygon::from(SQUARE.translated(dvec2(x, y)));
        let corner = Polygon::from(SQUARE).clipped(HalfPlane(dvec3(-1.0, -1.0, 10.0)));
        assert_eq!(
            [moved(4.0, 5.0), moved(5.0, 5.0), moved(-10.0, 0.0)]
                .map(|other| corner.overlaps(&other)),
            [true, false, false]
        );
    }

    #[test]
    fn sides_face_inward_for_either_winding() {
        let reversed: Polygon = SQUARE.corners().into_iter().rev().collect();
        for clip in [SQUARE.into(), reversed] {
            let mut overlap = Polygon::from(SQUARE.translated(dvec2(6.0, 5.0)));
            overlap.clip(clip.sides());
            assert_eq!(overlap.area(), 20.0);
        }
    }
}
