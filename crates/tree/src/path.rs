//! Outlines made of lines and curves.

use std::fmt::Write;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::{Arc, OnceLock};

use lyon::path::Event;
use plyfold_geometry::{Bounds, Vector};

use crate::outline::{MAX_VERBS, Outline, Point};
use crate::{PathError, PathEvent};

/// Which points a path that crosses itself holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum FillRule {
    /// Those that it winds around.
    #[default]
    NonZero,
    /// Those that it winds around an odd number of times.
    EvenOdd,
}

/// An outline that never changes, with `f64` points. Clones are cheap.
///
/// Paths with the same points are equal, and share the work of drawing them.
#[derive(Clone, Debug)]
pub struct Path(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    id: u64,
    /// Of `outline`.
    hash: u64,
    outline: Outline,
    bounds: Bounds,
    segment_count: usize,
    /// `outline` in `f32`, once it has been asked for.
    rounded: OnceLock<lyon::path::Path>,
}

impl PartialEq for Path {
    fn eq(&self, other: &Self) -> bool {
        let (own, other) = (&*self.0, &*other.0);
        own.id == other.id || (own.hash == other.hash && own.outline == other.outline)
    }
}

impl Eq for Path {}

impl Hash for Path {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.0.hash);
    }
}

impl Path {
    /// The most segments that a path may have. The start and the end of a subpath count as one each.
    pub const MAX_SEGMENTS: usize = MAX_VERBS;

    /// From a path built with lyon.
    pub fn new(events: lyon::path::Path) -> Result<Self, PathError> {
        let precise = events.iter().map(|event| mapped(event, |at| at.to_f64()));
        let path = Self::from_precise_events(precise)?;
        // It may have custom attributes, which `events` gives back.
        path.0.rounded.get_or_init(|| events);
        Ok(path)
    }

    /// From lines and curves with `f64` points, which keep a shape far from the origin.
    ///
    /// A segment starts where the one before it ended. Where no subpath is open, it begins one.
    pub fn from_precise_events(
        events: impl IntoIterator<Item = PathEvent>,
    ) -> Result<Self, PathError> {
        let mut outline = Outline::default();
        for event in events {
            match event {
                Event::Begin { at } => outline.begin(at),
                Event::Line { from, to } => outline.segment(from, &[to]),
                Event::Quadratic { from, ctrl, to } => outline.segment(from, &[ctrl, to]),
                Event::Cubic {
                    from,
                    ctrl1,
                    ctrl2,
                    to,
                } => outline.segment(from, &[ctrl1, ctrl2, to]),
                Event::End { close, .. } => outline.end(close),
            }?;
        }
        outline.finished().map(Self::of)
    }

    /// From SVG path data, such as `M0 0 H10 L5 8 Z`.
    pub fn from_svg(data: &str) -> Result<Self, PathError> {
        crate::svg::parse(data).map(Self::of)
    }

    /// The same outline, moved.
    pub fn translated(&self, offset: Vector) -> Result<Self, PathError> {
        let moved = |event| mapped(event, |at: Point| at + offset.to_untyped());
        Self::from_precise_events(self.precise_events().map(moved))
    }

    fn of(outline: Outline) -> Self {
        Self(Arc::new(Shared {
            id: crate::unique(),
            hash: foldhash::quality::FixedState::default().hash_one(&outline),
            bounds: outline.bounds(),
            segment_count: outline.segment_count(),
            outline,
            rounded: OnceLock::new(),
        }))
    }

    /// SVG path data that reads back as the same outline.
    pub fn to_svg(&self) -> String {
        let mut data = String::new();
        for event in self.precise_events() {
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
    pub fn precise_events(&self) -> impl Iterator<Item = PathEvent> + Clone + '_ {
        self.0.outline.events()
    }

    /// The lines and curves, rounded to `f32`.
    pub fn events(&self) -> &lyon::path::Path {
        self.0.rounded.get_or_init(|| {
            let mut builder = lyon::path::Path::builder();
            for event in self.precise_events() {
                builder.path_event(mapped(event, Point::to_f32));
            }
            builder.build()
        })
    }

    /// How many lines and curves it has, with those that close its subpaths.
    pub fn segment_count(&self) -> usize {
        self.0.segment_count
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

fn mapped<A, B>(event: Event<A, A>, map: impl Fn(A) -> B) -> Event<B, B> {
    match event {
        Event::Begin { at } => Event::Begin { at: map(at) },
        Event::Line { from, to } => Event::Line {
            from: map(from),
            to: map(to),
        },
        Event::Quadratic { from, ctrl, to } => Event::Quadratic {
            from: map(from),
            ctrl: map(ctrl),
            to: map(to),
        },
        Event::Cubic {
            from,
            ctrl1,
            ctrl2,
            to,
        } => Event::Cubic {
            from: map(from),
            ctrl1: map(ctrl1),
            ctrl2: map(ctrl2),
            to: map(to),
        },
        Event::End { last, first, close } => Event::End {
            last: map(last),
            first: map(first),
            close,
        },
    }
}
