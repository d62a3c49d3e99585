//! The slab allocator.

use super::{Allocation, Allocator, assert_valid_page, is_valid_request};
use crate::{Point, Rect, Size, fits};

/// A page with power-of-two sides has this many regions each way.
const REGIONS_PER_SIDE: u32 = 8;
const SMALLEST_SLAB_SIDE: u32 = 8;
/// Each slab shape in use takes a region, so thinner images share the shapes of this ratio.
const LONGEST_SLAB_RATIO: u32 = 2;

/// Splits the page into regions, and each region into equal slabs with power-of-two sides, square
/// or 2:1.
///
/// An image larger than a region takes a block of whole regions. Rounding sizes up wastes much
/// room.
pub struct SlabAllocator {
    page: Size,
    region_size: Size,
    columns: u32,
    regions: Vec<Region>,
}

enum Region {
    Free,
    Slabs(Slabs),
    /// Part of one large image, whose allocation has this id.
    Spanned(u32),
}

struct Slabs {
    size: Size,
    columns: u32,
    capacity: u32,
    live: u32,
    /// Slabs that were used and freed. With none, the first `live` slabs are the ones in use.
    freed: Vec<u32>,
}

impl SlabAllocator {
    /// An empty page.
    ///
    /// # Panics
    /// If a side of `page` is 0 or over [`MAX_PAGE_SIDE`](crate::MAX_PAGE_SIDE).
    pub fn new(page: Size) -> Self {
        assert_valid_page(page);
        let side = |length: u32| (length / REGIONS_PER_SIDE).next_power_of_two();
        let region_size = Size::new(side(page.width), side(page.height));
        let columns = page.width.div_ceil(region_size.width);
        let count = columns * page.height.div_ceil(region_size.height);
        Self {
            page,
            region_size,
            columns,
            regions: (0..count).map(|_| Region::Free).collect(),
        }
    }

    /// Regions at the right and bottom are cut short by the page.
    fn region_rect(&self, index: usize) -> Rect {
        let (column, row) = (index as u32 % self.columns, index as u32 / self.columns);
        let min = Point::new(
            column * self.region_size.width,
            row * self.region_size.height,
        );
        Rect::new(
            min,
            (min + self.region_size).min(self.page.to_vector().to_point()),
        )
    }

    fn region_at(&self, point: Point) -> usize {
        (point.y / self.region_size.height * self.columns + point.x / self.region_size.width)
            as usize
    }

    fn slab_size(&self, size: Size) -> Size {
        let rounded = Size::new(
            size.width.next_power_of_two(),
            size.height.next_power_of_two(),
        );
        let shortest =
            (rounded.width.max(rounded.height) / LONGEST_SLAB_RATIO).max(SMALLEST_SLAB_SIDE);
        rounded.max(Size::splat(shortest)).min(self.region_size)
    }

    fn allocate_slab(&mut self, size: Size) -> Option<Point> {
        let has_room = |region: &Region| matches!(region, Region::Slabs(s) if s.size == size && s.live < s.capacity);
        let index = self
            .regions
            .iter()
            .position(has_room)
            .or_else(|| self.open_region(size))?;
        let corner = self.region_rect(index).min;
        let Region::Slabs(slabs) = &mut self.regions[index] else {
            return None;
        };
        let slab = slabs.freed.pop().unwrap_or(slabs.live);
        slabs.live += 1;
        Some(
            corner
                + Size::new(
                    slab % slabs.columns * size.width,
                    slab / slabs.columns * size.height,
                ),
        )
    }

    fn open_region(&mut self, size: Size) -> Option<usize> {
        let index = (0..self.regions.len()).find(|&index| {
            matches!(self.regions[index], Region::Free)
                && fits(size, self.region_rect(index).size())
        })?;
        let room = self.region_rect(index).size();
        let columns = room.width / size.width;
        let capacity = columns * (room.height / size.height);
        self.regions[index] = Region::Slabs(Slabs {
            size,
            columns,
            capacity,
            live: 0,
            freed: Vec::new(),
        });
        Some(index)
    }

    fn allocate_span(&mut self, size: Size) -> Option<Point> {
        let columns = self.columns as usize;
        let across = size.width.div_ceil(self.region_size.width) as usize;
        let down = size.height.div_ceil(self.region_size.height) as usize;
        let span = |first: usize| {
            (0..down).flat_map(move |row| (0..across).map(move |x| first + row * columns + x))
        };
        let first = (0..self.regions.len()).find(|&first| {
            fits(
                size + self.region_rect(first).min.to_vector().to_size(),
                self.page,
            ) && span(first).all(|index| matches!(self.regions[index], Region::Free))
        })?;
        let origin = self.region_rect(first).min;
        span(first).for_each(|index| self.regions[index] = Region::Spanned(id_of(origin)));
        Some(origin)
    }
}

/// The position is all that freeing needs, and fits the id because a side is at most 2¹⁵.
fn id_of(origin: Point) -> u32 {
    origin.y << 16 | origin.x
}

impl Allocator for SlabAllocator {
    fn allocate(&mut self, size: Size) -> Option<Allocation> {
        if !is_valid_request(size, self.page) {
            return None;
        }
        let in_slab = if fits(size, self.region_size) {
            self.allocate_slab(self.slab_size(size))
        } else {
            None
        };
        // A region that the page cuts short may hold the image although it cannot hold its slab.
        let origin = in_slab.or_else(|| self.allocate_span(size))?;
        Some(Allocation::new(id_of(origin), origin))
    }

    fn deallocate(&mut self, id: u32) {
        let origin = Point::new(id & 0xffff, id >> 16);
        let index = self.region_at(origin);
        let offset = origin - self.region_rect(index).min;
        match &mut self.regions[index] {
            Region::Slabs(slabs) if slabs.live > 1 => {
                slabs.live -= 1;
                slabs.freed.push(
                    offset.y / slabs.size.height * slabs.columns + offset.x / slabs.size.width,
                );
            }
            Region::Slabs(_) => self.regions[index] = Region::Free,
            _ => {
                let spanned = self
                    .regions
                    .iter_mut()
                    .filter(|region| matches!(region, Region::Spanned(by) if *by == id));
                spanned.for_each(|region| *region = Region::Free);
            }
        }
    }
}
