//! A few rectangles that cover all that was added to them, and perhaps more.

use plyfold_geometry::{PixelRect, area};
use smallvec::SmallVec;

/// Each rectangle of damage cuts the items that cross it, so there are few.
const MOST_RECTS: usize = 8;
/// Two rectangles become one if that adds no more pixels than this.
const SLACK: u64 = 32 * 32;

#[derive(Default)]
pub(super) struct FewRects(SmallVec<[PixelRect; MOST_RECTS]>);

impl FewRects {
    /// They may overlap.
    pub(super) fn rects(&self) -> &[PixelRect] {
        &self.0
    }

    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    /// Merges `rect` with its nearest neighbour for as long as that is cheap, or there is no room.
    pub(super) fn add(&mut self, mut rect: PixelRect) {
        if rect.is_empty() || self.0.iter().any(|own| own.contains_box(&rect)) {
            return;
        }
        while let Some((waste, nearest)) = self.0.iter().map(|own| waste(own, &rect)).zip(0..).min()
            && (waste <= SLACK || self.0.len() == MOST_RECTS)
        {
            rect = rect.union(&self.0.swap_remove(nearest));
        }
        self.0.push(rect);
    }

    /// Empties `rects` into these.
    pub(super) fn add_all(&mut self, rects: &mut Vec<PixelRect>) {
        while let Some(mut rect) = rects.pop() {
            // Neighbours in the tree are often neighbours on the screen, and this is quicker than
            // `add`.
            while let Some(next) = rects.pop_if(|next| waste(next, &rect) <= SLACK) {
                rect = rect.union(&next);
            }
            self.add(rect);
        }
    }
}

/// The pixels that the box around both adds to them.
#[inline]
fn waste(a: &PixelRect, b: &PixelRect) -> u64 {
    area(&a.union(b)).saturating_sub(area(a) + area(b))
}
