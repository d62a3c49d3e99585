//! The block formats and their geometry.

use std::fmt;

use crate::{MAX_TEXTURE_SIDE, Size, area};

/// A way to compress texels in blocks of a fixed size. Whether the colours are sRGB is kept apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BlockFormat {
    /// BC1 (DXT1): RGB with one-bit alpha.
    Bc1,
    /// BC1 whose transparent texels are opaque black.
    Bc1Rgb,
    /// BC2 (DXT3): RGB with four-bit alpha.
    Bc2,
    /// BC3 (DXT5): RGB with interpolated alpha.
    Bc3,
    /// BC4: red.
    Bc4,
    /// BC4 from -1 to 1.
    Bc4Signed,
    /// BC5: red and green.
    Bc5,
    /// BC5 from -1 to 1.
    Bc5Signed,
    /// BC6H: RGB as unsigned half floats.
    Bc6h,
    /// BC6H with signed half floats.
    Bc6hSigned,
    /// BC7: RGBA.
    Bc7,
    /// ETC2, and so ETC1: RGB.
    Etc2Rgb,
    /// ETC2 with one-bit alpha.
    Etc2RgbA1,
    /// ETC2 with EAC alpha.
    Etc2Rgba,
    /// EAC: red.
    EacR,
    /// EAC red from -1 to 1.
    EacRSigned,
    /// EAC: red and green.
    EacRg,
    /// EAC red and green from -1 to 1.
    EacRgSigned,
    /// ASTC of low dynamic range: RGBA.
    Astc(AstcBlock),
    /// PVRTC 1 at two bits a texel, in Morton order.
    Pvrtc2Bpp,
    /// PVRTC 1 at four bits a texel, in Morton order.
    Pvrtc4Bpp,
}

/// The 2D block sizes of ASTC, as width by height.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "each name is its size")]
pub enum AstcBlock {
    B4x4,
    B5x4,
    B5x5,
    B6x5,
    B6x6,
    B8x5,
    B8x6,
    B8x8,
    B10x5,
    B10x6,
    B10x8,
    B10x10,
    B12x10,
    B12x12,
}

impl AstcBlock {
    /// Every size, in the order of Vulkan's formats.
    pub const ALL: [Self; 14] = {
        use AstcBlock::*;
        [
            B4x4, B5x4, B5x5, B6x5, B6x6, B8x5, B8x6, B8x8, B10x5, B10x6, B10x8, B10x10, B12x10,
            B12x12,
        ]
    };

    /// The size, in texels.
    pub fn size(self) -> Size {
        const WIDTHS: [u32; 14] = [4, 5, 5, 6, 6, 8, 8, 8, 10, 10, 10, 10, 12, 12];
        const HEIGHTS: [u32; 14] = [4, 4, 5, 5, 6, 5, 6, 8, 5, 6, 8, 10, 10, 12];
        Size::new(WIDTHS[self as usize], HEIGHTS[self as usize])
    }
}

impl BlockFormat {
    /// Every format.
    pub fn all() -> impl Iterator<Item = Self> {
        use BlockFormat::*;
        let bc = [
            Bc1, Bc1Rgb, Bc2, Bc3, Bc4, Bc4Signed, Bc5, Bc5Signed, Bc6h, Bc6hSigned, Bc7,
        ];
        let etc = [
            Etc2Rgb,
            Etc2RgbA1,
            Etc2Rgba,
            EacR,
            EacRSigned,
            EacRg,
            EacRgSigned,
        ];
        bc.into_iter()
            .chain(etc)
            .chain(AstcBlock::ALL.map(Astc))
            .chain([Pvrtc2Bpp, Pvrtc4Bpp])
    }

    /// The texels of one block.
    pub fn block_size(self) -> Size {
        match self {
            Self::Astc(block) => block.size(),
            Self::Pvrtc2Bpp => Size::new(8, 4),
            _ => Size::splat(4),
        }
    }

