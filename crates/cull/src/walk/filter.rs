//! Chains of filters, from the last one in. A stage is the subject after some of its filters.

use plyfold_geometry::glam::{DVec2, dvec2};
use plyfold_geometry::{Bounds, ColorMatrix, Homography, PixelRect, RoundedRect};
use plyfold_tree::{Clip, Content, DropShadow, Filter};

use super::layer::LONGEST_CHAIN;
use super::request::Job;
use super::{State, Walker};
use crate::summary::{Node, blur_reach, filtered_bounds, is_backdrop_root};
use crate::{Item, Paint, Pool, Shadow, ViewId, ViewKind, ViewReason};

/// The pixels of a view as they are just before a layer is drawn.
#[derive(Clone, Copy)]
pub(super) struct Behind {
    pub(super) view: ViewId,
    pub(super) rect: PixelRect,
}

/// What a chain of filters starts from.
#[derive(Clone, Copy)]
pub(super) enum Subject {
    Contents,
    Backdrop(Behind),
}

impl Subject {
    fn filters(self, node: Node<'_>) -> &[Filter] {
        match self {
            Self::Contents => &node.layer.filters,
            Self::Backdrop(_) => &node.layer.backdrop_filters,
        }
    }
}

impl<'a> Walker<'a> {
    /// Fills the current view with a stage.
    pub(super) fn draw_stage(&mut self, node: Node<'a>, subject: Subject, stage: usize, state: &State) {
        match (subject, stage) {
            (Subject::Contents, 0) => {
                if state.to_view.preserves_axes() {
                    self.view.ground = state.to_view.map_bounds(node.summary.inner.opaque).round_in();
                }
                self.draw_contents(node, state);
            }
            (Subject::Backdrop(behind), 0) if self.can_read(behind, self.view.pool) => {
                let copy = Item::new(node.id, Paint::View(behind.view), Homography::IDENTITY, state.style);
                self.emit_whole(copy, state.scissor, true);
                self.scratch.open.clear();
            }
            _ => self.stage(node, subject, stage, *state),
        }
    }

    /// Whether a view of `pool` can read the backdrop where it is.
    pub(super) fn can_read(&self, behind: Behind, pool: Pool) -> bool {
        let backdrop = self.out.view(behind.view);
        backdrop.kind == ViewKind::Backdrop(ViewId::OUTPUT) || backdrop.pool != pool
    }

    /// Draws a stage with the style of `state`.
    pub(super) fn stage(&mut self, node: Node<'a>, subject: Subject, stage: usize, mut state: State) {
        let Some(filter) = stage.checked_sub(1).map(|last| &subject.filters(node)[last]) else {
            return match subject {
                Subject::Contents => self.contents(node, &state),
                Subject::Backdrop(_) => self.show(node, Job::Stage(subject, 0), ViewReason::Backdrop, &state),
            };
        };
        let input = stage - 1;
        let through_view = |walker: &mut Self, stage: usize, state: &State| {
            walker.show(node, Job::Stage(subject, stage), ViewReason::Group, state);
        };
        match (filter, filter.color_matrix()) {
            (_, Some(_)) if state.style.matrices.len() >= LONGEST_CHAIN => through_view(self, stage, &state),
            (_, Some(matrix)) => {
                self.add_matrix(matrix, &mut state);
                if matrix.ignores_alpha() {
                    crate::with_stack(|| self.stage(node, subject, input, state));
                } else {
                    through_view(self, input, &state);
                }
            }
            (&Filter::Blur(sigma), _) if sigma > 0.0 => self.show_blurred(node, subject, input, sigma, None, &state),
            (Filter::DropShadow(_), _) if state.has_group_effect() || state.has_rim => {
                through_view(self, stage, &state)
            }
            (Filter::DropShadow(shadow), _) => {
                crate::with_stack(|| self.stage(node, subject, input, state));
                let is_first = input == 0 && matches!(subject, Subject::Contents);
                match (is_first && self.options.shadow_shader).then(|| silhouette(node)).flatten() {
                    Some(shape) => self.shadow_of_shape(node, &shape, shadow, &state),
                    None => self.show_blurred(node, subject, input, shadow.sigma, Some(shadow), &state),
                }
            }
            _ => crate::with_stack(|| self.stage(node, subject, input, state)),
        }
    }

