//! Maps from one plane to another.

use glam::{DMat3, DVec2, DVec3, Vec2Swizzles, Vec3Swizzles, dvec2, dvec3};

use crate::{Bounds, HalfPlane, Polygon};

/// Rounding leaves terms this much smaller than their neighbours in a quarter or half turn.
const NOISE: f64 = 1e-12;

/// What is closer to the viewer's plane than this lands far outside any output.
const NEAREST_W: f64 = 1e-7;

/// From the cheapest to the most general.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Translation,
    Scale,
    Affine,
    Perspective,
}

/// A projective map of the plane: a flattened [`Transform`](crate::Transform), or a chain of them.
///
/// Points whose w is not positive are behind the viewer and have no image. The inverse keeps the
/// sign of w.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Homography {
    matrix: DMat3,
    kind: Kind,
}

impl Default for Homography {
    fn default() -> Self {
        Self::IDENTITY
    }
}

impl Homography {
    /// Changes nothing.
    pub const IDENTITY: Self = Self {
        matrix: DMat3::IDENTITY,
        kind: Kind::Translation,
    };

    /// From a matrix that multiplies the column (x, y, 1).
    #[inline]
    pub fn new(matrix: DMat3) -> Self {
        let w = matrix.z_axis.z;
        if matrix.x_axis.z.abs() + matrix.y_axis.z.abs() > NOISE * NOISE * w || w <= 0.0 {
            return Self {
                matrix,
                kind: Kind::Perspective,
            };
        }
        Self::affine(
            matrix.x_axis.xy() / w,
            matrix.y_axis.xy() / w,
            matrix.z_axis.xy() / w,
        )
    }

    /// CSS `matrix(a, b, c, d, e, f)`.
    #[inline]
    pub fn from_affine([a, b, c, d, e, f]: [f64; 6]) -> Self {
        Self::affine(dvec2(a, b), dvec2(c, d), dvec2(e, f))
    }

    #[inline]
    fn affine(across: DVec2, down: DVec2, origin: DVec2) -> Self {
        if across.y == 0.0 && down.x == 0.0 {
            return Self::scale_then_move(dvec2(across.x, down.y), origin);
        }
        let tidy = |axis: DVec2| {
            DVec2::select(axis.abs().cmplt(axis.yx().abs() * NOISE), DVec2::ZERO, axis)
        };
        match (tidy(across), tidy(down)) {
            (DVec2 { x, y: 0.0 }, DVec2 { x: 0.0, y }) => {
                Self::scale_then_move(dvec2(x, y), origin)
            }
            (across, down) => Self {
                matrix: DMat3::from_cols(across.extend(0.0), down.extend(0.0), origin.extend(1.0)),
                kind: Kind::Affine,
            },
        }
    }

    /// Moves by `offset`.
    #[inline]
    pub fn translation(offset: DVec2) -> Self {
        Self::scale_then_move(DVec2::ONE, offset)
    }

    /// Scales about the origin, then moves by `offset`.
    #[inline]
    pub fn scale_then_move(scale: DVec2, offset: DVec2) -> Self {
        let matrix = DMat3::from_cols(
            dvec3(scale.x, 0.0, 0.0),
            dvec3(0.0, scale.y, 0.0),
            offset.extend(1.0),
        );
        Self {
            matrix,
            kind: if scale == DVec2::ONE {
                Kind::Translation
            } else {
                Kind::Scale
            },
        }
    }

    /// Stretches `from` onto `to`.
    #[inline]
    pub fn stretching(from: Bounds, to: Bounds) -> Self {
        let scale = to.size() / from.size();
        Self::scale_then_move(scale, to.min - from.min * scale)
    }

    /// This map first, then `next`.
    #[must_use]
    #[inline]
    pub fn then(&self, next: &Self) -> Self {
        if self.kind.max(next.kind) <= Kind::Scale {
            Self::scale_then_move(
                self.diagonal() * next.diagonal(),
                self.origin() * next.diagonal() + next.origin(),
            )
        } else if next.kind == Kind::Translation && next.origin() == DVec2::ZERO {
            *self
        } else {
            self.then_in_general(next)
        }
    }

    /// The way back, unless the plane collapses to a line or the numbers overflow.
    #[inline]
    pub fn inverse(&self) -> Option<Self> {
        let inverse = if self.kind <= Kind::Scale {
            let scale = self.diagonal().recip();
            Self::scale_then_move(scale, -self.origin() * scale)
        } else if self.matrix.determinant().is_normal() {
            Self::new(self.matrix.inverse())
        } else {
            return None;
        };
        inverse.matrix.is_finite().then_some(inverse)
    }

    /// The matrix, which multiplies the column (x, y, 1).
    #[inline]
    pub fn matrix(&self) -> &DMat3 {
        &self.matrix
    }

    /// Whether parallel lines may meet.
    #[inline]
    pub fn has_perspective(&self) -> bool {
        self.kind == Kind::Perspective
    }

    /// Whether rectangles stay rectangles: scales, mirrors and quarter turns.
    #[inline]
    pub fn preserves_axes(&self) -> bool {
        self.kind <= Kind::Scale || (self.kind == Kind::Affine && self.diagonal() == DVec2::ZERO)
    }

