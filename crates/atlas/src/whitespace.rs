//! Whitespace placement: the free space of a page as the list of its largest rectangles, which may
//! overlap.

use crate::{Allocation, Allocator, Point, Rect, Size, fits};

/// The free space of one page.
#[derive(Clone)]
pub(crate) struct Whitespace {
    page: Size,
    /// Free rectangles that cannot hold this are of no use, and are dropped.
    smallest: Size,
    free: Vec<Rect>,
    /// Scratch for [`Self::occupy`].
    pieces: Vec<Rect>,
    neighbours: Vec<Rect>,
}

impl Whitespace {
    /// An empty page, for images no narrower and no lower than `smallest`.
    pub(crate) fn new(page: Size, smallest: Size) -> Self {
        Self {
            page,
            smallest,
            free: vec![Rect::from_size(page)],
            pieces: Vec::new(),
            neighbours: Vec::new(),
        }
    }

    /// The number of free rectangles, which is what a placement costs.
    pub(crate) fn len(&self) -> usize {
        self.free.len()
    }

    /// Takes the topmost place that holds `size`, and of those the leftmost.
    ///
    /// All of `slot`, which is `size` with its padding, is kept clear, but may hang over the edge
    /// of the page.
    pub(crate) fn place(&mut self, size: Size, slot: Size) -> Option<Point> {
        let origin = self.find(size, slot)?;
        self.occupy(Rect::from_origin_and_size(origin, slot));
        Some(origin)
    }

    /// The place that [`Self::place`] would take.
    pub(crate) fn find(&self, size: Size, slot: Size) -> Option<Point> {
        let mut best: Option<Point> = None;
        for free in &self.free {
            let width = if free.max.x == self.page.width {
                size.width
            } else {
                slot.width
            };
            let height = if free.max.y == self.page.height {
                size.height
            } else {
                slot.height
            };
            let holds = width <= free.width() && height <= free.height();
            if holds && best.is_none_or(|best| (free.min.y, free.min.x) < (best.y, best.x)) {
                best = Some(free.min);
            }
        }
        best
    }

    pub(crate) fn occupy(&mut self, taken: Rect) {
        let Self {
            free,
            pieces,
            neighbours,
            smallest,
            ..
        } = self;
        neighbours.clear();
        free.retain(|&rect| {
            let (min, max) = (rect.min, rect.max);
            if max.y < taken.min.y
                || min.y > taken.max.y
                || max.x < taken.min.x
                || min.x > taken.max.x
            {
                return true;
            }
            if !rect.intersects(&taken) {
                neighbours.push(rect);
                return true;
            }
            let around = [
                Rect::new(min, Point::new(taken.min.x, max.y)),
                Rect::new(min, Point::new(max.x, taken.min.y)),
                Rect::new(Point::new(taken.max.x, min.y), max),
                Rect::new(Point::new(min.x, taken.max.y), max),
            ];
            pieces.extend(
                around
                    .into_iter()
                    .filter(|piece| !piece.is_empty() && fits(*smallest, piece.size())),
            );
            false
        });
        // A piece borders on `taken`, so whatever contains it does too: a neighbour or a larger
        // piece.
        pieces.sort_unstable_by_key(|piece| std::cmp::Reverse(piece.area()));
        for piece in pieces.drain(..) {
            if !neighbours.iter().any(|rect| rect.contains_box(&piece)) {
                neighbours.push(piece);
                free.push(piece);
            }
        }
    }
}

/// Whitespace placement for a preloaded page. Freed places are reused but not joined; repacking
/// sees to that.
pub(crate) struct WhitespaceAllocator {
    space: Whitespace,
    taken: Vec<Rect>,
    unused_ids: Vec<u32>,
}

impl WhitespaceAllocator {
    pub(crate) fn new(page: Size) -> Self {
        Self {
            space: Whitespace::new(page, Size::splat(1)),
            taken: Vec::new(),
            unused_ids: Vec::new(),
        }
    }
}

impl Allocator for WhitespaceAllocator {
    fn allocate(&mut self, size: Size) -> Option<Allocation> {
        let origin = self.space.place(size, size)?;
        let id = self.unused_ids.pop().unwrap_or_else(|| {
            self.taken.push(Rect::zero());
            self.taken.len() as u32 - 1
        });
        self.taken[id as usize] = Rect::from_origin_and_size(origin, size);
        Some(Allocation::new(id, origin))
    }

    fn deallocate(&mut self, id: u32) {
        self.space.free.push(self.taken[id as usize]);
        self.unused_ids.push(id);
    }
}
