//! A rounded rectangle, blurred in its layer's space.
//!
//! The blur of a rectangle is a product of two error functions. From that is taken the blur of what
//! each rounded corner cuts off, which is summed as thin rectangles.

use std::f64::consts::FRAC_1_SQRT_2;

use glam::{DVec2, Vec2Swizzles};
use plyfold_geometry::{Bounds, Homography, PixelRect, RoundedRect};

use crate::blur::REACH;
use crate::canvas::{Canvas, overlap};
use crate::coverage;
use crate::grid::{center, center_in_layer, points_in_layer};

const STRIPS_PER_CORNER: u32 = 16;

/// How much of each pixel the blurred shape covers, on the part of `limit` that it reaches.
pub(crate) fn coverage(
    shape: &RoundedRect,
    sigma: f64,
    map: &Homography,
    limit: PixelRect,
) -> Canvas<f32> {
    // As in Chromium, a blur stays round where its layer is stretched. So it is taken in a space
    // that has the layer's areas and the pixels' proportions.
    let [across, down] = map.axes_at(DVec2::ZERO).map(DVec2::length);
    let stretch =
        Some((across / down).sqrt()).filter(|it| it.is_normal() && !map.has_perspective());
    let stretch = stretch.map_or(1.0, |it| it.clamp(1.0 / 1.5, 1.5));
    let stretch = DVec2::new(stretch, stretch.recip());
    let radii = shape
        .radii
        .map(|it| (it.width * stretch.x, it.height * stretch.y).into());
    let shape = &RoundedRect::with_radii(shape.rect.scale(stretch.x, stretch.y), radii);
    let map = &Homography::scale_then_move(stretch.recip(), DVec2::ZERO).then(map);
    let Some(to_layer) = map.inverse().filter(|_| sigma > 0.0) else {
        return coverage::of_rounded(shape, map, limit);
    };
    let blurred = Blurred {
        bounds: shape.rect.into(),
        radii: shape.used_radii(),
        sigma,
    };
    let (reach, cross) = (DVec2::splat(sigma * REACH), shape.inner_cross());
    let area = map.map_bounds(blurred.bounds.inflated(reach)).round_out();
    Canvas::from_fn(overlap(area, limit), |x, y| {
        let point = center_in_layer(&to_layer, x, y);
        let [across, down] = to_layer.axes_at(center(x, y));
        let around = Bounds::around([point]).inflated(reach + across.abs() + down.abs());
        if cross.iter().any(|arm| arm.contains(around)) {
            1.0
        } else if !blurred.bounds.touches(around) {
            0.0
        } else if sigma >= across.length().max(down.length()) {
            blurred.at(point) as f32
        } else {
            // The blur is too narrow to smooth the edge by itself.
            let points = points_in_layer(&to_layer, x, y);
            let count = points.len() as f64;
            (points.map(|point| blurred.at(point)).sum::<f64>() / count) as f32
        }
    })
}

struct Blurred {
    bounds: Bounds,
    radii: [DVec2; 4],
    sigma: f64,
}

impl Blurred {
    fn at(&self, point: DVec2) -> f64 {
        let Bounds { min, max } = self.bounds.translated(-point);
        let square = self.weight(min.x, max.x) * self.weight(min.y, max.y);
        let corners = self.bounds.corners().into_iter().zip(self.radii);
        let cut_off = corners.map(|(corner, radius)| {
            let inward = (self.bounds.center() - corner).signum();
            self.cut_off((point - corner) * inward, radius)
        });
        (square - cut_off.sum::<f64>()).clamp(0.0, 1.0)
    }

    /// The blur of what lies between a top left corner at the origin and its arc.
    fn cut_off(&self, point: DVec2, radius: DVec2) -> f64 {
        let reach = self.sigma * REACH;
        let (first, last) = (
            (point - reach).max(DVec2::ZERO),
            (point + reach).min(radius),
        );
        if first.cmpge(last).any() {
            return 0.0;
        }
        // Strips that cross the arc squarely follow it best.
        let normal = (radius - point) / (radius * radius);
        let (point, radius, top, bottom) = if normal.x >= normal.y {
            (point, radius, first.y, last.y)
        } else {
            (point.yx(), radius.yx(), first.x, last.x)
        };
        let height = (bottom - top) / f64::from(STRIPS_PER_CORNER);
        let strips = (0..STRIPS_PER_CORNER).map(|strip| {
            let y = top + height * f64::from(strip);
            let rise = 1.0 - (y + height / 2.0) / radius.y;
            let width = radius.x * (1.0 - (1.0 - rise * rise).max(0.0).sqrt());
            self.weight(-point.x, width - point.x) * self.weight(y - point.y, y + height - point.y)
        });
        strips.sum()
    }

    /// The share of the kernel that lies between two distances from its centre.
    fn weight(&self, from: f64, to: f64) -> f64 {
        let [from, to] = [from, to].map(|end| (end / self.sigma).clamp(-REACH, REACH));
        (erf(to * FRAC_1_SQRT_2) - erf(from * FRAC_1_SQRT_2)) / (2.0 * erf(REACH * FRAC_1_SQRT_2))
    }
}

/// The error function, to within 0.0005.
fn erf(x: f64) -> f64 {
    let a = x.abs();
    let sum = 1.0 + a * (0.278393 + a * (0.230389 + a * (0.000972 + a * 0.078108)));
    let square = sum * sum;
    (1.0 - 1.0 / (square * square)).copysign(x)
}
