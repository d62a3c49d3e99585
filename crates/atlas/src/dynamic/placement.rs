//! Choosing the page for a new image.

use std::{cmp::Reverse, hash::Hash, ops::Range};

use super::{Atlas, AtlasError, Page, Place};
use crate::{Allocator, Size, area, whitespace::WhitespaceAllocator};

/// An image is large from this share of a page on: 128² on 1024².
const LARGE_IMAGES_PER_PAGE: u64 = 64;

impl<K: Hash + Eq + Copy> Atlas<K> {
    /// Inserts a known set in one call, tallest first and with whitespace placement, which packs
    /// tighter than inserting one by one. Keys that the atlas has at the same size stay as they
    /// are.
    ///
    /// The entries count as used in this frame, and do not become idle before their first real use.
    /// A wrong size fails before anything is inserted; after [`AtlasError::Full`], what fitted
    /// stays.
    pub fn preload(
        &mut self,
        images: impl IntoIterator<Item = (K, Size)>,
    ) -> Result<(), AtlasError> {
        let mut images: Vec<_> = images.into_iter().collect();
        images
            .iter()
            .try_for_each(|&(_, size)| self.check_size(size))?;
        images.retain(|(key, size)| {
            self.get(key)
                .and_then(|id| self.location(id))
                .is_none_or(|location| location.rect.size() != *size)
        });
        images.sort_by_key(|(_, size)| Reverse((size.height, size.width)));
        for (key, size) in images {
            self.remove(&key);
            let id = match self.place_preloaded(size) {
                Some(place) => self.add_entry(key, place),
                None => self.insert(key, size)?,
            };
            if let Some(entry) = self.entries.get_mut(id) {
                entry.used_in = u64::MAX;
            }
        }
        Ok(())
    }

    fn place_preloaded(&mut self, size: Size) -> Option<Place> {
        let budget = self.budget as usize;
        self.pages
            .iter_mut()
            .take(budget)
            .find_map(|page| page.allocate(size))
            .or_else(|| {
                let page =
                    (0..budget).find(|&page| self.pages.get(page).is_none_or(Page::is_empty))?;
                self.open_page(
                    page,
                    Box::new(WhitespaceAllocator::new(self.options.page_size)),
                    size,
                )
            })
    }

    /// Tries the cheapest way first: free room, a new page, repacking, eviction, and last a page
    /// over the budget.
    pub(super) fn make_room(&mut self, size: Size) -> Option<Place> {
        let budget = self.budget as usize;
        let allowed_now = |atlas: &Self| 0..atlas.pages.len().min(budget);
        self.place_apart(size)
            .or_else(|| self.place_on_any(0..budget, size))
            .or_else(|| allowed_now(self).find_map(|page| self.repack_for(page, size)))
            .or_else(|| self.evict_for(size))
            .or_else(|| self.place_on_any(budget..self.options.max_pages as usize, size))
    }

    /// Keeps `size` among its like, so that a few small images do not pin the room that large ones
    /// leave.
    fn place_apart(&mut self, size: Size) -> Option<Place> {
        // With one page, or with half-empty ones, another page would cost more than it saves.
        let (count, budget) = (self.pages.len(), self.budget as usize);
        if !self.options.separate_sizes || count < 2 {
            return None;
        }
        let is_large = self.is_large(size);
        let may_grow = 2 * self.live_texels() > count as u64 * self.page_area();
        (0..budget.min(count + usize::from(may_grow))).find_map(|index| {
            let suits = self
                .pages
                .get(index)
                .is_none_or(|page| page.is_empty() || page.is_for_large == is_large);
            if suits {
                self.place_on(index, size)
            } else {
                None
            }
        })
    }

    /// Places on the lowest of `pages` that has room, which may be the one after the last.
    pub(super) fn place_on_any(&mut self, pages: Range<usize>, size: Size) -> Option<Place> {
        (pages.start..pages.end.min(self.pages.len() + 1))
            .find_map(|page| self.place_on(page, size))
    }

    pub(super) fn place_on(&mut self, index: usize, size: Size) -> Option<Place> {
        let page_area = self.page_area();
        match self.pages.get_mut(index).filter(|page| !page.is_empty()) {
            Some(page) if page.live_texels + area(size) > page_area => None,
            Some(page) => page.allocate(size),
            None => self.open_page(index, (self.options.factory)(self.options.page_size), size),
        }
    }

    fn open_page(
        &mut self,
        index: usize,
        allocator: Box<dyn Allocator>,
        first: Size,
    ) -> Option<Place> {
        if index == self.pages.len() {
            self.pages.push(Page::new(index));
        }
        self.pages[index].is_for_large = self.is_large(first);
        self.pages[index].set_allocator(allocator);
        self.pages[index].allocate(first)
    }

    fn is_large(&self, size: Size) -> bool {
        area(size) * LARGE_IMAGES_PER_PAGE >= self.page_area()
    }
}
