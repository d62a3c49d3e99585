//! Reading the pixels behind a layer, for blend modes and backdrop filters.
//!
//! A backdrop is no copy. It is the current view itself, at one moment, which a *barrier* marks
//! among its items: all behind the barrier is drawn before anything reads the backdrop, and all in
//! front of it afterwards.

use plyfold_geometry::{Homography, PixelRect};
use plyfold_model::Node;

use super::frame::Frame;
use super::state::State;
use super::subject::Behind;
use crate::grid::anchor_of;
use crate::{Item, Paint, Piece, Style, View, ViewId, ViewKind, ViewReason};

/// These pixels of the current view, as they are behind the layer. Its barrier must follow.
pub(super) fn within(frame: &mut Frame<'_>, node: Node<'_>, rect: PixelRect) -> Behind {
    let current = frame.canvas.view;
    let view = frame.views.add(View {
        kind: ViewKind::Backdrop(current.id),
        ..View::drawn(rect, ViewReason::Backdrop, node.id, current.pool)
    });
    Behind { view, rect }
}

/// What the layer's backdrop filters read, if it has any: all of the view within its clip's box.
pub(super) fn for_filters(frame: &mut Frame<'_>, node: Node<'_>, state: &State) -> Option<Behind> {
    if node.effect.backdrop_filters().is_empty() {
        return None;
    }
    let clip = state.pixels_of(node.clip()?.bounds());
    let read = clip.intersection(&frame.views.get(frame.canvas.view.id).rect)?;
    Some(within(frame, node, read))
}

pub(super) fn add_barrier(frame: &mut Frame<'_>, node: Node<'_>, behind: Behind) {
    let paint = Paint::Barrier(behind.view);
    let item = Item::new(node.id, paint, Homography::IDENTITY, Style::PLAIN);
    frame.canvas.add_uncut(item, Piece::blended(behind.rect));
}

/// The layer's filtered backdrop from an earlier frame, if that still holds.
pub(super) fn kept(frame: &mut Frame<'_>, node: Node<'_>, state: &State) -> Option<ViewId> {
    let current = frame.canvas.view;
    if current.id != ViewId::OUTPUT {
        return None;
    }
    let anchor = anchor_of(&state.to_view);
    frame
        .views
        .kept_backdrop(node.id, anchor, current.pool.other())
}

/// Draws a view that holds a filtered backdrop.
pub(super) fn show(frame: &mut Frame<'_>, node: Node<'_>, view: ViewId, state: &State) {
    let item = Item::new(
        node.id,
        Paint::View(view),
        Homography::IDENTITY,
        state.style,
    );
    frame.canvas.add(item, frame.views.get(view).rect, state);
}