    /// The bytes of one block.
    pub fn block_bytes(self) -> u32 {
        use BlockFormat::*;
        match self {
            Bc1 | Bc1Rgb | Bc4 | Bc4Signed | Etc2Rgb | Etc2RgbA1 | EacR | EacRSigned
            | Pvrtc2Bpp | Pvrtc4Bpp => 8,
            Bc2 | Bc3 | Bc5 | Bc5Signed | Bc6h | Bc6hSigned | Bc7 | Etc2Rgba | EacRg
            | EacRgSigned | Astc(_) => 16,
        }
    }

    /// The blocks across and down that store an image of `size`. PVRTC stores at least 2 × 2.
    pub fn blocks(self, size: Size) -> Size {
        self.covering_blocks(size)
            .max(Size::splat(if self.is_pvrtc() { 2 } else { 0 }))
    }

    /// The bytes that store an image of `size`.
    pub fn byte_count(self, size: Size) -> u64 {
        area(self.blocks(size)).saturating_mul(self.block_bytes().into())
    }

    /// The grid, in texels of level 0, on which an image starts on a block at each of `levels` mip
    /// levels.
    pub fn alignment(self, levels: u32) -> Size {
        self.block_size() * (1 << levels.saturating_sub(1).min(MAX_TEXTURE_SIDE.ilog2()))
    }

    /// Whether this is PVRTC, whose blocks are in Morton order and mix with their neighbours.
    pub fn is_pvrtc(self) -> bool {
        matches!(self, Self::Pvrtc2Bpp | Self::Pvrtc4Bpp)
    }

    /// Whether the format has an sRGB variant.
    pub fn has_srgb(self) -> bool {
        use BlockFormat::*;
        matches!(
            self,
            Bc1 | Bc1Rgb | Bc2 | Bc3 | Bc7 | Etc2Rgb | Etc2RgbA1 | Etc2Rgba | Astc(_)
        ) || self.is_pvrtc()
    }

    pub(super) fn covering_blocks(self, size: Size) -> Size {
        let block = self.block_size();
        Size::new(
            size.width.div_ceil(block.width),
            size.height.div_ceil(block.height),
        )
    }

    /// A valid block that is transparent, or black where the format has no alpha.
    pub(super) fn blank_block(self) -> &'static [u8] {
        match self {
            Self::Bc1 => &[0, 0, 0, 0, 0xff, 0xff, 0xff, 0xff],
            // Mode 6; no mode at all is reserved.
            Self::Bc7 => &[0x40, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
            Self::Etc2Rgb | Self::Etc2RgbA1 => &[0, 0, 0, 0, 0xff, 0xff, 0, 0],
            Self::Etc2Rgba => &[0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xff, 0xff, 0, 0],
            // A void extent; zeros would be the error colour.
            Self::Astc(_) => &[
                0xfc, 0xfd, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0, 0, 0, 0, 0, 0, 0, 0,
            ],
            _ => &[0; 16][..self.block_bytes() as usize],
        }
    }
}

impl fmt::Display for BlockFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Bc1 => "BC1",
            Self::Bc1Rgb => "BC1 RGB",
            Self::Bc2 => "BC2",
            Self::Bc3 => "BC3",
            Self::Bc4 => "BC4",
            Self::Bc4Signed => "BC4 signed",
            Self::Bc5 => "BC5",
            Self::Bc5Signed => "BC5 signed",
            Self::Bc6h => "BC6H",
            Self::Bc6hSigned => "BC6H signed",
            Self::Bc7 => "BC7",
            Self::Etc2Rgb => "ETC2 RGB",
            Self::Etc2RgbA1 => "ETC2 RGB A1",
            Self::Etc2Rgba => "ETC2 RGBA",
            Self::EacR => "EAC R",
            Self::EacRSigned => "EAC R signed",
            Self::EacRg => "EAC RG",
            Self::EacRgSigned => "EAC RG signed",
            Self::Astc(block) => {
                return write!(f, "ASTC {}×{}", block.size().width, block.size().height);
            }
            Self::Pvrtc2Bpp => "PVRTC 2bpp",
            Self::Pvrtc4Bpp => "PVRTC 4bpp",
        })
    }
}
