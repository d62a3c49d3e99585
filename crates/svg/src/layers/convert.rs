//! usvg's values as plyfold's.

use plyfold_geometry::glam::{DVec4, Vec4Swizzles};
use plyfold_geometry::{Color, Point, Rect, Transform};
use plyfold_tree::lyon::geom::{self, point};
use plyfold_tree::{
    BlendMode, Circle, Dashes, FillRule, Gradient, GradientExtend, LineCap, LineJoin, Path,
    PathError, PathEvent, Stroke,
};
use usvg::tiny_skia_path::{self, PathSegment};

pub(super) fn transform(
    usvg::Transform {
        sx,
        kx,
        ky,
        sy,
        tx,
        ty,
    }: usvg::Transform,
) -> Transform {
    Transform::from_affine([sx, ky, kx, sy, tx, ty].map(f64::from))
}

pub(super) fn largest_scale(transform: &Transform) -> f64 {
    let length = |axis: DVec4| axis.xy().length();
    length(transform.matrix().x_axis).max(length(transform.matrix().y_axis))
}

pub(super) fn rect(rect: usvg::Rect) -> Rect {
    Rect::new(at(rect.left(), rect.top()), at(rect.right(), rect.bottom()))
}

fn at(x: f32, y: f32) -> Point {
    Point::new(x.into(), y.into())
}

pub(super) fn color(color: usvg::Color, opacity: f32) -> Color {
    Color::rgba(
        color.red,
        color.green,
        color.blue,
        (opacity * 255.0).round() as u8,
    )
}

pub(super) fn path(shape: &usvg::Path, transform: &Transform) -> Result<Path, PathError> {
    let [a, b, c, d, e, f] = transform.to_affine().unwrap_or([f64::NAN; 6]);
    let mapped = |tiny_skia_path::Point { x, y }| {
        let (x, y) = (f64::from(x), f64::from(y));
        point(a * x + c * y + e, b * x + d * y + f)
    };
    let (mut first, mut from) = (point(0.0, 0.0), point(0.0, 0.0));
    Path::from_precise_events(shape.data().segments().map(|segment| {
        let event = match segment {
            PathSegment::MoveTo(at) => {
                first = mapped(at);
                PathEvent::Begin { at: first }
            }
            PathSegment::LineTo(to) => PathEvent::Line {
                from,
                to: mapped(to),
            },
            PathSegment::QuadTo(ctrl, to) => PathEvent::Quadratic {
                from,
                ctrl: mapped(ctrl),
                to: mapped(to),
            },
            PathSegment::CubicTo(ctrl1, ctrl2, to)
                if shape.stroke().is_some()
                    && is_line([from, mapped(ctrl1), mapped(ctrl2), mapped(to)]) =>
            {
                PathEvent::Line {
                    from,
                    to: mapped(to),
                }
            }
            PathSegment::CubicTo(ctrl1, ctrl2, to) => PathEvent::Cubic {
                from,
                ctrl1: mapped(ctrl1),
                ctrl2: mapped(ctrl2),
                to: mapped(to),
            },
            PathSegment::Close => PathEvent::End {
                last: from,
                first,
                close: true,
            },
        };
        from = event.to();
        event
    }))
}

/// Drawing programs save lines as curves whose handles are a rounding away from their ends. An exact
/// stroke would swing round at each end, and a browser's does not.
fn is_line([from, ctrl1, ctrl2, to]: [geom::Point<f64>; 4]) -> bool {
    const SHORTEST_HANDLE: f64 = 2e-3;
    let longest = (ctrl1 - from).length().max((ctrl2 - to).length());
    longest < SHORTEST_HANDLE * (to - from).length()
}

pub(super) fn fill_rule(rule: usvg::FillRule) -> FillRule {
    match rule {
        usvg::FillRule::NonZero => FillRule::NonZero,
        usvg::FillRule::EvenOdd => FillRule::EvenOdd,
    }
}

pub(super) fn stroke(stroke: &usvg::Stroke, color: Color) -> (Stroke, Option<Dashes>) {
    let cap = match stroke.linecap() {
        usvg::LineCap::Butt => LineCap::Butt,
        usvg::LineCap::Round => LineCap::Round,
        usvg::LineCap::Square => LineCap::Square,
    };
    let join = match stroke.linejoin() {
        usvg::LineJoin::Miter | usvg::LineJoin::MiterClip => LineJoin::Miter,
        usvg::LineJoin::Round => LineJoin::Round,
        usvg::LineJoin::Bevel => LineJoin::Bevel,
    };
    let line = Stroke::new(color, stroke.width().get().into())
        .with_cap(cap)
        .with_join(join)
        .with_miter_limit(stroke.miterlimit().get().into());
    let dashes = stroke.dasharray().map(|lengths| {
        Dashes::new(lengths.iter().copied().map(f64::from)).with_offset(stroke.dashoffset().into())
    });
    (line, dashes)
}

