//! The records of boxes and of their shadows.

use std::f64::consts::FRAC_PI_4;

use plyfold_cull::{BoxPaint, BoxShadowPaint, ShadowPlace};
use plyfold_geometry::glam::{DVec2, dvec2};
use plyfold_geometry::{Bounds, RoundedRect};
use plyfold_shaders::records::{self, BoxShadow, PixelMap, StyledBox};
use plyfold_tree::BorderStyle;

use super::narrow::{color, point, rounded};

/// From the left, clockwise, as the edges of a rectangle are. A border's sides start at the top.
const SIDES: [usize; 4] = [3, 0, 1, 2];

/// `map` leads to the item's space, counted from `base`.
pub(super) fn styled_box(paint: &BoxPaint, map: PixelMap, base: DVec2) -> StyledBox {
    let sides = SIDES.map(|side| paint.border[side]);
    StyledBox {
        outer: shape(&paint.outer, base),
        inner: shape(&paint.inner, base),
        colors: sides.map(|side| color(side.color)),
        periods: periods(paint),
        map,
        is_dotted: sides.map(|side| (side.style == BorderStyle::Dotted).into()),
        fill: color(paint.fill),
    }
}

pub(super) fn box_shadow(paint: &BoxShadowPaint, map: PixelMap, base: DVec2) -> BoxShadow {
    let place = match paint.place {
        ShadowPlace::Outside => records::ShadowPlace::Outside,
        ShadowPlace::Under => records::ShadowPlace::Under,
        ShadowPlace::Inset => records::ShadowPlace::Inset,
    };
    BoxShadow {
        shape: shape(&paint.shape, base),
        edge: shape(&paint.edge, base),
        map,
        sigma: point(paint.sigma),
        place: place as u32,
    }
}

fn shape(shape: &RoundedRect, base: DVec2) -> records::Rounded {
    rounded(
        Bounds::from(shape.rect).translated(-base),
        shape.used_radii(),
    )
}

/// The distance between the marks of each side, such that a whole number fits. A solid side has 0.
fn periods(paint: &BoxPaint) -> [f32; 4] {
    if paint.border.iter().all(|it| it.style == BorderStyle::Solid) {
        return [0.0; 4];
    }
    let (outer, inner) = (
        Bounds::from(paint.outer.rect),
        Bounds::from(paint.inner.rect),
    );
    let (before, after) = (inner.min - outer.min, outer.max - inner.max);
    let widths = [
        before,
        dvec2(after.x, before.y),
        after,
        dvec2(before.x, after.y),
    ];
    let outer_radii = paint.outer.used_radii();
    // How much shorter than the box each corner makes the middle line of the two sides there.
    let shortenings = [0, 1, 2, 3].map(|corner| {
        let radii = outer_radii[corner] - widths[corner] / 2.0;
        let radii = if outer_radii[corner].cmpgt(widths[corner]).all() {
            radii
        } else {
            DVec2::ZERO
        };
        widths[corner] / 2.0 + radii - FRAC_PI_4 * radii.element_sum() / 2.0
    });
    SIDES.map(|side| {
        let (along, across) = (side % 2, 1 - side % 2);
        let length = (outer.size() - shortenings[side] - shortenings[(side + 1) % 4])[along];
        let ideal = widths[side][across]
            * match paint.border[side].style {
                BorderStyle::Dashed => 3.0,
                BorderStyle::Dotted => 2.0,
                _ => 0.0,
            };
        if ideal > 0.0 && length > 0.0 {
            (length / (length / ideal).round().max(1.0)) as f32
        } else {
            0.0
        }
    })
}
