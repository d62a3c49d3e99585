//! SVG path data as lines and Bézier curves.
//!
//! svgtypes can do this too, but it recurses at each segment that draws nothing, and cuts a vast
//! arc without end.

use kurbo::{Point, SvgArc, Vec2};
use svgtypes::{PathParser, PathSegment};

use crate::arc::centered;
use crate::path::checked;
use crate::{Path, PathError};

/// How far curves may stray from their arc, in units of the path, or as a share of the radius where
/// that is more.
const ARC_TOLERANCE: f64 = 0.1;
const ARC_PRECISION: f64 = 1e-8;
/// Ends that are closer than this share of their coordinates differ only by the rounding of
/// relative segments.
const SAME_POINT: f64 = 1e-13;

pub(crate) fn parse(data: &str) -> Result<lyon::path::Path, PathError> {
    let mut pen = Pen {
        builder: lyon::path::Path::svg_builder(),
        segments: 0,
        start: Point::ZERO,
        at: Point::ZERO,
        handle: Handle::None,
    };
    for segment in PathParser::from(&*respaced(data)) {
        pen.draw(segment.map_err(|error| PathError::Syntax(error.to_string()))?)?;
        if pen.segments > Path::MAX_SEGMENTS {
            return Err(PathError::TooLong);
        }
    }
    Ok(pen.builder.build())
}

/// svgtypes knows no form feed, and no space between an arc's flag and its comma. No value moves,
/// so that errors keep their positions.
fn respaced(data: &str) -> String {
    let mut respaced = String::with_capacity(data.len());
    for piece in data.replace('\x0c', " ").split_inclusive(',') {
        match piece.strip_suffix(',').map(str::trim_ascii_end) {
            Some(values) if values.ends_with(['0', '1']) => {
                respaced.extend([values, ",", &piece[values.len()..piece.len() - 1]]);
            }
            _ => respaced.push_str(piece),
        }
    }
    respaced
}

/// Keeps its place in `f64`, so that relative segments gather no error.
struct Pen {
    builder: lyon::path::builder::WithSvg<lyon::path::path::BuilderImpl>,
    segments: usize,
    /// Of the subpath.
    start: Point,
    at: Point,
    handle: Handle,
}

/// The last control point of the segment before, which a smooth curve of the same kind mirrors.
#[derive(Clone, Copy)]
enum Handle {
    None,
    Quadratic(Point),
    Cubic(Point),
}

impl Pen {
    fn draw(&mut self, segment: PathSegment) -> Result<(), PathError> {
        let (at, handle) = (self.at, std::mem::replace(&mut self.handle, Handle::None));
        let point = |x, y| {
            if segment.is_abs() {
                Point::new(x, y)
            } else {
                at + Vec2::new(x, y)
            }
        };
        match segment {
            PathSegment::MoveTo { x, y, .. } => {
                self.start = point(x, y);
                let to = self.advance(self.start)?;
                self.builder.move_to(to);
            }
            PathSegment::LineTo { x, y, .. } => self.line(point(x, y))?,
            PathSegment::HorizontalLineTo { x, .. } => {
                self.line(Point::new(point(x, 0.0).x, at.y))?
            }
            PathSegment::VerticalLineTo { y, .. } => {
                self.line(Point::new(at.x, point(0.0, y).y))?
            }
            PathSegment::Quadratic { x1, y1, x, y, .. } => {
                self.quadratic(point(x1, y1), point(x, y))?
            }
            PathSegment::SmoothQuadratic { x, y, .. } => {
                let control = if let Handle::Quadratic(before) = handle {
                    at + (at - before)
                } else {
                    at
                };
                self.quadratic(control, point(x, y))?;
            }
            PathSegment::CurveTo {
                x1,
                y1,
                x2,
                y2,
                x,
                y,
                ..
            } => self.cubic(point(x1, y1), point(x2, y2), point(x, y))?,
            PathSegment::SmoothCurveTo { x2, y2, x, y, .. } => {
                let first = if let Handle::Cubic(before) = handle {
                    at + (at - before)
                } else {
                    at
                };
                self.cubic(first, point(x2, y2), point(x, y))?;
            }
            PathSegment::EllipticalArc {
                rx,
                ry,
                x_axis_rotation,
                large_arc,
                sweep,
                x,
                y,
                ..
            } => {
                let (radii, x_rotation) =
                    (Vec2::new(rx, ry), (x_axis_rotation % 360.0).to_radians());
                self.arc(&SvgArc {
                    from: at,
                    to: point(x, y),
                    radii,
                    x_rotation,
                    large_arc,
                    sweep,
                })?;
            }
            PathSegment::ClosePath { .. } => {
                self.advance(self.start)?;
                self.builder.close();
            }
        }
        Ok(())
    }

    fn line(&mut self, to: Point) -> Result<(), PathError> {
        let to = self.advance(to)?;
        self.builder.line_to(to);
        Ok(())
    }

    fn quadratic(&mut self, control: Point, to: Point) -> Result<(), PathError> {
        let to = self.advance(to)?;
        self.builder
            .quadratic_bezier_to(checked(control.x, control.y)?, to);
        self.handle = Handle::Quadratic(control);
        Ok(())
    }

    fn cubic(&mut self, first: Point, second: Point, to: Point) -> Result<(), PathError> {
        let to = self.advance(to)?;
        self.builder
            .cubic_bezier_to(checked(first.x, first.y)?, checked(second.x, second.y)?, to);
        self.handle = Handle::Cubic(second);
        Ok(())
    }

    fn arc(&mut self, given: &SvgArc) -> Result<(), PathError> {
        checked(given.radii.x, given.radii.y)?;
        checked(given.to.x, given.to.y)?;
        let is_same = |from: f64, to: f64| (to - from).abs() <= SAME_POINT * from.abs();
        if is_same(given.from.x, given.to.x) && is_same(given.from.y, given.to.y) {
            return Ok(());
        }
        let mut curves = Vec::new();
        if let Some(arc) = centered(given) {
            checked(arc.radii.x, arc.radii.y)?;
            let tolerance = ARC_TOLERANCE.max(arc.radii.x.max(arc.radii.y) * ARC_PRECISION);
            arc.to_cubic_beziers(tolerance, |first, second, to| {
                curves.push([first, second, to])
            });
        }
        let Some([.., end]) = curves.last_mut() else {
            return self.line(given.to);
        };
        *end = given.to;
        curves
            .into_iter()
            .try_for_each(|[first, second, to]| self.cubic(first, second, to))?;
        self.handle = Handle::None;
        Ok(())
    }

    /// Counts a segment that ends at `to`.
    fn advance(&mut self, to: Point) -> Result<lyon::math::Point, PathError> {
        (self.at, self.segments) = (to, self.segments + 1);
        checked(to.x, to.y)
    }
}
