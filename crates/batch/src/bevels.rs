//! Parts a stroke where it turns too sharply for a mitre. lyon would join the two inner sides where
//! they meet, even beyond the end of a segment, which tapers that segment to a point.

use lyon::math::{Point, Vector};
use lyon::path::PathEvent;
use plyfold_tree::{Path, Stroke};

/// A path without such turns, and the triangles that fill its gaps.
#[derive(Default)]
pub(crate) struct Parted {
    pub(crate) events: Vec<PathEvent>,
    pub(crate) bevels: Vec<[Point; 3]>,
}

/// A line or a curve, with its direction at each end.
struct Segment {
    event: PathEvent,
    start: Vector,
    end: Vector,
}

impl Segment {
    /// Unless it has no length.
    fn new(event: PathEvent) -> Option<Self> {
        let [from, first, second, to] = match event {
            PathEvent::Quadratic { from, ctrl, to } => [from, ctrl, ctrl, to],
            PathEvent::Cubic {
                from,
                ctrl1,
                ctrl2,
                to,
            } => [from, ctrl1, ctrl2, to],
            _ => [event.from(), event.from(), event.to(), event.to()],
        };
        let start = [first, second, to]
            .into_iter()
            .find_map(|point| (point - from).try_normalize())?;
        let end = [second, first, from]
            .into_iter()
            .find_map(|point| (to - point).try_normalize())?;
        Some(Self { event, start, end })
    }

    fn mitres_with(&self, next: &Self) -> bool {
        f64::from(1.0 + self.end.dot(next.start)) >= 2.0 / Stroke::MITER_LIMIT.powi(2)
    }
}

impl Parted {
    pub(crate) fn new(path: &Path, width: f32) -> Self {
        let (mut parted, mut segments) = (Self::default(), Vec::new());
        for event in path.events() {
            match event {
                PathEvent::End { last, first, close } => {
                    segments.extend(
                        Segment::new(PathEvent::Line {
                            from: last,
                            to: first,
                        })
                        .filter(|_| close),
                    );
                    parted.add_subpath(&mut segments, close, width);
                    segments.clear();
                }
                _ => segments.extend(Segment::new(event)),
            }
        }
        parted
    }

    fn add_subpath(&mut self, segments: &mut [Segment], is_closed: bool, width: f32) {
        let (count, mut last_bevel) = (segments.len(), None);
        for next in 1..count + usize::from(is_closed) {
            let (before, after) = (&segments[next - 1], &segments[next % count]);
            if !before.mitres_with(after) {
                let (at, outward) = (
                    before.event.to(),
                    (width / 2.0).copysign(before.end.cross(after.start)),
                );
                let corner = |along: Vector| at + Vector::new(along.y, -along.x) * outward;
                self.bevels
                    .push([at, corner(before.end), corner(after.start)]);
                last_bevel = Some(next);
            }
        }
        // A loop that is parted starts there, so that the join at its own start stays.
        segments.rotate_left(last_bevel.filter(|_| is_closed).unwrap_or(0));
        for part in segments.chunk_by(Segment::mitres_with) {
            let (first, last) = (part[0].event.from(), part[part.len() - 1].event.to());
            self.events.push(PathEvent::Begin { at: first });
            self.events.extend(part.iter().map(|segment| segment.event));
            self.events.push(PathEvent::End {
                last,
                first,
                close: is_closed && last_bevel.is_none(),
            });
        }
    }
}
