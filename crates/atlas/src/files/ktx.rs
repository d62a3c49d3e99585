//! Reading and writing KTX2.

use std::io::Read;

use ktx2::{ColorModel, Format, Header, KeyValueDataIterator, LevelIndex, SupercompressionScheme, dfd};

use super::{
    FileError,
    plain::{Channels, Quirks},
    section,
};
use crate::{
    BlockFormat, CompressedImage, Size, Texture, area,
    compressed::{check_shape, level_size},
    texture::{check_byte_count, check_size},
};

/// The parts of a file. The library's own reader names no numbers when a file ends too soon, and panics on a short
/// descriptor.
struct Sections<'a> {
    header: Header,
    descriptor: &'a [u8],
    key_values: &'a [u8],
    levels: Vec<&'a [u8]>,
}

/// Places in the descriptor's first block.
const COLOUR_MODEL_BYTE: usize = 12;
const FLAGS_BYTE: usize = 15;

/// A few kilobytes can inflate to any size, so the file's own length is no bound on memory.
const MAX_INFLATED_TEXELS: u64 = 1 << 28;

pub(super) fn read(file: &[u8]) -> Result<Texture, FileError> {
    let sections = Sections::new(file)?;
    let (header, stored) = (sections.header, &sections.levels);
    let size = Size::new(header.pixel_width, header.pixel_height.max(1));
    check_size(size)?;
    if header.supercompression_scheme.is_some() && area(size) > MAX_INFLATED_TEXELS {
        let Size { width, height, .. } = size;
        let what = format!("supercompression of {width}×{height} texels, past the limit of {MAX_INFLATED_TEXELS},");
        return Err(FileError::Unsupported(what));
    }
    let Some(vulkan) = header.format else {
        let model = sections.descriptor.get(COLOUR_MODEL_BYTE).and_then(|&model| ColorModel::new(model));
        let is_basis = matches!(model, Some(ColorModel::ETC1S | ColorModel::UASTC));
        let what = if is_basis { "Basis Universal, which needs transcoding," } else { "KTX2 without a Vulkan format" };
        return Err(FileError::Unsupported(what.to_owned()));
    };

    let first_image = |level: u32, length: u64| -> Result<Vec<u8>, FileError> {
        let bytes = inflate(stored[level as usize], header.supercompression_scheme, length)?;
        check_byte_count(level, level_size(size, level), length, bytes.len())?;
        Ok(bytes)
    };
    let texture = if let Some((format, srgb)) = block_format(vulkan) {
        // The smaller levels of a volume mix its slices, so they are not levels of the first one.
        let level_count = if header.pixel_depth > 1 { 1 } else { stored.len() as u32 };
        check_shape(format, size, level_count)?;
        let levels = (0..level_count).map(|level| first_image(level, format.byte_count(level_size(size, level))));
        Texture::Compressed(CompressedImage::new(format, size, levels.collect::<Result<_, _>>()?)?.with_srgb(srgb))
    } else {
        let channels = channels(vulkan).ok_or_else(|| FileError::Unsupported(format!("the format {vulkan:?}")))?;
        Texture::Rgba(channels.unpack(size, &first_image(0, channels.byte_count(size))?))
    };
    Ok(sections.quirks().undo(texture))
}

impl<'a> Sections<'a> {
    fn new(file: &'a [u8]) -> Result<Self, FileError> {
        let bytes = section(file, 0, Header::LENGTH as u64, "the header")?;
        let header = Header::from_bytes(&bytes.as_chunks().0[0]).map_err(damaged)?;
        let index_length = u64::from(header.level_count.max(1)) * LevelIndex::LENGTH as u64;
        let index = section(file, Header::LENGTH as u64, index_length, "the level index")?;
        let levels = index.as_chunks().0.iter().map(LevelIndex::from_bytes).enumerate();
        let levels =
            levels.map(|(level, at)| section(file, at.byte_offset, at.byte_length, &format!("mip level {level}")));
        let at = header.index;
        Ok(Self {
            header,
            levels: levels.collect::<Result<_, _>>()?,
            descriptor: section(file, at.dfd_byte_offset.into(), at.dfd_byte_length.into(), "the format descriptor")?,
            key_values: section(file, at.kvd_byte_offset.into(), at.kvd_byte_length.into(), "the metadata")?,
        })
    }

    fn value(&self, name: &str) -> &[u8] {
        KeyValueDataIterator::new(self.key_values).find(|&(key, _)| key == name).map_or(&[], |(_, value)| value)
    }

    fn quirks(&self) -> Quirks {
        let flags = dfd::DataFormatFlags::from_bits_truncate(self.descriptor.get(FLAGS_BYTE).copied().unwrap_or(0));
        let orientation = self.value("KTXorientation");
        let swizzle = self.value("KTXswizzle").first_chunk().copied();
        Quirks {
            right_to_left: orientation.first() == Some(&b'l'),
            bottom_up: orientation.get(1) == Some(&b'u'),
            premultiplied: flags.contains(dfd::DataFormatFlags::ALPHA_PREMULTIPLIED),
            swizzle: swizzle.filter(|names| names != b"rgba" && names.iter().all(|name| b"rgba01".contains(name))),
        }
    }
}

fn damaged(cause: impl ToString) -> FileError {
    FileError::Damaged(cause.to_string())
}

