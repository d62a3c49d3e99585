//! Block-compressed textures without a GPU: formats, decoders, and DDS and KTX2 files.
//!
//! - [`CompressedImage`] holds blocks of a [`BlockFormat`], with their mip levels. It decodes them
//!   to an [`RgbaImage`], and copies them into a larger image without re-encoding.
//! - The feature `files` reads a DDS or KTX2 file as a [`Texture`], and writes KTX2.
//! - The feature `basis` adds KTX2 files in Basis Universal, which are transcoded to blocks.
//!
//! ```
//! use plyfold_textures::{BlockFormat, CompressedImage, Size};
//!
//! // A BC1 block is two colours, here red and black, and 16 indices that all choose the first.
//! let block = vec![0x00, 0xf8, 0x00, 0x00, 0, 0, 0, 0];
//! let image = CompressedImage::new(BlockFormat::Bc1, Size::new(4, 4), vec![block])?;
//! assert_eq!(image.decode().bytes(), [255, 0, 0, 255].repeat(16));
//! # Ok::<(), plyfold_textures::ImageError>(())
//! ```

mod compressed;
#[cfg(feature = "files")]
mod files;
mod texture;

pub use compressed::{AstcBlock, BlockFormat, CompressedImage};
#[cfg(feature = "files")]
pub use files::{FileError, contain_panic, is_texture_file, read_texture_file, write_ktx2};
pub use texture::{ImageError, RgbaImage, Texture};

/// A width and a height, in texels or in blocks.
pub type Size = euclid::default::Size2D<u32>;
/// A position in an image or on a page, from its top left corner.
pub type Point = euclid::default::Point2D<u32>;

/// The longest side that a texture may have.
pub const MAX_TEXTURE_SIDE: u32 = 32768;

/// The area of `size`, which may not fit 32 bits.
fn area(size: Size) -> u64 {
    u64::from(size.width) * u64::from(size.height)
}
