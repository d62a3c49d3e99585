//! The length of a curve, for its dashes.

use plyfold_tree::lyon::geom::CubicBezierSegment;

type Curve = CubicBezierSegment<f64>;

/// No length is measured more exactly than this share of it, or of its distance from the origin.
const FINEST: f64 = 1e-12;
const DEEPEST: u32 = 24;

/// To about `tolerance`.
pub(super) fn length_of(curve: &Curve, tolerance: f64) -> f64 {
    let rough = rough_length(curve);
    let noise = FINEST * rough.max(curve.from.to_vector().length());
    refined(curve, rough, tolerance.max(noise), 0)
}

/// Measures the halves for as long as they disagree with the whole, as they do at a tight turn.
fn refined(curve: &Curve, rough: f64, tolerance: f64, depth: u32) -> f64 {
    let (first, second) = curve.split(0.5);
    let [of_first, of_second] = [&first, &second].map(rough_length);
    if (of_first + of_second - rough).abs() > tolerance && depth < DEEPEST {
        refined(&first, of_first, tolerance, depth + 1)
            + refined(&second, of_second, tolerance, depth + 1)
    } else {
        of_first + of_second
    }
}

/// By Gauss's rule for three points.
fn rough_length(curve: &Curve) -> f64 {
    let aside = 0.15_f64.sqrt();
    let speed = |t: f64| curve.derivative(t).length();
    (5.0 * speed(0.5 - aside) + 8.0 * speed(0.5) + 5.0 * speed(0.5 + aside)) / 18.0
}
