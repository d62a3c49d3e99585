//! The quads that cover a piece's pixels.

use plyfold_buffers::StagingBuffer;
use plyfold_cull::{Item, ItemClip, Piece, grid};
use plyfold_geometry::glam::{DVec2, DVec3, IVec4, Vec2, Vec4, Vec4Swizzles, dvec2};
use plyfold_geometry::{Bounds, HalfPlane, PixelRect, PixelVector, Polygon, area};
use plyfold_shaders::Features;

use super::paint::Painted;
use super::record::Record;
use super::{corners, edges, pair};
use crate::Instance;
use crate::meshes::Mesh;

/// How far beyond an edge a pixel's centre can be and still be covered, with room for the
/// rasteriser's rounding.
const FRINGE: f64 = 0.55;
/// Cutting off less than this many pixels is not worth another corner: the shader leaves them empty
/// anyway.
const SHALLOWEST_CUT: f64 = 3.0;
/// A piece of fewer pixels than this is sooner shaded whole than cut.
const SMALLEST_TO_CUT: u64 = 24 * 24;
/// A triangle that reaches further than this beyond its piece is cut down, since `f32` would
/// misplace its edges.
const GUARD_BAND: f64 = 4096.0;
/// A slanted sliver is covered in bands of this many rows rather than by its box.
const BAND: i32 = 16;

/// The fast path: the piece itself. Tells what more it asks of the shader.
pub(super) fn rect(
    item: &Item,
    pixels: PixelRect,
    offset: PixelVector,
    painted: &Painted,
    mut instance: Instance,
    instances: &mut StagingBuffer<Instance>,
) -> Features {
    let (whole, (scale, origin)) = (
        Bounds::from(pixels),
        item.to_view.to_scale_and_offset().unwrap_or_default(),
    );
    let outline = item.outline.map_or(whole, |outline| {
        item.to_view.map_bounds(outline).clamped_to(whole)
    });
    let mut features = if outline.round_in() == pixels {
        Features::empty()
    } else {
        Features::OUTLINE
    };
    let first_texel =
        (outline.min - origin) / scale + painted.to_patch + painted.to_page.as_dvec2();
    features.set(
        Features::FILTERED,
        painted.reads_beyond(first_texel, outline.size()),
    );
    instance.first = corners(outline.translated(grid::offset(offset)));
    instance.second = pair(first_texel, scale.recip());
    instance.pixels = edges(pixels.translate(offset));
    instance.features_and_page |= features.bits();
    instances.push(instance);
    features
}

/// The general path: what the item's edges and cuts leave of the piece, as a fan of quads. Tells
/// their area.
pub(super) fn quads(
    record: &Record<'_>,
    piece: &Piece,
    instance: Instance,
    instances: &mut StagingBuffer<Instance>,
) -> u64 {
    let Record {
        context,
        painted,
        offset,
        ..
    } = *record;
    let mut polygon = Polygon::from(Bounds::from(piece.pixels));
    if context.options.trim && area(&piece.pixels) >= SMALLEST_TO_CUT {
        trim(&mut polygon, record);
    }
    if polygon.is_empty() {
        return 0;
    }
    let corner = |index: usize| {
        polygon.points()[index.min(polygon.points().len() - 1)] + grid::offset(offset)
    };
    let pixels = [painted.to_page.x as i16, painted.to_page.y as i16, 0, 0];
    for next in (1..polygon.points().len() - 1).step_by(2) {
        let (first, second) = (
            pair(corner(0), corner(next)),
            pair(corner(next + 2), corner(next + 1)),
        );
        instances.push(Instance {
            first,
            second,
            pixels,
            ..instance
        });
    }
    (polygon.area() + 0.5) as u64
}

/// Cuts off the corners that lie well beyond the item's edges and cuts.
fn trim(polygon: &mut Polygon, record: &Record<'_>) {
    let (visible, item) = (record.context.visible, record.item);
    let mut cut = |side: HalfPlane| {
        let widened = HalfPlane(side.normalized().0 + DVec3::Z * FRINGE);
        if polygon
            .points()
            .iter()
            .any(|&corner| widened.distance(corner) < -SHALLOWEST_CUT)
        {
            polygon.clip([widened]);
        }
    };
    if let Some(from_view) = record
        .from_view
        .as_ref()
        .filter(|_| !item.to_view.preserves_axes())
    {
        let to_view = from_view.matrix().transpose();
        let range = item.range.filter(|_| item.period.is_none());
        // Whichever of the outline and the range is nearer on each side; a range has no end at the
        // outline.
        let shape = [item.outline, range]
            .into_iter()
            .flatten()
            .reduce(|outline, range| outline.clamped_to(range));
        shape
            .into_iter()
            .flat_map(HalfPlane::sides_of)
            .for_each(|side| cut(HalfPlane(to_view * side.0)));
    }
    for clip in visible.clips.iter(item.style.clips) {
        if let ItemClip::Cut(side) = clip {
            cut(*side);
        }
    }
}

