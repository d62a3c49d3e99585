//! Opaque colours that the clear of the output can draw, in place of a shader.

use plyfold_cull::{Item, Paint, ViewId, Visible};
use plyfold_geometry::glam::Vec4;

use crate::encode::Context;
use crate::passes::Entry;

pub(crate) struct Solids<'a> {
    visible: &'a Visible,
    /// The items of the output, front to back.
    items: &'a [Item],
}

impl<'a> Solids<'a> {
    /// Other views share their clear, and with a depth buffer hidden items are drawn under opaque
    /// ones.
    pub(crate) fn of(context: &Context<'a>, view: usize) -> Option<Self> {
        let visible = context.visible;
        (view == ViewId::OUTPUT.index() && !context.options.depth).then(|| Self {
            visible,
            items: &visible.items[visible.views[view].items.clone()],
        })
    }

    /// That of the item in front of the background, if it is a colour that hides anything.
    pub(crate) fn backmost_color(&self) -> Option<Vec4> {
        let [.., item, _background] = self.items else {
            return None;
        };
        (is_plain_color(item)
            && self
                .visible
                .pieces_of(item)
                .iter()
                .any(|piece| piece.replaces))
        .then_some(item.color)
    }

    /// Whether all that the piece does is to give its pixels `color`.
    ///
    /// The foremost item is always drawn, so that a frame that shows a layer has a draw call.
    pub(crate) fn has(&self, entry: Entry, color: Vec4) -> bool {
        let item = &self.visible.items[entry.item as usize];
        self.visible.pieces[entry.piece as usize].replaces
            && item.color == color
            && is_plain_color(item)
            && !std::ptr::eq(item, &self.items[0])
    }
}

fn is_plain_color(item: &Item) -> bool {
    matches!(item.paint, Paint::Color) && item.style.matrices.is_empty()
}
