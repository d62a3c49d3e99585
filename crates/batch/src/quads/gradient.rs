//! The records of a gradient.
//!
//! The shader knows one line, one pair of circles and one centre, each at the origin and about a
//! unit large. The map from pixels does the rest.

use plyfold_cull::{PlacedGradient, grid};
use plyfold_geometry::glam::DVec2;
use plyfold_geometry::{Color, Homography, Point};
use plyfold_shaders::records::{Extend, Gradient, GradientKind, Stop};
use plyfold_tree::{GradientExtend, GradientShape};

use super::narrow::{color, pixel_map, point};

/// The side of the pattern of the dither, in pixels.
const DITHER_SIDE: f64 = 4.0;

/// Pixels count from `anchor`.
pub(super) fn record(placed: &PlacedGradient, anchor: DVec2) -> Gradient {
    let (stops, own) = (placed.gradient.stops(), &placed.stops);
    let extend = match placed.gradient.extend() {
        GradientExtend::Repeat => Extend::Repeat,
        GradientExtend::Reflect => Extend::Reflect,
        _ => Extend::Pad,
    };
    let phase = (anchor - grid::offset(placed.anchor)).rem_euclid(DVec2::splat(DITHER_SIDE));
    let mut record = Gradient {
        range: [
            if own.start == 0 {
                f32::MIN
            } else {
                stops[own.start].offset
            },
            if own.end == stops.len() {
                f32::MAX
            } else {
                stops[own.end - 1].offset
            },
        ],
        dither_phase: phase.to_array().map(|it| it as i16),
        stop_count: own.len() as u16,
        extend: extend as u8,
        ..Gradient::default()
    };

    let at = |point: Point| DVec2::from(point.to_array());
    // The vector of the shape's space that becomes the unit along x.
    let (kind, origin, unit) = match placed.gradient.shape() {
        GradientShape::Linear { from, to } => (GradientKind::Linear, from, at(to) - at(from)),
        GradientShape::Conic { center, degrees } => (
            GradientKind::Conic,
            center,
            DVec2::from_angle(degrees.to_radians()),
        ),
        GradientShape::Radial { from, to } => {
            let (travel, growth) = (at(to.center) - at(from.center), to.radius - from.radius);
            let size = travel.length().max(growth.abs());
            record.travel = point(travel / size);
            record.radius = (from.radius / size) as f32;
            record.growth = (growth / size) as f32;
            (GradientKind::Radial, from.center, DVec2::X * size)
        }
        _ => (GradientKind::Linear, Point::origin(), DVec2::X),
    };
    let DVec2 { x, y } = unit / unit.length_squared();
    let to_unit = Homography::translation(-at(origin))
        .then(&Homography::from_affine([x, -y, y, x, 0.0, 0.0]));
    record.map = pixel_map(&placed.from_view.then(&to_unit), anchor, DVec2::ZERO);
    record.kind = kind as u8;
    record
}

pub(super) fn stops(placed: &PlacedGradient) -> impl Iterator<Item = Stop> {
    let own = &placed.gradient.stops()[placed.stops.clone()];
    own.iter().map(|stop| Stop {
        color: color(if placed.is_only_alpha {
            Color::WHITE.with_alpha(stop.color.a)
        } else {
            stop.color
        }),
        offset: stop.offset,
    })
}
