//! Texel formats, as wgpu names them.

use plyfold_batch::TexelFormat;
use plyfold_textures::BlockFormat;
use wgpu::{AstcBlock as Astc, TextureFormat as Format};

/// The format of the kept picture and of every view. Blending works on its sRGB-encoded values, as
/// in browsers.
pub(crate) const VIEW_FORMAT: Format = Format::Rgba8Unorm;
pub(crate) const DEPTH_FORMAT: Format = Format::Depth32Float;

/// The compressed formats that a device with these features samples to the colours that decoding
/// gives.
pub fn block_formats(features: wgpu::Features) -> Vec<BlockFormat> {
    let is_there = |format: &BlockFormat| {
        of_blocks(*format).is_some_and(|format| features.contains(format.required_features()))
    };
    BlockFormat::all().filter(is_there).collect()
}

pub(crate) fn of_texels(format: TexelFormat) -> Format {
    match format {
        TexelFormat::Rgba => VIEW_FORMAT,
        TexelFormat::Byte => Format::R8Unorm,
        TexelFormat::Half => Format::R16Float,
        TexelFormat::Blocks(blocks) => of_blocks(blocks).unwrap_or(VIEW_FORMAT),
    }
}

/// Never an sRGB format, since filtering works on encoded values. Signed formats need a mapping to
/// colours that only the decoder has.
fn of_blocks(format: BlockFormat) -> Option<Format> {
    Some(match format {
        BlockFormat::Bc1 => Format::Bc1RgbaUnorm,
        BlockFormat::Bc2 => Format::Bc2RgbaUnorm,
        BlockFormat::Bc3 => Format::Bc3RgbaUnorm,
        BlockFormat::Bc4 => Format::Bc4RUnorm,
        BlockFormat::Bc5 => Format::Bc5RgUnorm,
        BlockFormat::Bc6h => Format::Bc6hRgbUfloat,
        BlockFormat::Bc7 => Format::Bc7RgbaUnorm,
        BlockFormat::Etc2Rgb => Format::Etc2Rgb8Unorm,
        BlockFormat::Etc2RgbA1 => Format::Etc2Rgb8A1Unorm,
        BlockFormat::Etc2Rgba => Format::Etc2Rgba8Unorm,
        BlockFormat::EacR => Format::EacR11Unorm,
        BlockFormat::EacRg => Format::EacRg11Unorm,
        BlockFormat::Astc(block) => {
            let formats = ASTC_BLOCKS.map(|block| Format::Astc {
                block,
                channel: wgpu::AstcChannel::Unorm,
            });
            formats
                .into_iter()
                .find(|format| format.block_dimensions() == block.size().to_tuple())?
        }
        _ => return None,
    })
}

#[rustfmt::skip]
const ASTC_BLOCKS: [Astc; 14] = [
    Astc::B4x4, Astc::B5x4, Astc::B5x5, Astc::B6x5, Astc::B6x6, Astc::B8x5, Astc::B8x6,
    Astc::B8x8, Astc::B10x5, Astc::B10x6, Astc::B10x8, Astc::B10x10, Astc::B12x10, Astc::B12x12,
];
