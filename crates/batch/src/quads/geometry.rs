//! The quads that cover a piece's pixels.
//!
//! The fragment shader works out each pixel's coverage, so a quad need only *contain* the pixels of
//! its item. A tighter one saves shading, and never changes the picture.

use plyfold_cull::{ItemClip, grid};
use plyfold_geometry::glam::{DVec2, DVec3, Vec2, Vec4, Vec4Swizzles, dvec2};
use plyfold_geometry::{Bounds, HalfPlane, Polygon, area};
use plyfold_shaders::{Features, SlantedQuad, UprightQuad};

use super::narrow::{edges, point, whole_edges};
use super::record::PaintedPiece;
use crate::instance::Template;
use crate::{Instance, Shape};

/// How far beyond an edge a pixel's centre can be and still be covered, with room for the
/// rasteriser's rounding.
const FRINGE: f64 = 0.55;
/// Cutting off less than this many pixels is not worth another corner: the shader leaves them empty
/// anyway.
const SHALLOWEST_CUT: f64 = 3.0;
/// A piece of fewer pixels than this is sooner shaded whole than cut.
const SMALLEST_TO_CUT: u64 = 24 * 24;

/// What the instances of a piece turned out to take.
#[derive(Default)]
pub(super) struct Cover {
    /// Their area.
    pub(super) pixels: u64,
    /// What they ask of the shader beyond the piece's own features.
    pub(super) features: Features,
}

/// The fast path: one instance for the piece itself.
pub(super) fn upright(
    piece: &PaintedPiece<'_>,
    template: Template,
    instances: &mut Vec<Instance>,
) -> Cover {
    let PaintedPiece { item, painted, .. } = piece;
    let pixels = piece.piece.pixels;
    let outline = match item.outline {
        Some(outline) => item.to_view.map_bounds(outline).clamped_to(pixels.into()),
        None => pixels.into(),
    };
    let (scale, origin) = item.to_view.to_scale_and_offset().unwrap_or_default();
    let first_texel = painted.on_page((outline.min - origin) / scale);

    let mut features = Features::empty();
    features.set(Features::OUTLINE, outline.round_in() != pixels);
    features.set(
        Features::FILTERED,
        painted.reads_beyond(first_texel, outline.size()),
    );
    let template = Template {
        features: template.features | features,
        ..template
    };
    instances.push(template.with_shape(Shape::Upright(UprightQuad {
        outline: edges(outline.translated(grid::offset(piece.to_page))),
        first_texel: point(first_texel),
        texel_step: point(scale.recip()),
        pixels: whole_edges(pixels.translate(piece.to_page)),
    })));
    Cover {
        pixels: area(&pixels),
        features,
    }
}

/// One instance for a strip of a path, which has a texel for each pixel.
pub(super) fn strip(
    piece: &PaintedPiece<'_>,
    template: Template,
    instances: &mut Vec<Instance>,
) -> Cover {
    let pixels = piece.piece.pixels.translate(piece.to_page);
    let [x, y] = piece.piece.texel.map(f64::from);
    instances.push(template.with_shape(Shape::Upright(UprightQuad {
        outline: edges(pixels.into()),
        first_texel: point(piece.painted.on_page(dvec2(x, y))),
        texel_step: [1.0; 2],
        pixels: whole_edges(pixels),
    })));
    Cover {
        pixels: area(&pixels),
        features: Features::empty(),
    }
}

/// The general path: what the item's edges and cuts leave of the piece, as a fan of quads.
pub(super) fn slanted(
    piece: &PaintedPiece<'_>,
    template: Template,
    instances: &mut Vec<Instance>,
) -> Cover {
    let pixels = piece.piece.pixels;
    let mut polygon = Polygon::from(Bounds::from(pixels));
    if piece.context.options.trim && area(&pixels) >= SMALLEST_TO_CUT {
        trim(&mut polygon, piece);
    }
    if polygon.is_empty() {
        return Cover::default();
    }
    let points = polygon.points();
    let last = points.len() - 1;
    let corner = |index: usize| point(points[index.min(last)] + grid::offset(piece.to_page));
    for next in (1..last).step_by(2) {
        instances.push(template.with_shape(Shape::Slanted(SlantedQuad {
            corners: [0, next, next + 2, next + 1].map(corner),
            patch_corner: piece.painted.patch_corner.to_array().map(|at| at as i16),
        })));
    }
    Cover {
        pixels: (polygon.area() + 0.5) as u64,
        features: Features::empty(),
    }
}

/// Cuts off the corners that lie well beyond the item's edges and cuts.
fn trim(polygon: &mut Polygon, piece: &PaintedPiece<'_>) {
    let item = piece.item;
    let mut cut = |side: HalfPlane| {
        let widened = HalfPlane(side.normalized().0 + DVec3::Z * FRINGE);
        let is_far_out = |&corner: &DVec2| widened.distance(corner) < -SHALLOWEST_CUT;
        if polygon.points().iter().any(is_far_out) {
            polygon.clip([widened]);
        }
    };
    if let Some(from_view) = &piece.from_view
        && !item.to_view.preserves_axes()
    {
        let side_to_view = from_view.matrix().transpose();
        // Whichever of the outline and the range is nearer on each side; a range has no end at the
        // outline.
        let shape = match (item.outline, item.range.filter(|_| item.period.is_none())) {
            (Some(outline), Some(range)) => Some(outline.clamped_to(range)),
            (outline, range) => outline.or(range),
        };
        for side in shape.into_iter().flat_map(HalfPlane::sides_of) {
            cut(HalfPlane(side_to_view * side.0));
        }
    }
    for clip in piece.context.visible.clips.iter(item.style.clips) {
        if let ItemClip::Cut(side, _) = clip {
            cut(*side);
        }
    }
}

/// The corners of a rectangle, in order around it.
pub(crate) fn around(edges: Vec4) -> [Vec2; 4] {
    [edges.xy(), edges.zy(), edges.zw(), edges.xw()]
}
