//! The recursion through layers: a layer's transform and clip, then its children from the front,
//! then its own content, which lies behind them.

use plyfold_geometry::glam::DVec2;
use plyfold_geometry::{Homography, PixelRect, RoundedRect, area, subtract};
use plyfold_model::{Node, Primitive, Traits, with_stack};
use plyfold_tree::Clip;

use super::children::{Children, Next};
use super::request::Job;
use super::route::{Question, Route};
use super::state::State;
use super::{Walker, chunks, content, promotion, through};
use crate::cache::Owner;
use crate::{DirectReason, Item, Paint};

impl<'a> Walker<'a> {
    /// Draws a layer whose parent has `inherited`.
    pub(super) fn layer(&mut self, node: Node<'a>, inherited: &State) {
        self.layers_visited += u64::from(!node.is_root());
        let canvas = &mut self.frame.canvas;
        let pixels = inherited.pixels_of(node.bounds());
        if !canvas.needs_any(pixels, inherited) && !node.has(Traits::UNBOUNDED) {
            return;
        }
        self.notes.entered(canvas, node, inherited);
        if node.is_3d {
            return self.context_3d(node, inherited);
        }
        let mut state = *inherited;
        state.enter(&node.to_parent(), canvas.clips);
        self.flat_layer(node, &mut state);
    }

    /// Draws a layer whose transform is already in `state`.
    pub(super) fn flat_layer(&mut self, node: Node<'a>, state: &mut State) {
        state.depth += 1;
        state.has_rim = match node.clip() {
            Some(Clip::Rect(shape)) => state.clip_to(shape, self.frame.canvas.clips),
            _ => false,
        };
        state.soft_clips += u8::from(state.has_rim);
        if node.has_effect {
            self.with_effects(node, state);
        } else {
            self.subtree(node, state);
        }
    }

    /// Draws children and content, by whichever route they must take.
    pub(super) fn subtree(&mut self, node: Node<'a>, state: &State) {
        match self.route(node, Question::Subtree, state) {
            Route::View(reason) => {
                through::show(&mut self.frame, node, Job::SUBTREE, reason, state)
            }
            Route::ByRimParts => self.by_rim_parts(node, state),
            Route::Direct(DirectReason::NothingToBlendWith) => {
                let state = State {
                    ignores_blend: true,
                    ..*state
                };
                self.children_and_content(node, &state);
            }
            Route::Direct(_) => self.kept_or_direct(node, state),
        }
    }

    /// Draws children and content that need no view.
    #[inline]
    fn kept_or_direct(&mut self, node: Node<'a>, state: &State) {
        if promotion::is_heavy(&self.frame, node, state) {
            self.heavy_subtree(node, state);
        } else {
            self.children_and_content(node, state);
        }
    }

    /// Like the other rare turns of the walk it is not inlined, so that a level of plain layers
    /// takes little stack.
    #[inline(never)]
    fn heavy_subtree(&mut self, node: Node<'a>, state: &State) {
        let pixels = state.pixels_of(node.inner().bounds);
        if let Route::View(_) = self.route(node, Question::Heavy, state) {
            let drawn_by_view = self.frame.canvas.start_setting_aside();
            promotion::show(&mut self.frame, node, state);
            if self.frame.canvas.needs_any(pixels, state) {
                self.children_and_content(node, state);
            }
            return self.frame.canvas.restore(drawn_by_view);
        }
        let host = self.frame.canvas.view.owner;
        self.measuring(node, host, pixels, state);
    }

    /// Draws children and content, and tells the cost model what they shade of `pixels` for `host`.
    pub(super) fn measuring(
        &mut self,
        node: Node<'a>,
        host: Owner,
        pixels: PixelRect,
        state: &State,
    ) {
        let canvas = &self.frame.canvas;
        let needed = canvas.open_within(pixels, state).map(|it| area(&it)).sum();
        let before = canvas.shaded;
        self.children_and_content(node, state);
        if let Some(sighting) = self.frame.views.cache.sightings.get(node.id, host) {
            sighting.measure(needed, self.frame.canvas.shaded - before);
        }
    }

    /// Draws them directly.
    pub(super) fn children_and_content(&mut self, node: Node<'a>, state: &State) {
        self.notes.subtree(&self.frame.canvas, node, state);
        if node.child_count() > 0 {
            with_stack(|| self.children(node, state));
        }
        self.notes.content(&self.frame.canvas, node, state);
        self.content(node, state);
    }

