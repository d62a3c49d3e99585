//! What the clear of a render pass can draw, in place of a shader.
//!
//! A clear fills a whole page, so it can start only views that have the page to themselves, or an
//! output that is redrawn everywhere. It then draws their backgrounds. In the output it also draws
//! each opaque piece of the same colour, since nothing else touches those pixels first.

use plyfold_cull::{Item, Paint, ViewId, Visible};
use plyfold_geometry::area;
use plyfold_geometry::glam::Vec4;

use crate::passes::Entry;
use crate::quads::Context;
use crate::schedule::Task;

pub(crate) struct Clear<'a> {
    pub(crate) color: Vec4,
    visible: &'a Visible,
    /// The items whose pieces it may draw, front to back.
    items: &'a [Item],
}

impl<'a> Clear<'a> {
    /// The clear of the render pass that does `tasks`, if it can have one.
    pub(crate) fn of(context: &Context<'a>, tasks: &[Task]) -> Option<Self> {
        let visible = context.visible;
        let starts_page = |task: &Task| {
            let is_page_free = if task.view == ViewId::OUTPUT.index() {
                visible.damage.area() == area(&visible.views[task.view].rect)
            } else {
                context.targets.place_of(task.view).page_was_empty
            };
            task.starts_view && is_page_free
        };
        if !tasks.iter().all(starts_page) {
            return None;
        }
        // Other views share their clear, and with a depth buffer hidden items are drawn under
        // opaque ones.
        let view = tasks[0].view;
        let items = if view == ViewId::OUTPUT.index() && !context.options.depth {
            &visible.items[visible.views[view].items.clone()]
        } else {
            &[]
        };
        let color = match tasks.iter().find_map(|task| background(visible, task.view)) {
            Some(background) => visible.items[background].color,
            None => backmost_color(visible, items)?,
        };
        Some(Self {
            color,
            visible,
            items,
        })
    }

    /// Whether all that the piece does is to give its pixels the colour of the clear.
    ///
    /// The foremost item is always drawn, so that a frame that shows a layer has a draw call.
    pub(crate) fn draws(&self, entry: Entry) -> bool {
        let item = &self.visible.items[entry.item as usize];
        let is_behind_another = |foremost: &Item| !std::ptr::eq(item, foremost);
        self.items.first().is_some_and(is_behind_another)
            && self.visible.pieces[entry.piece as usize].replaces
            && item.color == self.color
            && is_plain_color(item)
    }
}

/// The item that is a view's background, if any of that shows.
pub(crate) fn background(visible: &Visible, view: usize) -> Option<usize> {
    let index = visible.views[view].items.clone().next_back()?;
    let item = &visible.items[index];
    (matches!(item.paint, Paint::Background) && !item.pieces.is_empty()).then_some(index)
}

/// The colour of the item in front of the background, if it is a colour that hides anything.
fn backmost_color(visible: &Visible, items: &[Item]) -> Option<Vec4> {
    let [.., item, _background] = items else {
        return None;
    };
    let hides = visible.pieces_of(item).iter().any(|piece| piece.replaces);
    (is_plain_color(item) && hides).then_some(item.color)
}

fn is_plain_color(item: &Item) -> bool {
    matches!(item.paint, Paint::Color)
        && item.style.gradient.is_none()
        && item.style.matrices.is_empty()
}
