//! The view in hand: which of its pixels still need drawing, and the items that draw them.
//!
//! Those pixels are the *open region*. It starts as the view's damage. Each item is
//! cut to it, which gives the item's *pieces*. Where an item is opaque over a large rectangle, that
//! *occluder* is then taken out of the region, and nothing behind it gets a piece there.

use std::ops::Range;

use plyfold_geometry::{
    Bounds, Color, ColorMatrix, Homography, PixelRect, PixelVector, Region, area, subtract,
};
use plyfold_tree::{BlendMode, LayerId};
use smallvec::SmallVec;

use super::foreign::ForeignRegion;
use super::state::State;
use crate::cache::Owner;
use crate::{
    Chains, CullOptions, Item, ItemClip, Occluder, Occlusion, OpenRegion, Paint, Piece, Pool,
    Style, ViewId,
};

/// The pixels in which an item replaces what is behind it.
pub(super) type Occluders = SmallVec<[PixelRect; 8]>;

#[derive(Clone, Copy)]
pub(super) struct CurrentView {
    pub(super) id: ViewId,
    /// Names it from one frame to the next.
    pub(super) owner: Owner,
    /// Whether it holds no pixels of an earlier frame.
    pub(super) is_new: bool,
    /// Whether its pixels are those of the output, but for a move.
    pub(super) is_on_output_grid: bool,
    /// That of its layer.
    pub(super) anchor: PixelVector,
    pub(super) pool: Pool,
    /// Where the output is in this view's space. Unlike the view's rectangle it does not depend on
    /// the damage.
    pub(super) extent: PixelRect,
    /// The part of that which its layer can draw. Backdrop filters read no further.
    pub(super) readable: PixelRect,
    /// Pixels that are known to end up opaque. There, component alpha keeps its channels apart.
    pub(super) opaque: PixelRect,
}

#[derive(Default)]
pub(super) struct CanvasMemory {
    open: Region,
    /// All that was ever open.
    reached: Region,
    /// A stack of pixels that are closed only for a while.
    set_aside: Vec<PixelRect>,
    /// Which layer closed which pixels, in one view after another, if the options ask for explanations.
    covers: Vec<(LayerId, PixelRect)>,
    /// What decides which hidden pixels are closed, if not all are.
    foreign: Option<Box<ForeignRegion>>,
}

impl CanvasMemory {
    pub(super) fn new(region: Option<Box<dyn OpenRegion>>) -> Self {
        Self {
            foreign: region.map(|region| Box::new(ForeignRegion::new(region))),
            ..Self::default()
        }
    }

    fn reopen(&mut self, pixels: PixelRect) {
        self.open.add(pixels);
        if let Some(foreign) = &mut self.foreign {
            foreign.reopen(pixels);
        }
    }
}

impl CanvasMemory {
    pub(super) fn covers(&self) -> &[(LayerId, PixelRect)] {
        &self.covers
    }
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
    /// How often pixels were opened beyond all that were before.
    pub(super) widenings: u32,
    /// The box around the backdrops that filters read.
    read: PixelRect,
    /// About how many pixels all items so far shade.
    pub(super) shaded: u64,
}

/// Starting and ending a view.
impl<'a> Canvas<'a> {
    pub(super) fn new(
        view: CurrentView,
        options: &'a CullOptions,
        memory: &'a mut CanvasMemory,
        items: &'a mut Vec<Item>,
        pieces: &'a mut Vec<Piece>,
        clips: &'a mut Chains<ItemClip>,
        matrices: &'a mut Chains<ColorMatrix>,
    ) -> Self {
        memory.covers.clear();
        Self {
            view,
            clips,
            matrices,
            options,
            memory,
            first_item: items.len(),
            items,
            pieces,
            widenings: 0,
            read: PixelRect::zero(),
            shaded: 0,
        }
    }

    pub(super) fn begin(&mut self, view: CurrentView, damage: &Region) {
        self.view = view;
        self.widenings = 0;
        self.read = PixelRect::zero();
        self.memory.open.copy_from(damage);
        self.memory.reached.copy_from(damage);
        if let Some(foreign) = &mut self.memory.foreign {
            foreign.begin(damage, self.pieces.len());
        }
    }

