//! DDS and KTX2 files.

mod contain;
mod dds;
mod ktx;
mod plain;
mod quirks;

pub use contain::contain_panic;
pub use ktx::write_ktx2;

use crate::{ImageError, Texture};

/// Why a DDS or KTX2 file cannot be read. The caller adds the file's name.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FileError {
    /// The file starts like neither kind.
    #[error("not a DDS or KTX2 file")]
    UnknownKind,
    /// The file ends too soon.
    #[error("the file is truncated: it has {found} bytes, but {part} ends at byte {needed}")]
    Truncated {
        /// What is cut off, such as `mip level 2`.
        part: String,
        /// The length that would hold that part.
        needed: u64,
        /// The file's length.
        found: u64,
    },
    /// The file is of a kind that cannot be read; the text says what.
    #[error("{0} is not supported")]
    Unsupported(String),
    /// The file contradicts its format; the text says how.
    #[error("the file is damaged: {0}")]
    Damaged(String),
    /// The header describes no possible image.
    #[error(transparent)]
    Image(#[from] ImageError),
}

/// Whether `bytes` starts as a DDS or KTX2 file does. Twelve bytes are enough.
pub fn is_texture_file(bytes: &[u8]) -> bool {
    bytes.starts_with(dds::MAGIC) || bytes.starts_with(&ktx2::MAGIC)
}

/// Reads a DDS or KTX2 file: of an array, a cube or a volume, the first image.
///
/// Blocks stay blocks, with their mip levels, unless the file says that they are flipped, swizzled
/// or premultiplied. Those, and plain texels, come as level 0 in upright, straight RGBA.
///
/// With the feature `basis`, ETC1S becomes ETC2 and UASTC becomes ASTC, each with BC7 as another of
/// its [`encodings`](crate::CompressedImage::encodings).
///
/// A decoder's panic becomes [`FileError::Damaged`]. To keep it quiet, the first call wraps the
/// process's panic hook, which still gets every other panic.
pub fn read_texture_file(bytes: &[u8]) -> Result<Texture, FileError> {
    let read = if bytes.starts_with(dds::MAGIC) {
        dds::read
    } else if bytes.starts_with(&ktx2::MAGIC) {
        ktx::read
    } else {
        return Err(FileError::UnknownKind);
    };
    contain_panic(|| read(bytes)).map_err(FileError::Damaged)?
}

/// The `length` bytes at `start`, which hold `part`.
fn section<'a>(file: &'a [u8], start: u64, length: u64, part: &str) -> Result<&'a [u8], FileError> {
    let (needed, found) = (start.saturating_add(length), file.len() as u64);
    if needed > found {
        return Err(FileError::Truncated {
            part: part.to_owned(),
            needed,
            found,
        });
    }
    Ok(&file[start as usize..needed as usize])
}
