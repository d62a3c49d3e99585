//! The ways to divide one page.
//!
//! Every allocator here takes any size up to the page while it is empty, so a caller can always
//! make progress by evicting or by opening a page.

mod guillotine;
mod shelf;
mod slab;

use std::{fmt, str::FromStr};

pub use guillotine::GuillotineAllocator;
pub use shelf::{BucketedAllocator, ShelfAllocator, ShelfLayout};
pub use slab::SlabAllocator;

use crate::{MAX_PAGE_SIDE, Point, Size, fits};

/// Hands out rectangles of one page that do not overlap.
pub trait Allocator: Send + Sync {
    /// Reserves at least `size`, or returns `None` if there is no room or `size` is empty.
    ///
    /// An allocator that holds nothing must accept every size up to that of its page.
    fn allocate(&mut self, size: Size) -> Option<Allocation>;

    /// Gives back the rectangle with this [`Allocation::id`]. May panic if that is not a live
    /// allocation.
    fn deallocate(&mut self, id: u32);
}

/// A reserved rectangle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Allocation {
    /// Names the rectangle to the allocator that made it.
    pub id: u32,
    /// The rectangle's top left corner.
    pub origin: Point,
}

impl Allocation {
    /// An allocation at `origin`, which `id` gives back.
    pub fn new(id: u32, origin: Point) -> Self {
        Self { id, origin }
    }
}

/// The built-in allocators, by name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AllocatorKind {
    /// [`ShelfAllocator`].
    Shelf,
    /// [`BucketedAllocator`].
    Bucketed,
    /// [`GuillotineAllocator`].
    #[default]
    Guillotine,
    /// [`SlabAllocator`].
    Slab,
}

impl AllocatorKind {
    /// Every kind.
    pub const ALL: &[Self] = &[Self::Shelf, Self::Bucketed, Self::Guillotine, Self::Slab];

    /// The lower-case name, which [`FromStr`] reads.
    pub fn name(self) -> &'static str {
        match self {
            Self::Shelf => "shelf",
            Self::Bucketed => "bucketed",
            Self::Guillotine => "guillotine",
            Self::Slab => "slab",
        }
    }

    /// An empty allocator of this kind.
    ///
    /// # Panics
    /// If a side of `page` is 0 or over [`MAX_PAGE_SIDE`].
    pub fn create(self, page: Size) -> Box<dyn Allocator> {
        match self {
            Self::Shelf => Box::new(ShelfAllocator::new(page, ShelfLayout::default())),
            Self::Bucketed => Box::new(BucketedAllocator::new(page, ShelfLayout::default())),
            Self::Guillotine => Box::new(GuillotineAllocator::new(page)),
            Self::Slab => Box::new(SlabAllocator::new(page)),
        }
    }
}

impl fmt::Display for AllocatorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for AllocatorKind {
    type Err = UnknownAllocator;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let known = Self::ALL
            .iter()
            .find(|kind| kind.name().eq_ignore_ascii_case(name));
        known
            .copied()
            .ok_or_else(|| UnknownAllocator(name.to_owned()))
    }
}

/// A name that is not one of [`AllocatorKind`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown allocator `{0}`: expected shelf, bucketed, guillotine or slab")]
pub struct UnknownAllocator(String);

pub(crate) fn is_valid_page(page: Size) -> bool {
    is_valid_request(page, Size::splat(MAX_PAGE_SIDE))
}

fn is_valid_request(size: Size, page: Size) -> bool {
    !size.is_empty() && fits(size, page)
}

fn assert_valid_page(page: Size) {
    assert!(
        is_valid_page(page),
        "each side of a page must be 1 to {MAX_PAGE_SIDE}, not {page:?}"
    );
}
