//! Blend modes and backdrop filters: what reads the pixels behind a layer.

use plyfold_geometry::{Homography, PixelRect};
use plyfold_tree::BlendMode;

use super::filter::{Behind, Subject};
use super::key::anchor_of;
use super::request::Job;
use super::{State, Walker};
use crate::summary::{Node, traits};
use crate::{Item, Paint, Style, View, ViewId, ViewKind, ViewReason};

impl<'a> Walker<'a> {
    /// Draws a layer with its blend mode, backdrop filters and filters.
    pub(super) fn draw_over_backdrop(&mut self, node: Node<'a>, state: &mut State) {
        let blended_over = self.add_blend(node, state);
        if let Some(kept) = self.kept_backdrop(node, state) {
            self.draw_with_backdrop(node, None, state);
            return self.show_backdrop(node, kept, state);
        }
        let behind = self.open_backdrop(node, state);
        match behind {
            Some(behind) if state.has_group_effect() => {
                self.show(node, Job::Whole(behind), ViewReason::Group, state)
            }
            Some(behind) if self.is_worth_keeping(node) => {
                self.draw_with_backdrop(node, None, state);
                let job = Job::Stage(Subject::Backdrop(behind), node.layer.backdrop_filters.len());
                let request = self.describe(node, job, ViewReason::SteadyBackdrop, state);
                let shown = self.request(request, behind.rect, behind.rect, self.view.pool.other());
                self.show_backdrop(node, shown.view, state);
            }
            _ => self.draw_with_backdrop(node, behind, state),
        }
        if let Some(behind) = behind {
            self.barrier(node, behind);
            self.scratch.open.add(behind.rect);
        }
        blended_over
            .into_iter()
            .for_each(|behind| self.barrier(node, behind));
    }

    /// Draws the filtered layer over its filtered backdrop.
    pub(super) fn draw_with_backdrop(
        &mut self,
        node: Node<'a>,
        behind: Option<Behind>,
        state: &State,
    ) {
        self.stage(node, Subject::Contents, node.layer.filters.len(), state);
        if let Some(behind) = behind {
            self.stage(
                node,
                Subject::Backdrop(behind),
                node.layer.backdrop_filters.len(),
                state,
            );
        }
    }

    /// A layer that changed inside and not as a whole is likely to do so again, over the same
    /// backdrop.
    fn is_worth_keeping(&self, node: Node<'a>) -> bool {
        let is_simple =
            node.layer.filters.is_empty() && !node.summary.inner.has(traits::HAS_BACKDROP);
        let only_inside = node.changed() && !node.summary.change.whole;
        self.options.view_cache
            && self.options.damage
            && self.view.id == ViewId::OUTPUT
            && is_simple
            && only_inside
    }

    fn kept_backdrop(&mut self, node: Node<'a>, state: &State) -> Option<ViewId> {
        let (rect, key) = self
            .cache
            .backdrop_of(node.id)
            .filter(|_| self.view.id == ViewId::OUTPUT)?;
        let (slot, _) = self
            .cache
            .find(key, rect.translate(-anchor_of(&state.to_view)))?;
        let (kind, reason, pool) = (
            ViewKind::Kept,
            ViewReason::SteadyBackdrop,
            self.view.pool.other(),
        );
        Some(self.add_view(View {
            rect,
            kind,
            reason,
            layer: node.id,
            pool,
            slot: Some(slot),
            items: 0..0,
        }))
    }

    fn show_backdrop(&mut self, node: Node<'a>, view: ViewId, state: &State) {
        let item = Item::new(
            node.id,
            Paint::View(view),
            Homography::IDENTITY,
            state.style,
        );
        self.emit(item, self.out.view(view).rect, &[], state);
    }

    /// Sets the layer's blend mode, and returns the backdrop if the shader must read it.
    fn add_blend(&mut self, node: Node<'a>, state: &mut State) -> Option<Behind> {
        let mode = if std::mem::take(&mut state.ignores_blend) {
            BlendMode::Normal
        } else {
            node.layer.blend
        };
        state.style.blend = if mode == BlendMode::Normal {
            state.style.blend
        } else {
            mode
        };
        let in_hardware = match mode {
            BlendMode::Normal
            | BlendMode::Screen
            | BlendMode::Exclusion
            | BlendMode::PlusLighter => true,
            BlendMode::Multiply => {
                self.view.id == ViewId::OUTPUT && self.scene.forest.host().background().is_opaque()
            }
            _ => false,
        };
        if in_hardware {
            return None;
        }
        let behind = self.backdrop_of(node, state.scissor);
        let request = self.describe(
            node,
            Job::Stage(Subject::Backdrop(behind), 0),
            ViewReason::Backdrop,
            state,
        );
        state.style.backdrop =
            Some(self.request(request, behind.rect, behind.rect, self.view.pool.other()));
        Some(behind)
    }

    fn open_backdrop(&mut self, node: Node<'a>, state: &State) -> Option<Behind> {
        let clip = node
            .layer
            .clip
            .as_ref()
            .filter(|_| !node.layer.backdrop_filters.is_empty())?;
        let read = state.to_view.map_bounds(clip.bounds()).round_out();
        Some(self.backdrop_of(node, read.intersection(&self.out.view(self.view.id).rect)?))
    }

    fn backdrop_of(&mut self, node: Node<'a>, rect: PixelRect) -> Behind {
        let (kind, reason, pool) = (
            ViewKind::Backdrop(self.view.id),
            ViewReason::Backdrop,
            self.view.pool,
        );
        let view = self.add_view(View {
            rect,
            kind,
            reason,
            layer: node.id,
            pool,
            slot: None,
            items: 0..0,
        });
        Behind { view, rect }
    }

    fn barrier(&mut self, node: Node<'a>, behind: Behind) {
        let item = Item::new(
            node.id,
            Paint::Barrier(behind.view),
            Homography::IDENTITY,
            Style::PLAIN,
        );
        self.emit_whole(item, behind.rect, false);
    }
}
