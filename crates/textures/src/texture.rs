//! Images with their texels, plain or compressed.

use std::fmt;

use crate::{BlockFormat, CompressedImage, MAX_TEXTURE_SIDE, Point, Size, area};

/// Why bytes do not make an image, or images do not make a page.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ImageError {
    /// A side is 0 or over [`MAX_TEXTURE_SIDE`].
    #[error("the size is {}×{}, but each side must be 1 to {MAX_TEXTURE_SIDE}", size.width, size.height)]
    InvalidSize {
        /// The size given.
        size: Size,
    },
    /// PVRTC has only power-of-two sizes.
    #[error("the size is {}×{}, but each side of a PVRTC image must be a power of two", size.width, size.height)]
    NotPowerOfTwo {
        /// The size given.
        size: Size,
    },
    /// There is no level, or more than halving the size gives.
    #[error("there are {levels} mip levels, but {}×{} has 1 to {max}", size.width, size.height)]
    LevelCount {
        /// The size of level 0.
        size: Size,
        /// The number given.
        levels: u32,
        /// The length of the full chain.
        max: u32,
    },
    /// A level has too few or too many bytes.
    #[error("mip level {level} ({}×{}) takes {expected} bytes, but has {found}", size.width, size.height)]
    ByteCount {
        /// The level.
        level: u32,
        /// The level's size.
        size: Size,
        /// The bytes that this size takes.
        expected: u64,
        /// The bytes given.
        found: u64,
    },
    /// An image's blocks cannot be copied to a page of another format.
    #[error("the image is {image}, but the page is {page}")]
    FormatMismatch {
        /// The image's format.
        image: BlockFormat,
        /// The page's format.
        page: BlockFormat,
    },
    /// An image has fewer mip levels than its page.
    #[error("the image has {image} mip levels, but the page needs {page}")]
    MissingLevels {
        /// The image's levels.
        image: u32,
        /// The page's levels.
        page: u32,
    },
    /// An image would not start on a block at every level, or would leave the page.
    #[error(
        "{size:?} cannot go at {origin:?}: it must lie inside {page:?} and start at a multiple of {alignment:?}"
    )]
    Misplaced {
        /// The image's size.
        size: Size,
        /// The place asked for.
        origin: Point,
        /// The page's size.
        page: Size,
        /// What [`BlockFormat::alignment`] gives for the page; 1 × 1 for plain texels.
        alignment: Size,
    },
}

/// An image in either form.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Texture {
    /// Plain texels.
    Rgba(RgbaImage),
    /// Blocks.
    Compressed(CompressedImage),
}

impl Texture {
    /// The size, in texels.
    pub fn size(&self) -> Size {
        match self {
            Self::Rgba(image) => image.size(),
            Self::Compressed(image) => image.size(),
        }
    }

    /// The texels; of blocks, those of level 0.
    pub fn into_rgba(self) -> RgbaImage {
        match self {
            Self::Rgba(image) => image,
            Self::Compressed(image) => image.decode(),
        }
    }
}

/// Texels of four bytes with straight alpha, in rows from the top.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct RgbaImage {
    size: Size,
    bytes: Vec<u8>,
}

impl RgbaImage {
    /// Checks that `bytes` is exactly an image of `size`.
    pub fn new(size: Size, bytes: Vec<u8>) -> Result<Self, ImageError> {
        check_size(size)?;
        check_byte_count(0, size, 4 * area(size), bytes.len())?;
        Ok(Self { size, bytes })
    }

    /// A transparent page to [`paste`](Self::paste) into.
    pub fn blank(size: Size) -> Result<Self, ImageError> {
        check_size(size)?;
        Ok(Self::transparent(size))
    }

    pub(crate) fn transparent(size: Size) -> Self {
        Self {
            size,
            bytes: vec![0; 4 * area(size) as usize],
        }
    }

    /// The size, in texels.
    pub fn size(&self) -> Size {
        self.size
    }

    /// The texels, with no padding between rows.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Takes the texels.
    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    /// Copies the texels of `image` to `origin`. All of them must lie inside this page.
    pub fn paste(&mut self, image: &Self, origin: Point) -> Result<(), ImageError> {
        let is_inside = origin.x.saturating_add(image.size.width) <= self.size.width
            && origin.y.saturating_add(image.size.height) <= self.size.height;
        if !is_inside {
            return Err(ImageError::Misplaced {
                size: image.size,
                origin,
                page: self.size,
                alignment: Size::splat(1),
            });
        }
        self.write_rows(origin, image.bytes.as_chunks().0, image.size.width);
        Ok(())
    }

    pub(crate) fn texels_mut(&mut self) -> &mut [[u8; 4]] {
        self.bytes.as_chunks_mut().0
    }

    /// Copies in rows of `width` texels, leaving out what falls outside.
    pub(crate) fn write_rows(&mut self, origin: Point, texels: &[[u8; 4]], width: u32) {
        let (stride, x) = (self.size.width as usize, origin.x as usize);
        let length = (width as usize).min(stride - x);
        let rows = self.texels_mut()[origin.y as usize * stride..].chunks_exact_mut(stride);
        for (row, source) in rows.zip(texels.chunks_exact(width as usize)) {
            row[x..x + length].copy_from_slice(&source[..length]);
        }
    }
}

impl fmt::Debug for RgbaImage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RgbaImage")
            .field("size", &self.size)
            .finish_non_exhaustive()
    }
}

pub(crate) fn check_size(size: Size) -> Result<(), ImageError> {
    let sides = 1..=MAX_TEXTURE_SIDE;
    if sides.contains(&size.width) && sides.contains(&size.height) {
        Ok(())
    } else {
        Err(ImageError::InvalidSize { size })
    }
}

pub(crate) fn check_byte_count(
    level: u32,
    size: Size,
    expected: u64,
    found: usize,
) -> Result<(), ImageError> {
    let found = found as u64;
    if found == expected {
        Ok(())
    } else {
        Err(ImageError::ByteCount {
            level,
            size,
            expected,
            found,
        })
    }
}
