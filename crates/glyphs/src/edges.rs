//! An outline as straight edges. Rasters and tables are made of the same ones, so that they give
//! the same pixels.

use plyfold_geometry::Bounds;
use plyfold_geometry::glam::{DVec2, U16Vec2, dvec2};
use plyfold_tree::Path;
use plyfold_tree::lyon::math::Point;
use plyfold_tree::lyon::path::Event;
use plyfold_tree::lyon::path::iterator::PathIterator;

use crate::Level;

/// How far an edge may be from its curve, in pixels.
const TOLERANCE: f64 = 1.0 / 32.0;
/// The number that stands for the far side of the glyph's box.
pub(crate) const FAR_SIDE: f64 = u16::MAX as f64;

pub(crate) struct Edges {
    /// The glyph's box, in ems.
    pub(crate) bounds: Bounds,
    /// The tail and the head of each, from 0 to [`FAR_SIDE`] across that box. Level edges enclose
    /// no area, and are left out.
    pub(crate) list: Vec<[U16Vec2; 2]>,
}

impl Edges {
    /// Smooth enough for an em of `level`, unless the outline has no area.
    pub(crate) fn of(outline: &Path, level: Level) -> Option<Self> {
        let bounds = Some(outline.bounds()).filter(|it| it.area().is_normal())?;
        // Nothing finer than the numbers of an edge is of use.
        let finest = bounds.size().max_element() / FAR_SIDE / 4.0;
        let tolerance = (TOLERANCE / level.of_outline().pixels()).max(finest);
        let in_box = |point: Point| {
            let share = (dvec2(point.x.into(), point.y.into()) - bounds.min) / bounds.size();
            (share * FAR_SIDE + 0.5).as_u16vec2()
        };
        let events = outline.events().iter().flattened(tolerance as f32);
        let lines = events.filter_map(|event| match event {
            Event::Line { from, to } => Some([from, to].map(in_box)),
            Event::End { last, first, .. } => Some([last, first].map(in_box)),
            _ => None,
        });
        let list = lines.filter(|[tail, head]| tail.y != head.y).collect();
        Some(Self { bounds, list })
    }

    /// One end of an edge, in ems.
    pub(crate) fn in_ems(&self, end: U16Vec2) -> DVec2 {
        self.bounds.min + end.as_dvec2() / FAR_SIDE * self.bounds.size()
    }

    /// Keeps about every other corner, for an outline that has too many.
    pub(crate) fn coarsen(&mut self) {
        let mut joined: Vec<[U16Vec2; 2]> = Vec::with_capacity(self.list.len() / 2);
        let mut can_join = false;
        for &[tail, head] in &self.list {
            match joined.last_mut() {
                Some(last) if can_join && last[1].y == tail.y => {
                    last[1] = head;
                    can_join = false;
                }
                _ => {
                    joined.push([tail, head]);
                    can_join = true;
                }
            }
        }
        joined.retain(|[tail, head]| tail.y != head.y);
        self.list = joined;
    }
}
