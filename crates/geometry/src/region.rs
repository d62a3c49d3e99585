//! Sets of pixels, as rectangles that do not overlap.

use euclid::point2;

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

/// A set of pixels. Every operation is exact, and linear in the number of rectangles.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Region {
    rects: Vec<PixelRect>,
}

impl Region {
    /// Rectangles that are not empty and do not overlap, in no order.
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

    /// Empties it, and keeps its memory.
    pub fn clear(&mut self) {
        self.rects.clear();
    }

    /// Whether it holds any pixel of `rect`.
    #[inline]
    pub fn intersects(&self, rect: &PixelRect) -> bool {
        self.within(*rect).next().is_some()
    }

    /// Whether it holds every pixel of `rect`.
    pub fn contains(&self, rect: &PixelRect) -> bool {
        self.within(*rect).map(|part| area(&part)).sum::<u64>() == area(rect)
    }

    /// Its parts inside `rect`.
    #[inline]
    pub fn within(&self, rect: PixelRect) -> impl Iterator<Item = PixelRect> {
        self.rects
            .iter()
            .filter_map(move |own| own.intersection(&rect))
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
            self.push_joined(rect, 0);
        }
    }

    /// Takes the pixels of `hole` away.
    pub fn subtract(&mut self, hole: PixelRect) {
        let mut unseen = self.rects.len();
        while unseen > 0 {
            unseen -= 1;
            if self.rects[unseen].intersection(&hole).is_some() {
                for part in subtract(self.rects.swap_remove(unseen), hole) {
                    self.push_joined(part, unseen);
                }
            }
        }
    }

    /// Adds a rectangle that overlaps none, as one with a neighbour from index `first` on that
    /// shares a whole side.
    fn push_joined(&mut self, rect: PixelRect, first: usize) {
        let shares_side = |own: &&mut PixelRect| {
            (own.x_range() == rect.x_range()
                && (own.max.y == rect.min.y || own.min.y == rect.max.y))
                || (own.y_range() == rect.y_range()
                    && (own.max.x == rect.min.x || own.min.x == rect.max.x))
        };
        match self.rects[first..].iter_mut().find(shares_side) {
            Some(neighbour) => *neighbour = neighbour.union(&rect),
            None => self.rects.push(rect),
        }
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
