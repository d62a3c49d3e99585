//! An outline as straight edges. Rasters and tables are made of the same ones, so that they give
//! the same pixels.

use plyfold_geometry::Bounds;
use plyfold_geometry::glam::{DVec2, U16Vec2};
use plyfold_tree::lyon::math::Transform;
use plyfold_tree::lyon::path::iterator::PathIterator;
use plyfold_tree::lyon::path::{Event, PathEvent};
use plyfold_tree::{FillRule, Path};

use super::overlaps::{outer_edges, rounded};

/// Joining overlaps can take time by the square of the edges, so an outline with more keeps them.
const MOST_TO_JOIN: usize = 2048;
/// The number that stands for the far side of the box.
pub(super) const FAR_SIDE: f64 = u16::MAX as f64;

/// The edges around an area, in no order.
#[derive(Clone, Debug)]
pub struct Edges {
    /// The box around them.
    pub bounds: Bounds,
    /// The tail and the head of each, from 0 to [`FAR_SIDE`] across that box. Level edges enclose
    /// no area, and are left out.
    pub(super) list: Vec<[U16Vec2; 2]>,
}

impl Edges {
    /// Those of a glyph, unless it has no area. None is further from its curve than `tolerance`.
    pub fn of_glyph(outline: &Path, tolerance: f64) -> Option<Self> {
        let bounds = Some(outline.bounds()).filter(|it| it.area().is_normal())?;
        // Nothing finer than the numbers of an edge is of use.
        let finest = bounds.size().max_element() / FAR_SIDE / 4.0;
        let tolerance = tolerance.max(finest);
        let scale = FAR_SIDE / bounds.size();
        let [x, y] = scale.as_vec2().to_array();
        let corner = (-bounds.min * scale).as_vec2().to_array();
        let into_box = Transform::scale(x, y).then_translate(corner.into());
        let lines = outline.events().iter().flattened(tolerance as f32);
        let lines: Vec<_> = lines.transformed(&into_box).collect();

        let can_join = lines.len() <= MOST_TO_JOIN;
        let joined = can_join
            .then(|| outer_edges(&lines, FillRule::NonZero))
            .flatten();
        // Joined edges are in no order, so they must be too few to need coarsening.
        let joined = joined.filter(|edges| edges.len() <= 4 * MOST_TO_JOIN);
        let mut list = joined.unwrap_or_else(|| lines.iter().filter_map(edge_of).collect());
        list.retain(|[tail, head]| tail.y != head.y);
        Some(Self { bounds, list })
    }

    /// The tail and the head of each.
    pub fn iter(&self) -> impl Iterator<Item = [DVec2; 2]> {
        let unit = self.bounds.size() / FAR_SIDE;
        let place = move |end: U16Vec2| self.bounds.min + end.as_dvec2() * unit;
        self.list.iter().map(move |ends| ends.map(place))
    }

    /// Keeps about every other corner, for an outline that has too many. Its edges are still in the
    /// order of its contours.
    pub(super) fn coarsen(&mut self) {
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
