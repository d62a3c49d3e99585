//! The lines and curves of a path, in `f64`. lyon's own storage is `f32`, which is coarser than a
//! metre at the far side of a map.

use std::hash::{Hash, Hasher};

use lyon::path::Event;
use plyfold_geometry::Bounds;
use plyfold_geometry::glam::dvec2;

use crate::{MAX_MAGNITUDE, PathError};

/// The start of a subpath, one of its lines or curves, or its end.
pub type PathEvent = Event<lyon::geom::Point<f64>, lyon::geom::Point<f64>>;

pub(crate) type Point = lyon::geom::Point<f64>;

/// The most verbs that an outline may have.
pub(crate) const MAX_VERBS: usize = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Verb {
    Begin,
    Line,
    Quadratic,
    Cubic,
    End,
    Close,
}

/// Subpaths, each from a `Begin` to an `End` or a `Close`. Every point is in range.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Outline {
    verbs: Vec<Verb>,
    points: Vec<Point>,
}

impl Outline {
    pub(crate) fn begin(&mut self, at: Point) -> Result<(), PathError> {
        self.end(false)?;
        self.push(Verb::Begin, &[at])
    }

    /// Adds a line or curve with these control points and this end. It begins a subpath at `from`
    /// if none is open.
    pub(crate) fn segment(&mut self, from: Point, points: &[Point]) -> Result<(), PathError> {
        if !self.is_open() {
            self.begin(from)?;
        }
        let verb = match points {
            [_] => Verb::Line,
            [_, _] => Verb::Quadratic,
            _ => Verb::Cubic,
        };
        self.push(verb, points)
    }

    /// Ends the open subpath, if there is one.
    pub(crate) fn end(&mut self, close: bool) -> Result<(), PathError> {
        if self.is_open() {
            self.push(if close { Verb::Close } else { Verb::End }, &[])?;
        }
        Ok(())
    }

    /// Ends the last subpath, and gives back the room that is left.
    pub(crate) fn finished(mut self) -> Result<Self, PathError> {
        self.end(false)?;
        self.verbs.shrink_to_fit();
        self.points.shrink_to_fit();
        Ok(self)
    }

    pub(crate) fn events(&self) -> impl Iterator<Item = PathEvent> + Clone + '_ {
        let mut points = self.points.iter().copied();
        let (mut first, mut last) = (Point::zero(), Point::zero());
        self.verbs.iter().filter_map(move |&verb| {
            let from = last;
            let event = match verb {
                Verb::Begin => {
                    first = points.next()?;
                    Event::Begin { at: first }
                }
                Verb::Line => Event::Line {
                    from,
                    to: points.next()?,
                },
                Verb::Quadratic => Event::Quadratic {
                    from,
                    ctrl: points.next()?,
                    to: points.next()?,
                },
                Verb::Cubic => Event::Cubic {
                    from,
                    ctrl1: points.next()?,
                    ctrl2: points.next()?,
                    to: points.next()?,
                },
                Verb::End | Verb::Close => Event::End {
                    last,
                    first,
                    close: verb == Verb::Close,
                },
            };
            last = match event {
                Event::Begin { at } => at,
                Event::Line { to, .. } | Event::Quadratic { to, .. } | Event::Cubic { to, .. } => {
                    to
                }
                Event::End { first, .. } => first,
            };
            Some(event)
        })
    }

    pub(crate) fn bounds(&self) -> Bounds {
        Bounds::around(self.points.iter().map(|at| dvec2(at.x, at.y)))
    }

    pub(crate) fn segment_count(&self) -> usize {
        let draws = |verb: &&Verb| !matches!(verb, Verb::Begin | Verb::End);
        self.verbs.iter().filter(draws).count()
    }

    fn is_open(&self) -> bool {
        !matches!(self.verbs.last(), None | Some(Verb::End | Verb::Close))
    }

    fn push(&mut self, verb: Verb, points: &[Point]) -> Result<(), PathError> {
        if self.verbs.len() == MAX_VERBS {
            return Err(PathError::TooLong);
        }
        for at in points {
            self.points.push(checked(at.x, at.y)?);
        }
        self.verbs.push(verb);
        Ok(())
    }
}

impl Hash for Outline {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.verbs.hash(hasher);
        for at in &self.points {
            at.to_array().map(f64::to_bits).hash(hasher);
        }
    }
}

/// The point, if it is in range. It has no negative zero, so equal points have equal bits.
pub(crate) fn checked(x: f64, y: f64) -> Result<Point, PathError> {
    match [x, y]
        .into_iter()
        .find(|value| !(-MAX_MAGNITUDE..=MAX_MAGNITUDE).contains(value))
    {
        Some(value) => Err(PathError::Coordinate(value)),
        None => Ok(Point::new(x + 0.0, y + 0.0)),
    }
}
