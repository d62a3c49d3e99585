//! Geometry in the narrow numbers that the GPU takes.

use plyfold_geometry::Bounds;
use plyfold_geometry::euclid::Box2D;
use plyfold_geometry::glam::DVec2;

pub(super) fn point(point: DVec2) -> [f32; 2] {
    point.as_vec2().into()
}

/// Left, top, right and bottom.
pub(super) fn edges(bounds: Bounds) -> [f32; 4] {
    [bounds.min.x, bounds.min.y, bounds.max.x, bounds.max.y].map(|edge| edge as f32)
}

/// The same, of pixels or texels on a page.
pub(super) fn whole_edges<Space>(rect: Box2D<i32, Space>) -> [i16; 4] {
    [rect.min.x, rect.min.y, rect.max.x, rect.max.y].map(|edge| edge as i16)
}
