//! Texture atlases without a GPU: allocators, eviction and static packing.
//!
//! - [`Atlas`] decides where images live while they come and go, on pages that an [`Allocator`]
//!   divides.
//! - [`pack`] lays out a known set on the power-of-two pages that waste least; [`pack_textures`]
//!   also fills them.
//! - The images themselves, such as [`CompressedImage`], are re-exported from [`plyfold_textures`].
//!   The feature `files` adds its DDS and KTX2 files.
//!
//! ```
//! use plyfold_atlas::{Atlas, AtlasOptions, Size};
//!
//! let mut atlas = Atlas::new(AtlasOptions::new(Size::new(1024, 1024)))?;
//! atlas.begin_frame();
//! let icon = match atlas.get(&"icon") {
//!     Some(entry) => entry,
//!     None => atlas.insert("icon", Size::new(24, 24))?,
//! };
//! // After the frame's last insert: copy `atlas.moves()`, upload what is new, draw.
//! assert_eq!(atlas.location(icon).unwrap().rect.size(), Size::new(24, 24));
//! # Ok::<(), plyfold_atlas::AtlasError>(())
//! ```

mod allocator;
mod dynamic;
mod packing;
mod trace;
mod whitespace;

pub use allocator::{
    Allocation, Allocator, AllocatorKind, BucketedAllocator, GuillotineAllocator, ShelfAllocator,
    ShelfLayout, SlabAllocator, UnknownAllocator,
};
pub use dynamic::{
    Atlas, AtlasError, AtlasOptions, AtlasStats, EntryId, EvictionPolicy, LeastRecentlyUsed,
    Location, Move, Resident,
};
pub use packing::{
    PackError, PackItem, PackOptions, PackedPage, Packing, Sprite, pack, pack_textures,
};
// A glob, so that the file functions are here whichever crate of a program turns them on.
pub use plyfold_textures::*;
pub use trace::{Replay, Trace, TraceError, TraceUse};

/// A rectangle on a page.
pub type Rect = euclid::default::Box2D<u32>;

/// The longest side that a page may have.
pub const MAX_PAGE_SIDE: u32 = MAX_TEXTURE_SIDE;

/// The area of `size`, which may not fit 32 bits.
fn area(size: Size) -> u64 {
    u64::from(size.width) * u64::from(size.height)
}

/// Whether `inner` is no wider and no taller than `outer`.
fn fits(inner: Size, outer: Size) -> bool {
    inner.width <= outer.width && inner.height <= outer.height
}
