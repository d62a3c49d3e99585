//! Sets of pixels, as rectangles that do not overlap.

use std::ops::Range;

use euclid::point2;
use smallvec::SmallVec;

use crate::PixelRect;

/// How many pixels a rectangle holds.
#[inline]
pub fn area(rect: &PixelRect) -> u64 {
    rect.width().max(0) as u64 * rect.height().max(0) as u64
}

/// The up to four parts of `rect` that are outside `hole`, the widest first.
#[inline]
pub fn subtract(rect: PixelRect, hole: PixelRect) -> impl Iterator<Item = PixelRect> {
    let hole = rect
        .intersection(&hole)
        .unwrap_or(PixelRect::new(rect.max, rect.max));
    let parts = [
        PixelRect::new(rect.min, point2(rect.max.x, hole.min.y)),
        PixelRect::new(point2(rect.min.x, hole.max.y), rect.max),
        PixelRect::new(
            point2(rect.min.x, hole.min.y),
            point2(hole.min.x, hole.max.y),
        ),
        PixelRect::new(
            point2(hole.max.x, hole.min.y),
            point2(rect.max.x, hole.max.y),
        ),
    ];
    parts.into_iter().filter(|part| !part.is_empty())
}

/// With no more rectangles than this, looking at all is quicker than a search.
const FEW: usize = 16;

/// A set of pixels. Every operation is exact, and looks only at the rectangles in the rows that it
/// is about.
#[derive(Clone, Debug, Default)]
pub struct Region {
    /// Sorted by their tops.
    rects: SmallVec<[PixelRect; 4]>,
    /// No rectangle is taller, so none that starts further above a row reaches it.
    tallest: i32,
    /// What is left of the rectangles that a hole cuts, until it is sorted in.
    remains: SmallVec<[PixelRect; 4]>,
}

impl PartialEq for Region {
    fn eq(&self, other: &Self) -> bool {
        self.rects == other.rects
    }
}

impl Region {
    /// The pixels of one rectangle.
    pub fn of(rect: PixelRect) -> Self {
        let mut region = Self::default();
        region.add(rect);
        region
    }

    /// Rectangles that are not empty and do not overlap, from the top.
    #[inline]
    pub fn rects(&self) -> &[PixelRect] {
        &self.rects
    }

    /// Whether it holds no pixel.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.rects.is_empty()
    }

    /// How many pixels it holds.
    pub fn area(&self) -> u64 {
        self.rects.iter().map(area).sum()
    }

    /// How many pixels of `rect` it holds.
    pub fn area_within(&self, rect: PixelRect) -> u64 {
        self.within(rect).map(|part| area(&part)).sum()
    }

    /// The box around it.
    pub fn bounds(&self) -> PixelRect {
        let rects = self.rects.iter();
        rects.fold(PixelRect::zero(), |all, rect| all.union(rect))
    }

    /// Empties it, and keeps its memory.
    pub fn clear(&mut self) {
        self.rects.clear();
        self.tallest = 0;
    }

    /// Becomes equal to `other`, in the memory that it has.
    pub fn copy_from(&mut self, other: &Self) {
        self.rects.clear();
        self.rects.extend_from_slice(&other.rects);
        self.tallest = other.tallest;
    }

    /// Whether it holds any pixel of `rect`.
    #[inline]
    pub fn intersects(&self, rect: &PixelRect) -> bool {
        self.within(*rect).next().is_some()
    }

    /// Whether it holds every pixel of `rect`.
    pub fn contains(&self, rect: &PixelRect) -> bool {
        self.area_within(*rect) == area(rect)
    }

    /// Its parts inside `rect`.
    #[inline]
    pub fn within(&self, rect: PixelRect) -> impl Iterator<Item = PixelRect> + Clone {
        let near = self.rects[self.near(rect)].iter();
        near.filter_map(move |own| own.intersection(&rect))
    }

    /// The box around its parts inside `rect`.
    #[inline]
    pub fn bounds_within(&self, rect: PixelRect) -> Option<PixelRect> {
        self.within(rect).reduce(|all, part| all.union(&part))
    }

    /// Adds the pixels of `rect`.
    pub fn add(&mut self, rect: PixelRect) {
        if !rect.is_empty() {
            self.subtract(rect);
            self.insert_joined(rect);
        }
    }

    /// Takes the pixels of `hole` away.
    pub fn subtract(&mut self, hole: PixelRect) {
        let near = self.near(hole);
        let mut end_of_kept = near.start;
        for index in near.clone() {
            let own = self.rects[index];
            if own.intersection(&hole).is_some() {
                self.remains.extend(subtract(own, hole));
            } else {
                self.rects[end_of_kept] = own;
                end_of_kept += 1;
            }
        }
        if end_of_kept < near.end {
            self.rects.drain(end_of_kept..near.end);
        }
        while let Some(part) = self.remains.pop() {
            self.insert_joined(part);
        }
    }

    /// The rectangles that may touch or border on the rows of `rect`.
    #[inline]
    fn near(&self, rect: PixelRect) -> Range<usize> {
        let rects = self.rects.as_slice();
        if rects.len() <= FEW {
            return 0..rects.len();
        }
        let highest_top = rect.min.y.saturating_sub(self.tallest);
        let start = rects.partition_point(|own| own.min.y < highest_top);
        start..start + rects[start..].partition_point(|own| own.min.y <= rect.max.y)
    }

    /// Adds a rectangle that overlaps none, as one with all neighbours that share a whole side.
    fn insert_joined(&mut self, mut rect: PixelRect) {
        while let Some(neighbour) = self.neighbour_of(rect) {
            rect = rect.union(&self.rects.remove(neighbour));
        }
        let place = self.rects.partition_point(|own| own.min.y <= rect.min.y);
        self.rects.insert(place, rect);
        self.tallest = self.tallest.max(rect.max.y.saturating_sub(rect.min.y));
    }

    fn neighbour_of(&self, rect: PixelRect) -> Option<usize> {
        let shares_side = |own: &PixelRect| {
            let is_stacked = own.max.y == rect.min.y || own.min.y == rect.max.y;
            let is_beside = own.max.x == rect.min.x || own.min.x == rect.max.x;
            (is_stacked && own.x_range() == rect.x_range())
                || (is_beside && own.y_range() == rect.y_range())
        };
        let near = self.near(rect);
        Some(near.start + self.rects[near].iter().position(shares_side)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rect;

    #[test]
    fn random_edits_agree_with_a_bitmap() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut region, mut bitmap) = (Region::default(), [[false; 32]; 32]);
        for _ in 0..2000 {
            let edit: PixelRect = rect(
                random.i32(0..20),
                random.i32(0..20),
                random.i32(0..12),
                random.i32(0..12),
            );
            let adding = random.bool();
            if adding {
                region.add(edit)
            } else {
                region.subtract(edit)
            }
            edit.y_range().for_each(|y| {
                edit.x_range()
                    .for_each(|x| bitmap[y as usize][x as usize] = adding)
            });
            for (y, row) in (0..).zip(bitmap) {
                for (x, held) in (0..).zip(row) {
                    assert_eq!(region.within(rect(x, y, 1, 1)).count(), usize::from(held));
                }
            }
        }
    }
}
