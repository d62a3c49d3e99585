//! The parts of a KTX2 file, and what its header and descriptor say.

use ktx2::{ColorModel, Header, KeyValueDataIterator, LevelIndex, TransferFunction, dfd};

use super::damaged;
use super::inflate::inflate;
use crate::compressed::level_size;
use crate::files::quirks::{Alpha, Quirks};
use crate::files::section;
use crate::texture::check_byte_count;
use crate::{FileError, Size};

/// The parts of a file. The library's own reader names no numbers when a file ends too soon, and
/// panics on a short descriptor.
pub(super) struct Sections<'a> {
    pub(super) header: Header,
    descriptor: &'a [u8],
    key_values: &'a [u8],
    levels: Vec<&'a [u8]>,
}

/// Places in the descriptor's first block.
const COLOUR_MODEL_BYTE: usize = 12;
const TRANSFER_BYTE: usize = 14;
const FLAGS_BYTE: usize = 15;

impl<'a> Sections<'a> {
    pub(super) fn new(file: &'a [u8]) -> Result<Self, FileError> {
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

    pub(super) fn size(&self) -> Size {
        Size::new(self.header.pixel_width, self.header.pixel_height.max(1))
    }

    /// The smaller levels of a volume mix its slices, so they are not levels of the first one.
    pub(super) fn level_count(&self) -> u32 {
        if self.header.pixel_depth > 1 {
            1
        } else {
            self.levels.len() as u32
        }
    }

    /// The `length` bytes that a level starts with, once it is inflated.
    pub(super) fn first_image(&self, level: u32, length: u64) -> Result<Vec<u8>, FileError> {
        let scheme = self.header.supercompression_scheme;
        let bytes = inflate(self.levels[level as usize], scheme, length)?;
        check_byte_count(level, level_size(self.size(), level), length, bytes.len())?;
        Ok(bytes)
    }

    pub(super) fn color_model(&self) -> Option<ColorModel> {
        ColorModel::new(self.descriptor_byte(COLOUR_MODEL_BYTE))
    }

    pub(super) fn is_srgb(&self) -> bool {
        TransferFunction::new(self.descriptor_byte(TRANSFER_BYTE)) == Some(TransferFunction::SRGB)
    }

    fn descriptor_byte(&self, place: usize) -> u8 {
        self.descriptor.get(place).copied().unwrap_or(0)
    }

    fn value(&self, name: &str) -> &[u8] {
        KeyValueDataIterator::new(self.key_values)
            .find(|&(key, _)| key == name)
            .map_or(&[], |(_, value)| value)
    }

    pub(super) fn quirks(&self) -> Quirks {
        let flags = dfd::DataFormatFlags::from_bits_truncate(self.descriptor_byte(FLAGS_BYTE));
        let orientation = self.value("KTXorientation");
        let swizzle = self.value("KTXswizzle").first_chunk().copied();
        Quirks {
            right_to_left: orientation.first() == Some(&b'l'),
            bottom_up: orientation.get(1) == Some(&b'u'),
            alpha: Alpha::new(
                flags.contains(dfd::DataFormatFlags::ALPHA_PREMULTIPLIED),
                self.is_srgb(),
            ),
            swizzle: swizzle.filter(|names| {
                names != b"rgba" && names.iter().all(|name| b"rgba01".contains(name))
            }),
        }
    }
}
