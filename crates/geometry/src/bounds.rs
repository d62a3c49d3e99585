//! Bounding boxes that cross from one space to another.

use euclid::{Box2D, point2};
use glam::{DVec2, dvec2};

use crate::{PixelRect, PixelSpace};

type PixelCorner = euclid::Point2D<i32, PixelSpace>;

/// An edge this close to a pixel's border lies on it: the coverage in between rounds to nothing.
const ON_GRID: f64 = 1.0 / 2048.0;

/// Pixel coordinates stop here, so that their sums and differences fit an `i32`.
const PIXEL_LIMIT: DVec2 = DVec2::splat((1 << 28) as f64);

/// Adding `FIXED_POINT` to a coordinate leaves it in the low bits of the sum, this many of them
/// after the point.
const FRACTION_BITS: u32 = 19;
const FIXED_POINT: f64 = (3u64 << (51 - FRACTION_BITS)) as f64;

/// An axis-aligned box. One without area still has a place, unlike [`Bounds::EMPTY`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The top-left corner.
    pub min: DVec2,
    /// The bottom-right corner.
    pub max: DVec2,
}

impl Default for Bounds {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl<T: Copy + Into<f64>, Space> From<Box2D<T, Space>> for Bounds {
    #[inline]
    fn from(rect: Box2D<T, Space>) -> Self {
        Self {
            min: dvec2(rect.min.x.into(), rect.min.y.into()),
            max: dvec2(rect.max.x.into(), rect.max.y.into()),
        }
    }
}

impl Bounds {
    /// Holds nothing; the identity of [`union`](Self::union).
    pub const EMPTY: Self = Self {
        min: DVec2::INFINITY,
        max: DVec2::NEG_INFINITY,
    };

    /// The smallest box around the points.
    #[inline]
    pub fn around(points: impl IntoIterator<Item = DVec2>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, point| {
            bounds.union(Self {
                min: point,
                max: point,
            })
        })
    }

    /// The box with these opposite corners.
    #[inline]
    pub(crate) fn between(a: DVec2, b: DVec2) -> Self {
        Self {
            min: a.min(b),
            max: a.max(b),
        }
    }

    /// Whether it holds no point at all. A box with a NaN holds none.
    #[inline]
    pub fn is_empty(self) -> bool {
        !self.min.cmple(self.max).all()
    }

    /// Width and height.
    #[inline]
    pub fn size(self) -> DVec2 {
        (self.max - self.min).max(DVec2::ZERO)
    }

    /// Width times height.
    #[inline]
    pub fn area(self) -> f64 {
        self.size().element_product()
    }

    /// The middle.
    #[inline]
    pub fn center(self) -> DVec2 {
        self.min.midpoint(self.max)
    }

    /// The corners, clockwise from the top left.
    #[inline]
    pub fn corners(self) -> [DVec2; 4] {
        [
            self.min,
            dvec2(self.max.x, self.min.y),
            self.max,
            dvec2(self.min.x, self.max.y),
        ]
    }

