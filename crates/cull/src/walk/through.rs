//! Drawing through a view: items that show it, and a request to fill it.

use plyfold_geometry::{Bounds, PixelRect};
use plyfold_model::{Node, filtered_bounds};
use plyfold_tree::Filter;

use super::frame::Frame;
use super::graph::Shown;
use super::request::{Job, Request};
use super::state::State;
use super::subject::Subject;
use crate::{Item, ViewReason};

/// A request of the current view for all that `job` can draw.
pub(super) fn describe(
    frame: &Frame<'_>,
    node: Node<'_>,
    job: Job,
    reason: ViewReason,
    state: &State,
) -> Request {
    let all = pixels(node, job, state);
    Request::new(node, job, reason, all, state, &frame.canvas.view)
}

/// Asks for the pixels of a view that the current one still needs, if there are any.
pub(super) fn request(
    frame: &mut Frame<'_>,
    node: Node<'_>,
    request: &Request,
    state: &State,
) -> Option<Shown> {
    let Frame { canvas, views, .. } = frame;
    let is_needed = canvas.needs_any(request.all, state);
    is_needed.then(|| views.request(node, request, canvas.open_within(request.all, state)))
}

/// Draws `job` through a view, with the style of `state`.
pub(super) fn show(
    frame: &mut Frame<'_>,
    node: Node<'_>,
    job: Job,
    reason: ViewReason,
    state: &State,
) {
    let wanted = describe(frame, node, job, reason, state);
    if let Some(shown) = request(frame, node, &wanted, state) {
        let occluders = frame.canvas.occluders(opaque_part(node, job), state);
        add_items(frame, node, &shown, wanted.all, &occluders, state);
        frame.canvas.occlude(node.id, &occluders);
    }
}

/// Adds an item for each cell, within `pixels`.
pub(super) fn add_items(
    frame: &mut Frame<'_>,
    node: Node<'_>,
    shown: &Shown,
    pixels: PixelRect,
    occluders: &[PixelRect],
    state: &State,
) {
    for cell in &shown.cells {
        let item = Item::showing(node.id, cell.view, state.style);
        let pixels = cell.pixels.intersection_unchecked(&pixels);
        frame
            .canvas
            .add_with_occluders(item, pixels, occluders, state);
    }
}

/// All that the job can draw.
fn pixels(node: Node<'_>, job: Job, state: &State) -> PixelRect {
    match job {
        Job::Stage(Subject::Subtree, stage) => {
            let filters = &node.effect.filters()[..stage];
            state.pixels_of(filtered_bounds(node.inner().bounds, filters))
        }
        Job::Picture => state.pixels_of(node.effect.drawn_bounds(node.inner().bounds)),
        Job::Embedded => state.pixels_of(node.content_bounds()),
        _ => job.backdrop().map_or(state.scissor, |it| it.rect()),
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