    /// The scale and the offset, if that is all it does.
    #[inline]
    pub fn to_scale_and_offset(&self) -> Option<(DVec2, DVec2)> {
        (self.kind <= Kind::Scale).then(|| (self.diagonal(), self.origin()))
    }

    /// Whether it only moves by whole pixels, so that texels land on pixels.
    #[inline]
    pub fn keeps_grid(&self) -> bool {
        self.kind == Kind::Translation && self.origin() == self.origin().as_i64vec2().as_dvec2()
    }

    /// Where the origin lands, before any division by w.
    #[inline]
    pub fn origin(&self) -> DVec2 {
        self.matrix.z_axis.xy()
    }

    /// Where a point lands, unless it is behind the viewer.
    #[inline]
    pub fn map_point(&self, point: DVec2) -> Option<DVec2> {
        let mapped = self.matrix * point.extend(1.0);
        (mapped.z > 0.0).then(|| mapped.xy() / mapped.z)
    }

    /// The box around where `bounds` lands.
    #[inline]
    pub fn map_bounds(&self, bounds: Bounds) -> Bounds {
        match self.kind {
            Kind::Translation => bounds.translated(self.origin()),
            _ if bounds.is_empty() => Bounds::EMPTY,
            Kind::Scale => {
                Bounds::between(bounds.min * self.diagonal(), bounds.max * self.diagonal())
                    .translated(self.origin())
            }
            _ => self.map_bounds_in_general(bounds),
        }
    }

    /// Where the part of `polygon` in front of the viewer lands.
    pub fn map_polygon(&self, polygon: &Polygon) -> Polygon {
        let project = |&point: &DVec2| {
            let mapped = self.matrix * point.extend(1.0);
            mapped.xy() / mapped.z.max(NEAREST_W / 2.0)
        };
        let in_front = HalfPlane(self.matrix.row(2) - DVec3::Z * NEAREST_W);
        if polygon
            .points()
            .iter()
            .all(|&point| in_front.distance(point) >= 0.0)
        {
            polygon.points().iter().map(project).collect()
        } else {
            polygon
                .clipped(in_front)
                .points()
                .iter()
                .map(project)
                .collect()
        }
    }

    /// The images of a unit step in x and in y, taken at `point`.
    pub fn axes_at(&self, point: DVec2) -> [DVec2; 2] {
        let mapped = self.matrix * point.extend(1.0);
        let w = mapped.z.max(NEAREST_W);
        [self.matrix.x_axis, self.matrix.y_axis]
            .map(|axis| (axis.xy() - mapped.xy() / w * axis.z) / w)
    }

    fn then_in_general(&self, next: &Self) -> Self {
        if self.kind.max(next.kind) == Kind::Perspective {
            return Self::new(next.matrix * self.matrix);
        }
        let step = |by: DVec3| next.matrix.x_axis.xy() * by.x + next.matrix.y_axis.xy() * by.y;
        Self::affine(
            step(self.matrix.x_axis),
            step(self.matrix.y_axis),
            step(self.matrix.z_axis) + next.origin(),
        )
    }

    fn map_bounds_in_general(&self, bounds: Bounds) -> Bounds {
        if self.kind == Kind::Affine {
            let across = Bounds::between(
                self.matrix.x_axis.xy() * bounds.min.x,
                self.matrix.x_axis.xy() * bounds.max.x,
            );
            let down = Bounds::between(
                self.matrix.y_axis.xy() * bounds.min.y,
                self.matrix.y_axis.xy() * bounds.max.y,
            );
            return Bounds {
                min: across.min + down.min,
                max: across.max + down.max,
            }
            .translated(self.origin());
        }
        let corners = bounds
            .corners()
            .map(|corner| self.matrix * corner.extend(1.0));
        if corners.iter().all(|corner| corner.z >= NEAREST_W) {
            Bounds::around(corners.map(|corner| corner.xy() / corner.z))
        } else {
            self.map_polygon(&bounds.into()).bounds()
        }
    }

    #[inline]
    fn diagonal(&self) -> DVec2 {
        dvec2(self.matrix.x_axis.x, self.matrix.y_axis.y)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Transform;

    const SQUARE: Bounds = Bounds {
        min: DVec2::ZERO,
        max: DVec2::splat(100.0),
    };

    #[test]
    fn a_quarter_turn_preserves_axes_despite_rounding() {
        let turn = Transform::rotate_degrees(90.0).flatten();
        assert!(turn.preserves_axes());
        assert_eq!(
            turn.map_bounds(SQUARE),
            SQUARE.translated(dvec2(-100.0, 0.0))
        );
        assert!(!Transform::rotate_degrees(89.0).flatten().preserves_axes());
    }

    #[test]
    fn what_is_behind_the_viewer_has_no_image() {
        let behind = Transform::translate_3d(0.0, 0.0, 400.0)
            .then(Transform::perspective(300.0))
            .flatten();
        assert!(behind.map_bounds(SQUARE).is_empty());
        assert_eq!(behind.map_point(DVec2::ONE), None);
    }

    #[test]
    fn a_plane_through_the_viewer_keeps_its_front_part() {
        let floor = Transform::rotate_x_degrees(80.0)
            .then(Transform::perspective(50.0))
            .flatten();
        let bounds = floor.map_bounds(SQUARE);
        assert_eq!(bounds.min, DVec2::ZERO);
        assert!(bounds.max.is_finite() && bounds.max.y > 1e6);
    }
}
