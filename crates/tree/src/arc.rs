//! The ellipse that an SVG arc lies on.
//!
//! kurbo can find it too, but takes radii below 1e-5 for zero, and loses the sweep between ends
//! that are close.

use std::f64::consts::{FRAC_PI_2, PI};

use kurbo::{Arc, SvgArc, Vec2};

/// An arc that bulges by less than this share of its chord is straight. Its centre is too far off
/// to draw it from.
const LEAST_BULGE: f64 = 1e-8;

/// The arc about its centre, with radii grown to reach both ends, or `None` if it is straight.
pub(crate) fn centered(arc: &SvgArc) -> Option<Arc> {
    let given = Vec2::new(arc.radii.x.abs(), arc.radii.y.abs());
    if given.x == 0.0 || given.y == 0.0 {
        return None;
    }
    // Only the ratio of the radii divides, so that their size cannot make anything overflow.
    let longer = given.x.max(given.y);
    let shape = Vec2::new(
        (given.x / longer).max(f64::MIN_POSITIVE),
        (given.y / longer).max(f64::MIN_POSITIVE),
    );

    // Turned and stretched like this, the ellipse is a circle.
    let upright = rotated(arc.to - arc.from, -arc.x_rotation);
    let chord = Vec2::new(upright.x / shape.x, upright.y / shape.y);
    let half_chord = chord.x.hypot(chord.y) / 2.0;
    let radius = longer.max(half_chord);
    let small_half_sweep = (half_chord / radius).min(1.0).asin();
    let bulge = radius * small_half_sweep.powi(2) / 2.0;
    if !arc.large_arc && bulge < LEAST_BULGE * upright.x.hypot(upright.y) {
        return None;
    }

    let half_sweep = if arc.large_arc {
        PI - small_half_sweep
    } else {
        small_half_sweep
    };
    let direction = if arc.sweep { 1.0 } else { -1.0 };
    // Halfway, an arc runs along its chord.
    let start_angle = chord.atan2() - direction * (FRAC_PI_2 + half_sweep);
    let radii = shape * radius;
    let start = rotated(
        Vec2::new(radii.x * start_angle.cos(), radii.y * start_angle.sin()),
        arc.x_rotation,
    );
    Some(Arc::new(
        arc.from - start,
        radii,
        start_angle,
        direction * 2.0 * half_sweep,
        arc.x_rotation,
    ))
}

fn rotated(vector: Vec2, angle: f64) -> Vec2 {
    let (sin, cos) = angle.sin_cos();
    Vec2::new(
        vector.x * cos - vector.y * sin,
        vector.x * sin + vector.y * cos,
    )
}
