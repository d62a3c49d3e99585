//! Basis Universal: ETC1S and UASTC, which no GPU samples, as blocks that one does.
//!
//! Each is a subset of a format of phones: ETC1S of ETC2, and UASTC of ASTC. Those blocks are the
//! image, and all that decodes it decodes them. Desktops lack both formats, so the image gets
//! BC7 too, which comes within a few steps of either. The other targets of the transcoder would
//! show on which device a picture was drawn, so they are left out.

use basisu::{DecodeFlags, TargetFormat, Transcoder, VideoState};
use ktx2::{ColorModel, Header, Index, LevelIndex, SupercompressionScheme};

use super::damaged;
use super::sections::Sections;
use super::write::append_level;
use crate::compressed::{check_shape, level_size};
use crate::files::section;
use crate::{AstcBlock, BlockFormat, CompressedImage, FileError};

const ASTC: BlockFormat = BlockFormat::Astc(AstcBlock::B4x4);

/// The first image of `file`, whose colour model is ETC1S or UASTC.
pub(super) fn transcode(
    file: &[u8],
    sections: &Sections<'_>,
) -> Result<CompressedImage, FileError> {
    check_shape(ASTC, sections.size(), sections.level_count())?;
    let (exact, bc7) = if sections.color_model() == Some(ColorModel::UASTC) {
        uastc(sections)?
    } else {
        etc1s(file, sections)?
    };
    let srgb = sections.is_srgb();
    Ok(exact
        .with_srgb(srgb)
        .with_universal(file, bc7.with_srgb(srgb)))
}

fn uastc(sections: &Sections<'_>) -> Result<(CompressedImage, CompressedImage), FileError> {
    let file = inflated_uastc(sections)?;
    let transcoder = Transcoder::new(&file)
        .map_err(|_| damaged("the header or the format descriptor is not that of UASTC"))?;
    Ok((
        to_blocks(&transcoder, ASTC, TargetFormat::Astc4x4Rgba)?,
        to_blocks(&transcoder, BlockFormat::Bc7, TargetFormat::Bc7Rgba)?,
    ))
}

fn etc1s(
    file: &[u8],
    sections: &Sections<'_>,
) -> Result<(CompressedImage, CompressedImage), FileError> {
    if sections.header.supercompression_scheme != Some(SupercompressionScheme::BasisLZ) {
        return Err(damaged("ETC1S needs the supercompression BasisLZ"));
    }
    if sections.header.pixel_depth > 0 {
        return Err(FileError::Unsupported("a volume in ETC1S".to_owned()));
    }
    let at = sections.header.index;
    section(file, at.sgd_byte_offset, at.sgd_byte_length, "the codebook")?;
    let transcoder = Transcoder::new(file)
        .map_err(|_| damaged("the header or the codebook is not that of ETC1S"))?;
    let (format, target) = if transcoder.has_alpha() {
        (BlockFormat::Etc2Rgba, TargetFormat::Etc2Rgba)
    } else {
        (BlockFormat::Etc2Rgb, TargetFormat::Etc1Rgb)
    };
    Ok((
        to_blocks(&transcoder, format, target)?,
        to_blocks(&transcoder, BlockFormat::Bc7, TargetFormat::Bc7Rgba)?,
    ))
}

/// A file of the first image alone, without supercompression. The transcoder's own inflating
/// knows no zlib, and allocates whatever length a file claims.
fn inflated_uastc(sections: &Sections<'_>) -> Result<Vec<u8>, FileError> {
    let (size, level_count) = (sections.size(), sections.level_count());
    let descriptor_offset = Header::LENGTH + level_count as usize * LevelIndex::LENGTH;
    let header = Header {
        pixel_height: size.height,
        pixel_depth: 0,
        layer_count: 0,
        face_count: 1,
        level_count,
        supercompression_scheme: None,
        index: Index {
            dfd_byte_offset: descriptor_offset as u32,
            dfd_byte_length: sections.descriptor.len() as u32,
            kvd_byte_offset: 0,
            kvd_byte_length: 0,
            sgd_byte_offset: 0,
            sgd_byte_length: 0,
        },
        ..sections.header
    };
    let mut file = header.as_bytes().to_vec();
    file.resize(descriptor_offset, 0);
    file.extend(sections.descriptor);
    for level in 0..level_count {
        let length = ASTC.byte_count(level_size(size, level));
        append_level(&mut file, level, &sections.first_image(level, length)?);
    }
    Ok(file)
}

fn to_blocks(
    transcoder: &Transcoder<'_>,
    format: BlockFormat,
    target: TargetFormat,
) -> Result<CompressedImage, FileError> {
    // The filter would smooth the colours of BC7 alone.
    let flags = DecodeFlags::NO_ETC1S_CHROMA_FILTERING;
    let transcode_level = |level| {
        // This call takes a still image too, as a video of one frame.
        let mut blocks = transcoder
            .transcode_video_frame(&mut VideoState::new(), level, 0, target, flags)
            .map_err(|_| damaged(format!("mip level {level} cannot be transcoded")))?;
        if format == BlockFormat::Bc7 {
            blocks.as_chunks_mut().0.iter_mut().for_each(keep_opaque);
        }
        Ok(blocks)
    };
    let levels: Result<_, FileError> = (0..transcoder.level_count()).map(transcode_level).collect();
    let size = transcoder.base_dimensions().into();
    Ok(CompressedImage::new(format, size, levels?)?)
}

/// In mode 6 of BC7, the channels of an endpoint share their lowest bit. The transcoder picks it
/// for the colours, which leaves an opaque block with an alpha of 254.
fn keep_opaque(block: &mut [u8; 16]) {
    const MODE_BITS: u128 = 0x7f;
    const MODE_6: u128 = 0x40;
    const HIGH_ALPHA_BITS: u128 = 0x3fff << 49;
    const SHARED_BITS: u128 = 0b11 << 63;
    let bits = u128::from_le_bytes(*block);
    if bits & (MODE_BITS | HIGH_ALPHA_BITS) == MODE_6 | HIGH_ALPHA_BITS {
        *block = (bits | SHARED_BITS).to_le_bytes();
    }
}
