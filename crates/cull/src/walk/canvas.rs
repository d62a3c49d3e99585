//! The view in hand: which of its pixels still need drawing, and the items that draw them.
//!
//! Those pixels are the *open region*. It starts as the damage, or as all of a view. Each item is
//! cut to it, which gives the item's *pieces*. Where an item is opaque over a large rectangle, that
//! *occluder* is then taken out of the region, and nothing behind it gets a piece there.

use std::ops::Range;

use plyfold_geometry::{Bounds, Color, ColorMatrix, Homography, PixelRect, Region, subtract};
use plyfold_tree::{BlendMode, LayerId};
use smallvec::SmallVec;

use super::state::State;
use crate::{
    Chains, CullOptions, Item, ItemClip, Occluder, Occlusion, Paint, Piece, Pool, Style, ViewId,
};

/// The pixels in which an item replaces what is behind it.
pub(super) type Occluders = SmallVec<[PixelRect; 8]>;

#[derive(Clone, Copy)]
pub(super) struct CurrentView {
    pub(super) id: ViewId,
    pub(super) pool: Pool,
    /// Where the output is in this view's space. Unlike the view's rectangle it does not depend on
    /// the damage.
    pub(super) extent: PixelRect,
    /// Pixels that are known to end up opaque. There, component alpha keeps its channels apart.
    pub(super) opaque: PixelRect,
}

#[derive(Default)]
pub(super) struct CanvasMemory {
    open: Region,
    /// A stack of pixels that are closed only for a while.
    set_aside: Vec<PixelRect>,
    /// Which layer closed which pixels, if the options ask for explanations.
    covers: Vec<(LayerId, PixelRect)>,
}

/// Names the pixels that were set aside from some moment on.
pub(super) struct SetAside(usize);

pub(super) struct Canvas<'a> {
    pub(super) view: CurrentView,
    pub(super) clips: &'a mut Chains<ItemClip>,
    pub(super) matrices: &'a mut Chains<ColorMatrix>,
    options: &'a CullOptions,
    memory: &'a mut CanvasMemory,
    items: &'a mut Vec<Item>,
    pieces: &'a mut Vec<Piece>,
    /// The first item that no view has yet.
    first_item: usize,
}

/// Starting and ending a view.
impl<'a> Canvas<'a> {
    pub(super) fn new(
        options: &'a CullOptions,
        memory: &'a mut CanvasMemory,
        items: &'a mut Vec<Item>,
        pieces: &'a mut Vec<Piece>,
        clips: &'a mut Chains<ItemClip>,
        matrices: &'a mut Chains<ColorMatrix>,
    ) -> Self {
        let view = CurrentView {
            id: ViewId::OUTPUT,
            pool: Pool::Odd,
            extent: PixelRect::zero(),
            opaque: PixelRect::zero(),
        };
        Self {
            view,
            clips,
            matrices,
            options,
            memory,
            first_item: items.len(),
            items,
            pieces,
        }
    }

    pub(super) fn begin(&mut self, view: CurrentView, open: &[PixelRect]) {
        self.view = view;
        self.memory.covers.clear();
        self.close_all();
        open.iter().for_each(|&pixels| self.reopen(pixels));
    }

    /// Puts a colour under all that nothing opaque covers.
    pub(super) fn add_background(&mut self, layer: LayerId, color: Color) {
        let first = self.pieces.len();
        let open = self.memory.open.rects().iter();
        self.pieces
            .extend(open.map(|&pixels| Piece::opaque(pixels)));
        self.items.push(Item {
            color: color.premultiplied(),
            pieces: first..self.pieces.len(),
            ..Item::new(layer, Paint::Background, Homography::IDENTITY, Style::PLAIN)
        });
    }

    /// The items that were added since the last call.
    pub(super) fn take_items(&mut self) -> Range<usize> {
        std::mem::replace(&mut self.first_item, self.items.len())..self.items.len()
    }
}

