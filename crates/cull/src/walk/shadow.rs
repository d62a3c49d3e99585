//! The shadow of an opaque rectangle or rounded rectangle, which the shader computes without a
//! view.
//!
//! It must look like a blur of the shape's pixels. An anti-aliased edge is a little blurred
//! already, so each side is given the place and the deviation that its pixels would have.

use plyfold_geometry::glam::{DVec2, DVec4, dvec2};
use plyfold_geometry::{Bounds, Homography, Rect, RoundedRect};
use plyfold_model::{Node, Primitive, blur_reach};
use plyfold_tree::{Clip, DropShadow};

use super::canvas::Canvas;
use super::state::State;
use crate::{Item, Paint, Shadow};

/// With a smaller sigma, in pixels, a blur shows too much of the pixel grid to be matched.
const SHARPEST: f64 = 0.99;
/// The same where an arc meets a side that its pixels put further in.
const SHARPEST_INSET_ARC: f64 = 1.99;
/// A layer with more children is blurred without a look at them.
const MOST_SIBLINGS: usize = 64;
/// A side whose place varies by less than this, in pixels, casts the shadow of a straight one.
const UNEVEN: f64 = 1.0 / 256.0;
/// What an edge adds that crosses pixels at every depth.
const SLANTED_VARIANCE: f64 = 1.0 / 12.0;

struct Silhouette {
    shape: RoundedRect,
    /// What the shape is cut out of, if it is a clip: the opaque part, and the box around all of
    /// it.
    content: Option<[Bounds; 2]>,
}

impl Silhouette {
    /// The shape of the layer's content and children, if it is an opaque rectangle or rounded
    /// rectangle.
    fn of(mut node: Node<'_>) -> Option<Self> {
        // What lies beside the shape's layer, and must lie inside the shape.
        let (mut offset, mut others) = (DVec2::ZERO, Bounds::EMPTY);
        let (shape, content): (RoundedRect, _) = loop {
            if node.has_operator_child() {
                return None;
            }
            let inner = node.inner();
            let is_filled = !inner.bounds.is_empty() && inner.opaque.contains(inner.bounds);
            let is_wrapper = node.child_count() == 1 && matches!(node.primitive, Primitive::None);
            let back = node
                .children()
                .next()
                .filter(|&child| is_plain_move(child) && node.child_count() <= MOST_SIBLINGS);
            let Some(back) = back.filter(|_| is_wrapper || !is_filled) else {
                let [min, max] =
                    [inner.bounds.min, inner.bounds.max].map(|corner| corner.to_array().into());
                break is_filled.then(|| (Rect::new(min, max).into(), None))?;
            };
            let beside = node.children().skip(1).map(|sibling| sibling.bounds());
            others = others.union(
                beside
                    .fold(node.content_bounds(), Bounds::union)
                    .translated(offset),
            );
            node = back;
            offset += node.to_parent().origin();
            let inner = node.inner();
            match node.clip() {
                _ if node.bounds().is_empty() => return None,
                Some(Clip::Rect(shape)) if inner.opaque.contains(shape.rect.into()) => {
                    break (*shape, Some([inner.opaque, inner.bounds]));
                }
                Some(Clip::Rect(shape))
                    if !shape.is_rounded() && Bounds::from(shape.rect).contains(inner.bounds) => {}
                Some(_) => return None,
                None => {}
            }
        };
        let shape =
            RoundedRect::with_radii(shape.rect.translate(offset.to_array().into()), shape.radii);
        let is_inside = others.is_empty()
            || others
                .inflated(DVec2::ONE)
                .corners()
                .into_iter()
                .all(|at| shape.contains(at));
        is_inside.then(|| Self {
            shape,
            content: content.map(|boxes| boxes.map(|bounds| bounds.translated(offset))),
        })
    }

    /// For the left, top, right or bottom side: how far its pixels put it inward, and the variance
    /// that they add. Both are in pixels. There is no answer if they vary along the side, as where
    /// a child crosses it inside a pixel.
    fn side(&self, side: usize, to_view: &Homography, outward: DVec2) -> Option<(f64, f64)> {
        let place = |bounds: Bounds| {
            to_view
                .map_point(if side < 2 { bounds.min } else { bounds.max })
                .map_or(0.0, |at| at.dot(outward))
        };
        let edge = place(self.shape.rect.into());
        // The coverages of a clip and of a content that ends in the same pixel multiply.
        let margins = self.content.map_or([1.0; 2], |boxes| {
            boxes.map(|bounds| (place(bounds) - edge).clamp(0.0, 1.0))
        });
        let [least, most] = margins.map(|margin| {
            if !to_view.preserves_axes() {
                return ((1.0 - margin).powi(3) / 6.0, SLANTED_VARIANCE);
            }
            let own = edge - edge.floor();
            let coverage = own * (own + margin).min(1.0);
            (own - coverage, coverage * (1.0 - coverage) - 1.0 / 12.0)
        });
        (least.0 - most.0 < UNEVEN).then_some(least)
    }
}

