//! SVG path data as lines and Bézier curves.
//!
//! svgtypes can do this too, but it recurses at each segment that draws nothing, and cuts a vast
//! arc without end.

use std::f64::consts::TAU;

use kurbo::{Point, SvgArc, Vec2};
use svgtypes::{PathParser, PathSegment};

use crate::PathError;
use crate::arc::{centered, curves};
use crate::outline::{self, Outline, checked};

/// The angle that one curve of an arc spans. It strays by less than 1e-7 of the radius, so the arc
/// stays round under a vast scale.
const FINE_SWEEP: f64 = TAU / 16.0;
/// The same for a path with too many arcs for that. It strays by 3e-4 of the radius.
const COARSE_SWEEP: f64 = TAU / 4.0;
/// Ends that are closer than this share of their coordinates differ only by the rounding of
/// relative segments.
const SAME_POINT: f64 = 1e-13;

pub(crate) fn parse(data: &str) -> Result<Outline, PathError> {
    let data = respaced(data);
    match trace(&data, FINE_SWEEP) {
        Err(PathError::TooLong) if data.contains(['A', 'a']) => trace(&data, COARSE_SWEEP),
        traced => traced,
    }
}

fn trace(data: &str, curve_sweep: f64) -> Result<Outline, PathError> {
    let mut pen = Pen {
        outline: Outline::default(),
        curve_sweep,
        start: Point::ZERO,
        at: Point::ZERO,
        handle: Handle::None,
    };
    for segment in PathParser::from(data) {
        pen.draw(segment.map_err(|error| PathError::Syntax(error.to_string()))?)?;
    }
    pen.outline.finished()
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

/// Draws an outline, and keeps what relative and smooth segments refer to.
struct Pen {
    outline: Outline,
    /// The most that one curve of an arc spans.
    curve_sweep: f64,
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
                self.at = self.start;
                self.outline.begin(stored(self.at))?;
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
                self.at = self.start;
                self.outline.end(true)?;
            }
        }
        Ok(())
    }

    fn line(&mut self, to: Point) -> Result<(), PathError> {
        self.segment([to])
    }

    fn quadratic(&mut self, control: Point, to: Point) -> Result<(), PathError> {
        self.handle = Handle::Quadratic(control);
        self.segment([control, to])
    }

    fn cubic(&mut self, first: Point, second: Point, to: Point) -> Result<(), PathError> {
        self.handle = Handle::Cubic(second);
        self.segment([first, second, to])
    }

    fn arc(&mut self, given: &SvgArc) -> Result<(), PathError> {
        checked(given.radii.x, given.radii.y)?;
        checked(given.to.x, given.to.y)?;
        let is_same = |from: f64, to: f64| (to - from).abs() <= SAME_POINT * from.abs();
        if is_same(given.from.x, given.to.x) && is_same(given.from.y, given.to.y) {
            return Ok(());
        }
        let Some(arc) = centered(given) else {
            return self.line(given.to);
        };
        checked(arc.radii.x, arc.radii.y)?;
        curves(&arc, given.to, self.curve_sweep).try_for_each(|points| self.segment(points))
    }

    fn segment<const N: usize>(&mut self, points: [Point; N]) -> Result<(), PathError> {
        let from = std::mem::replace(&mut self.at, points[N - 1]);
        self.outline.segment(stored(from), &points.map(stored))
    }
}

fn stored(point: Point) -> outline::Point {
    outline::Point::new(point.x, point.y)
}
