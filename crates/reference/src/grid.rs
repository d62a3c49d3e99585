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

/// Where a pixel's centre is in a layer.
#[inline]
pub(crate) fn center_in_layer(to_layer: &Homography, x: i32, y: i32) -> DVec2 {
    in_layer(to_layer, center(x, y))
}

/// Points of a layer that are spread evenly over a pixel. They form a Fibonacci lattice, in which no
/// two share a row or a column.
pub(crate) fn points_in_layer(
    to_layer: &Homography,
    x: i32,
    y: i32,
) -> impl ExactSizeIterator<Item = DVec2> {
    const COUNT: i32 = 55;
    const STRIDE: i32 = 34;
    (0..COUNT).map(move |index| {
        let within = center(index, index * STRIDE % COUNT) / f64::from(COUNT);
        in_layer(to_layer, dvec2(x.into(), y.into()) + within)
    })
}

/// What lies beyond the layer's horizon is very far away.
#[inline]
fn in_layer(to_layer: &Homography, point: DVec2) -> DVec2 {
    let point = *to_layer.matrix() * point.extend(1.0);
    point.truncate() / point.z.max(1e-100)
}
