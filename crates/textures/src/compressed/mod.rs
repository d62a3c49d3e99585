//! Block-compressed images, and pages made by copying their blocks.

mod decode;
mod format;

use std::fmt;
use std::sync::Arc;

#[cfg(feature = "basis")]
pub(crate) use decode::decode_block;
pub use format::{AstcBlock, BlockFormat};

use crate::{
    ImageError, Point, RgbaImage, Size, area,
    texture::{check_byte_count, check_size},
};

/// An image in blocks, with its mip levels. Every level has exactly the bytes that its size takes.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct CompressedImage {
    format: BlockFormat,
    srgb: bool,
    size: Size,
    levels: Vec<Vec<u8>>,
    universal: Option<Arc<Universal>>,
}

/// What an image keeps of the file in Basis Universal that it came from, until it is changed.
#[derive(PartialEq, Eq, Hash)]
struct Universal {
    file: Vec<u8>,
    /// For the devices that lack the image's own format.
    stand_in: CompressedImage,
}

impl CompressedImage {
    /// Checks the blocks of each mip level, largest first. Alpha is straight and the first row is
    /// the top.
    pub fn new(format: BlockFormat, size: Size, levels: Vec<Vec<u8>>) -> Result<Self, ImageError> {
        check_shape(
            format,
            size,
            u32::try_from(levels.len()).unwrap_or(u32::MAX),
        )?;
        for (bytes, level) in levels.iter().zip(0..) {
            let size = level_size(size, level);
            check_byte_count(level, size, format.byte_count(size), bytes.len())?;
        }
        Ok(Self {
            format,
            srgb: false,
            size,
            levels,
            universal: None,
        })
    }

    /// An empty page to [`paste`](Self::paste) into: transparent, or black where the format has no
    /// alpha.
    pub fn blank(format: BlockFormat, size: Size, levels: u32) -> Result<Self, ImageError> {
        check_shape(format, size, levels)?;
        let blank_level = |level| {
            format
                .blank_block()
                .repeat(area(format.blocks(level_size(size, level))) as usize)
        };
        Ok(Self {
            format,
            srgb: false,
            size,
            levels: (0..levels).map(blank_level).collect(),
            universal: None,
        })
    }

    /// Marks the colours as sRGB, if the format has such a variant. Files keep the mark; decoding
    /// ignores it.
    #[must_use]
    pub fn with_srgb(self, srgb: bool) -> Self {
        let srgb = srgb && self.format.has_srgb();
        Self {
            srgb,
            universal: self.universal.filter(|_| srgb == self.srgb),
            ..self
        }
    }

    #[cfg(feature = "basis")]
    pub(crate) fn with_universal(self, file: &[u8], stand_in: Self) -> Self {
        let file = file.to_vec();
        Self {
            universal: Some(Arc::new(Universal { file, stand_in })),
            ..self
        }
    }

    #[cfg(feature = "files")]
    pub(crate) fn universal_file(&self) -> Option<&[u8]> {
        Some(&self.universal.as_ref()?.file)
    }

    /// The image in each format that it has, the most exact first. That is itself, and if it was
    /// transcoded from Basis Universal and has not changed since, also BC7.
    pub fn encodings(&self) -> impl Iterator<Item = &Self> {
        let stand_in = self.universal.as_ref().map(|universal| &universal.stand_in);
        std::iter::once(self).chain(stand_in)
    }

    /// The format of the blocks.
    pub fn format(&self) -> BlockFormat {
        self.format
    }

    /// Whether the colours are marked as sRGB.
    pub fn is_srgb(&self) -> bool {
        self.srgb
    }

    /// The true size of level 0, which need not be whole blocks.
    pub fn size(&self) -> Size {
        self.size
    }

    /// The number of mip levels, at least 1.
    pub fn level_count(&self) -> u32 {
        self.levels.len() as u32
    }

    /// The true size of a mip level: halved that many times, rounding down, and at least 1 × 1.
    pub fn level_size(&self, level: u32) -> Size {
        level_size(self.size, level)
    }

    /// The blocks of a mip level, row by row (PVRTC: in Morton order), or `None` past the last
    /// level.
    pub fn level(&self, level: u32) -> Option<&[u8]> {
        self.levels.get(level as usize).map(Vec::as_slice)
    }

    /// The block in column `x` and row `y` of a mip level, or `None` outside.
    pub fn block(&self, level: u32, x: u32, y: u32) -> Option<&[u8]> {
        let (bytes, blocks) = (
            self.level(level)?,
            self.format.blocks(self.level_size(level)),
        );
        let start = (x < blocks.width && y < blocks.height)
            .then(|| block_offset(self.format, blocks, x, y))?;
        Some(&bytes[start..][..self.format.block_bytes() as usize])
    }

    /// The bytes of all levels.
    pub fn byte_count(&self) -> u64 {
        self.levels.iter().map(|level| level.len() as u64).sum()
    }

