//! Rounded rectangles and filled paths as polygons.

use std::f64::consts::FRAC_PI_2;

use glam::{DVec2, dvec2};
use plyfold_geometry::{Bounds, Homography, PixelRect, RoundedRect};
use plyfold_tree::Path;

use crate::sight::{Sight, TOLERANCE, scale};
use crate::spans::{Cutter, Subpath};

/// A closed polygon of any shape.
pub(crate) type Contour = Vec<DVec2>;

const MOST_SEGMENTS: f64 = 2048.0;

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

/// It follows the path where that shows in `window`.
pub(crate) fn fill(path: &Path, map: &Homography, window: PixelRect) -> Vec<Contour> {
    let cutter = Cutter {
        sight: Sight { map, window },
        half_width: 0.0,
        measures: false,
    };
    let corners = |subpath: &Subpath| {
        let ends = subpath.spans.iter().map(|span| span.to.at);
        [subpath.start.at].into_iter().chain(ends).collect()
    };
    cutter.subpaths(path).iter().map(corners).collect()
}

/// How many equal steps a curve near `points` takes, given the most that its second derivative can
/// be.
fn segments(curvature: f64, points: &[DVec2], map: &Homography) -> u32 {
    ((curvature * scale(map, points) / (8.0 * TOLERANCE))
        .sqrt()
        .ceil()
        .min(MOST_SEGMENTS) as u32)
        .max(1)
}
