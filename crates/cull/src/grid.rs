//! Between whole pixels and the coordinates that maps work with.

use plyfold_geometry::PixelVector;
use plyfold_geometry::glam::{DVec2, dvec2};

/// A sum with this has no bits left for a fraction.
const WHOLE: f64 = (3u64 << 51) as f64;

/// Whole pixels as coordinates.
#[inline]
pub fn offset(vector: PixelVector) -> DVec2 {
    dvec2(vector.x.into(), vector.y.into())
}

/// The nearest whole numbers, up to 2⁵¹. On baseline x86-64 `f64::round` is a library call.
#[inline]
pub fn nearest_whole(point: DVec2) -> DVec2 {
    (point + WHOLE) - WHOLE
}
