//! Writing KTX2.

use ktx2::{Format, Header, LevelIndex, dfd};

use super::formats::vulkan_number;
use crate::CompressedImage;

/// The bytes of a KTX2 file that holds `image` with all its mip levels, without supercompression.
///
/// An image from a file in Basis Universal gives that file, as no other holds all its encodings.
pub fn write_ktx2(image: &CompressedImage) -> Vec<u8> {
    if let Some(file) = image.universal_file() {
        return file.to_vec();
    }
    let format = Format::new(vulkan_number(image.format(), image.is_srgb()));
    let described = format.and_then(|format| dfd::Basic::from_format(format).ok());
    let (basic, type_size) =
        described.expect("every block format is a Vulkan format with a descriptor");
    let descriptor = dfd::Block::Basic(basic).to_vec();

    // The header and the level index are filled in once the offsets are known.
    let mut file = vec![0; Header::LENGTH + image.level_count() as usize * LevelIndex::LENGTH];
    let dfd_byte_offset = file.len() as u32;
    file.extend((descriptor.len() as u32 + 4).to_le_bytes());
    file.extend(descriptor);
    let kvd_byte_offset = file.len() as u32;
    for pair in [
        "KTXorientation\0rd\0",
        concat!("KTXwriter\0plyfold ", env!("CARGO_PKG_VERSION"), "\0"),
    ] {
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
        file.resize(
            file.len()
                .next_multiple_of(image.format().block_bytes() as usize),
            0,
        );
        let byte_length = bytes.len() as u64;
        let entry = LevelIndex {
            byte_offset: file.len() as u64,
            byte_length,
            uncompressed_byte_length: byte_length,
        };
        file[Header::LENGTH..].as_chunks_mut().0[level as usize] = entry.as_bytes();
        file.extend(bytes);
    }
    file
}
