//! Vulkan's formats, by which KTX2 names its texels.

use ktx2::dfd::{Basic, ChannelTypeQualifiers};
use ktx2::{ColorModel, Format};

use crate::BlockFormat;
use crate::files::plain::Channels;

/// The numbers that a descriptor gives red, green, blue and alpha.
const CHANNEL_TYPES: [u8; 4] = [0, 1, 2, 15];

/// For any format of unsigned, normalised colours, as its standard descriptor lays them out.
pub(super) fn channels(format: Format) -> Option<Channels> {
    let (descriptor, _) = Basic::from_format(format).ok()?;
    let mut channels = Channels {
        bytes: descriptor.bytes_planes[0].into(),
        masks: [0; 4],
    };
    if descriptor.color_model != Some(ColorModel::RGBSDA) || channels.bytes > 8 {
        return None;
    }
    for sample in descriptor.sample_information {
        let channel = CHANNEL_TYPES
            .iter()
            .position(|&number| number == sample.channel_type)?;
        let all_ones = u64::MAX >> (64 - sample.bit_length.get());
        if !ChannelTypeQualifiers::LINEAR.contains(sample.channel_type_qualifiers)
            || u64::from(sample.upper) != all_ones
        {
            return None;
        }
        channels.masks[channel] = all_ones << sample.bit_offset;
    }
    Some(channels)
}

/// The format of the blocks, and whether they are sRGB.
pub(super) fn block_format(vulkan: Format) -> Option<(BlockFormat, bool)> {
    let mut variants =
        BlockFormat::all().flat_map(|format| [(format, false), (format, format.has_srgb())]);
    variants.find(|&(format, srgb)| vulkan_number(format, srgb) == vulkan.value())
}

pub(super) fn vulkan_number(format: BlockFormat, srgb: bool) -> u32 {
    use BlockFormat::*;
    let linear = match format {
        Bc1Rgb => Format::BC1_RGB_UNORM_BLOCK,
        Bc1 => Format::BC1_RGBA_UNORM_BLOCK,
        Bc2 => Format::BC2_UNORM_BLOCK,
        Bc3 => Format::BC3_UNORM_BLOCK,
        Bc4 => Format::BC4_UNORM_BLOCK,
        Bc4Signed => Format::BC4_SNORM_BLOCK,
        Bc5 => Format::BC5_UNORM_BLOCK,
        Bc5Signed => Format::BC5_SNORM_BLOCK,
        Bc6h => Format::BC6H_UFLOAT_BLOCK,
        Bc6hSigned => Format::BC6H_SFLOAT_BLOCK,
        Bc7 => Format::BC7_UNORM_BLOCK,
        Etc2Rgb => Format::ETC2_R8G8B8_UNORM_BLOCK,
        Etc2RgbA1 => Format::ETC2_R8G8B8A1_UNORM_BLOCK,
        Etc2Rgba => Format::ETC2_R8G8B8A8_UNORM_BLOCK,
        EacR => Format::EAC_R11_UNORM_BLOCK,
        EacRSigned => Format::EAC_R11_SNORM_BLOCK,
        EacRg => Format::EAC_R11G11_UNORM_BLOCK,
        EacRgSigned => Format::EAC_R11G11_SNORM_BLOCK,
        Astc(block) => {
            return Format::ASTC_4x4_UNORM_BLOCK.value() + 2 * block as u32 + u32::from(srgb);
        }
        Pvrtc2Bpp => Format::PVRTC1_2BPP_UNORM_BLOCK,
        Pvrtc4Bpp => Format::PVRTC1_4BPP_UNORM_BLOCK,
    };
    let to_srgb = if format.is_pvrtc() { 4 } else { 1 };
    linear.value() + to_srgb * u32::from(srgb)
}
