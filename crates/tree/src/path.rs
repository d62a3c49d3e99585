//! Outlines made of lines and curves.

use std::fmt::Write;
use std::sync::Arc;

use lyon::math::{Point, point};
use lyon::path::Event;
use plyfold_geometry::Bounds;
use plyfold_geometry::glam::dvec2;

use crate::{MAX_MAGNITUDE, PathError};

/// Which points a path that crosses itself holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum FillRule {
    /// Those that it winds around.
    #[default]
    NonZero,
    /// Those that it winds around an odd number of times.
    EvenOdd,
}

/// An outline that never changes. Clones are cheap, equal, and share their tessellation.
#[derive(Clone, Debug)]
pub struct Path(Arc<Outline>);

#[derive(Debug)]
struct Outline {
    id: u64,
    events: lyon::path::Path,
    bounds: Bounds,
}

impl PartialEq for Path {
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

impl Path {
    /// The most segments that a path may have.
    pub const MAX_SEGMENTS: usize = 1_000_000;

    /// From a path built with lyon.
    pub fn new(events: lyon::path::Path) -> Result<Self, PathError> {
        if events.iter().nth(Self::MAX_SEGMENTS).is_some() {
            return Err(PathError::TooLong);
        }
        let mut bounds = Bounds::EMPTY;
        for event in &events {
            let (to, controls) = match event {
                Event::Quadratic { ctrl, to, .. } => (to, [ctrl; 2]),
                Event::Cubic {
                    ctrl1, ctrl2, to, ..
                } => (to, [ctrl1, ctrl2]),
                _ => (event.to(), [event.to(); 2]),
            };
            for at in [to, controls[0], controls[1]] {
                checked(at.x.into(), at.y.into())?;
                bounds = bounds.union(Bounds::around([dvec2(at.x.into(), at.y.into())]));
            }
        }
        Ok(Self(Arc::new(Outline {
            id: crate::unique(),
            events,
            bounds,
        })))
    }

    /// From SVG path data, such as `M0 0 H10 L5 8 Z`.
    pub fn from_svg(data: &str) -> Result<Self, PathError> {
        Self::new(crate::svg::parse(data)?)
    }

    /// SVG path data that reads back as the same outline.
    pub fn to_svg(&self) -> String {
        let mut data = String::new();
        for event in self.events() {
            let (verb, points) = match event {
                Event::Begin { at } => ('M', vec![at]),
                Event::Line { to, .. } => ('L', vec![to]),
                Event::Quadratic { ctrl, to, .. } => ('Q', vec![ctrl, to]),
                Event::Cubic {
                    ctrl1, ctrl2, to, ..
                } => ('C', vec![ctrl1, ctrl2, to]),
                Event::End { close: true, .. } => ('Z', vec![]),
                Event::End { close: false, .. } => continue,
            };
            data.push(verb);
            points
                .iter()
                .for_each(|at| _ = write!(data, " {} {}", at.x, at.y));
        }
        data
    }

    /// The lines and curves.
    pub fn events(&self) -> &lyon::path::Path {
        &self.0.events
    }

    /// The box around its points, control points included.
    pub fn bounds(&self) -> Bounds {
        self.0.bounds
    }

    /// A number that only its clones share.
    pub fn id(&self) -> u64 {
        self.0.id
    }
}

pub(crate) fn checked(x: f64, y: f64) -> Result<Point, PathError> {
    match [x, y]
        .into_iter()
        .find(|value| !(-MAX_MAGNITUDE..=MAX_MAGNITUDE).contains(value))
    {
        Some(value) => Err(PathError::Coordinate(value)),
        None => Ok(point(x as f32, y as f32)),
    }
}
