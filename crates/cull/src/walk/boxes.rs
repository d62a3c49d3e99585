//! Boxes: an item for each shadow, and one for the fill and the border together.
//!
//! The shader for these is long, and most of a large box needs none of it. So each item has a
//! *hole* where its answer is known: nothing for a shadow, and the plain fill for the box.

use plyfold_geometry::glam::{DVec2, dvec2};
use plyfold_geometry::{Bounds, Color, Homography, PixelRect, RoundedRect, area};
use plyfold_model::{blur_reach, shadow_bounds};
use plyfold_tree::{BoxContent, BoxShadow, LayerId};

use super::brush;
use super::frame::Frame;
use super::state::State;
use crate::visible::push_detail;
use crate::{BoxPaint, BoxShadowPaint, Item, Paint, ShadowPlace};

/// A hole of fewer pixels is not worth the pieces around it.
const SMALLEST_HOLE: u64 = 48 * 48;
/// A blur that is widened more than this would be seen to end at the bounds of its layer.
const MOST_WIDENING: f64 = 1.5;

#[inline(never)]
pub(super) fn add(frame: &mut Frame<'_>, layer: LayerId, content: &BoxContent, state: &State) {
    let shadows = |inset| content.shadows.iter().filter(move |it| it.inset == inset);
    for shadow in shadows(true) {
        add_shadow(frame, layer, content, shadow, state);
    }
    if !content.shape.rect.is_empty() {
        brush::draw_with(frame, &content.fill, state, |frame, fill, state| {
            add_body(frame, layer, content, fill, state);
        });
    }
    for shadow in shadows(false) {
        add_shadow(frame, layer, content, shadow, state);
    }
}

fn add_body(
    frame: &mut Frame<'_>,
    layer: LayerId,
    content: &BoxContent,
    fill: Color,
    state: &State,
) {
    let rect = Bounds::from(content.shape.rect);
    let pixels = state.pixels_of(rect);
    let item = |paint| Item::outlined(layer, paint, rect, state.to_view, state.style);
    let plain_fill = || Item {
        color: fill.premultiplied(),
        ..item(Paint::Color)
    };
    let mut sides = content.border.iter();
    let has_border = sides.any(|side| side.width > 0.0 && side.color.a > 0);
    if !has_border && fill.a == 0 {
        return;
    } else if !has_border && !content.shape.is_rounded() {
        let opaque = fill.is_opaque().then_some(rect);
        return frame
            .canvas
            .add_and_occlude(plain_fill(), pixels, opaque, state);
    }

    let paint = BoxPaint {
        outer: content.shape,
        inner: content.inner_shape(),
        fill,
        border: content.border,
    };
    let inside = rect_inside(&paint.inner);
    let hole = hole(frame, inside, state);
    let whole = item(Paint::Box(push_detail(&mut frame.details.boxes, paint)));
    let canvas = &mut frame.canvas;
    let opaque = fill.is_opaque().then_some(inside);
    if hole.is_empty() {
        return canvas.add_and_occlude(whole, pixels, opaque, state);
    }
    canvas.add_around(whole, pixels, hole, state);
    if fill.a > 0 {
        canvas.add_and_occlude(plain_fill(), hole, opaque, state);
    }
}

fn add_shadow(
    frame: &mut Frame<'_>,
    layer: LayerId,
    content: &BoxContent,
    shadow: &BoxShadow,
    state: &State,
) {
    let bounds = shadow_bounds(content, shadow);
    let pixels = state.pixels_of(bounds);
    if !frame.canvas.needs_any(pixels, state) {
        return;
    }
    let shape = content.shape_of(shadow);
    let sigma = round_in_pixels(shadow.sigma, &state.to_view);
    let (place, edge, clear) = if shadow.inset {
        // A pixel beside the reach of the blur still has a trace of it.
        let reach = -1.25 * sigma.map(blur_reach);
        let lit = rect_inside(&shape).inflated(reach);
        (ShadowPlace::Inset, content.inner_shape(), lit)
    } else {
        let place = if content.fill.is_opaque() {
            ShadowPlace::Under
        } else {
            ShadowPlace::Outside
        };
        (place, content.shape, rect_inside(&content.shape))
    };
    let paint = BoxShadowPaint {
        shape,
        sigma,
        edge,
        place,
    };
    let paint = Paint::BoxShadow(push_detail(&mut frame.details.box_shadows, paint));
    let item = Item {
        color: shadow.color.premultiplied(),
        ..Item::outlined(layer, paint, bounds, state.to_view, state.style)
    };
    let hole = hole(frame, clear, state);
    frame.canvas.add_around(item, pixels, hole, state);
}

/// The deviation along each axis of the layer that makes a blur round in the view.
fn round_in_pixels(sigma: f64, to_view: &Homography) -> DVec2 {
    let [across, down] = to_view.axes_at(DVec2::ZERO).map(DVec2::length);
    let factor =
        Some((down / across).sqrt()).filter(|it| it.is_normal() && !to_view.has_perspective());
    let factor = factor.map_or(1.0, |it| it.clamp(1.0 / MOST_WIDENING, MOST_WIDENING));
    sigma * dvec2(factor, factor.recip())
}

/// The pixels within `bounds`, if they are worth leaving out.
fn hole(frame: &Frame<'_>, bounds: Bounds, state: &State) -> PixelRect {
    let pixels = state.opaque_pixels_of(bounds);
    if frame.options.tile_analysis && area(&pixels) >= SMALLEST_HOLE {
        pixels
    } else {
        PixelRect::zero()
    }
}

/// A large rectangle that lies within a shape.
fn rect_inside(shape: &RoundedRect) -> Bounds {
    let [top_left, top_right, bottom_right, bottom_left] = shape.used_radii();
    let before = dvec2(top_left.x.max(bottom_left.x), top_left.y.max(top_right.y));
    let after = dvec2(
        top_right.x.max(bottom_right.x),
        bottom_left.y.max(bottom_right.y),
    );
    // This one's corners touch the middles of the arcs.
    let depth = 1.0 - std::f64::consts::FRAC_1_SQRT_2;
    let all = Bounds::from(shape.rect);
    let between_arcs = Bounds {
        min: all.min + before * depth,
        max: all.max - after * depth,
    };
    let larger = |one: Bounds, other: Bounds| {
        if other.area() > one.area() {
            other
        } else {
            one
        }
    };
    shape.inner_cross().into_iter().fold(between_arcs, larger)
}
