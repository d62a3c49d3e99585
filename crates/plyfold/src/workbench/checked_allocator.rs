//! Holding an experiment's allocator to its page, so that no image can overwrite another.

use std::collections::HashMap;

use plyfold_atlas::{Allocation, Allocator, AllocatorKind, Size};
use plyfold_geometry::{PixelRect, Region};

pub(crate) struct CheckedAllocator {
    allocator: Box<dyn Allocator>,
    page: Size,
    taken: Region,
    /// By ids of its own, since the allocator's may repeat.
    live: HashMap<u32, Reserved>,
    last_id: u32,
}

struct Reserved {
    id: u32,
    texels: PixelRect,
}

impl CheckedAllocator {
    pub(crate) fn new(allocator: Box<dyn Allocator>, page: Size) -> Self {
        Self {
            allocator,
            page,
            taken: Region::default(),
            live: HashMap::new(),
            last_id: 0,
        }
    }

    /// The allocator's answer, unless that lies off the page or over another.
    fn ask(&mut self, size: Size) -> Option<Allocation> {
        let Allocation { id, origin, .. } = self.allocator.allocate(size)?;
        let is_on_page = origin.x.saturating_add(size.width) <= self.page.width
            && origin.y.saturating_add(size.height) <= self.page.height;
        let texels = is_on_page.then(|| {
            PixelRect::from_origin_and_size(origin.to_i32().cast_unit(), size.to_i32().cast_unit())
        });
        let Some(texels) = texels.filter(|texels| !self.taken.intersects(texels)) else {
            self.allocator.deallocate(id);
            return None;
        };
        self.taken.add(texels);
        self.last_id = self.last_id.wrapping_add(1);
        self.live.insert(self.last_id, Reserved { id, texels });
        Some(Allocation::new(self.last_id, origin))
    }
}

impl Allocator for CheckedAllocator {
    fn allocate(&mut self, size: Size) -> Option<Allocation> {
        let found = self.ask(size);
        if found.is_some() || !self.live.is_empty() {
            return found;
        }
        // An empty page must take any image, or the frame could not be drawn.
        self.allocator = AllocatorKind::default().create(self.page);
        self.ask(size)
    }

    fn deallocate(&mut self, id: u32) {
        if let Some(Reserved { id, texels }) = self.live.remove(&id) {
            self.taken.subtract(texels);
            self.allocator.deallocate(id);
        }
    }
}
