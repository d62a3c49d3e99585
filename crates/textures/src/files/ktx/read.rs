//! Reading KTX2.

use ktx2::{ColorModel, Header, KeyValueDataIterator, LevelIndex, TransferFunction, dfd};

use super::damaged;
use super::formats::{block_format, channels};
use super::inflate::inflate;
use crate::compressed::{check_shape, level_size};
use crate::files::quirks::{Alpha, Quirks};
use crate::files::section;
use crate::texture::{check_byte_count, check_size};
use crate::{CompressedImage, FileError, Size, Texture, area};

/// The parts of a file. The library's own reader names no numbers when a file ends too soon, and
/// panics on a short descriptor.
struct Sections<'a> {
    header: Header,
    descriptor: &'a [u8],
    key_values: &'a [u8],
    levels: Vec<&'a [u8]>,
}

/// Places in the descriptor's first block.
const COLOUR_MODEL_BYTE: usize = 12;
const TRANSFER_BYTE: usize = 14;
const FLAGS_BYTE: usize = 15;

/// A few kilobytes can inflate to any size, so the file's own length is no bound on memory.
const MAX_INFLATED_TEXELS: u64 = 1 << 28;

pub(in crate::files) fn read(file: &[u8]) -> Result<Texture, FileError> {
    let sections = Sections::new(file)?;
    let (header, stored) = (sections.header, &sections.levels);
    let size = Size::new(header.pixel_width, header.pixel_height.max(1));
    check_size(size)?;
    if header.supercompression_scheme.is_some() && area(size) > MAX_INFLATED_TEXELS {
        let Size { width, height, .. } = size;
        let what = format!(
            "supercompression of {width}×{height} texels, past the limit of {MAX_INFLATED_TEXELS},"
        );
        return Err(FileError::Unsupported(what));
    }
    let Some(vulkan) = header.format else {
        let model = sections
            .descriptor
            .get(COLOUR_MODEL_BYTE)
            .and_then(|&model| ColorModel::new(model));
        let is_basis = matches!(model, Some(ColorModel::ETC1S | ColorModel::UASTC));
        let what = if is_basis {
            "Basis Universal, which needs transcoding,"
        } else {
            "KTX2 without a Vulkan format"
        };
        return Err(FileError::Unsupported(what.to_owned()));
    };

    let first_image = |level: u32, length: u64| -> Result<Vec<u8>, FileError> {
        let bytes = inflate(
            stored[level as usize],
            header.supercompression_scheme,
            length,
        )?;
        check_byte_count(level, level_size(size, level), length, bytes.len())?;
        Ok(bytes)
    };
    let texture = if let Some((format, srgb)) = block_format(vulkan) {
        // The smaller levels of a volume mix its slices, so they are not levels of the first one.
        let level_count = if header.pixel_depth > 1 {
            1
        } else {
            stored.len() as u32
        };
        check_shape(format, size, level_count)?;
        let levels = (0..level_count)
            .map(|level| first_image(level, format.byte_count(level_size(size, level))));
        Texture::Compressed(
            CompressedImage::new(format, size, levels.collect::<Result<_, _>>()?)?.with_srgb(srgb),
        )
    } else {
        let channels = channels(vulkan)
            .ok_or_else(|| FileError::Unsupported(format!("the format {vulkan:?}")))?;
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
        let levels = index
            .as_chunks()
            .0
            .iter()
            .map(LevelIndex::from_bytes)
            .enumerate();
        let levels = levels.map(|(level, at)| {
            section(
                file,
                at.byte_offset,
                at.byte_length,
                &format!("mip level {level}"),
            )
        });
        let at = header.index;
        Ok(Self {
            header,
            levels: levels.collect::<Result<_, _>>()?,
            descriptor: section(
                file,
                at.dfd_byte_offset.into(),
                at.dfd_byte_length.into(),
                "the format descriptor",
            )?,
            key_values: section(
                file,
                at.kvd_byte_offset.into(),
                at.kvd_byte_length.into(),
                "the metadata",
            )?,
        })
    }

    fn value(&self, name: &str) -> &[u8] {
        KeyValueDataIterator::new(self.key_values)
            .find(|&(key, _)| key == name)
            .map_or(&[], |(_, value)| value)
    }

    fn quirks(&self) -> Quirks {
        let [flags, transfer] = [FLAGS_BYTE, TRANSFER_BYTE]
            .map(|place| self.descriptor.get(place).copied().unwrap_or(0));
        let flags = dfd::DataFormatFlags::from_bits_truncate(flags);
        let srgb = TransferFunction::new(transfer) == Some(TransferFunction::SRGB);
        let orientation = self.value("KTXorientation");
        let swizzle = self.value("KTXswizzle").first_chunk().copied();
        Quirks {
            right_to_left: orientation.first() == Some(&b'l'),
            bottom_up: orientation.get(1) == Some(&b'u'),
            alpha: Alpha::new(
                flags.contains(dfd::DataFormatFlags::ALPHA_PREMULTIPLIED),
                srgb,
            ),
            swizzle: swizzle.filter(|names| {
                names != b"rgba" && names.iter().all(|name| b"rgba01".contains(name))
            }),
        }
    }
}
