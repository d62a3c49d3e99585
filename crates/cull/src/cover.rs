//! From any number of rectangles to a region that covers them and is cheap to draw.
//!
//! Each rectangle of a region cuts the items that cross it, so it has a price beside its pixels.
//! Neighbours are joined where that costs less than the price. Too many rectangles are rounded out
//! to a grid of tiles, and a region that saves little against its box becomes the box.

use plyfold_geometry::{PixelRect, PixelVector, Region, area};

/// One more rectangle costs about as much as shading this many pixels.
const RECT_PRICE: u64 = 32 * 32;
/// But specks stay specks: a join adds at most this many times a rectangle's own pixels.
const MOST_WASTE: u64 = 4;
const MOST_RECTS: usize = 1024;
/// A region that costs this share of a rectangle around it is not worth its cuts.
const NEARLY_ALL: f64 = 7.0 / 8.0;
/// The finest grid has this many tiles a side: a row is the bits of one word.
const TILES: usize = u64::BITS as usize;

/// Whether drawing `region` saves too little against drawing all of `around`.
fn is_nearly_all(region: &Region, around: PixelRect) -> bool {
    let cuts = region.rects().len().saturating_sub(1) as u64;
    (region.area() + cuts * RECT_PRICE) as f64 >= NEARLY_ALL * area(&around) as f64
}

/// Rectangles that wait to be covered.
#[derive(Default)]
pub(crate) struct Cover {
    rects: Vec<PixelRect>,
}

impl Cover {
    #[inline]
    pub(crate) fn add(&mut self, rect: PixelRect) {
        let own = area(&rect);
        if own == 0 {
            return;
        }
        // Neighbours in the tree are often neighbours on the screen.
        if let Some(last) = self.rects.last_mut() {
            let both = PixelRect::new(last.min.min(rect.min), last.max.max(rect.max));
            if area(&both) <= area(last) + own + RECT_PRICE.min(MOST_WASTE * own) {
                *last = both;
                return;
            }
        }
        self.rects.push(rect);
    }

    pub(crate) fn extend(&mut self, rects: impl IntoIterator<Item = PixelRect>) {
        rects.into_iter().for_each(|rect| self.add(rect));
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.rects.is_empty()
    }

    /// Gives its rectangles as they are, and starts anew.
    pub(crate) fn drain(&mut self) -> impl Iterator<Item = PixelRect> {
        self.rects.drain(..)
    }

    /// Bounds its memory, for a caller that adds for long before it takes.
    pub(crate) fn compact(&mut self) {
        let mut side = TILES;
        while self.rects.len() > MOST_RECTS {
            self.round_to_tiles(side);
            side /= 2;
        }
    }

    /// Makes `region` cover all that was added, and starts anew. Unless `is_fine`, that is one box.
    pub(crate) fn take(&mut self, is_fine: bool, region: &mut Region) {
        region.clear();
        let bounds = self.bounds();
        if is_fine && self.rects.len() > 1 && self.fill(region, bounds) {
            return;
        }
        self.rects.clear();
        region.clear();
        region.add(bounds);
    }

    /// As [`take`](Self::take), but all of `output` stands for a region that saves little against it.
    pub(crate) fn take_within(&mut self, output: PixelRect, is_fine: bool, region: &mut Region) {
        self.take(is_fine, region);
        // What was added before the output shrank may lie outside it.
        if is_nearly_all(region, output) || !output.contains_box(&region.bounds()) {
            region.clear();
            region.add(output);
        }
    }

    /// Moves the rectangles into `region`. It gives up, and says so, once `bounds` would do as well.
    fn fill(&mut self, region: &mut Region, bounds: PixelRect) -> bool {
        self.compact();
        for some in self.rects.chunks(32) {
            some.iter().for_each(|&rect| region.add(rect));
            if is_nearly_all(region, bounds) {
                return false;
            }
        }
        self.rects.clear();
        true
    }

    fn bounds(&self) -> PixelRect {
        let rects = self.rects.iter();
        rects.fold(PixelRect::zero(), |all, rect| all.union(rect))
    }

    /// Replaces the rectangles by runs of the tiles that they touch, in a grid of `side` × `side`.
    fn round_to_tiles(&mut self, side: usize) {
        let bounds = self.bounds();
        let tile = bounds
            .size()
            .to_vector()
            .map(|all| (all - 1) / side as i32 + 1);
        let mut rows = [0_u64; TILES];
        for rect in self.rects.drain(..) {
            let first = (rect.min - bounds.min).component_div(tile);
            let last = (rect.max - bounds.min - PixelVector::one()).component_div(tile);
            for row in &mut rows[first.y as usize..=last.y as usize] {
                *row |= bits(first.x as u32, last.x as u32 + 1);
            }
        }
        for top in 0..side {
            while rows[top] != 0 {
                let left = rows[top].trailing_zeros();
                let right = left + (rows[top] >> left).trailing_ones();
                let run = bits(left, right);
                let mut bottom = top;
                while bottom < side && rows[bottom] & run == run {
                    rows[bottom] &= !run;
                    bottom += 1;
                }
                let corner = |x: u32, y: usize| {
                    bounds.min + PixelVector::new(x as i32, y as i32).component_mul(tile)
                };
                let tiles = PixelRect::new(corner(left, top), corner(right, bottom));
                self.rects.push(tiles.intersection_unchecked(&bounds));
            }
        }
    }
}

/// A word with the bits from `first` up to `end`, which is greater.
fn bits(first: u32, end: u32) -> u64 {
    u64::MAX >> (u64::BITS - (end - first)) << first
}

#[cfg(test)]
mod tests {
    use plyfold_geometry::rect;

    use super::*;

    #[test]
    fn any_number_of_rectangles_is_covered_by_a_bounded_one() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut cover, mut region) = (Cover::default(), Region::default());
        for count in [1, 2, 9, 300, 1500, 20_000] {
            let mut corner = || random.i32(-4000..4000);
            let rects: Vec<PixelRect> =
                (0..count).map(|_| rect(corner(), corner(), 9, 7)).collect();
            cover.extend(rects.iter().copied());
            cover.take(true, &mut region);
            assert!(rects.iter().all(|rect| region.contains(rect)), "{count}");
            assert!(region.rects().len() <= MOST_RECTS, "{count}");
            if count <= 300 {
                assert_eq!(region.area(), count * 9 * 7);
            }
        }
    }
}