/// At most the first `length` bytes of a level, so that a small file cannot ask for memory that it does not fill.
fn inflate(stored: &[u8], scheme: Option<SupercompressionScheme>, length: u64) -> Result<Vec<u8>, FileError> {
    let limit = usize::try_from(length).unwrap_or(usize::MAX);
    match scheme {
        None => Ok(stored[..limit.min(stored.len())].to_vec()),
        Some(SupercompressionScheme::Zstandard) => {
            let mut bytes = Vec::new();
            let decoder = ruzstd::decoding::StreamingDecoder::new(stored).map_err(damaged)?;
            decoder.take(length).read_to_end(&mut bytes).map_err(damaged)?;
            Ok(bytes)
        }
        Some(SupercompressionScheme::ZLIB) => {
            use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};
            decompress_to_vec_zlib_with_limit(stored, limit).or_else(|error| match error.status {
                TINFLStatus::HasMoreOutput => Ok(error.output),
                _ => Err(damaged(error)),
            })
        }
        Some(other) => Err(FileError::Unsupported(format!("the supercompression {other:?}"))),
    }
}

fn channels(format: Format) -> Option<Channels> {
    Some(match format {
        Format::R8_UNORM | Format::R8_SRGB => Channels::R,
        Format::R8G8_UNORM | Format::R8G8_SRGB => Channels::RG,
        Format::R8G8B8_UNORM | Format::R8G8B8_SRGB => Channels::RGB,
        Format::B8G8R8_UNORM | Format::B8G8R8_SRGB => Channels::BGR,
        Format::R8G8B8A8_UNORM | Format::R8G8B8A8_SRGB => Channels::RGBA,
        Format::B8G8R8A8_UNORM | Format::B8G8R8A8_SRGB => Channels::BGRA,
        Format::R5G6B5_UNORM_PACK16 => Channels::RGB565,
        Format::A2B10G10R10_UNORM_PACK32 => Channels::RGB10A2,
        _ => return None,
    })
}

fn block_format(vulkan: Format) -> Option<(BlockFormat, bool)> {
    let mut variants = BlockFormat::all().flat_map(|format| [(format, false), (format, format.has_srgb())]);
    variants.find(|&(format, srgb)| vulkan_number(format, srgb) == vulkan.value())
}

fn vulkan_number(format: BlockFormat, srgb: bool) -> u32 {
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
        Astc(block) => return Format::ASTC_4x4_UNORM_BLOCK.value() + 2 * block as u32 + u32::from(srgb),
        Pvrtc2Bpp => Format::PVRTC1_2BPP_UNORM_BLOCK,
        Pvrtc4Bpp => Format::PVRTC1_4BPP_UNORM_BLOCK,
    };
    let to_srgb = if format.is_pvrtc() { 4 } else { 1 };
    linear.value() + to_srgb * u32::from(srgb)
}

/// The bytes of a KTX2 file that holds `image` with all its mip levels, without supercompression.
pub fn write_ktx2(image: &CompressedImage) -> Vec<u8> {
    let format = Format::new(vulkan_number(image.format(), image.is_srgb()));
    let described = format.and_then(|format| dfd::Basic::from_format(format).ok());
    let (basic, type_size) = described.expect("every block format is a Vulkan format with a descriptor");
    let descriptor = dfd::Block::Basic(basic).to_vec();

    // The header and the level index are filled in once the offsets are known.
    let mut file = vec![0; Header::LENGTH + image.level_count() as usize * LevelIndex::LENGTH];
    let dfd_byte_offset = file.len() as u32;
    file.extend((descriptor.len() as u32 + 4).to_le_bytes());
    file.extend(descriptor);
    let kvd_byte_offset = file.len() as u32;
    for pair in ["KTXorientation\0rd\0", concat!("KTXwriter\0plyfold ", env!("CARGO_PKG_VERSION"), "\0")] {
        file.extend((pair.len() as u32).to_le_bytes());
        file.extend(pair.as_bytes());
        file.resize(file.len().next_multiple_of(4), 0);
    }
    let header = Header {
        format,
        type_size,
        pixel_width: image.size().width,
        pixel_height: image.size().height,
        pixel_depth: 0,
        layer_count: 0,
        face_count: 1,
        level_count: image.level_count(),
        supercompression_scheme: None,
        index: ktx2::Index {
            dfd_byte_offset,
            dfd_byte_length: kvd_byte_offset - dfd_byte_offset,
            kvd_byte_offset,
            kvd_byte_length: file.len() as u32 - kvd_byte_offset,
            sgd_byte_offset: 0,
            sgd_byte_length: 0,
        },
    };
    file[..Header::LENGTH].copy_from_slice(&header.as_bytes());

    // The smallest level comes first.
    for level in (0..image.level_count()).rev() {
        let bytes = image.level(level).unwrap_or_default();
        file.resize(file.len().next_multiple_of(image.format().block_bytes() as usize), 0);
        let byte_length = bytes.len() as u64;
        let entry = LevelIndex { byte_offset: file.len() as u64, byte_length, uncompressed_byte_length: byte_length };
        file[Header::LENGTH..].as_chunks_mut().0[level as usize] = entry.as_bytes();
        file.extend(bytes);
    }
    file
}
