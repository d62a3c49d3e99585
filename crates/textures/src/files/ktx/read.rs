//! Reading KTX2.

use ktx2::{ColorModel, Format};

use super::formats::{block_format, channels};
use super::sections::Sections;
use crate::compressed::{check_shape, level_size};
use crate::texture::check_size;
use crate::{CompressedImage, FileError, Size, Texture, area};

/// A few kilobytes can inflate to any size, so the file's own length is no bound on memory.
const MAX_INFLATED_TEXELS: u64 = 1 << 28;

/// The colour models of UASTC HDR 4 × 4 and 6 × 6, and of XUASTC.
const LATER_BASIS_MODELS: [u8; 3] = [167, 168, 169];

pub(in crate::files) fn read(file: &[u8]) -> Result<Texture, FileError> {
    let sections = Sections::new(file)?;
    let (header, size) = (sections.header, sections.size());
    check_size(size)?;
    if header.supercompression_scheme.is_some() && area(size) > MAX_INFLATED_TEXELS {
        let Size { width, height, .. } = size;
        let what = format!(
            "supercompression of {width}×{height} texels, past the limit of {MAX_INFLATED_TEXELS},"
        );
        return Err(FileError::Unsupported(what));
    }
    let unsupported = |what: &str| Err(FileError::Unsupported(what.to_owned()));
    let texture = match (header.format, sections.color_model()) {
        (Some(vulkan), _) => read_vulkan(vulkan, &sections)?,
        #[cfg(feature = "basis")]
        (None, Some(ColorModel::ETC1S | ColorModel::UASTC)) => {
            Texture::Compressed(super::basis::transcode(file, &sections)?)
        }
        #[cfg(not(feature = "basis"))]
        (None, Some(ColorModel::ETC1S | ColorModel::UASTC)) => {
            return unsupported("Basis Universal, without the feature `basis`,");
        }
        (None, Some(model)) if LATER_BASIS_MODELS.contains(&model.value()) => {
            return unsupported("Basis Universal in UASTC HDR or XUASTC");
        }
        (None, _) => return unsupported("KTX2 without a Vulkan format"),
    };
    Ok(sections.quirks().undo(texture))
}

fn read_vulkan(vulkan: Format, sections: &Sections<'_>) -> Result<Texture, FileError> {
    let size = sections.size();
    if let Some((format, srgb)) = block_format(vulkan) {
        check_shape(format, size, sections.level_count())?;
        let levels = (0..sections.level_count())
            .map(|level| sections.first_image(level, format.byte_count(level_size(size, level))));
        let image = CompressedImage::new(format, size, levels.collect::<Result<_, _>>()?)?;
        return Ok(Texture::Compressed(image.with_srgb(srgb)));
    }
    let channels =
        channels(vulkan).ok_or_else(|| FileError::Unsupported(format!("the format {vulkan:?}")))?;
    let bytes = sections.first_image(0, channels.byte_count(size))?;
    Ok(Texture::Rgba(channels.unpack(size, &bytes)))
}
