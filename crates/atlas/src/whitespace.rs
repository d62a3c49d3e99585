//! Whitespace placement: the free space of a page as the list of its largest rectangles, which may overlap.

use crate::{Allocation, Allocator, Point, Rect, Size, fits};

/// The free space of one page.
#[derive(Clone)]
pub(crate) struct Whitespace {
    free: Vec<Rect>,
    /// Scratch for [`Self::occupy`].
    pieces: Vec<Rect>,
}

impl Whitespace {
    pub(crate) fn new(page: Size) -> Self {
        Self { free: vec![Rect::from_size(page)], pieces: Vec::new() }
    }

    /// Takes the topmost place that holds `size`, and of those the leftmost.
    pub(crate) fn place(&mut self, size: Size) -> Option<Point> {
        let candidates = self.free.iter().filter(|free| fits(size, free.size()));
        let origin = candidates.map(|free| free.min).min_by_key(|corner| (corner.y, corner.x))?;
        self.occupy(Rect::from_origin_and_size(origin, size));
        Some(origin)
    }

    fn occupy(&mut self, taken: Rect) {
        let Self { free, pieces } = self;
        free.retain(|&rect| {
            let is_cut = rect.intersects(&taken);
            if is_cut {
                let around = [
                    Rect::new(rect.min, Point::new(taken.min.x, rect.max.y)),
                    Rect::new(rect.min, Point::new(rect.max.x, taken.min.y)),
                    Rect::new(Point::new(taken.max.x, rect.min.y), rect.max),
                    Rect::new(Point::new(rect.min.x, taken.max.y), rect.max),
                ];
                pieces.extend(around.into_iter().filter(|piece| !piece.is_empty()));
            }
            !is_cut
        });
        // Only a new piece can lie inside another rectangle, and largest first finds each such piece in one pass.
        pieces.sort_unstable_by_key(|piece| std::cmp::Reverse(piece.area()));
        for piece in pieces.drain(..) {
            if !free.iter().rev().any(|rect| rect.contains_box(&piece)) {
                free.push(piece);
            }
        }
    }
}

/// Whitespace placement for a preloaded page. Freed places are reused but not joined; repacking sees to that.
pub(crate) struct WhitespaceAllocator {
    space: Whitespace,
    taken: Vec<Rect>,
    unused_ids: Vec<u32>,
}

impl WhitespaceAllocator {
    pub(crate) fn new(page: Size) -> Self {
        Self { space: Whitespace::new(page), taken: Vec::new(), unused_ids: Vec::new() }
    }
}

impl Allocator for WhitespaceAllocator {
    fn allocate(&mut self, size: Size) -> Option<Allocation> {
        let origin = self.space.place(size)?;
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