/// The open region.
impl Canvas<'_> {
    #[inline]
    pub(super) fn is_all_closed(&self) -> bool {
        self.memory.open.is_empty()
    }

    /// Whether any of `pixels` is still to be drawn.
    #[inline]
    pub(super) fn needs_any(&self, pixels: PixelRect, state: &State) -> bool {
        let within = pixels.intersection(&state.scissor);
        within.is_some_and(|pixels| self.memory.open.intersects(&pixels))
    }

    /// The box around what is still to be drawn of `pixels`.
    #[inline]
    pub(super) fn needed(&self, pixels: PixelRect, state: &State) -> Option<PixelRect> {
        let within = pixels.intersection(&state.scissor)?;
        self.memory.open.bounds_within(within)
    }

    /// The rectangles that are still to be drawn and that `pixels` reaches into, each whole.
    pub(super) fn windows_over(
        &self,
        pixels: PixelRect,
        state: &State,
    ) -> impl Iterator<Item = PixelRect> {
        let open = self.memory.open.within(state.scissor);
        open.filter(move |window| window.intersection(&pixels).is_some())
    }

    /// Has what is behind draw these pixels, even if something in front hides them.
    pub(super) fn reopen(&mut self, pixels: PixelRect) {
        self.memory.open.add(pixels);
    }

    pub(super) fn close_all(&mut self) {
        self.memory.open.clear();
    }

    pub(super) fn start_setting_aside(&self) -> SetAside {
        SetAside(self.memory.set_aside.len())
    }

    /// Closes pixels until they are [restored](Self::restore).
    pub(super) fn set_aside(&mut self, pixels: PixelRect) {
        let CanvasMemory {
            open, set_aside, ..
        } = self.memory;
        set_aside.extend(open.within(pixels));
        open.subtract(pixels);
    }

    pub(super) fn restore(&mut self, SetAside(first): SetAside) {
        let CanvasMemory {
            open, set_aside, ..
        } = self.memory;
        set_aside.drain(first..).for_each(|pixels| open.add(pixels));
    }

    /// Which of the `opaque` parts of the layer in hand are worth occluding with.
    pub(super) fn occluders(
        &self,
        opaque: impl IntoIterator<Item = Bounds>,
        state: &State,
    ) -> Occluders {
        let mut occluders = Occluders::new();
        if !self.can_occlude(state) {
            return occluders;
        }
        let unclipped = match &state.unclipped {
            [wide, tall] if wide == tall => &state.unclipped[..1],
            both => both,
        };
        for part in opaque {
            let pixels = state.to_view.map_bounds(part).round_in();
            if self.policy_accepts(pixels) {
                let shown =
                    |arm: &PixelRect| arm.intersection(&pixels)?.intersection(&state.scissor);
                occluders.extend(unclipped.iter().filter_map(shown));
            }
        }
        occluders
    }

    /// Whether an opaque part of the layer in hand would be worth it, wherever it shows.
    pub(super) fn would_occlude(&self, opaque: Bounds, state: &State) -> bool {
        self.can_occlude(state) && self.policy_accepts(state.to_view.map_bounds(opaque).round_in())
    }

    #[inline]
    fn can_occlude(&self, state: &State) -> bool {
        self.options.occlusion != Occlusion::Off
            && self.stays_opaque(&state.style)
            && state.to_view.preserves_axes()
    }

    #[inline]
    fn policy_accepts(&self, pixels: PixelRect) -> bool {
        self.options.occlusion_policy.accepts(&Occluder {
            pixels,
            output: self.view.extent,
            open_rects: self.memory.open.rects().len(),
        })
    }

    fn stays_opaque(&self, style: &Style) -> bool {
        style.opacity == 1.0
            && style.mask.is_none()
            && style.blend == BlendMode::Normal
            && self
                .matrices
                .iter(style.matrices)
                .all(ColorMatrix::ignores_alpha)
    }

    /// Closes the pixels that `layer` hides, once all its items are added.
    pub(super) fn occlude(&mut self, layer: LayerId, occluders: &[PixelRect]) {
        if self.options.occlusion != Occlusion::Cpu {
            return;
        }
        for &occluder in occluders {
            self.memory.open.subtract(occluder);
            if self.options.explain {
                self.memory.covers.push((layer, occluder));
            }
        }
    }

    /// The layers that have closed any of `pixels`, if the options ask for explanations.
    pub(super) fn layers_hiding(&self, pixels: PixelRect) -> Vec<LayerId> {
        let covers = self.memory.covers.iter();
        let over = covers.filter(|(_, cover)| cover.intersection(&pixels).is_some());
        let mut layers: Vec<_> = over.map(|&(layer, _)| layer).collect();
        layers.dedup();
        layers
    }
}

/// Items.
impl Canvas<'_> {
    /// Adds an item that lies within `pixels` and hides nothing.
    #[inline]
    pub(super) fn add(&mut self, item: Item, pixels: PixelRect, state: &State) {
        self.add_with_occluders(item, pixels, &[], state);
    }

    /// Adds an item that may have an `opaque` part, in the layer's space, and occludes with that.
    #[inline]
    pub(super) fn add_and_occlude(
        &mut self,
        item: Item,
        pixels: PixelRect,
        opaque: Option<Bounds>,
        state: &State,
    ) {
        let (layer, occluders) = (item.layer, self.occluders(opaque, state));
        self.add_with_occluders(item, pixels, &occluders, state);
        self.occlude(layer, &occluders);
    }

    /// Adds one of several items that share their occluders. The caller occludes after the last.
    #[inline]
    pub(super) fn add_with_occluders(
        &mut self,
        mut item: Item,
        pixels: PixelRect,
        occluders: &[PixelRect],
        state: &State,
    ) {
        let Some(pixels) = pixels.intersection(&state.scissor) else {
            return;
        };
        let first = self.pieces.len();
        for part in self.memory.open.within(pixels) {
            split(part, occluders, state, self.pieces);
        }
        if self.pieces.len() > first {
            item.pieces = first..self.pieces.len();
            self.items.push(item);
        }
    }

    /// Adds an item as this one piece, whatever hides it.
    pub(super) fn add_uncut(&mut self, mut item: Item, piece: Piece) {
        item.pieces = self.pieces.len()..self.pieces.len() + 1;
        self.pieces.push(piece);
        self.items.push(item);
    }
}

/// Cuts `pixels` into the pieces inside `occluders`, which need no blending, and the rest.
fn split(pixels: PixelRect, occluders: &[PixelRect], state: &State, pieces: &mut Vec<Piece>) {
    let Some((occluder, others)) = occluders.split_first() else {
        return pieces.push(state.blended_piece(pixels));
    };
    pieces.extend(pixels.intersection(occluder).map(Piece::opaque));
    subtract(pixels, *occluder).for_each(|rest| split(rest, others, state, pieces));
}
