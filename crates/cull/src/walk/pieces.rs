//! Cuts items into the pieces that show, and lets opaque ones hide what is behind them.

use plyfold_geometry::{Bounds, Color, Homography, PixelRect, subtract};
use plyfold_tree::BlendMode;
use smallvec::SmallVec;

use super::{State, Walker};
use crate::summary::Node;
use crate::{Item, Occluder, Occlusion, Paint, Piece, Style};

/// The pixels in which an item replaces what is behind it.
pub(super) type Occluders = SmallVec<[PixelRect; 8]>;

impl Walker<'_> {
    /// The box around what is still to be drawn of `pixels`.
    pub(super) fn needed(&self, pixels: PixelRect, state: &State) -> Option<PixelRect> {
        self.scratch
            .open
            .bounds_within(pixels.intersection(&state.scissor)?)
    }

    /// Which of the `opaque` parts of the current layer are worth occluding with.
    pub(super) fn occluders(
        &self,
        opaque: impl IntoIterator<Item = Bounds>,
        state: &State,
    ) -> Occluders {
        let (mut occluders, style) = (Occluders::new(), &state.style);
        let stays_opaque = style.opacity == 1.0
            && style.mask.is_none()
            && style.blend == BlendMode::Normal
            && self
                .out
                .matrices
                .iter(style.matrices)
                .all(|matrix| matrix.ignores_alpha());
        if !stays_opaque
            || !state.to_view.preserves_axes()
            || self.options.occlusion == Occlusion::Off
        {
            return occluders;
        }
        for part in opaque {
            let pixels = state.to_view.map_bounds(part).round_in();
            let candidate = Occluder {
                pixels,
                output: self.view.extent,
                open_rects: self.scratch.open.rects().len(),
            };
            if self.options.occlusion_policy.accepts(&candidate) {
                let arms = &state.unclipped[..if state.unclipped[0] == state.unclipped[1] {
                    1
                } else {
                    2
                }];
                occluders.extend(
                    arms.iter()
                        .filter_map(|arm| arm.intersection(&pixels)?.intersection(&state.scissor)),
                );
            }
        }
        occluders
    }

    pub(super) fn occlude(&mut self, node: Node<'_>, occluders: &[PixelRect]) {
        if self.options.occlusion == Occlusion::Cpu {
            occluders
                .iter()
                .for_each(|&occluder| self.scratch.open.subtract(occluder));
            self.note_covers(node, occluders);
        }
    }

    /// Adds the pieces of `item` that show within `pixels`. The caller then occludes with the same
    /// `occluders`.
    #[inline]
    pub(super) fn emit(
        &mut self,
        mut item: Item,
        pixels: PixelRect,
        occluders: &[PixelRect],
        state: &State,
    ) {
        let Some(pixels) = pixels.intersection(&state.scissor) else {
            return;
        };
        let first = self.out.pieces.len();
        for part in self.scratch.open.within(pixels) {
            split(part, occluders, state, &mut self.out.pieces);
        }
        if self.out.pieces.len() > first {
            item.pieces = first..self.out.pieces.len();
            self.out.items.push(item);
        }
    }

    /// Adds an item as one piece, whatever hides it.
    pub(super) fn emit_whole(&mut self, item: Item, pixels: PixelRect, replaces: bool) {
        self.out.pieces.push(Piece {
            pixels,
            replaces,
            clipped: false,
        });
        self.out.items.push(Item {
            pieces: self.out.pieces.len() - 1..self.out.pieces.len(),
            ..item
        });
    }

    /// Puts `background` under all that nothing opaque covers, and gives the view its items.
    pub(super) fn finish_view(&mut self, first_item: usize, background: Color) {
        let first = self.out.pieces.len();
        let open = self.scratch.open.rects().iter();
        self.out.pieces.extend(open.map(|&pixels| Piece {
            pixels,
            replaces: true,
            clipped: false,
        }));
        let view = &mut self.out.views[self.view.id.index()];
        let item = Item::new(
            view.layer,
            Paint::Background,
            Homography::IDENTITY,
            Style::PLAIN,
        );
        self.out.items.push(Item {
            color: background.premultiplied(),
            pieces: first..self.out.pieces.len(),
            ..item
        });
        view.items = first_item..self.out.items.len();
    }
}

fn split(pixels: PixelRect, occluders: &[PixelRect], state: &State, pieces: &mut Vec<Piece>) {
    let Some((occluder, others)) = occluders.split_first() else {
        let clipped = !state.style.clips.is_empty()
            && !state.unclipped.iter().any(|arm| arm.contains_box(&pixels));
        return pieces.push(Piece {
            pixels,
            replaces: false,
            clipped,
        });
    };
    pieces.extend(pixels.intersection(occluder).map(|pixels| Piece {
        pixels,
        replaces: true,
        clipped: false,
    }));
    subtract(pixels, *occluder).for_each(|rest| split(rest, others, state, pieces));
}