    /// The smallest box around both.
    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self {
            min: self.min.min(other.min),
            max: self.max.max(other.max),
        }
    }

    /// What both hold.
    #[inline]
    pub fn intersection(self, other: Self) -> Self {
        let both = Self {
            min: self.min.max(other.min),
            max: self.max.min(other.max),
        };
        if both.is_empty() { Self::EMPTY } else { both }
    }

    /// The part of `clip` that is nearest to this box. Where the two are apart it is a line or a
    /// point, not nothing: they may still share a pixel.
    #[inline]
    pub fn clamped_to(self, clip: Self) -> Self {
        if self.is_empty() || clip.is_empty() {
            return Self::EMPTY;
        }
        Self {
            min: self.min.max(clip.min).min(clip.max),
            max: self.max.min(clip.max).max(clip.min),
        }
    }

    /// Whether they share a point, edges included.
    #[inline]
    pub fn touches(self, other: Self) -> bool {
        (self.min.cmple(other.max) & other.min.cmple(self.max)).all()
    }

    /// Whether every point of `other` is in this box.
    #[inline]
    pub fn contains(self, other: Self) -> bool {
        (self.min.cmple(other.min) & other.max.cmple(self.max)).all()
    }

    /// Whether the point is in it. The right and the bottom edge are not, so that of two boxes that
    /// meet only one holds it.
    #[inline]
    pub fn holds(self, point: DVec2) -> bool {
        (point.cmpge(self.min) & point.cmplt(self.max)).all()
    }

    /// Grown on every side; a negative margin shrinks it.
    #[inline]
    pub fn inflated(self, margin: DVec2) -> Self {
        let grown = Self {
            min: self.min - margin,
            max: self.max + margin,
        };
        if grown.is_empty() { Self::EMPTY } else { grown }
    }

    /// Moved by `offset`.
    #[inline]
    pub fn translated(self, offset: DVec2) -> Self {
        Self {
            min: self.min + offset,
            max: self.max + offset,
        }
    }

    /// The pixels that the box covers at all.
    #[inline]
    pub fn round_out(self) -> PixelRect {
        self.pixels_between(floor(self.min + ON_GRID), ceil(self.max - ON_GRID))
    }

    /// The pixels that the box covers wholly.
    #[inline]
    pub fn round_in(self) -> PixelRect {
        self.pixels_between(ceil(self.min - ON_GRID), floor(self.max + ON_GRID))
    }

    /// The pixels whose centres are in the box. Boxes that abut share none and miss none.
    #[inline]
    pub fn round_to_centers(self) -> PixelRect {
        self.pixels_between(
            floor(self.min + (0.5 + ON_GRID)),
            floor(self.max + (0.5 + ON_GRID)),
        )
    }

    #[inline]
    fn pixels_between(self, min: PixelCorner, max: PixelCorner) -> PixelRect {
        let pixels = PixelRect::new(min, max);
        if self.is_empty() || pixels.is_empty() {
            PixelRect::zero()
        } else {
            pixels
        }
    }
}

// These run several times for every layer, and on baseline x86-64 `f64::floor` is a library call
// and a cast is slow.
#[inline]
fn floor(point: DVec2) -> PixelCorner {
    let fixed = point.max(-PIXEL_LIMIT).min(PIXEL_LIMIT) + FIXED_POINT;
    point2(
        (fixed.x.to_bits() >> FRACTION_BITS) as i32,
        (fixed.y.to_bits() >> FRACTION_BITS) as i32,
    )
}

#[inline]
fn ceil(point: DVec2) -> PixelCorner {
    -floor(-point)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Rect, rect};

    fn bounds(x: f64, y: f64, width: f64, height: f64) -> Bounds {
        Rect::into(rect(x, y, width, height))
    }

    #[test]
    fn each_rounding_names_its_pixels() {
        let fractional = bounds(-1.25, 0.75, 4.0, 2.5);
        assert_eq!(fractional.round_out(), rect(-2, 0, 5, 4));
        assert_eq!(fractional.round_in(), rect(-1, 1, 3, 2));
        assert_eq!(fractional.round_to_centers(), rect(-1, 1, 4, 2));
    }

    #[test]
    fn rounding_ignores_floating_point_noise() {
        let noisy = bounds(1.0 - 1e-9, 1.0 + 1e-9, 2.0, 2.0);
        assert_eq!(noisy.round_out(), rect(1, 1, 2, 2));
        assert_eq!(noisy.round_in(), rect(1, 1, 2, 2));
    }

    #[test]
    fn rounding_agrees_with_the_library_near_and_far() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..10_000 {
            let x = f64::from(random.i32(..) >> random.u32(..32)) / 16.0;
            let [low, high] = [x.floor(), x.ceil()].map(|whole| whole as i32);
            assert_eq!(
                (floor(dvec2(x, -x)), ceil(dvec2(x, -x))),
                (point2(low, -high), point2(high, -low))
            );
        }
        assert_eq!(
            floor(dvec2(1e30, f64::NEG_INFINITY)),
            point2(1 << 28, -1 << 28)
        );
    }

    #[test]
    fn boxes_that_are_apart_keep_the_pixel_that_they_share() {
        let shared = bounds(0.0, 0.0, 10.4, 1.0).clamped_to(bounds(10.6, 0.0, 5.0, 1.0));
        assert_eq!(shared.round_out(), rect(10, 0, 1, 1));
    }

    #[test]
    fn nothing_and_nan_cover_no_pixel() {
        assert!(Bounds::EMPTY.round_out().is_empty());
        assert!(bounds(f64::NAN, 0.0, 5.0, 5.0).round_out().is_empty());
    }
}