/// An instance for each triangle of a path that touches the piece. Tells their area.
pub(super) fn triangles(
    mesh: &Mesh,
    record: &Record<'_>,
    pixels: PixelRect,
    instance: Instance,
    instances: &mut StagingBuffer<Instance>,
) -> u64 {
    let Record {
        context,
        item,
        offset,
        ..
    } = *record;
    let (guard, mut shaded) = (Bounds::from(pixels).inflated(DVec2::splat(GUARD_BAND)), 0);
    // Widths of whole 255ths make the shares of a triangle's edges add up exactly.
    let snapped = |point: DVec2| dvec2((point.x * 255.0).round() / 255.0, point.y);
    for indices in mesh.indices.as_chunks::<3>().0 {
        let vertex = |&index: &u32| DVec2::from(mesh.vertices[index as usize].to_f64().to_array());
        let mut polygon = item
            .to_view
            .map_polygon(&indices.iter().map(vertex).collect());
        if !polygon.bounds().touches(pixels.into()) {
            continue;
        }
        polygon.clip(HalfPlane::sides_of(guard));
        for next in 2..polygon.points().len() {
            let triangle: Polygon = [0, next - 1, next]
                .into_iter()
                .map(|index| snapped(polygon.points()[index]))
                .collect();
            let [a, b, c] = [0, 1, 2].map(|index| triangle.points()[index] + grid::offset(offset));
            cover(&triangle, pixels, context.options.trim, |part| {
                let pixels = edges(part.translate(offset));
                instances.push(Instance {
                    first: pair(a, b),
                    second: pair(c, c),
                    pixels,
                    ..instance
                });
                shaded += area(&part);
            });
        }
    }
    shaded
}

fn cover(triangle: &Polygon, limit: PixelRect, may_trim: bool, mut found: impl FnMut(PixelRect)) {
    let Some(all) = triangle.bounds().round_out().intersection(&limit) else {
        return;
    };
    if !may_trim
        || all.width().min(all.height()) <= 2 * BAND
        || area(&all) as f64 <= 4.0 * triangle.area()
    {
        return found(all);
    }
    for top in all.y_range().step_by(BAND as usize) {
        let band = plyfold_geometry::rect(all.min.x, top, all.width(), BAND.min(all.max.y - top));
        let mut part = triangle.clone();
        part.clip(HalfPlane::sides_of(band.into()));
        part.bounds()
            .round_out()
            .intersection(&band)
            .into_iter()
            .for_each(&mut found);
    }
}

/// The pixels that an outline of a run covers within `limit`, rounded as the vertex shader does.
#[inline]
pub(super) fn placed(outline: Vec4, scale: Vec4, corner: Vec4, limit: Vec4) -> IVec4 {
    // Within the limit nothing is negative, so a cast rounds down.
    const OUTWARD: Vec4 = Vec4::new(
        1.0 / 2048.0,
        1.0 / 2048.0,
        1.0 - 1.0 / 2048.0,
        1.0 - 1.0 / 2048.0,
    );
    (outline * scale + (corner + OUTWARD))
        .max(limit.xyxy())
        .min(limit.zwzw())
        .as_ivec4()
}

/// How many of a run's outlines show within `limit`, and the pixels that they cover there.
pub(super) fn placed_area(outlines: &[Vec4], scale: Vec4, corner: Vec4, limit: Vec4) -> (u64, u64) {
    outlines.iter().fold((0, 0), |(count, pixels), &outline| {
        let covered = placed(outline, scale, corner, limit);
        let area = ((covered.z - covered.x) * (covered.w - covered.y)).max(0) as u64;
        (count + u64::from(area > 0), pixels + area)
    })
}

/// The corners that the vertex shader gives an instance, in order.
pub(super) fn corners_of(instance: &Instance) -> [Vec2; 4] {
    let (first, second) = (Vec4::from(instance.first), Vec4::from(instance.second));
    match instance.features_and_page & Features::GENERAL.bits() {
        0 => around(instance.pixels.map(f32::from).into()),
        _ => [first.xy(), first.zw(), second.zw(), second.xy()],
    }
}

pub(super) fn around(edges: Vec4) -> [Vec2; 4] {
    [edges.xy(), edges.zy(), edges.zw(), edges.xw()]
}
