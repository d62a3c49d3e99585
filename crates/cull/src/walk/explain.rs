//! Notes on what was culled and why. None are taken unless the options ask.

use plyfold_geometry::PixelRect;
use plyfold_tree::LayerId;
use rustc_hash::FxHashSet;

use super::{State, Walker};
use crate::summary::{Node, content_bounds};
use crate::{CullCause, Culled, ViewId};

#[derive(Default)]
pub(super) struct Notes {
    covers: Vec<(ViewId, LayerId, PixelRect)>,
    /// A layer, and whether only its content is meant. Several views may walk it, and one that
    /// draws it is enough.
    settled: FxHashSet<(LayerId, bool)>,
}

impl Walker<'_> {
    pub(super) fn note_covers(&mut self, node: Node<'_>, covers: &[PixelRect]) {
        if self.options.explain {
            self.scratch
                .notes
                .covers
                .extend(covers.iter().map(|&cover| (self.view.id, node.id, cover)));
        }
    }

    pub(super) fn note_entered(&mut self, node: Node<'_>) {
        if self.options.explain {
            self.scratch.notes.settled.insert((node.id, false));
        }
    }

    /// A content may be hidden while children of its layer show.
    pub(super) fn note_content(&mut self, node: Node<'_>, state: &State) {
        if self.options.explain && !content_bounds(&node.layer.content).is_empty() {
            let pixels = state
                .to_view
                .map_bounds(content_bounds(&node.layer.content))
                .round_out();
            match self.needed(pixels, state) {
                Some(_) => _ = self.scratch.notes.settled.insert((node.id, true)),
                None => self.note_culled(node, pixels, true, state),
            }
        }
    }

    pub(super) fn note_culled(
        &mut self,
        node: Node<'_>,
        pixels: PixelRect,
        content_only: bool,
        state: &State,
    ) {
        if !self.options.explain || node.is_root() {
            return;
        }
        let shown = pixels.intersection(&state.scissor).unwrap_or_default();
        let covers = self.scratch.notes.covers.iter();
        let mut hiders: Vec<_> = covers
            .filter(|(view, _, cover)| {
                *view == self.view.id && cover.intersection(&shown).is_some()
            })
            .map(|&(_, layer, _)| layer)
            .collect();
        hiders.dedup();
        let cause = if pixels.is_empty() {
            CullCause::Empty
        } else if shown.is_empty() {
            CullCause::Outside
        } else if self.view.id == ViewId::OUTPUT && !self.out.damage.intersects(&shown) {
            CullCause::Undamaged
        } else {
            CullCause::Hidden(hiders)
        };
        self.out.culled.push(Culled {
            layer: node.id,
            content_only,
            view: self.view.id,
            pixels: shown,
            cause,
        });
    }

    pub(super) fn finish_notes(&mut self) {
        let Notes { mut settled, .. } = std::mem::take(&mut self.scratch.notes);
        self.out
            .culled
            .retain(|culled| settled.insert((culled.layer, culled.content_only)));
    }
}
