//! Boxes in three dimensions.

use plyfold_geometry::glam::{DMat4, DVec2, DVec4, Vec4Swizzles};
use plyfold_geometry::{Bounds, Transform};

/// No coordinate is larger, so that products of a few stay finite.
const LIMIT: f64 = 1e100;

const UNBOUNDED: Bounds = Bounds {
    min: DVec2::NEG_INFINITY,
    max: DVec2::INFINITY,
};

/// A box around points (x, y, z, w). They are not divided by w, since a point that one transform
/// puts behind the viewer may be brought back by the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Volume {
    min: DVec4,
    max: DVec4,
}

impl Volume {
    /// It holds a multiple of every point, and all multiples are the same place.
    const EVERYTHING: Self = Self {
        min: DVec4::splat(-LIMIT),
        max: DVec4::splat(LIMIT),
    };

    /// A rectangle of the plane z = 0, unless it is empty.
    #[inline]
    pub(super) fn flat(bounds: Bounds) -> Option<Self> {
        let [min, max] = [bounds.min, bounds.max].map(|at| at.extend(0.0).extend(1.0));
        (!bounds.is_empty()).then_some(Self { min, max })
    }

    #[inline]
    pub(super) fn center(self) -> DVec4 {
        (self.min + self.max) / 2.0
    }

    /// The sum of its sides. Unlike a product it tells flat boxes apart.
    #[inline]
    pub(super) fn girth(self) -> f64 {
        (self.max - self.min).element_sum()
    }

    #[inline]
    pub(super) fn union(self, other: Self) -> Self {
        Self {
            min: self.min.min(other.min),
            max: self.max.max(other.max),
        }
    }

    /// The box around where it lands.
    #[inline]
    pub(super) fn transformed(self, transform: &Transform) -> Self {
        let matrix: &DMat4 = transform.matrix();
        let center = *matrix * self.center();
        let reach = matrix.abs() * ((self.max - self.min) / 2.0);
        if (center.abs() + reach).cmplt(DVec4::splat(LIMIT)).all() {
            Self {
                min: center - reach,
                max: center + reach,
            }
        } else {
            Self::EVERYTHING
        }
    }

    /// A box around what the viewer sees of it. It is quick, and loose under perspective.
    #[inline]
    pub(super) fn seen_roughly(self, transform: &Transform) -> Bounds {
        let Self { min, max } = self.transformed(transform);
        if max.w <= 0.0 {
            Bounds::EMPTY
        } else if min.w <= 0.0 {
            UNBOUNDED
        } else {
            Bounds {
                min: (min.xy() / min.w).min(min.xy() / max.w),
                max: (max.xy() / min.w).max(max.xy() / max.w),
            }
        }
    }

    /// The smallest such box, unless it has depth and reaches behind the viewer.
    pub(super) fn seen(self, transform: &Transform) -> Bounds {
        let Self { min, max } = self;
        let outline = Bounds {
            min: min.xy(),
            max: max.xy(),
        };
        if Some(self) == Self::flat(outline) {
            return transform.flatten().map_bounds(outline);
        }
        let mut seen = Bounds::EMPTY;
        for (z, w) in [
            (min.z, min.w),
            (min.z, max.w),
            (max.z, min.w),
            (max.z, max.w),
        ] {
            for corner in outline.corners() {
                let at = *transform.matrix() * corner.extend(z).extend(w);
                if at.w <= 0.0 || !at.is_finite() {
                    return self.seen_roughly(transform);
                }
                seen = seen.union(Bounds::around([at.xy() / at.w]));
            }
        }
        seen
    }
}
