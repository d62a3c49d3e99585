//! The shadow of an opaque rectangle or rounded rectangle, which the shader computes without a
//! view.
//!
//! It must look like a blur of the shape's pixels. An anti-aliased edge is a little blurred
//! already, so each side is given the place and the deviation that its pixels would have.

use plyfold_geometry::glam::{DVec2, DVec4, dvec2};
use plyfold_geometry::{Bounds, Homography, Rect, RoundedRect};
use plyfold_tree::{Clip, Content, DropShadow};

use super::{State, Walker};
use crate::summary::{Node, blur_reach, content_bounds, is_backdrop_root};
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
            let inner = &node.summary.inner;
            let is_filled = !inner.bounds.is_empty() && inner.opaque.contains(inner.bounds);
            let is_wrapper =
                node.children().len() == 1 && matches!(node.layer.content, Content::None);
            let back = node
                .child(0)
                .filter(|&child| is_plain_move(child) && node.children().len() <= MOST_SIBLINGS);
            let Some(back) = back.filter(|_| is_wrapper || !is_filled) else {
                let [min, max] =
                    [inner.bounds.min, inner.bounds.max].map(|corner| corner.to_array().into());
                break is_filled.then(|| (Rect::new(min, max).into(), None))?;
            };
            let beside = node
                .child_nodes()
                .skip(1)
                .map(|sibling| sibling.summary.outer.bounds);
            others = others.union(
                beside
                    .fold(content_bounds(&node.layer.content), Bounds::union)
                    .translated(offset),
            );
            node = back;
            offset += node.summary.to_parent.origin();
            let inner = &node.summary.inner;
            match &node.layer.clip {
                _ if node.summary.outer.bounds.is_empty() => return None,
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
        .summary
        .to_parent
        .to_scale_and_offset()
        .is_some_and(|(scale, _)| scale == DVec2::ONE);
    only_moves && !is_backdrop_root(node) && !node.summary.is_3d
}

impl<'a> Walker<'a> {
    /// Draws the shadow of the layer's content and children, unless it must be made by blurring
    /// them.
    pub(super) fn try_computed_shadow(
        &mut self,
        node: Node<'a>,
        shadow: &DropShadow,
        state: &State,
    ) -> bool {
        let Some(silhouette) = self
            .options
            .shadow_shader
            .then(|| Silhouette::of(node))
            .flatten()
        else {
            return false;
        };
        let (shape, color) = (&silhouette.shape, shadow.color.premultiplied());
        let (own, offset) = (
            Bounds::from(shape.rect),
            dvec2(shadow.offset.x, shadow.offset.y),
        );
        let axes @ [across, down] = state.to_view.axes_at(own.center());
        // A move by part of a pixel mixes each with its neighbour.
        let part = (across * offset.x + down * offset.y).map(|moved| moved - moved.floor());
        let outward = |side: usize| {
            (axes[side % 2] * if side < 2 { -1.0 } else { 1.0 }).normalize_and_length()
        };
        let sides = [0, 1, 2, 3].map(|side| silhouette.side(side, &state.to_view, outward(side).0));
        let [Some(left), Some(top), Some(right), Some(bottom)] = sides else {
            return false;
        };
        if shadow.sigma == 0.0 && part == DVec2::ZERO {
            let mut state = State {
                to_view: Homography::translation(offset).then(&state.to_view),
                ..*state
            };
            if silhouette.content.is_some() {
                self.clip_to_shape(shape, &mut state);
            }
            let content = silhouette.content.map_or(own, |[opaque, _]| opaque);
            let item = Item::outlined(node.id, Paint::Color, content, state.to_view, state.style);
            self.emit(
                Item { color, ..item },
                state.to_view.map_bounds(own).round_out(),
                &[],
                &state,
            );
            return true;
        }
        let (mut inset, mut sigma, mut arc_sigma) = (DVec4::ZERO, DVec4::ZERO, DVec2::ZERO);
        for (side, (inward, variance)) in [left, top, right, bottom].into_iter().enumerate() {
            let (outward, scale) = outward(side);
            let blur =
                (part * (1.0 - part)).dot(outward * outward) + (shadow.sigma * scale).powi(2);
            let with = |variance: f64| (blur + variance).sqrt() / scale;
            (inset[side], sigma[side], arc_sigma[side % 2]) =
                (inward / scale, with(variance), with(SLANTED_VARIANCE));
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
        let radii = shape.used_radii().map(|radius| radius.as_vec2().to_array());
        let computed = Shadow {
            rect,
            radii,
            inset: inset.as_vec4(),
            sigma: sigma.as_vec4(),
            arc_sigma,
        };
        let item = Item::new(node.id, Paint::Shadow(computed), state.to_view, state.style);
        let reach = rect.inflated(DVec2::splat(blur_reach(shadow.sigma)));
        self.emit(
            Item { color, ..item },
            state.to_view.map_bounds(reach).round_out(),
            &[],
            state,
        );
        true
    }
}