    /// Decodes level 0 to what a GPU would sample, clamped to 0 to 1: a missing colour is 0 and a
    /// missing alpha is 1.
    ///
    /// Any bytes decode. An invalid ASTC block is magenta, as the format lays down.
    pub fn decode(&self) -> RgbaImage {
        decode::decode(self.format, self.size, &self.levels[0])
    }

    /// Decodes a mip level as [`decode`](Self::decode) does, or returns `None` past the last level.
    pub fn decode_level(&self, level: u32) -> Option<RgbaImage> {
        Some(decode::decode(
            self.format,
            self.level_size(level),
            self.level(level)?,
        ))
    }

    /// Copies the blocks of `image` to `origin`, in each mip level of this page.
    ///
    /// `origin` must be a multiple of [`BlockFormat::alignment`], so that no block of any level
    /// holds two images.
    pub fn paste(&mut self, image: &Self, origin: Point) -> Result<(), ImageError> {
        self.check_paste(image, origin)?;
        self.universal = None;
        let (format, block) = (self.format, self.format.block_size());
        for ((target, source), level) in self.levels.iter_mut().zip(&image.levels).zip(0..) {
            let target_blocks = format.blocks(level_size(self.size, level));
            let source_blocks = format.blocks(image.level_size(level));
            let copied = format.covering_blocks(image.level_size(level));
            let (left, top) = (
                (origin.x >> level) / block.width,
                (origin.y >> level) / block.height,
            );
            // In Morton order, a row of blocks is not contiguous.
            let run = if format.is_pvrtc() { 1 } else { copied.width };
            let length = (run * format.block_bytes()) as usize;
            for y in 0..copied.height {
                for x in (0..copied.width).step_by(run as usize) {
                    target[block_offset(format, target_blocks, left + x, top + y)..][..length]
                        .copy_from_slice(
                            &source[block_offset(format, source_blocks, x, y)..][..length],
                        );
                }
            }
        }
        Ok(())
    }

    fn check_paste(&self, image: &Self, origin: Point) -> Result<(), ImageError> {
        if image.format != self.format {
            return Err(ImageError::FormatMismatch {
                image: image.format,
                page: self.format,
            });
        }
        if image.level_count() < self.level_count() {
            return Err(ImageError::MissingLevels {
                image: image.level_count(),
                page: self.level_count(),
            });
        }
        let alignment = self.format.alignment(self.level_count());
        let is_aligned =
            origin.x.is_multiple_of(alignment.width) && origin.y.is_multiple_of(alignment.height);
        // Rounding can push a thin image out of a small level although level 0 holds it.
        let is_inside = (0..self.level_count()).all(|level| {
            let (size, page) = (image.level_size(level), self.level_size(level));
            (origin.x >> level).saturating_add(size.width) <= page.width
                && (origin.y >> level).saturating_add(size.height) <= page.height
        });
        if is_aligned && is_inside {
            Ok(())
        } else {
            Err(ImageError::Misplaced {
                size: image.size,
                origin,
                page: self.size,
                alignment,
            })
        }
    }
}

impl fmt::Debug for CompressedImage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CompressedImage")
            .field("format", &self.format)
            .field("srgb", &self.srgb)
            .field("size", &self.size)
            .field("levels", &self.levels.len())
            .finish()
    }
}

pub(crate) fn level_size(size: Size, level: u32) -> Size {
    Size::new(
        size.width.unbounded_shr(level),
        size.height.unbounded_shr(level),
    )
    .max(Size::splat(1))
}

pub(crate) fn check_shape(format: BlockFormat, size: Size, levels: u32) -> Result<(), ImageError> {
    check_size(size)?;
    if format.is_pvrtc() && !(size.width.is_power_of_two() && size.height.is_power_of_two()) {
        return Err(ImageError::NotPowerOfTwo { size });
    }
    let max = size.width.max(size.height).ilog2() + 1;
    if (1..=max).contains(&levels) {
        Ok(())
    } else {
        Err(ImageError::LevelCount { size, levels, max })
    }
}

/// Where block (`x`, `y`) starts in a level of `blocks`.
fn block_offset(format: BlockFormat, blocks: Size, x: u32, y: u32) -> usize {
    let index = if format.is_pvrtc() {
        morton_index(blocks, x, y)
    } else {
        y * blocks.width + x
    };
    index as usize * format.block_bytes() as usize
}

/// The bits of `y` and `x` alternate as far as the shorter side goes; the rest of the longer side's
/// follow.
fn morton_index(blocks: Size, x: u32, y: u32) -> u32 {
    let bits = blocks.width.min(blocks.height).ilog2();
    let woven: u32 = (0..bits)
        .map(|bit| ((y >> bit & 1) | (x >> bit & 1) << 1) << (2 * bit))
        .sum();
    woven | ((x | y) >> bits) << (2 * bits)
}
