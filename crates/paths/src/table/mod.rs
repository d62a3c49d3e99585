//! Small shapes as tables of edges.
//!
//! The shader sums a table's edges for each pixel, as it does for large text. So a marker is one
//! quad at any size and place, and a zoom over thousands makes and uploads nothing. A sum is right
//! only if no parts overlap, and joining them takes time by the square of the edges. That is why
//! only simple shapes have a table.

mod edges;
mod layout;
mod overlaps;

use plyfold_geometry::glam::{DVec2, U16Vec2};
use plyfold_geometry::{Bounds, Homography, TexelRect};
use plyfold_tree::lyon::math::point;
use plyfold_tree::lyon::path::{PathEvent, Polygon};
use plyfold_tree::{FillRule, ImageId, Path};

pub use self::edges::Edges;
use self::edges::FAR_SIDE;
pub use self::layout::{OUTLINE_SIDE, table_of};
use crate::Shape;
use crate::outline::{Outliner, Sight};

/// The most segments of a path with a table, and the most corners of its outline.
const MOST_SEGMENTS: usize = 64;
const MOST_CORNERS: usize = 384;
/// The most edges that joining its overlaps may leave.
const MOST_EDGES: usize = 512;

/// The table of one shape.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Table {
    /// Its image. Shapes that differ only in size and place have the same.
    pub image: ImageId,
    /// All texels of that.
    pub texels: TexelRect,
    /// The box that the square of [`OUTLINE_SIDE`] stands for, in the shape's space.
    pub place: Bounds,
}

impl Table {
    /// Up to this many pixels across and down, the box of a shape is small enough.
    pub const LARGEST: f64 = 64.0;

    /// Whether a shape is simple enough that it may have one.
    pub fn may_be_for(path: &Path) -> bool {
        path.segment_count() <= MOST_SEGMENTS
    }

    /// Whether the table of a shape with a box of this size gives its coverage under a map. The
    /// shader takes a pixel for a rectangle along the shape's axes.
    pub fn suits(size: DVec2, to_view: &Homography) -> bool {
        let scale = to_view.to_scale_and_offset();
        scale.is_some_and(|(scale, _)| (size * scale.abs()).max_element() <= Self::LARGEST)
    }
}

/// An outline whatever its size and place: its corners run from 0 to [`FAR_SIDE`] across its box.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Figure {
    polygons: Vec<Vec<U16Vec2>>,
    rule: FillRule,
}

impl Figure {
    /// With its box, unless the shape has no area or too many corners.
    pub(crate) fn of(shape: &Shape, outliner: &mut Outliner) -> Option<(Self, Bounds)> {
        let square = |side| Bounds::around([DVec2::ZERO, DVec2::splat(side)]);
        let (bounds, largest) = (shape.bounds(), square(Table::LARGEST));
        if !bounds.area().is_normal() {
            return None;
        }
        let to_pixels = Homography::stretching(bounds, largest);
        let sight = Sight::new(to_pixels, largest.inflated(DVec2::ONE));
        let polygons = outliner.outline(shape, &sight);
        let place = Bounds::around(polygons.corners().iter().copied());
        if polygons.corners().len() > MOST_CORNERS || !place.area().is_normal() {
            return None;
        }
        let scale = FAR_SIDE / place.size();
        // Not quite a half, so that the middle of a box is no tie, which noise would decide.
        let rounded = |corner: &DVec2| ((*corner - place.min) * scale + 0.499).as_u16vec2();
        let polygons = polygons.iter().map(|it| it.iter().map(rounded).collect());
        let figure = Self {
            polygons: polygons.collect(),
            rule: shape.rule(),
        };
        Some((figure, place))
    }

    /// Its edges within the unit square, unless they are too many or still overlap.
    pub(crate) fn edges(&self) -> Option<Edges> {
        let mut lines: Vec<PathEvent> = Vec::new();
        for corners in &self.polygons {
            let points = corners.iter().map(|it| point(it.x.into(), it.y.into()));
            let polygon = Polygon {
                points: &points.collect::<Vec<_>>(),
                closed: true,
            };
            lines.extend(polygon.path_events());
        }
        let mut list = overlaps::outer_edges(&lines, self.rule)?;
        list.retain(|[tail, head]| tail.y != head.y);
        let bounds = Bounds::around([DVec2::ZERO, DVec2::ONE]);
        let is_fit = list.len() <= MOST_EDGES && overlaps::wind_once(&list);
        is_fit.then_some(Edges { bounds, list })
    }
}
