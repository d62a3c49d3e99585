//! Texture atlases without a GPU: allocators, eviction, static packing and block copies.
//!
//! - [`Atlas`] decides where images live while they come and go, on pages that an [`Allocator`]
//!   divides.
//! - [`pack`] lays out a known set on the power-of-two pages that waste least; [`pack_textures`]
//!   also fills them.
//! - [`CompressedImage`] holds blocks, which join a page without re-encoding, and decodes them.
//! - The feature `files` reads DDS and KTX2 files, and writes KTX2.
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
mod compressed;
mod dynamic;
#[cfg(feature = "files")]
mod files;
mod packing;
mod texture;
mod trace;
mod whitespace;

pub use allocator::{
    Allocation, Allocator, AllocatorKind, BucketedAllocator, GuillotineAllocator, ShelfAllocator,
    ShelfLayout, SlabAllocator, UnknownAllocator,
};
pub use compressed::{AstcBlock, BlockFormat, CompressedImage};
pub use dynamic::{Atlas, AtlasError, AtlasOptions, AtlasStats, EntryId, Location, Move};
#[cfg(feature = "files")]
pub use files::{FileError, contain_panic, is_texture_file, read_texture_file, write_ktx2};
pub use packing::{PackError, PackItem, PackOptions, PackedPage, Packing, pack, pack_textures};
pub use texture::{ImageError, RgbaImage, Texture};
pub use trace::{Replay, Trace, TraceError, TraceUse};

/// A width and a height, in texels (or in blocks, on a page of blocks).
pub type Size = euclid::default::Size2D<u32>;
/// A position on a page, from its top left corner.
pub type Point = euclid::default::Point2D<u32>;
/// A rectangle on a page.
pub type Rect = euclid::default::Box2D<u32>;

/// The longest side that a page may have.
pub const MAX_PAGE_SIDE: u32 = 32768;

/// The area of `size`, which may not fit 32 bits.
fn area(size: Size) -> u64 {
    u64::from(size.width) * u64::from(size.height)
}

/// Whether `inner` is no wider and no taller than `outer`.
fn fits(inner: Size, outer: Size) -> bool {
    inner.width <= outer.width && inner.height <= outer.height
}