    fn children(&mut self, node: Node<'a>, state: &State) {
        let mut children = Children::of(node, &self.frame, state, self.places);
        while !self.frame.canvas.is_all_closed()
            && let Some(next) = children.next(self.places)
        {
            match next {
                Next::Child(child) => {
                    self.layer(child, state);
                    children.keep_up(&self.frame, state, self.places);
                }
                Next::Chunk(chunk) => {
                    if chunks::try_add(&mut self.frame, node, chunk, state) {
                        children.take(chunk);
                        self.notes.chunk(&self.frame.canvas, node, chunk, state);
                    }
                }
            }
        }
        children.finish(self.places);
    }

    /// Draws through small views the parts of the rim in which items overlap, and the rest
    /// directly.
    #[inline(never)]
    fn by_rim_parts(&mut self, node: Node<'a>, state: &State) {
        let Some(Clip::Rect(shape)) = node.clip() else {
            return;
        };
        let drawn_by_views = self.frame.canvas.start_setting_aside();
        let inked = state.pixels_of(node.inner().bounds);
        for (part, number) in rim_parts(shape, state).zip(0..) {
            if let Some(part) = part.intersection(&inked)
                && self.frame.canvas.needed(part, state).is_some()
                && let Route::View(reason) = self.route(node, Question::RimPart(part), state)
            {
                let scissor = part.intersection_unchecked(&state.scissor);
                let in_part = State { scissor, ..*state };
                through::show(&mut self.frame, node, Job::Rim(number), reason, &in_part);
                self.frame.canvas.set_aside(scissor);
            }
        }
        self.kept_or_direct(node, state);
        self.frame.canvas.restore(drawn_by_views);
    }

    /// Draws the layer's own content.
    pub(super) fn content(&mut self, node: Node<'a>, state: &State) {
        match &node.primitive {
            Primitive::None => {}
            Primitive::Embedded(tree) => {
                let rect = tree.rect.translate(node.scroll().to_array().into());
                self.embedding(node, rect.into(), state);
            }
            _ if node.scroll() != DVec2::ZERO => self.scrolled_content(node, state),
            _ => content::add_leaf(&mut self.frame, node, state),
        }
    }

    /// The space of a scrolled layer is that of its children, in which its content moves.
    #[inline(never)]
    fn scrolled_content(&mut self, node: Node<'a>, state: &State) {
        let to_view = Homography::translation(node.scroll()).then(&state.to_view);
        content::add_leaf(&mut self.frame, node, &State { to_view, ..*state });
    }

    /// Draws the tree that `host` shows, clipped to `shape`.
    #[inline(never)]
    fn embedding(&mut self, host: Node<'a>, shape: RoundedRect, state: &State) {
        let Some((root, _)) = self.frame.scene.model.embedded(host) else {
            return;
        };
        let mut state = *state;
        let has_rim = state.clip_to(&shape, self.frame.canvas.clips);
        match self.route(host, Question::Embedded { root, has_rim }, &state) {
            Route::View(reason) => {
                through::show(&mut self.frame, host, Job::Embedded, reason, &state)
            }
            _ => self.embedded_tree(host, &state),
        }
    }

    /// Draws the layers of that tree directly, and its background behind them.
    pub(super) fn embedded_tree(&mut self, host: Node<'a>, state: &State) {
        let Some((root, rect)) = self.frame.scene.model.embedded(host) else {
            return;
        };
        let (pixels, background) = (state.pixels_of(rect), root.tree_background());
        if background.is_opaque() && root.has(Traits::SUBPIXEL) {
            self.frame.canvas.view.opaque = pixels;
        }
        let to_view = Homography::translation(rect.min).then(&state.to_view);
        with_stack(|| self.layer(root, &State { to_view, ..*state }));

        // The clip gives the background its outline.
        let item = Item {
            color: background.premultiplied(),
            ..Item::new(host.id, Paint::Color, Homography::IDENTITY, state.style)
        };
        let opaque = background.is_opaque().then_some(rect);
        self.frame
            .canvas
            .add_and_occlude(item, pixels, opaque, state);
    }
}

/// The corners of a soft clip and those of its edges that are off the grid. Of a slanted one, all
/// of it.
fn rim_parts(shape: &RoundedRect, state: &State) -> impl Iterator<Item = PixelRect> + use<> {
    let [wide, tall] = state.pixels_inside(shape);
    let all = state.pixels_of(shape.rect.into());
    subtract(all, wide).flat_map(move |band| subtract(band, tall))
}
