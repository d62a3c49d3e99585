//! Gradients. plyfold mixes premultiplied sRGB, so any other mixing is done here, in small steps.

use std::f32::consts::TAU;

use kurbo::Affine;
use peniko::color::{ColorSpaceTag, PremulColor, Srgb};
use peniko::{Extend, GradientKind, InterpolationAlphaSpace};
use plyfold::{Circle, Color, Gradient, GradientExtend};

use crate::convert::{self, at};

/// Between two stops that mix in another way.
const STEPS: u16 = 32;
/// A sweep that repeats more often than this in one turn is a blur anyway.
const MOST_REPEATS: f32 = 360.0;

type Stop = (f32, PremulColor<Srgb>);

/// One without stops gives nothing.
pub(crate) fn gradient(given: &peniko::Gradient, transform: Affine) -> Option<Gradient> {
    let stops = Some(mixed_stops(given)).filter(|stops| !stops.is_empty())?;
    let extend = match given.extend {
        Extend::Pad => GradientExtend::Pad,
        Extend::Repeat => GradientExtend::Repeat,
        Extend::Reflect => GradientExtend::Reflect,
    };
    let gradient = match given.kind {
        GradientKind::Linear(line) => {
            Gradient::linear(at(line.start), at(line.end), within_range(&stops))
        }
        GradientKind::Radial(it) => Gradient::two_circles(
            Circle::new(at(it.start_center), it.start_radius.into()),
            Circle::new(at(it.end_center), it.end_radius.into()),
            within_range(&stops),
        ),
        GradientKind::Sweep(it) => {
            let turn = swept(
                &stops,
                it.start_angle / TAU,
                it.end_angle / TAU,
                given.extend,
            );
            // A sweep starts to the right, and a conic gradient straight up.
            Gradient::conic(at(it.center), 90.0, within_range(&turn))
        }
    };
    Some(
        gradient
            .with_extend(extend)
            .with_transform(convert::transform(transform)),
    )
}

/// Their offsets ascend.
fn mixed_stops(given: &peniko::Gradient) -> Vec<Stop> {
    let (space, direction) = (given.interpolation_cs, given.hue_direction);
    let is_premultiplied =
        given.interpolation_alpha_space == InterpolationAlphaSpace::Premultiplied;
    let mut stops: Vec<Stop> = Vec::new();
    for (index, to) in given.stops.iter().enumerate() {
        let start = stops.last().map_or(to.offset, |&(offset, _)| offset);
        let end = to.offset.max(start);
        let from = given.stops[index.saturating_sub(1)].color;
        let has_one_alpha = from.components[3] == to.color.components[3];
        let mixes_alike = space == ColorSpaceTag::Srgb && (is_premultiplied || has_one_alpha);
        for step in (1..STEPS).filter(|_| !mixes_alike && start < end) {
            let share = f32::from(step) / f32::from(STEPS);
            let color = if is_premultiplied {
                from.interpolate(to.color, space, direction).eval(share)
            } else {
                from.interpolate_unpremultiplied(to.color, space, direction)
                    .eval(share)
            };
            let offset = (start + (end - start) * share).min(end);
            stops.push((offset, color.to_alpha_color().premultiply()));
        }
        stops.push((end, to.color.to_alpha_color().premultiply()));
    }
    stops
}

/// The stops of a whole turn, for a sweep between two shares of one.
fn swept(stops: &[Stop], start: f32, end: f32, extend: Extend) -> Vec<Stop> {
    let length = end - start;
    let (first, last) = match extend {
        Extend::Repeat | Extend::Reflect if length > 1.0 / MOST_REPEATS => {
            ((-start / length).floor(), ((1.0 - start) / length).floor())
        }
        _ => (0.0, 0.0),
    };
    let period = [(0.0, color_at(stops, 0.0))].into_iter();
    let period = period.chain(
        stops
            .iter()
            .copied()
            .filter(|(offset, _)| (0.0..=1.0).contains(offset)),
    );
    let period: Vec<Stop> = period.chain([(1.0, color_at(stops, 1.0))]).collect();
    let mirrored: Vec<Stop> = period
        .iter()
        .rev()
        .map(|&(offset, color)| (1.0 - offset, color))
        .collect();

    let mut turn = Vec::new();
    for repeat in (first as i32..=last as i32).take(MOST_REPEATS as usize + 2) {
        let is_mirrored = extend == Extend::Reflect && repeat % 2 != 0;
        for &(offset, color) in if is_mirrored { &mirrored } else { &period } {
            turn.push((start + (repeat as f32 + offset) * length.max(0.0), color));
        }
    }
    turn
}

/// Those from 0 to 1, and the colours at those two ends where stops lie beyond them.
fn within_range(stops: &[Stop]) -> Vec<(f32, Color)> {
    let end = |offset, is_passed: bool| is_passed.then(|| (offset, color_at(stops, offset)));
    let first = end(0.0, stops.iter().any(|&(offset, _)| offset < 0.0));
    let last = end(1.0, stops.iter().any(|&(offset, _)| offset > 1.0));
    let between = stops
        .iter()
        .copied()
        .filter(|(offset, _)| (0.0..=1.0).contains(offset));
    let all = first.into_iter().chain(between).chain(last);
    all.map(|(offset, color)| (offset, convert::color(color.un_premultiply())))
        .collect()
}

/// At an edge, the colour on its side toward the middle of the range.
fn color_at(stops: &[Stop], offset: f32) -> PremulColor<Srgb> {
    let next = stops.partition_point(|&(own, _)| own < offset || (own == offset && offset < 0.5));
    match (stops[..next].last(), stops.get(next)) {
        (Some(&(start, from)), Some(&(end, to))) => {
            from.lerp_rect(to, (offset - start) / (end - start))
        }
        (Some(&(_, only)), None) | (None, Some(&(_, only))) => only,
        (None, None) => PremulColor::TRANSPARENT,
    }
}