fn is_plain_move(node: Node<'_>) -> bool {
    let only_moves = node
        .to_parent()
        .to_scale_and_offset()
        .is_some_and(|(scale, _)| scale == DVec2::ONE);
    only_moves && !node.has_effect && !node.is_3d
}

/// Adds the shadow of the layer's content and children, unless it must be made by blurring them.
/// Tells whether it did.
pub(super) fn try_computed(
    canvas: &mut Canvas<'_>,
    node: Node<'_>,
    shadow: &DropShadow,
    state: &State,
) -> bool {
    let Some(silhouette) = Silhouette::of(node) else {
        return false;
    };
    let shape = &silhouette.shape;
    let own = Bounds::from(shape.rect);
    let axes @ [across, down] = state.to_view.axes_at(own.center());
    let sides = [0, 1, 2, 3].map(|side| Side::of(&silhouette, side, axes, &state.to_view));
    let [Some(left), Some(top), Some(right), Some(bottom)] = sides else {
        return false;
    };

    let offset = dvec2(shadow.offset.x, shadow.offset.y);
    let fraction = (across * offset.x + down * offset.y).map(|moved| moved - moved.floor());
    if shadow.sigma == 0.0 && fraction == DVec2::ZERO {
        add_sharp(canvas, node, &silhouette, shadow, state);
        return true;
    }

    let (mut inset, mut sigma, mut arc_sigma) = (DVec4::ZERO, DVec4::ZERO, DVec2::ZERO);
    for (index, side) in [left, top, right, bottom].into_iter().enumerate() {
        // A move by part of a pixel mixes each with its neighbour.
        let of_move = (fraction * (1.0 - fraction)).dot(side.outward * side.outward);
        let variance = of_move + (shadow.sigma * side.scale).powi(2);
        inset[index] = side.inward / side.scale;
        sigma[index] = (variance + side.variance).sqrt() / side.scale;
        arc_sigma[index % 2] = (variance + SLANTED_VARIANCE).sqrt() / side.scale;
    }
    let sharpest = if shape.is_rounded() && inset != DVec4::ZERO {
        SHARPEST_INSET_ARC
    } else {
        SHARPEST
    };
    if shadow.sigma * across.length().min(down.length()) < sharpest {
        return false;
    }

    let rect = own.translated(offset);
    let paint = Paint::Shadow(Shadow {
        rect,
        radii: shape.used_radii().map(|radius| radius.as_vec2().to_array()),
        inset: inset.as_vec4(),
        sigma: sigma.as_vec4(),
        arc_sigma,
    });
    let item = Item {
        color: shadow.color.premultiplied(),
        ..Item::new(node.id, paint, state.to_view, state.style)
    };
    let reach = rect.inflated(DVec2::splat(blur_reach(shadow.sigma)));
    canvas.add(item, state.pixels_of(reach), state);
    true
}

/// A shadow without blur, moved by whole pixels, is the shape once more in another colour.
fn add_sharp(
    canvas: &mut Canvas<'_>,
    node: Node<'_>,
    silhouette: &Silhouette,
    shadow: &DropShadow,
    state: &State,
) {
    let moved = Homography::translation(dvec2(shadow.offset.x, shadow.offset.y));
    let mut state = State {
        to_view: moved.then(&state.to_view),
        ..*state
    };
    let own = Bounds::from(silhouette.shape.rect);
    let mut outline = own;
    if let Some([opaque, _]) = silhouette.content {
        state.clip_to(&silhouette.shape, canvas.clips);
        outline = opaque;
    }
    let item = Item {
        color: shadow.color.premultiplied(),
        ..Item::outlined(node.id, Paint::Color, outline, state.to_view, state.style)
    };
    canvas.add(item, state.pixels_of(own), &state);
}

/// One side of a silhouette, as it lies in the view.
struct Side {
    /// Its normal.
    outward: DVec2,
    /// Pixels to a unit of the layer, along that.
    scale: f64,
    /// How far its pixels put it inward, in pixels.
    inward: f64,
    /// The variance that they add.
    variance: f64,
}

impl Side {
    /// The left, top, right or bottom one. `axes` are those of the layer, in the view.
    fn of(
        silhouette: &Silhouette,
        side: usize,
        axes: [DVec2; 2],
        to_view: &Homography,
    ) -> Option<Self> {
        let sign = if side < 2 { -1.0 } else { 1.0 };
        let (outward, scale) = (axes[side % 2] * sign).normalize_and_length();
        let (inward, variance) = silhouette.side(side, to_view, outward)?;
        Some(Self {
            outward,
            scale,
            inward,
            variance,
        })
    }
}
