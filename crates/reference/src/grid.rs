//! Between points and the pixels around them.

use glam::{DVec2, Vec4, dvec2};
use plyfold_geometry::Homography;

/// A position this close to a border, as between two texels, is past it, whichever way it was
/// rounded.
pub(crate) const TIE: f64 = 1e-6;

/// The four pixels whose centres surround `at`, and their weights.
#[inline]
pub(crate) fn neighbours(at: DVec2) -> [(i32, i32, f32); 4] {
    let ((x, right), (y, down)) = (split(at.x - 0.5), split(at.y - 0.5));
    let (left, up) = (1.0 - right, 1.0 - down);
    [
        (x, y, left * up),
        (x + 1, y, right * up),
        (x, y + 1, left * down),
        (x + 1, y + 1, right * down),
    ]
}

#[inline]
pub(crate) fn bilinear(at: DVec2, read: impl Fn(i32, i32) -> Vec4) -> Vec4 {
    let mut sum = Vec4::ZERO;
    for (x, y, weight) in neighbours(at) {
        if weight > 0.0 {
            sum += read(x, y) * weight;
        }
    }
    sum
}

/// The whole part, rounded down, and the rest.
#[inline]
pub(crate) fn split(value: f64) -> (i32, f32) {
    let value = value.clamp(-1e9, 1e9);
    let whole = value as i32 - i32::from(f64::from(value as i32) > value);
    (whole, (value - f64::from(whole)) as f32)
}

#[inline]
pub(crate) fn center(x: i32, y: i32) -> DVec2 {
    dvec2(f64::from(x) + 0.5, f64::from(y) + 0.5)
}

/// Where a pixel's centre is in a layer. Beyond the layer's horizon, that is very far away.
#[inline]
pub(crate) fn center_in_layer(to_layer: &Homography, x: i32, y: i32) -> DVec2 {
    let point = *to_layer.matrix() * center(x, y).extend(1.0);
    point.truncate() / point.z.max(1e-100)
}
