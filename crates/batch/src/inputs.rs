//! The views that an item reads.

use plyfold_cull::{Item, Paint, ViewId};

/// That of its paint, its mask and its backdrop.
#[inline]
pub(crate) fn inputs(item: &Item) -> [Option<ViewId>; 3] {
    let painted = match item.paint {
        Paint::View(view) | Paint::ViewAlpha(view) => Some(view),
        Paint::Step(step) => Some(step.source),
        _ => None,
    };
    [
        painted,
        item.style.mask.map(|mask| mask.view),
        item.style.backdrop.map(|copy| copy.view),
    ]
}
