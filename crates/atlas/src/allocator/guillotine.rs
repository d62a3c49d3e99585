//! The guillotine allocator, on guillotiere.

use super::{Allocation, Allocator, assert_valid_page, is_valid_request};
use crate::Size;

/// Cuts each rectangle out of a free one, and joins the pieces again when they are freed.
///
/// It packs tightest while a page is fresh, and fragments most over time.
pub struct GuillotineAllocator {
    page: Size,
    tree: guillotiere::AtlasAllocator,
}

impl GuillotineAllocator {
    /// An empty page.
    ///
    /// # Panics
    /// If a side of `page` is 0 or over [`MAX_PAGE_SIDE`](crate::MAX_PAGE_SIDE).
    pub fn new(page: Size) -> Self {
        assert_valid_page(page);
        Self {
            page,
            tree: guillotiere::AtlasAllocator::new(page.to_i32()),
        }
    }
}

impl Allocator for GuillotineAllocator {
    fn allocate(&mut self, size: Size) -> Option<Allocation> {
        if !is_valid_request(size, self.page) {
            return None;
        }
        let found = self.tree.allocate(size.to_i32())?;
        Some(Allocation::new(
            found.id.serialize(),
            found.rectangle.min.to_u32(),
        ))
    }

    fn deallocate(&mut self, id: u32) {
        self.tree.deallocate(guillotiere::AllocId::deserialize(id));
    }
}
