//! The two shelf allocators, on etagere.

use super::{Allocation, Allocator, assert_valid_page, is_valid_request};
use crate::Size;

/// How a page is divided into shelves.
///
/// An empty page that is asked for something too large for this layout drops the columns and the
/// alignment until it is empty again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ShelfLayout {
    columns: u32,
    alignment: Size,
}

impl Default for ShelfLayout {
    fn default() -> Self {
        Self {
            columns: 1,
            alignment: Size::splat(1),
        }
    }
}

impl ShelfLayout {
    /// Splits the page into columns, each with its own shelves: more and shorter shelves. Default
    /// 1.
    #[must_use]
    pub fn columns(self, columns: u32) -> Self {
        Self {
            columns: columns.max(1),
            ..self
        }
    }

    /// Rounds sizes up to multiples of `alignment`, which leaves no holes smaller than that.
    /// Default 1 × 1.
    #[must_use]
    pub fn alignment(self, alignment: Size) -> Self {
        Self {
            alignment: alignment.max(Size::splat(1)),
            ..self
        }
    }

    /// The options for an empty page whose first image is `first`.
    fn options(self, page: Size, first: Size) -> etagere::AllocatorOptions {
        let usable = |length: u32, alignment: u32| length - length % alignment;
        let holds_first = first.width <= usable(page.width / self.columns, self.alignment.width)
            && first.height <= usable(page.height, self.alignment.height);
        let Self { columns, alignment } = if holds_first { self } else { Self::default() };
        etagere::AllocatorOptions {
            alignment: alignment.to_i32(),
            num_columns: columns as i32,
            vertical_shelves: false,
        }
    }
}

/// etagere's two allocators have the same methods but share no trait.
macro_rules! shelf_allocator {
    ($(#[$doc:meta])* $name:ident, $shelves:ty) => {
        $(#[$doc])*
        pub struct $name {
            page: Size,
            layout: ShelfLayout,
            /// `None` while the page is empty, as the first image decides the layout.
            shelves: Option<$shelves>,
            live: u32,
        }

        impl $name {
            /// An empty page.
            ///
            /// # Panics
            /// If a side of `page` is 0 or over [`MAX_PAGE_SIDE`](crate::MAX_PAGE_SIDE).
            pub fn new(page: Size, layout: ShelfLayout) -> Self {
                assert_valid_page(page);
                Self { page, layout, shelves: None, live: 0 }
            }
        }

        impl Allocator for $name {
            fn allocate(&mut self, size: Size) -> Option<Allocation> {
                if !is_valid_request(size, self.page) {
                    return None;
                }
                let shelves = self.shelves.get_or_insert_with(|| {
                    <$shelves>::with_options(self.page.to_i32(), &self.layout.options(self.page, size))
                });
                let found = shelves.allocate(size.to_i32())?;
                self.live += 1;
                Some(Allocation::new(found.id.serialize(), found.rectangle.min.to_u32()))
            }

            fn deallocate(&mut self, id: u32) {
                let shelves = self.shelves.as_mut().expect("an empty page has nothing to deallocate");
                shelves.deallocate(etagere::AllocId::deserialize(id));
                self.live -= 1;
                if self.live == 0 {
                    self.shelves = None;
                }
            }
        }
    };
}

shelf_allocator! {
    /// Places images side by side on shelves of about their height, and reuses each freed place at
    /// once.
    ShelfAllocator, etagere::AtlasAllocator
}

shelf_allocator! {
    /// Shelves made of buckets, each of which is reused only when all of its images are gone.
    ///
    /// It keeps no record per image, and suits many small images of like size.
    BucketedAllocator, etagere::BucketedAtlasAllocator
}
