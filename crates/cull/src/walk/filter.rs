//! Chains of filters, from the last one in. A stage is the subject after some of its filters.

use plyfold_geometry::{ColorMatrix, Homography, PixelRect};
use plyfold_tree::Filter;

use super::layer::LONGEST_CHAIN;
use super::request::Job;
use super::{State, Walker};
use crate::summary::{Node, filtered_bounds};
use crate::{Item, Paint, Pool, ViewId, ViewKind, ViewReason};

/// With a smaller sigma, in pixels, what a blur takes from a pixel's neighbours rounds to nothing.
const FAINTEST_BLUR: f64 = 0.25;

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
    pub(super) fn draw_stage(
        &mut self,
        node: Node<'a>,
        subject: Subject,
        stage: usize,
        state: &State,
    ) {
        match (subject, stage) {
            (Subject::Contents, 0) => {
                if state.to_view.preserves_axes() {
                    self.view.ground = state
                        .to_view
                        .map_bounds(node.summary.inner.opaque)
                        .round_in();
                }
                self.draw_contents(node, state);
            }
            (Subject::Backdrop(behind), 0) if self.can_read(behind, self.view.pool) => {
                let copy = Item::new(
                    node.id,
                    Paint::View(behind.view),
                    Homography::IDENTITY,
                    state.style,
                );
                self.emit_whole(copy, state.scissor, true);
                self.scratch.open.clear();
            }
            _ => self.stage(node, subject, stage, state),
        }
    }

    /// Whether a view of `pool` can read the backdrop where it is.
    pub(super) fn can_read(&self, behind: Behind, pool: Pool) -> bool {
        let backdrop = self.out.view(behind.view);
        backdrop.kind == ViewKind::Backdrop(ViewId::OUTPUT) || backdrop.pool != pool
    }

    /// Draws a stage with the style of `state`.
    pub(super) fn stage(&mut self, node: Node<'a>, subject: Subject, stage: usize, state: &State) {
        let Some(filter) = stage
            .checked_sub(1)
            .map(|last| &subject.filters(node)[last])
        else {
            return match subject {
                Subject::Contents => self.contents(node, state),
                Subject::Backdrop(_) => {
                    self.show(node, Job::Stage(subject, 0), ViewReason::Backdrop, state)
                }
            };
        };
        let input = stage - 1;
        let through_view = |walker: &mut Self, stage: usize, state: &State| {
            walker.show(node, Job::Stage(subject, stage), ViewReason::Group, state);
        };
        match (filter, filter.color_matrix()) {
            (_, Some(_)) if state.style.matrices.len() >= LONGEST_CHAIN => {
                through_view(self, stage, state)
            }
            (_, Some(matrix)) => {
                let state = &self.with_matrix(matrix, *state);
                if matrix.ignores_alpha() {
                    crate::with_stack(|| self.stage(node, subject, input, state));
                } else {
                    through_view(self, input, state);
                }
            }
            (&Filter::Blur(sigma), _)
                if sigma
                    * self
                        .largest_stretch(node.summary.outline, state)
                        .max_element()
                    > FAINTEST_BLUR =>
            {
                self.show_blurred(node, subject, input, sigma, None, state);
            }
            (Filter::DropShadow(_), _) if state.has_group_effect() || state.has_rim => {
                through_view(self, stage, state)
            }
            (Filter::DropShadow(shadow), _) => {
                crate::with_stack(|| self.stage(node, subject, input, state));
                let is_first = input == 0 && matches!(subject, Subject::Contents);
                if !(is_first && self.try_computed_shadow(node, shadow, state)) {
                    self.show_blurred(node, subject, input, shadow.sigma, Some(shadow), state);
                }
            }
            _ => crate::with_stack(|| self.stage(node, subject, input, state)),
        }
    }

    /// Puts `matrix` before those of the style.
    fn with_matrix(&mut self, matrix: ColorMatrix, mut state: State) -> State {
        let (matrices, chain) = (&mut self.out.matrices, state.style.matrices);
        let merged = matrices
            .split(chain)
            .and_then(|(next, rest)| Some((matrix.merged(next)?, rest)));
        let (matrix, rest) = merged.unwrap_or((matrix, chain));
        state.style.matrices = matrices.push(matrix, rest);
        state
    }

    /// The pixels that a stage covers under `to_view`.
    pub(super) fn stage_pixels(node: Node<'a>, stage: usize, to_view: &Homography) -> PixelRect {
        to_view
            .map_bounds(filtered_bounds(
                node.summary.inner.bounds,
                &node.layer.filters[..stage],
            ))
            .round_out()
    }
}
