//! Rounded rectangles, curves and strokes as polygons.

use std::f64::consts::FRAC_PI_2;

use glam::{DVec2, dvec2};
use plyfold_geometry::{Bounds, Homography, RoundedRect};
use plyfold_tree::lyon::math::Point;
use plyfold_tree::lyon::path::Event;
use plyfold_tree::{Path, Stroke};

/// A closed polygon of any shape.
pub(crate) type Contour = Vec<DVec2>;

/// How far, in pixels, a polygon may stray from its curve.
const TOLERANCE: f64 = 0.004;
const MOST_SEGMENTS: f64 = 2048.0;

/// The corners of one subpath.
struct Polyline {
    points: Vec<DVec2>,
    closed: bool,
}

pub(crate) fn rounded_rect(shape: &RoundedRect, map: &Homography) -> Contour {
    let outward = [
        dvec2(-1.0, -1.0),
        dvec2(1.0, -1.0),
        dvec2(1.0, 1.0),
        dvec2(-1.0, 1.0),
    ];
    let mut contour = Vec::new();
    for (index, (corner, radius)) in Bounds::from(shape.rect)
        .corners()
        .into_iter()
        .zip(shape.used_radii())
        .enumerate()
    {
        let center = corner - outward[index] * radius;
        let count = segments(
            radius.max_element() * FRAC_PI_2 * FRAC_PI_2,
            &[corner, center],
            map,
        );
        let angles = (0..=count)
            .map(|step| (index as f64 + 2.0 + f64::from(step) / f64::from(count)) * FRAC_PI_2);
        contour.extend(angles.map(|angle| center + DVec2::from_angle(angle) * radius));
    }
    contour
}

pub(crate) fn fill(path: &Path, map: &Homography) -> Vec<Contour> {
    flatten(path, map)
        .into_iter()
        .map(|line| line.points)
        .collect()
}

/// A rectangle for each segment and a wedge for each join, all wound one way, so that the non-zero
/// rule unites them.
pub(crate) fn stroke(path: &Path, width: f64, map: &Homography) -> Vec<Contour> {
    let mut pieces = Vec::new();
    for Polyline { mut points, closed } in flatten(path, map) {
        points.extend(points.first().copied().filter(|_| closed));
        points.dedup();
        let normal = |from: DVec2, to: DVec2| (to - from).normalize_or_zero().perp();
        for pair in points.windows(2) {
            let side = normal(pair[0], pair[1]) * width / 2.0;
            pieces.push(vec![
                pair[0] - side,
                pair[1] - side,
                pair[1] + side,
                pair[0] + side,
            ]);
        }
        points.extend(points.get(1).copied().filter(|_| closed));
        for bend in points.windows(3) {
            pieces.push(join(
                bend[1],
                normal(bend[0], bend[1]),
                normal(bend[1], bend[2]),
                width / 2.0,
            ));
        }
    }
    pieces
}

fn join(at: DVec2, before: DVec2, after: DVec2, half_width: f64) -> Contour {
    let (first, last) = if before.perp_dot(after) > 0.0 {
        (-before, -after)
    } else {
        (after, before)
    };
    let miter = (first + last) / (1.0 + first.dot(last));
    let tip = if miter.length() <= Stroke::MITER_LIMIT {
        miter
    } else {
        last
    };
    [DVec2::ZERO, first, tip, last]
        .map(|offset| at + offset * half_width)
        .to_vec()
}

fn flatten(path: &Path, map: &Homography) -> Vec<Polyline> {
    let widen = |point: &Point| dvec2(point.x.into(), point.y.into());
    let (mut lines, mut points) = (Vec::new(), Vec::new());
    for event in path.events() {
        match event {
            Event::Begin { at: to } | Event::Line { to, .. } => points.push(widen(&to)),
            Event::Quadratic { from, ctrl, to } => {
                points.extend(bezier([from, ctrl, to].each_ref().map(widen), map))
            }
            Event::Cubic {
                from,
                ctrl1,
                ctrl2,
                to,
            } => {
                points.extend(bezier([from, ctrl1, ctrl2, to].each_ref().map(widen), map));
            }
            Event::End { close, .. } => lines.push(Polyline {
                points: std::mem::take(&mut points),
                closed: close,
            }),
        }
    }
    lines
}

/// Points along a curve, without the first.
fn bezier<const N: usize>(controls: [DVec2; N], map: &Homography) -> impl Iterator<Item = DVec2> {
    let bend = controls
        .windows(3)
        .map(|three| (three[0] - 2.0 * three[1] + three[2]).length())
        .fold(0.0, f64::max);
    let count = segments(bend * (N * (N - 1)) as f64, &controls, map);
    (1..=count).map(move |step| {
        let (t, mut points) = (f64::from(step) / f64::from(count), controls);
        for left in (1..N).rev() {
            (0..left).for_each(|index| {
                points[index] = points[index] * (1.0 - t) + points[index + 1] * t
            });
        }
        points[0]
    })
}

/// How many equal steps a curve near `points` takes, given the most that its second derivative can
/// be.
fn segments(curvature: f64, points: &[DVec2], map: &Homography) -> u32 {
    let scale = points
        .iter()
        .flat_map(|&point| map.axes_at(point))
        .map(DVec2::length)
        .fold(0.0, f64::max);
    ((curvature * scale / (8.0 * TOLERANCE))
        .sqrt()
        .ceil()
        .min(MOST_SEGMENTS) as u32)
        .max(1)
}