    /// The box that the view needs for all that was drawn or read, unless its damage and `rect` hold
    /// that.
    pub(super) fn overflow(&self, rect: PixelRect) -> Option<PixelRect> {
        let overflows = self.widenings > 0 || !rect.contains_box(&self.read);
        overflows.then(|| self.memory.reached.bounds().union(&self.read))
    }

    /// Puts a colour under all that nothing opaque covers, in a way that a clear can stand for.
    pub(super) fn add_background(&mut self, layer: LayerId, color: Color) {
        self.fill_open(layer, Paint::Background, color);
    }

    /// The same as any other item, for a colour that the views on one page need not share.
    pub(super) fn add_ground(&mut self, layer: LayerId, color: Color) {
        self.fill_open(layer, Paint::Color, color);
    }

    fn fill_open(&mut self, layer: LayerId, paint: Paint, color: Color) {
        self.replace_open(Item {
            color: color.premultiplied(),
            ..Item::new(layer, paint, Homography::IDENTITY, Style::PLAIN)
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

    /// What is still to be drawn of `pixels`.
    #[inline]
    pub(super) fn open_within(
        &self,
        pixels: PixelRect,
        state: &State,
    ) -> impl Iterator<Item = PixelRect> + Clone + use<'_> {
        let within = pixels.intersection(&state.scissor);
        self.memory.open.within(within.unwrap_or_default())
    }

    pub(super) fn open(&self) -> &Region {
        &self.memory.open
    }

    /// All that was open at any time since the view began.
    pub(super) fn reached(&self) -> &Region {
        &self.memory.reached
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
        self.memory.reopen(pixels);
        if !self.memory.reached.contains(&pixels) {
            self.memory.reached.add(pixels);
            self.widenings += 1;
        }
    }

    /// Notes that these pixels of the view are a backdrop.
    pub(super) fn note_read(&mut self, backdrop: PixelRect) {
        self.read = self.read.union(&backdrop);
    }

    pub(super) fn has_filtered_backdrop(&self) -> bool {
        !self.read.is_empty()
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
        for index in first..self.memory.set_aside.len() {
            self.memory.reopen(self.memory.set_aside[index]);
        }
        self.memory.set_aside.truncate(first);
    }

    /// Which of the `opaque` parts of the layer in hand are worth occluding with.
    pub(super) fn occluders(
        &self,
        opaque: impl IntoIterator<Item = Bounds>,
        state: &State,
    ) -> Occluders {
        let in_view = |part| state.to_view.map_bounds(part).round_in();
        self.occluders_among(opaque.into_iter().map(in_view), state)
    }

    /// The same for opaque pixels.
    #[inline]
    pub(super) fn occluders_among(
        &self,
        opaque: impl Iterator<Item = PixelRect>,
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
        for pixels in opaque {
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
            && style.gradient.is_none_or(|gradient| gradient.is_opaque)
            && style.mask.is_none()
            && style.blend == BlendMode::Normal
            && !style.is_luminance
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
        let CanvasMemory { open, foreign, .. } = self.memory;
        match foreign {
            None => occluders.iter().for_each(|&it| open.subtract(it)),
            Some(foreign) => foreign.occlude(occluders, open, self.pieces),
        }
        if self.options.explain {
            let covers = occluders.iter().map(|&occluder| (layer, occluder));
            self.memory.covers.extend(covers);
        }
    }

    /// The same for a piece that is not opaque, and so cannot be blended instead. All of it is
    /// closed, whatever a foreign region says.
    pub(super) fn occlude_wholly(&mut self, layer: LayerId, occluder: PixelRect) {
        if self.memory.foreign.is_some() && self.options.occlusion == Occlusion::Cpu {
            self.memory.open.subtract(occluder);
        }
        self.occlude(layer, &[occluder]);
    }

    /// Which layer has closed which pixels so far, if the options ask for explanations.
    pub(super) fn covers(&self) -> &[(LayerId, PixelRect)] {
        self.memory.covers()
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
        item: Item,
        pixels: PixelRect,
        occluders: &[PixelRect],
        state: &State,
    ) {
        let first = self.pieces.len();
        self.add_pieces(pixels, occluders, state);
        self.add_with_pieces_from(first, item);
    }

    /// Adds an item that lies within `pixels`, has nothing to draw in `hole`, and hides nothing.
    pub(super) fn add_around(
        &mut self,
        item: Item,
        pixels: PixelRect,
        hole: PixelRect,
        state: &State,
    ) {
        let Some(pixels) = pixels.intersection(&state.scissor) else {
            return;
        };
        let first = self.pieces.len();
        for part in self
            .memory
            .open
            .within(pixels)
            .flat_map(|it| subtract(it, hole))
        {
            self.shaded += area(&part);
            self.pieces.push(state.blended_piece(part));
        }
        self.add_with_pieces_from(first, item);
    }

    /// Adds an item that draws little of `pixels`, and hides nothing. `cut` adds its pieces within one
    /// rectangle of the open region.
    pub(super) fn add_sparse(
        &mut self,
        item: Item,
        pixels: PixelRect,
        mut cut: impl FnMut(PixelRect, &mut Vec<Piece>),
    ) {
        let first = self.pieces.len();
        for part in self.memory.open.within(pixels) {
            cut(part, self.pieces);
        }
        let added = self.pieces[first..].iter();
        self.shaded += added.map(|piece| area(&piece.pixels)).sum::<u64>();
        self.add_with_pieces_from(first, item);
    }

    /// Adds an item that fills some rectangles, which do not overlap, whatever the layer's map is. If
    /// it is opaque, it occludes with them.
    pub(super) fn add_solids(
        &mut self,
        item: Item,
        solids: impl Iterator<Item = PixelRect>,
        is_opaque: bool,
        state: &State,
    ) {
        let in_view = State {
            to_view: Homography::IDENTITY,
            ..*state
        };
        let first = self.pieces.len();
        for solid in solids {
            let occluders = self.occluders_among(is_opaque.then_some(solid).into_iter(), &in_view);
            self.add_pieces(solid, &occluders, state);
            self.occlude(item.layer, &occluders);
        }
        self.add_with_pieces_from(first, item);
    }

    #[inline]
    fn add_pieces(&mut self, pixels: PixelRect, occluders: &[PixelRect], state: &State) {
        let Some(pixels) = pixels.intersection(&state.scissor) else {
            return;
        };
        for part in self.memory.open.within(pixels) {
            self.shaded += area(&part);
            split(part, occluders, state, self.pieces);
        }
    }

    #[inline]
    fn add_with_pieces_from(&mut self, first: usize, mut item: Item) {
        if self.pieces.len() > first {
            item.pieces = first..self.pieces.len();
            self.items.push(item);
        }
    }

    /// Adds an item that gives all open pixels their colour, whatever its alpha.
    pub(super) fn replace_open(&mut self, item: Item) {
        let open = self.memory.open.rects();
        push_replacing(item, open, self.items, self.pieces);
    }

    /// The same for any pixels.
    pub(super) fn add_replacing(&mut self, item: Item, pixels: &[PixelRect]) {
        push_replacing(item, pixels, self.items, self.pieces);
    }

    /// Adds an item as this one piece, whatever hides it.
    pub(super) fn add_uncut(&mut self, mut item: Item, piece: Piece) {
        item.pieces = self.pieces.len()..self.pieces.len() + 1;
        self.pieces.push(piece);
        self.items.push(item);
    }
}

fn push_replacing(
    mut item: Item,
    pixels: &[PixelRect],
    items: &mut Vec<Item>,
    pieces: &mut Vec<Piece>,
) {
    item.pieces = pieces.len()..pieces.len() + pixels.len();
    pieces.extend(pixels.iter().copied().map(Piece::opaque));
    items.push(item);
}

/// Cuts `pixels` into the pieces inside `occluders`, which need no blending, and the rest.
fn split(pixels: PixelRect, occluders: &[PixelRect], state: &State, pieces: &mut Vec<Piece>) {
    let Some((occluder, others)) = occluders.split_first() else {
        return pieces.push(state.blended_piece(pixels));
    };
    pieces.extend(pixels.intersection(occluder).map(Piece::opaque));
    subtract(pixels, *occluder).for_each(|rest| split(rest, others, state, pieces));
}
