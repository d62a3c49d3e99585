//! Joins contours that overlap, as those of strokes and of variable fonts do.
//!
//! Coverage is a sum of areas. Where two contours cover the same part of a pixel, that would count
//! twice, and the joints of letters would be too dark. So the outline is cut into triangles by its
//! fill rule, and only the sides that no two of them share are kept.

use plyfold_geometry::glam::{U16Vec2, Vec2};
use plyfold_tree::FillRule;
use plyfold_tree::lyon::math::Point;
use plyfold_tree::lyon::path::PathEvent;
use plyfold_tree::lyon::tessellation::geometry_builder::Positions;
use plyfold_tree::lyon::tessellation::{
    BuffersBuilder, FillOptions, FillTessellator, VertexBuffers,
};

/// The edges around what `lines` enclose, all turning the same way. Their ends must be within the
/// range of `u16`.
pub(super) fn outer_edges(lines: &[PathEvent], rule: FillRule) -> Option<Vec<[U16Vec2; 2]>> {
    let mut mesh = VertexBuffers::<Point, u32>::new();
    let mut output = BuffersBuilder::new(&mut mesh, Positions);
    let options = match rule {
        FillRule::NonZero => FillOptions::non_zero(),
        FillRule::EvenOdd => FillOptions::even_odd(),
    };
    FillTessellator::new()
        .tessellate(lines.iter().copied(), &options, &mut output)
        .ok()?;

    // Each side of each triangle, by its lower corner and its higher, with 1 if it runs that way.
    let mut sides = Vec::with_capacity(mesh.indices.len());
    for &[a, b, c] in mesh.indices.as_chunks().0 {
        let [first, second, third] = [a, b, c].map(|it| mesh.vertices[it as usize].to_f64());
        let area = (second - first).cross(third - first);
        let turn = i32::from(area > 0.0) - i32::from(area < 0.0);
        for [tail, head] in [[a, b], [b, c], [c, a]] {
            let way = if tail < head { turn } else { -turn };
            sides.push(([tail.min(head), tail.max(head)], way));
        }
    }
    sides.sort_unstable();

    let mut edges = Vec::new();
    for same in sides.chunk_by(|one, other| one.0 == other.0) {
        let sum: i32 = same.iter().map(|(_, way)| way).sum();
        let [low, high] = same[0].0.map(|it| rounded(mesh.vertices[it as usize]));
        let edge = if sum > 0 { [low, high] } else { [high, low] };
        edges.extend(std::iter::repeat_n(edge, sum.unsigned_abs() as usize));
    }
    Some(edges)
}

/// Whether the edges wind once around all that they enclose, as far as it could show. Where many
/// outlines nearly coincide, lyon's triangles sometimes overlap.
pub(super) fn wind_once(edges: &[[U16Vec2; 2]]) -> bool {
    /// A sliver that is no wider or higher is under 1/255 of a pixel of the largest table.
    const UNSEEN: f32 = 4.0;
    let mut heights: Vec<_> = edges.as_flattened().iter().map(|end| end.y).collect();
    heights.sort_unstable();
    let mut crossings = Vec::new();
    let bands = heights
        .array_windows()
        .map(|band: &[u16; 2]| band.map(f32::from));
    bands
        .filter(|[top, bottom]| bottom - top > UNSEEN)
        .all(|[top, bottom]| {
            let y = top.midpoint(bottom);
            crossings.clear();
            for [tail, head] in edges.iter().map(|ends| ends.map(|end| end.as_vec2())) {
                if (tail.y < y) != (head.y < y) {
                    let x = tail.x + (y - tail.y) / (head.y - tail.y) * (head.x - tail.x);
                    crossings.push((x, if tail.y < y { -1 } else { 1 }));
                }
            }
            crossings.sort_unstable_by(|one, other| one.0.total_cmp(&other.0));
            let mut winding = 0;
            crossings.array_windows().all(|[(left, way), (right, _)]| {
                winding += way;
                matches!(winding, 0 | 1) || right - left <= UNSEEN
            })
        })
}

pub(super) fn rounded(at: Point) -> U16Vec2 {
    (Vec2::from(at.to_array()) + 0.5).as_u16vec2()
}
