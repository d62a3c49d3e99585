//! One layer: its effects from the outside in, then its children and its content.

use plyfold_geometry::{Bounds, area};
use plyfold_tree::Clip;

use super::filter::Subject;
use super::key::anchor_of;
use super::request::Job;
use super::{State, Walker};
use crate::summary::{Node, is_backdrop_root, traits};
use crate::{ViewId, ViewReason};

/// A layer under this many soft clips gets a view. It bounds the work of a pixel.
const MOST_SOFT_CLIPS: u8 = 8;
/// A group whose style has grown to this many links gets a view. It bounds the constants of an
/// item.
pub(super) const LONGEST_CHAIN: usize = 24;
/// A subtree is heavy from this many layers on, if they cover its bounds this many times.
const HEAVY_LAYERS: u32 = 64;
const HEAVY_OVERDRAW: f64 = 1.5;
/// With this many layers, it is enough that a view shades no more pixels than they do.
const VERY_HEAVY_LAYERS: u32 = 256;

impl<'a> Walker<'a> {
    /// Draws a layer whose parent has `inherited`.
    pub(super) fn layer(&mut self, node: Node<'a>, inherited: &State) {
        self.out.layers_visited += u64::from(!node.is_root());
        let pixels = inherited
            .to_view
            .map_bounds(node.summary.outer.bounds)
            .round_out();
        if !pixels
            .intersection(&inherited.scissor)
            .is_some_and(|pixels| self.scratch.open.intersects(&pixels))
        {
            return self.note_culled(node, pixels, false, inherited);
        }
        self.note_entered(node);
        if node.summary.is_3d {
            return self.context_3d(node, inherited);
        }
        let mut state = *inherited;
        self.enter(&node.summary.to_parent, &mut state);
        self.flat_layer(node, &mut state);
    }

    /// Draws a layer whose transform is already in `state`.
    pub(super) fn flat_layer(&mut self, node: Node<'a>, state: &mut State) {
        let layer = node.layer;
        state.depth += 1;
        state.has_rim =
            matches!(&layer.clip, Some(Clip::Rect(shape)) if self.clip_to_shape(shape, state));
        state.soft_clips += u8::from(state.has_rim);
        if is_backdrop_root(node) {
            self.with_effects(node, state)
        } else {
            self.contents(node, state)
        }
    }

    /// Like the other rare turns of the walk it is not inlined, so that a level of plain layers
    /// takes little stack.
    #[inline(never)]
    fn with_effects(&mut self, node: Node<'a>, state: &mut State) {
        let Some(needed) = self.needed(
            state.to_view.map_bounds(node.summary.outline).round_out(),
            state,
        ) else {
            return;
        };
        (state.scissor, state.soft_clips) = (needed, 0);
        state.style.opacity *= node.layer.opacity;
        self.add_masks(node, state);
        self.draw_over_backdrop(node, state);
    }

    /// Draws children and content, directly if that gives the same picture as through a view.
    pub(super) fn contents(&mut self, node: Node<'a>, state: &State) {
        if self.blends_with_nothing(node, state) {
            return self.draw_contents(
                node,
                &State {
                    ignores_blend: true,
                    ..*state
                },
            );
        }
        match self.reason_for_view(node, state) {
            Some(reason) => self.show(node, Job::Stage(Subject::Contents, 0), reason, state),
            None if state.has_rim && !state.has_group_effect() => self.draw_clipped(node, state),
            None => self.draw_contents(node, state),
        }
    }

    pub(super) fn draw_contents(&mut self, node: Node<'a>, state: &State) {
        if !node.children().is_empty() && !self.try_run(node, state) {
            crate::with_stack(|| self.children(node, state));
        }
        self.note_content(node, state);
        self.content(node, state);
    }

    fn children(&mut self, node: Node<'a>, state: &State) {
        let pixels = state
            .to_view
            .map_bounds(node.summary.inner.bounds)
            .round_out();
        let first = self.scratch.places.len();
        let near = self
            .needed(pixels, state)
            .map_or(Bounds::EMPTY, Bounds::from);
        // A backdrop filter opens more pixels for the siblings behind it.
        let near = if node.summary.inner.has(traits::READS_BEHIND) {
            pixels.into()
        } else {
            near
        };
        self.scene
            .children_near(node, &state.to_view, near, &mut self.scratch.places);
        for index in (first..self.scratch.places.len()).rev() {
            if self.scratch.open.is_empty() && !self.options.explain {
                break;
            }
            node.child(self.scratch.places[index])
                .into_iter()
                .for_each(|child| self.layer(child, state));
        }
        self.scratch.places.truncate(first);
    }

    /// Whether it has blended children, but none with anything under it to mix with.
    fn blends_with_nothing(&mut self, node: Node<'a>, state: &State) -> bool {
        let inner = &node.summary.inner;
        let is_plain = !state.has_group_effect()
            && state.style.clips.is_empty()
            && !inner.has(traits::SUBPIXEL);
        node.has_blended_child()
            && !node.is_root()
            && is_plain
            && self.is_disjoint(
                node,
                &state.to_view,
                state.to_view.map_bounds(inner.bounds).round_out(),
            )
    }

    fn reason_for_view(&mut self, node: Node<'a>, state: &State) -> Option<ViewReason> {
        let inner = &node.summary.inner;
        let depends_on_behind = inner.has(traits::READS_BEHIND | traits::SUBPIXEL);
        if (node.has_blended_child() && !node.is_root())
            || ((depends_on_behind || node.has_blended_child()) && is_backdrop_root(node))
        {
            Some(ViewReason::Isolation)
        } else if state.has_group_effect() {
            let has_room = state.style.clips.len().max(state.masks.len()) < LONGEST_CHAIN;
            // Contents that are larger together than the box around them must overlap.
            let can_skip = has_room
                && state.soft_clips < MOST_SOFT_CLIPS
                && inner.paint_area <= inner.bounds.area() * 1.001
                && self.is_disjoint(
                    node,
                    &state.to_view,
                    state.to_view.map_bounds(inner.bounds).round_out(),
                );
            (!can_skip).then_some(ViewReason::Group)
        } else if state.soft_clips >= MOST_SOFT_CLIPS
            || state.style.clips.len() >= 4 * LONGEST_CHAIN
        {
            Some(ViewReason::DeepClips)
        } else if inner.layers >= HEAVY_LAYERS && !depends_on_behind && !node.has_blended_child() {
            self.is_worth_promoting(node, state)
                .then_some(ViewReason::Promoted)
        } else {
            None
        }
    }

    #[inline(never)]
    fn is_worth_promoting(&mut self, node: Node<'a>, state: &State) -> bool {
        let inner = &node.summary.inner;
        let pixels = area(&state.to_view.map_bounds(inner.bounds).round_out());
        let fits = pixels <= (3 * area(&self.view.extent)).min(self.options.view_cache_budget / 4);
        let least_overdraw = if inner.layers < VERY_HEAVY_LAYERS {
            HEAVY_OVERDRAW
        } else {
            1.0
        };
        let is_candidate = self.options.view_cache
            && self.view.id == ViewId::OUTPUT
            && state.style.clips.is_empty()
            && fits
            && inner.paint_area >= least_overdraw * inner.bounds.area();
        is_candidate && {
            let request = self.describe(
                node,
                Job::Stage(Subject::Contents, 0),
                ViewReason::Promoted,
                state,
            );
            let anchor = anchor_of(&state.to_view);
            self.cache.moves_as_one(
                node.id,
                self.key(&request, anchor, self.view.pool.other()),
                anchor,
            )
        }
    }
}
