//! An outline as straight edges. Rasters and tables are made of the same ones, so that they give
//! the same pixels.

use plyfold_geometry::Bounds;
use plyfold_geometry::glam::{DVec2, U16Vec2};
use plyfold_tree::Path;
use plyfold_tree::lyon::math::Transform;
use plyfold_tree::lyon::path::iterator::PathIterator;
use plyfold_tree::lyon::path::{Event, PathEvent};

use crate::Level;
use crate::overlaps::{outer_edges, rounded};

/// How far an edge may be from its curve, in pixels.
const TOLERANCE: f64 = 1.0 / 32.0;
/// Joining overlaps can take time by the square of the edges, so an outline with more keeps them.
const MOST_TO_JOIN: usize = 2048;
/// The number that stands for the far side of the glyph's box.
pub(crate) const FAR_SIDE: f64 = u16::MAX as f64;

#[derive(Clone)]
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
        let scale = FAR_SIDE / bounds.size();
        let [x, y] = scale.as_vec2().to_array();
        let corner = (-bounds.min * scale).as_vec2().to_array();
        let into_box = Transform::scale(x, y).then_translate(corner.into());
        let lines = outline.events().iter().flattened(tolerance as f32);
        let lines: Vec<_> = lines.transformed(&into_box).collect();

        let can_join = lines.len() <= MOST_TO_JOIN;
        let joined = can_join.then(|| outer_edges(&lines)).flatten();
        // Joined edges are in no order, so they must be too few to need coarsening.
        let joined = joined.filter(|edges| edges.len() <= 4 * MOST_TO_JOIN);
        let mut list = joined.unwrap_or_else(|| lines.iter().filter_map(edge_of).collect());
        list.retain(|[tail, head]| tail.y != head.y);
        Some(Self { bounds, list })
    }

    /// One end of an edge, in ems.
    pub(crate) fn in_ems(&self, end: U16Vec2) -> DVec2 {
        self.bounds.min + end.as_dvec2() / FAR_SIDE * self.bounds.size()
    }

    /// Keeps about every other corner, for an outline that has too many. Its edges are still in the
    /// order of its contours.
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

fn edge_of(line: &PathEvent) -> Option<[U16Vec2; 2]> {
    match *line {
        Event::Line { from, to } => Some([from, to].map(rounded)),
        Event::End { last, first, .. } => Some([last, first].map(rounded)),
        _ => None,
    }
}
