//! Rectangles with elliptical corners.

use glam::{DVec2, dvec2};

use crate::{Bounds, Rect, Size};

/// A rectangle whose corners may be rounded.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RoundedRect {
    /// The rectangle before rounding.
    pub rect: Rect,
    /// The corners' radii as given, clockwise from the top left.
    pub radii: [Size; 4],
}

impl From<Rect> for RoundedRect {
    fn from(rect: Rect) -> Self {
        Self::new(rect, 0.0)
    }
}

impl RoundedRect {
    /// With four equal, circular corners.
    pub fn new(rect: Rect, radius: f64) -> Self {
        Self::with_radii(rect, [Size::splat(radius); 4])
    }

    /// With the radii of each corner, clockwise from the top left.
    pub fn with_radii(rect: Rect, radii: [Size; 4]) -> Self {
        Self { rect, radii }
    }

    /// Whether any corner is rounded.
    #[inline]
    pub fn is_rounded(&self) -> bool {
        self.radii.iter().any(|radius| !radius.is_empty())
    }

    /// The radii as drawn: shrunk together until none overlap, as in CSS, and zero where a corner
    /// is square.
    pub fn used_radii(&self) -> [DVec2; 4] {
        let [a, b, c, d] = self.radii.map(|radius| DVec2::from(radius.to_array()));
        let needed = dvec2((a.x + b.x).max(c.x + d.x), (a.y + d.y).max(b.y + c.y));
        let fit = |side: f64, needed: f64| if needed > side { side / needed } else { 1.0 };
        let scale = fit(self.rect.width(), needed.x).min(fit(self.rect.height(), needed.y));
        [a, b, c, d].map(|radius| {
            if radius.min_element() > 0.0 {
                radius * scale
            } else {
                DVec2::ZERO
            }
        })
    }

    /// A wide and a tall rectangle inside the shape, which together miss only the corners.
    pub fn inner_cross(&self) -> [Bounds; 2] {
        let [a, b, c, d] = self.used_radii();
        let Bounds { min, max } = self.rect.into();
        let wide = Bounds {
            min: min + dvec2(0.0, a.y.max(b.y)),
            max: max - dvec2(0.0, c.y.max(d.y)),
        };
        let tall = Bounds {
            min: min + dvec2(a.x.max(d.x), 0.0),
            max: max - dvec2(b.x.max(c.x), 0.0),
        };
        [wide, tall].map(|arm| if arm.is_empty() { Bounds::EMPTY } else { arm })
    }

    /// Whether `point` is inside.
    pub fn contains(&self, point: DVec2) -> bool {
        let bounds = Bounds::from(self.rect);
        let in_corner = |(corner, radius): (DVec2, DVec2)| {
            let from_center = (radius - (point - corner).abs()) / radius;
            !from_center.cmpgt(DVec2::ZERO).all() || from_center.length_squared() <= 1.0
        };
        (point.cmpge(bounds.min) & point.cmplt(bounds.max)).all()
            && bounds
                .corners()
                .into_iter()
                .zip(self.used_radii())
                .all(in_corner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rect;

    #[test]
    fn overlapping_radii_shrink_together() {
        let pill = RoundedRect::new(rect(0.0, 0.0, 100.0, 40.0), 999.0);
        assert!(
            pill.used_radii()
                .iter()
                .all(|radius| radius.abs_diff_eq(DVec2::splat(20.0), 1e-9))
        );
        assert!(pill.contains(dvec2(7.0, 7.0)));
        assert!(!pill.contains(dvec2(5.0, 5.0)));
    }
}
