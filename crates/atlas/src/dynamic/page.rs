//! One page: its allocator, and what the policy knows about it.

use super::entries::Place;
use crate::{Allocator, Size, area, fits};

pub(super) struct Page {
    index: usize,
    /// `None` while the page is empty.
    allocator: Option<Box<dyn Allocator>>,
    pub(super) live_texels: u64,
    /// Whether its first image was a large one.
    pub(super) is_for_large: bool,
    /// Texels placed and freed since the last attempt to repack.
    pub(super) churn: u64,
    /// A size that found no room, with nothing freed since. It spares the allocator the search on a
    /// full page.
    refused: Option<Size>,
}

impl Page {
    pub(super) fn new(index: usize) -> Self {
        Self {
            index,
            allocator: None,
            live_texels: 0,
            is_for_large: false,
            churn: 0,
            refused: None,
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.live_texels == 0
    }

    /// Takes over an allocator, which must hold exactly the page's live entries.
    pub(super) fn set_allocator(&mut self, allocator: Box<dyn Allocator>) {
        self.allocator = Some(allocator);
        self.refused = None;
    }

    pub(super) fn allocate(&mut self, size: Size) -> Option<Place> {
        if self.refused.is_some_and(|refused| fits(refused, size)) {
            return None;
        }
        let Some(found) = self.allocator.as_mut()?.allocate(size) else {
            self.refused = Some(size);
            return None;
        };
        self.live_texels += area(size);
        self.churn += area(size);
        Some(Place::new(self.index, found.origin, size, found.id))
    }

    pub(super) fn free(&mut self, place: Place) {
        self.live_texels -= place.area();
        self.churn += place.area();
        self.refused = None;
        match &mut self.allocator {
            Some(allocator) if self.live_texels > 0 => allocator.deallocate(place.allocation),
            _ => *self = Self::new(self.index),
        }
    }
}
