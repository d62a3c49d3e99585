//! Between whole pixels and the coordinates that maps work with.

use plyfold_geometry::glam::{DVec2, dvec2};
use plyfold_geometry::{Homography, PixelVector};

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

/// The length of the longer axis of a unit at `point`, in pixels.
#[inline]
pub(crate) fn stretch_at(to_view: &Homography, point: DVec2) -> f64 {
    let [across, down] = to_view.axes_at(point);
    across.length().max(down.length())
}

/// The whole pixels of a layer's position, which a view's pixels do not depend on.
#[inline]
pub(crate) fn anchor_of(to_view: &Homography) -> PixelVector {
    let whole = nearest_whole(to_view.origin() - (0.5 - 1e-6));
    let is_usable = !to_view.has_perspective() && whole.abs().max_element() < f64::from(1 << 27);
    if is_usable {
        whole.as_ivec2().to_array().into()
    } else {
        PixelVector::zero()
    }
}
