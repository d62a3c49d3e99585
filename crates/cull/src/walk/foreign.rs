//! Following an [`OpenRegion`] from outside, as far as that leaves the picture as it is.
//!
//! The walk still cuts items with its own region, which has what the other has open. Only pixels
//! that an occluder has covered can leave it, so a wrong answer costs pixels and nothing else.

use plyfold_geometry::{PixelRect, Region};

use crate::{OpenRegion, Piece};

pub(super) struct ForeignRegion {
    region: Box<dyn OpenRegion>,
    /// Pixels that are hidden, and that it has left open so far.
    closable: Region,
    closed: Region,
    answer: Vec<PixelRect>,
    /// The first piece that was added after the last occluder.
    first_unsettled: usize,
}

impl ForeignRegion {
    pub(super) fn new(region: Box<dyn OpenRegion>) -> Self {
        Self {
            region,
            closable: Region::default(),
            closed: Region::default(),
            answer: Vec::new(),
            first_unsettled: 0,
        }
    }

    pub(super) fn begin(&mut self, damage: &Region, first_piece: usize) {
        self.region.reset(damage.rects());
        self.closable.clear();
        self.first_unsettled = first_piece;
    }

    pub(super) fn reopen(&mut self, pixels: PixelRect) {
        self.region.reopen(pixels);
        self.closable.subtract(pixels);
    }

    /// Tells it of the occluders of the last of `pieces`, and takes from `open` what it closes.
    #[inline(never)]
    pub(super) fn occlude(
        &mut self,
        occluders: &[PixelRect],
        open: &mut Region,
        pieces: &mut [Piece],
    ) {
        if occluders.is_empty() {
            return;
        }
        for &occluder in occluders {
            self.close(occluder, open);
        }
        // Pieces that replace are drawn first, so nothing may be left under one.
        let first = std::mem::replace(&mut self.first_unsettled, pieces.len());
        for piece in &mut pieces[first..] {
            piece.replaces = piece.replaces && !open.intersects(&piece.pixels);
        }
    }

    fn close(&mut self, occluder: PixelRect, open: &mut Region) {
        self.region.close(occluder);
        self.closable.add(occluder);
        let area = self.closable.bounds();
        self.region.find_open(area, &mut self.answer);
        self.closed.copy_from(&self.closable);
        for still_open in self.answer.drain(..) {
            self.closed.subtract(still_open);
        }
        for &pixels in self.closed.rects() {
            open.subtract(pixels);
            self.closable.subtract(pixels);
        }
    }
}
