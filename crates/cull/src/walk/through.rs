//! Drawing through a view: one item that shows it, and a request to fill it.

use plyfold_geometry::{Bounds, PixelRect};
use plyfold_model::{Node, filtered_bounds};
use plyfold_tree::Filter;

use super::frame::Frame;
use super::request::{Job, Request};
use super::state::State;
use super::subject::Subject;
use crate::{Item, ViewReason, ViewRef};

/// A view of `job` for the current one to read, with at least the pixels `needed` of `all`.
pub(super) fn request(
    frame: &mut Frame<'_>,
    node: Node<'_>,
    job: Job,
    reason: ViewReason,
    state: &State,
    [needed, all]: [PixelRect; 2],
) -> ViewRef {
    let reader = frame.canvas.view;
    let request = Request::new(node, job, reason, state, reader.extent);
    frame
        .views
        .request(request, needed, all, reader.pool.other())
}

/// Draws `job` through a view, with the style of `state`.
pub(super) fn show(
    frame: &mut Frame<'_>,
    node: Node<'_>,
    job: Job,
    reason: ViewReason,
    state: &State,
) {
    let all = pixels(node, job, state);
    let Some(needed) = frame.canvas.needed(all, state) else {
        return;
    };
    let view = request(frame, node, job, reason, state, [needed, all]);
    let item = Item::showing(node.id, view, state.style);
    let opaque = opaque_part(node, job);
    frame.canvas.add_and_occlude(item, needed, opaque, state);
}

/// All that the job can draw.
fn pixels(node: Node<'_>, job: Job, state: &State) -> PixelRect {
    match job {
        Job::Stage(Subject::Subtree, stage) => {
            let filters = &node.effect.filters()[..stage];
            state.pixels_of(filtered_bounds(node.inner().bounds, filters))
        }
        Job::Embedded => state.pixels_of(node.primitive.bounds()),
        _ => job.backdrop().map_or(state.scissor, |behind| behind.rect),
    }
}

/// A part of the layer that the job is known to leave opaque.
fn opaque_part(node: Node<'_>, job: Job) -> Option<Bounds> {
    let Job::Stage(Subject::Subtree, stage) = job else {
        return None;
    };
    let keeps_alpha = |filter: &Filter| filter.color_matrix().is_some_and(|it| it.ignores_alpha());
    let is_kept = node.effect.filters()[..stage].iter().all(keeps_alpha);
    is_kept.then_some(node.inner().opaque)
}
