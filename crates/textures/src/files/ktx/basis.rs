//! Basis Universal: ETC1S and UASTC, which no GPU samples, as blocks that one does.
//!
//! Each is a subset of a format of phones: ETC1S of ETC2, and UASTC of ASTC. Those blocks are the
//! image, and all that decodes it decodes them. Desktops lack both formats, so the image also gets
//! a stand-in in BC7, which comes close to either. The transcoder's other targets would show on
//! which device a picture was drawn, so they are left out.

use basisu::fastenc::bc7f::{fast_pack_bc7_auto_rgba, flags::DEFAULT_PARTIALLY_ANALYTICAL};
use basisu::uastc::{astc_pack::transcode_uastc_to_astc, bc7::transcode_uastc_to_bc7};
use basisu::{DecodeFlags, TargetFormat, Transcoder, VideoState};
use ktx2::{ColorModel, SupercompressionScheme};

use super::damaged;
use super::sections::Sections;
use crate::compressed::{check_shape, decode_block, level_size};
use crate::files::section;
use crate::{AstcBlock, BlockFormat, CompressedImage, FileError};

const ASTC: BlockFormat = BlockFormat::Astc(AstcBlock::B4x4);

/// A block of UASTC, ASTC or BC7.
type Block = [u8; 16];
type Texels = [[u8; 4]; 16];

/// The levels of an image, in the format that is exact and in BC7.
struct Levels {
    format: BlockFormat,
    exact: Vec<Vec<u8>>,
    bc7: Vec<Vec<u8>>,
}

impl Levels {
    fn new(format: BlockFormat) -> Self {
        Self {
            format,
            exact: Vec::new(),
            bc7: Vec::new(),
        }
    }
}

/// The first image of `file`, whose colour model is ETC1S or UASTC.
pub(super) fn transcode(
    file: &[u8],
    sections: &Sections<'_>,
) -> Result<CompressedImage, FileError> {
    let (size, srgb) = (sections.size(), sections.is_srgb());
    check_shape(ASTC, size, sections.level_count())?;
    let levels = if sections.color_model() == Some(ColorModel::UASTC) {
        from_uastc(sections)?
    } else {
        from_etc1s(file, sections)?
    };
    let exact = CompressedImage::new(levels.format, size, levels.exact)?.with_srgb(srgb);
    let bc7 = CompressedImage::new(BlockFormat::Bc7, size, levels.bc7)?.with_srgb(srgb);
    Ok(exact.with_universal(file, bc7))
}

/// Block by block, as the library's own inflating knows no zlib, and allocates whatever length a
/// file claims.
fn from_uastc(sections: &Sections<'_>) -> Result<Levels, FileError> {
    let mut levels = Levels::new(ASTC);
    for level in 0..sections.level_count() {
        let length = ASTC.byte_count(level_size(sections.size(), level));
        let uastc = sections.first_image(level, length)?;
        let transcoded = |transcode: fn(&Block) -> Option<Block>| {
            let blocks = uastc
                .as_chunks()
                .0
                .iter()
                .enumerate()
                .map(|(index, block)| {
                    transcode(block).ok_or_else(|| {
                        damaged(format!("block {index} of mip level {level} is not UASTC"))
                    })
                });
            blocks.collect::<Result<_, _>>().map(Vec::into_flattened)
        };
        levels.exact.push(transcoded(transcode_uastc_to_astc)?);
        levels.bc7.push(transcoded(|block| {
            transcode_uastc_to_bc7(block).map(kept_opaque)
        })?);
    }
    Ok(levels)
}

fn from_etc1s(file: &[u8], sections: &Sections<'_>) -> Result<Levels, FileError> {
    let (header, at) = (sections.header, sections.header.index);
    if header.supercompression_scheme != Some(SupercompressionScheme::BasisLZ) {
        return Err(damaged("ETC1S needs the supercompression BasisLZ"));
    }
    if header.pixel_height == 0 || header.pixel_depth > 0 {
        return Err(FileError::Unsupported("ETC1S in 1D or 3D".to_owned()));
    }
    section(file, at.sgd_byte_offset, at.sgd_byte_length, "the codebook")?;
    let transcoder = Transcoder::new(file)
        .map_err(|_| damaged("the header or the codebook is not that of ETC1S"))?;
    let (format, target) = if transcoder.has_alpha() {
        (BlockFormat::Etc2Rgba, TargetFormat::Etc2Rgba)
    } else {
        (BlockFormat::Etc2Rgb, TargetFormat::Etc1Rgb)
    };
    // The filter would smooth the colours of BC7 alone.
    let flags = DecodeFlags::NO_ETC1S_CHROMA_FILTERING;
    let mut levels = Levels::new(format);
    for level in 0..sections.level_count() {
        // This call takes a still image too, as a video of one frame.
        let transcoded = |target| {
            transcoder
                .transcode_video_frame(&mut VideoState::new(), level, 0, target, flags)
                .map_err(|_| damaged(format!("mip level {level} is not ETC1S")))
        };
        let (exact, mut bc7) = (transcoded(target)?, transcoded(TargetFormat::Bc7Rgba)?);
        let exact_blocks = exact.chunks_exact(format.block_bytes() as usize);
        for (block, exact) in bc7.as_chunks_mut().0.iter_mut().zip(exact_blocks) {
            *block = improved(*block, &texels_of(format, exact));
        }
        levels.exact.push(exact);
        levels.bc7.push(bc7);
    }
    Ok(levels)
}

/// The transcoder's tables put the four colours of an ETC1S block on a line. They leave it where a
/// channel is clamped, as at the edges of strong colours, so such a block is encoded anew.
fn improved(bc7: Block, wanted: &Texels) -> Block {
    const UNSEEN_ERROR: u8 = 4;
    let error = |block: &Block| {
        let found = texels_of(BlockFormat::Bc7, block);
        let channels = found.as_flattened().iter().zip(wanted.as_flattened());
        channels.fold(0, |worst, (found, &wanted)| {
            found.abs_diff(wanted).max(worst)
        })
    };
    if error(&bc7) <= UNSEEN_ERROR {
        return bc7;
    }
    let mut encoded = Block::default();
    fast_pack_bc7_auto_rgba(&mut encoded, wanted, DEFAULT_PARTIALLY_ANALYTICAL);
    std::cmp::min_by_key(bc7, kept_opaque(encoded), error)
}

fn texels_of(format: BlockFormat, block: &[u8]) -> Texels {
    let mut texels = Texels::default();
    decode_block(format, block, &mut texels);
    texels
}

/// In mode 6 of BC7, the channels of an endpoint share their lowest bit. The library picks it for
/// the colours, which leaves an opaque block with an alpha of 254.
fn kept_opaque(bc7: Block) -> Block {
    const MODE_BITS: u128 = 0x7f;
    const MODE_6: u128 = 0x40;
    const HIGH_ALPHA_BITS: u128 = 0x3fff << 49;
    const SHARED_BITS: u128 = 0b11 << 63;
    let bits = u128::from_le_bytes(bc7);
    if bits & (MODE_BITS | HIGH_ALPHA_BITS) == MODE_6 | HIGH_ALPHA_BITS {
        (bits | SHARED_BITS).to_le_bytes()
    } else {
        bc7
    }
}