    /// Puts `matrix` before those of the style.
    fn add_matrix(&mut self, matrix: ColorMatrix, state: &mut State) {
        let (matrices, chain) = (&mut self.out.matrices, state.style.matrices);
        let merged = matrices.split(chain).and_then(|(next, rest)| Some((matrix.merged(next)?, rest)));
        let (matrix, rest) = merged.unwrap_or((matrix, chain));
        state.style.matrices = matrices.push(matrix, rest);
    }

    fn shadow_of_shape(&mut self, node: Node<'a>, shape: &RoundedRect, shadow: &DropShadow, state: &State) {
        let rect = Bounds::from(shape.rect).translated(dvec2(shadow.offset.x, shadow.offset.y));
        let color = shadow.color.premultiplied();
        if shadow.sigma == 0.0 {
            let (mut state, moved) = (*state, shape.rect.translate(shadow.offset));
            self.clip_to_shape(&RoundedRect::with_radii(moved, shape.radii), &mut state);
            let item = Item::new(node.id, Paint::Color, Homography::IDENTITY, state.style);
            return self.emit(Item { color, ..item }, state.scissor, &[], &state);
        }
        let reach = rect.inflated(DVec2::splat(blur_reach(shadow.sigma)));
        // A pixel's own width blurs too.
        let pixel = DVec2::from(state.to_view.axes_at(rect.center()).map(DVec2::length_recip));
        let sigma = (pixel * pixel / 12.0 + shadow.sigma * shadow.sigma).map(f64::sqrt);
        let radii = shape.used_radii().map(|radius| radius.as_vec2().to_array());
        let item = Item::new(node.id, Paint::Shadow(Shadow { rect, radii, sigma }), state.to_view, state.style);
        let pixels = state.to_view.map_bounds(reach).round_out();
        self.emit(Item { color, ..item }, pixels, &[], state);
    }

    /// The pixels that a stage covers under `to_view`.
    pub(super) fn stage_pixels(node: Node<'a>, stage: usize, to_view: &Homography) -> PixelRect {
        to_view.map_bounds(filtered_bounds(node.summary.inner.bounds, &node.layer.filters[..stage])).round_out()
    }
}

/// The shape of the layer's content and children, if it is an opaque rectangle or rounded rectangle.
fn silhouette(mut node: Node<'_>) -> Option<RoundedRect> {
    let mut offset = DVec2::ZERO;
    let shape = loop {
        let inner = &node.summary.inner;
        if !inner.bounds.is_empty() && inner.opaque.contains(inner.bounds) {
            break RoundedRect::from(plyfold_geometry::Rect::new(
                inner.bounds.min.to_array().into(),
                inner.bounds.max.to_array().into(),
            ));
        }
        let is_wrapper = node.children().len() == 1 && matches!(node.layer.content, Content::None);
        node = node.child(0).filter(|&child| is_wrapper && !is_backdrop_root(child) && !child.summary.is_3d)?;
        let (_, moved) = node.summary.to_parent.to_scale_and_offset().filter(|&(scale, _)| scale == DVec2::ONE)?;
        offset += moved;
        match &node.layer.clip {
            _ if node.summary.outer.bounds.is_empty() => return None,
            Some(Clip::Rect(shape)) if node.summary.inner.opaque.contains(shape.rect.into()) => break *shape,
            Some(_) => return None,
            None => {}
        }
    };
    Some(RoundedRect::with_radii(shape.rect.translate(offset.to_array().into()), shape.radii))
}
