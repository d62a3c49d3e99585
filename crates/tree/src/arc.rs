//! The ellipse that an SVG arc lies on, and the curves that follow it.
//!
//! kurbo can find the ellipse too, but takes radii below 1e-5 for zero, and loses the sweep between ends
//! that are close.

use std::f64::consts::{FRAC_PI_2, PI};

use kurbo::{Arc, Point, SvgArc, Vec2};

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

/// The control points and ends of cubic curves along `arc`, which ends at `end`. None spans more
/// than `most_sweep`.
pub(crate) fn curves(arc: &Arc, end: Point, most_sweep: f64) -> impl Iterator<Item = [Point; 3]> {
    // Rounding must not add a curve to an exact half or quarter.
    let count = (arc.sweep_angle.abs() / most_sweep - 1e-6).ceil().max(1.0) as u32;
    let step = arc.sweep_angle / f64::from(count);
    let arm = 4.0 / 3.0 * (step / 4.0).tan();
    let spoke = move |angle: f64| {
        let upright = Vec2::new(arc.radii.x * angle.cos(), arc.radii.y * angle.sin());
        rotated(upright, arc.x_rotation)
    };
    (1..=count).map(move |index| {
        let [before, after] = [index - 1, index].map(|it| arc.start_angle + step * f64::from(it));
        let from = arc.center + spoke(before);
        let to = if index == count {
            end
        } else {
            arc.center + spoke(after)
        };
        [
            from + arm * spoke(before + FRAC_PI_2),
            to - arm * spoke(after + FRAC_PI_2),
            to,
        ]
    })
}

fn rotated(vector: Vec2, angle: f64) -> Vec2 {
    let (sin, cos) = angle.sin_cos();
    Vec2::new(
        vector.x * cos - vector.y * sin,
        vector.x * sin + vector.y * cos,
    )
}