pub(super) fn linear_gradient(gradient: &usvg::LinearGradient, opacity: f32) -> Gradient {
    let (from, to) = (
        at(gradient.x1(), gradient.y1()),
        at(gradient.x2(), gradient.y2()),
    );
    finished(
        Gradient::linear(from, to, stops(gradient, opacity)),
        gradient,
    )
}

pub(super) fn radial_gradient(gradient: &usvg::RadialGradient, opacity: f32) -> Gradient {
    let from = Circle::new(at(gradient.fx(), gradient.fy()), gradient.fr().get().into());
    let to = Circle::new(at(gradient.cx(), gradient.cy()), gradient.r().get().into());
    finished(
        Gradient::two_circles(from, to, stops(gradient, opacity)),
        gradient,
    )
}

fn finished(gradient: Gradient, base: &usvg::BaseGradient) -> Gradient {
    let extend = match base.spread_method() {
        usvg::SpreadMethod::Pad => GradientExtend::Pad,
        usvg::SpreadMethod::Reflect => GradientExtend::Reflect,
        usvg::SpreadMethod::Repeat => GradientExtend::Repeat,
    };
    gradient
        .with_extend(extend)
        .with_transform(transform(base.transform()))
}

/// SVG mixes colours before it multiplies them by alpha, and plyfold after. Where both change, stops
/// in between keep the two within half a level.
fn stops(gradient: &usvg::BaseGradient, opacity: f32) -> Vec<(f32, Color)> {
    let mut stops: Vec<(f32, Color)> = Vec::new();
    for stop in gradient.stops() {
        let to = color(stop.color(), stop.opacity().get() * opacity);
        let start = stops.last().map_or(0.0, |&(offset, _)| offset);
        let end = stop.offset().get().max(start);
        if let Some(&(_, from)) = stops.last().filter(|_| start < end) {
            let [from, to] = [from, to].map(|it| [it.r, it.g, it.b, it.a].map(f32::from));
            let [red, green, blue, alpha] = [0, 1, 2, 3].map(|it| (to[it] - from[it]).abs());
            let largest_error = red.max(green).max(blue) * alpha / (4.0 * 255.0);
            let steps = (2.0 * largest_error).sqrt().ceil();
            for step in 1..steps as usize {
                let share = step as f32 / steps;
                let mixed = |it: usize| (from[it] + (to[it] - from[it]) * share).round() as u8;
                let color = Color::rgba(mixed(0), mixed(1), mixed(2), mixed(3));
                stops.push(((start + (end - start) * share).min(end), color));
            }
        }
        stops.push((end, to));
    }
    stops
}

pub(super) fn blend_mode(mode: usvg::BlendMode) -> BlendMode {
    match mode {
        usvg::BlendMode::Normal => BlendMode::Normal,
        usvg::BlendMode::Multiply => BlendMode::Multiply,
        usvg::BlendMode::Screen => BlendMode::Screen,
        usvg::BlendMode::Overlay => BlendMode::Overlay,
        usvg::BlendMode::Darken => BlendMode::Darken,
        usvg::BlendMode::Lighten => BlendMode::Lighten,
        usvg::BlendMode::ColorDodge => BlendMode::ColorDodge,
        usvg::BlendMode::ColorBurn => BlendMode::ColorBurn,
        usvg::BlendMode::HardLight => BlendMode::HardLight,
        usvg::BlendMode::SoftLight => BlendMode::SoftLight,
        usvg::BlendMode::Difference => BlendMode::Difference,
        usvg::BlendMode::Exclusion => BlendMode::Exclusion,
        usvg::BlendMode::Hue => BlendMode::Hue,
        usvg::BlendMode::Saturation => BlendMode::Saturation,
        usvg::BlendMode::Color => BlendMode::Color,
        usvg::BlendMode::Luminosity => BlendMode::Luminosity,
        usvg::BlendMode::PlusLighter => BlendMode::PlusLighter,
    }
}
