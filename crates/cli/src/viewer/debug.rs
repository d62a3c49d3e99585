//! Debug views in a window: their order, and what their colours mean.

use plyfold::DebugView;

/// The view after `current`. After the last comes the picture itself.
pub(super) fn next(current: Option<DebugView>) -> Option<DebugView> {
    let mut views = DebugView::NAMED.iter().map(|&(_, view)| view);
    match current {
        Some(current) => views.skip_while(|&view| view != current).nth(1),
        None => views.next(),
    }
}

pub(super) fn legend(view: DebugView) -> String {
    let name = DebugView::NAMED.iter().find(|named| named.1 == view).map_or("debug view", |named| named.0);
    let meaning = match view {
        DebugView::Batches => "a colour for each draw call, where it redrew",
        DebugView::Overdraw => "shaded once is blue, then green, yellow, orange, red",
        DebugView::Damage => "what was redrawn is red",
        DebugView::Views => "drawn in this frame is orange, kept is green",
        DebugView::Culled => "layers behind opaque ones are magenta",
        DebugView::Atlas => "the pages that hold the images",
        _ => return name.to_owned(),
    };
    format!("{name}: {meaning}")
}
