//! A view whose backdrop filters read pixels that it must leave as they are.
//!
//! The layers behind such a filter were drawn over more than the view's damage, and those in front
//! of it were not. So the items go to a view of their own, and only the damage is copied back.

use plyfold_geometry::{Color, PixelRect, PixelVector, Region};

use super::frame::Frame;
use crate::{Item, Style, View, ViewId, ViewKind, ViewReason, ViewRef};

/// Ends the current view by way of one with the pixels `rect`. `damage` is what it had to draw, and
/// `first_view` the number of views before its walk.
pub(super) fn finish_view(
    frame: &mut Frame<'_>,
    rect: PixelRect,
    background: Color,
    damage: &Region,
    first_view: usize,
) {
    let Frame { canvas, views, .. } = frame;
    let (host, pool) = (canvas.view.id, canvas.view.pool);
    let layer = views.get(host).layer;

    // Its items have asked for views in the other pool, so it lies in the host's.
    let mut source = views.add(View::drawn(rect, ViewReason::Detour, layer, pool));
    for view in views.added_since(first_view) {
        if view.kind == ViewKind::Backdrop(host) {
            view.kind = ViewKind::Backdrop(source);
        }
    }
    canvas.add_ground(layer, background);
    views.set_items(source, canvas.take_items());

    // No view reads its own pool, but the output can read both.
    let between = (host != ViewId::OUTPUT).then(|| {
        let view = View::drawn(damage.bounds(), ViewReason::Detour, layer, pool.other());
        views.add(view)
    });
    for target in between.into_iter().chain([host]) {
        let shown = ViewRef {
            view: source,
            shift: PixelVector::zero(),
        };
        canvas.add_replacing(Item::showing(layer, shown, Style::PLAIN), damage.rects());
        views.set_items(target, canvas.take_items());
        source = target;
    }
}
