//! The colours and gradients of COLR.
//!
//! tiny-skia's gradients will not do: COLR mixes stops premultiplied, and lets a radius be negative.

use plyfold_geometry::glam::{DVec2, Vec4, dvec2, vec4};
use skrifa::font::glyph::color::{Brush, Color, ColorStop, Extend};
use skrifa::raw::types::Point;

/// The entry of a palette that stands for the colour of the text.
const FOREGROUND: u16 = 0xFFFF;

/// A premultiplied colour for each point of the plane, which is in the font's units.
pub(super) struct Ink {
    ramp: Ramp,
    stops: Vec<Stop>,
    extend: Extend,
}

struct Stop {
    offset: f64,
    color: Vec4,
}

/// How far along the stops a point is.
enum Ramp {
    Solid,
    Linear {
        from: DVec2,
        to: DVec2,
    },
    Radial {
        from: Circle,
        to: Circle,
    },
    /// In degrees clockwise from the x axis.
    Sweep {
        center: DVec2,
        from: f64,
        to: f64,
    },
}

#[derive(Clone, Copy, PartialEq)]
struct Circle {
    center: DVec2,
    radius: f64,
}

impl Ink {
    /// There is none if the brush names a colour that the palette lacks.
    pub(super) fn new(brush: &Brush<'_>, palette: &[Color]) -> Option<Self> {
        let at = |point: Point<f32>| dvec2(point.x.into(), point.y.into());
        let circle = |center, radius: f32| Circle {
            center: at(center),
            radius: radius.into(),
        };
        let (ramp, stops, extend) = match *brush {
            Brush::Solid {
                palette_index,
                alpha,
            } => {
                let stop = ColorStop {
                    offset: 0.0,
                    palette_index,
                    alpha,
                };
                (Ramp::Solid, &[stop][..], Extend::Pad)
            }
            Brush::LinearGradient {
                p0,
                p1,
                color_stops,
                extend,
            } => {
                let (from, to) = (at(p0), at(p1));
                (Ramp::Linear { from, to }, color_stops, extend)
            }
            Brush::RadialGradient {
                c0,
                r0,
                c1,
                r1,
                color_stops,
                extend,
            } => {
                let (from, to) = (circle(c0, r0), circle(c1, r1));
                (Ramp::Radial { from, to }, color_stops, extend)
            }
            Brush::SweepGradient {
                c0,
                start_angle,
                end_angle,
                color_stops,
                extend,
            } => {
                let (center, from, to) = (at(c0), start_angle.into(), end_angle.into());
                (Ramp::Sweep { center, from, to }, color_stops, extend)
            }
        };
        let stops = stops.iter().map(|stop| Stop::new(stop, palette));
        let stops = stops.collect::<Option<_>>()?;
        Some(Self {
            ramp,
            stops,
            extend,
        })
    }

    pub(super) fn stop_count(&self) -> usize {
        self.stops.len()
    }

    /// Its colour, if it has only one.
    pub(super) fn solid(&self) -> Option<Vec4> {
        matches!(self.ramp, Ramp::Solid).then(|| self.color_at(DVec2::ZERO))
    }

    pub(super) fn color_at(&self, point: DVec2) -> Vec4 {
        let Some(offset) = self.ramp.offset_at(point) else {
            return Vec4::ZERO;
        };
        let offset = match self.extend {
            Extend::Repeat => offset.rem_euclid(1.0),
            Extend::Reflect => 1.0 - (offset.rem_euclid(2.0) - 1.0).abs(),
            _ => offset,
        };
        let passed = self.stops.partition_point(|stop| stop.offset <= offset);
        match (self.stops[..passed].last(), self.stops.get(passed)) {
            (Some(before), Some(after)) => {
                let share = (offset - before.offset) / (after.offset - before.offset);
                before.color.lerp(after.color, share as f32)
            }
            (Some(end), None) | (None, Some(end)) => end.color,
            (None, None) => Vec4::ZERO,
        }
    }
}

impl Stop {
    fn new(stop: &ColorStop, palette: &[Color]) -> Option<Self> {
        let [r, g, b, a] = match stop.palette_index {
            FOREGROUND => [0, 0, 0, 255],
            index => {
                let color = palette.get(usize::from(index))?;
                [color.red, color.green, color.blue, color.alpha]
            }
        }
        .map(|channel| f32::from(channel) / 255.0);
        Some(Self {
            offset: stop.offset.into(),
            color: vec4(r, g, b, 1.0) * a * stop.alpha.clamp(0.0, 1.0),
        })
    }
}

impl Ramp {
    /// A ramp of no length gives an infinite offset, and so the first or the last colour.
    fn offset_at(&self, point: DVec2) -> Option<f64> {
        match *self {
            Self::Solid => Some(0.0),
            Self::Linear { from, to } if from == to => Some(f64::INFINITY),
            Self::Linear { from, to } => {
                Some((point - from).dot(to - from) / from.distance_squared(to))
            }
            Self::Radial { from, to } if from == to => {
                Some((point.distance(from.center) - from.radius) * f64::INFINITY)
            }
            Self::Radial { from, to } => between_circles(point, from, to),
            Self::Sweep { center, from, to } => {
                let clockwise = -(point - center).to_angle().to_degrees();
                Some((clockwise.rem_euclid(360.0) - from) / (to - from))
            }
        }
    }
}

/// As one circle turns into the other, the last moment at which it passes through `point` with a
/// radius that is not negative. Outside the cone that it sweeps, there is none.
fn between_circles(point: DVec2, from: Circle, to: Circle) -> Option<f64> {
    let (point, travel, growth) = (
        point - from.center,
        to.center - from.center,
        to.radius - from.radius,
    );
    // |point - t travel| = radius + t growth, squared, is a t² - 2 b t + c = 0.
    let a = travel.length_squared() - growth * growth;
    let b = point.dot(travel) + from.radius * growth;
    let c = point.length_squared() - from.radius * from.radius;
    // This form of the roots stays exact as `a` nears 0, where one of them runs off to infinity.
    let q = b + (b * b - a * c).sqrt().copysign(b);
    let roots = [q / a, if c == 0.0 { 0.0 } else { c / q }].into_iter();
    roots
        .filter(|t| t.is_finite() && from.radius + t * growth >= 0.0)
        .reduce(f64::max)
}
