//! kurbo's and peniko's values as plyfold's.

use kurbo::{Affine, Cap, Join, PathEl, Shape};
use peniko::Fill;
use plyfold::lyon::geom::point;
use plyfold::{
    Clip, Color, Dashes, FillRule, LineCap, LineJoin, Path, PathError, PathEvent, Point, Rect,
    RoundedRect, Size, Stroke, Transform,
};

/// How far the curves of a circle may be from it, in its units.
const TOLERANCE: f64 = 0.01;
/// Clients clip to a vast rectangle where they want no clip. A tree takes one of this size.
const FARTHEST: f64 = 1e12;

pub(crate) fn transform(affine: Affine) -> Transform {
    Transform::from_affine(affine.as_coeffs())
}

pub(crate) fn at(point: kurbo::Point) -> Point {
    Point::new(point.x, point.y)
}

pub(crate) fn rect(rect: kurbo::Rect) -> Rect {
    let kurbo::Rect { x0, y0, x1, y1 } = rect.abs();
    let [x0, y0, x1, y1] = [x0, y0, x1, y1].map(|edge| edge.clamp(-FARTHEST, FARTHEST));
    Rect::new(Point::new(x0, y0), Point::new(x1, y1))
}

pub(crate) fn color(color: peniko::Color) -> Color {
    let bytes = color.to_rgba8();
    Color::rgba(bytes.r, bytes.g, bytes.b, bytes.a)
}

pub(crate) fn path(shape: &impl Shape) -> Result<Path, PathError> {
    let (mut first, mut from) = (point(0.0, 0.0), point(0.0, 0.0));
    let at = |it: kurbo::Point| point(it.x, it.y);
    Path::from_precise_events(shape.path_elements(TOLERANCE).map(|element| {
        let event = match element {
            PathEl::MoveTo(to) => {
                first = at(to);
                PathEvent::Begin { at: first }
            }
            PathEl::LineTo(to) => PathEvent::Line { from, to: at(to) },
            PathEl::QuadTo(ctrl, to) => PathEvent::Quadratic {
                from,
                ctrl: at(ctrl),
                to: at(to),
            },
            PathEl::CurveTo(ctrl1, ctrl2, to) => PathEvent::Cubic {
                from,
                ctrl1: at(ctrl1),
                ctrl2: at(ctrl2),
                to: at(to),
            },
            PathEl::ClosePath => PathEvent::End {
                last: from,
                first,
                close: true,
            },
        };
        from = event.to();
        event
    }))
}

/// The inside of a shape, as a rectangle if it is one.
pub(crate) fn inside(shape: &impl Shape, fill: Fill) -> Result<Clip, PathError> {
    if let Some(plain) = shape.as_rect() {
        return Ok(rect(plain).into());
    }
    if let Some(rounded) = shape.as_rounded_rect() {
        let it = rounded.radii();
        let radii = [it.top_left, it.top_right, it.bottom_right, it.bottom_left];
        return Ok(RoundedRect::with_radii(rect(rounded.rect()), radii.map(Size::splat)).into());
    }
    let rule = match fill {
        Fill::NonZero => FillRule::NonZero,
        Fill::EvenOdd => FillRule::EvenOdd,
    };
    Ok(Clip::inside(path(shape)?, rule))
}

/// Lengths are divided by `unit`. The line is black.
pub(crate) fn stroke(style: &kurbo::Stroke, unit: f64) -> (Stroke, Option<Dashes>) {
    let cap = match style.start_cap {
        Cap::Butt => LineCap::Butt,
        Cap::Round => LineCap::Round,
        Cap::Square => LineCap::Square,
    };
    let join = match style.join {
        Join::Miter => LineJoin::Miter,
        Join::Round => LineJoin::Round,
        Join::Bevel => LineJoin::Bevel,
    };
    let line = Stroke::new(Color::BLACK, style.width / unit)
        .with_cap(cap)
        .with_join(join)
        .with_miter_limit(style.miter_limit.max(1.0));
    let lengths = style.dash_pattern.iter().map(|length| length / unit);
    let dashes = (!style.dash_pattern.is_empty())
        .then(|| Dashes::new(lengths).with_offset(style.dash_offset / unit));
    (line, dashes)
}
