//! Image files. The format is told from the content, never from the name.

use std::io::Cursor;
use std::path::Path;

use image::codecs::png::PngEncoder;
use image::metadata::Orientation;
use image::{DynamicImage, ExtendedColorType, ImageDecoder, ImageEncoder, ImageReader};
use plyfold_atlas::Texture;
use plyfold_geometry::PixelSize;
use plyfold_tree::{AlphaMode, Image, ImageError};

use super::{read_bytes, write_file};
use crate::keywords::Alpha;
use crate::{FileError, FileProblem, limits};

/// Reads a PNG, JPEG, WebP, GIF, BMP, DDS or KTX2 file for a tree to show. Compressed blocks are kept.
pub fn read_image(path: impl AsRef<Path>) -> Result<Image, FileError> {
    read_image_as(path.as_ref(), Alpha::Straight)
}

pub(crate) fn read_image_as(path: &Path, alpha: Alpha) -> Result<Image, FileError> {
    let read = || {
        let Picture { size, rgba } = match decode(&read_bytes(path, limits::FILE_BYTES)?)? {
            Decoded::Blocks(blocks) if alpha == Alpha::Straight => return Ok(Image::from_compressed(&blocks)?),
            decoded => decoded.into_picture(),
        };
        Ok(match alpha {
            Alpha::Straight => Image::from_rgba(size.cast_unit(), rgba, AlphaMode::Straight)?,
            Alpha::Premultiplied => Image::from_rgba(size.cast_unit(), rgba, AlphaMode::Premultiplied)?,
            Alpha::Only => Image::from_alpha(size.cast_unit(), rgba.into_iter().skip(3).step_by(4).collect())?,
        })
    };
    read().map_err(|problem: FileProblem| problem.of(path))
}

/// Pixels as image files hold them: rows of RGBA bytes from the top, not premultiplied.
#[derive(Clone, PartialEq, Eq)]
pub struct Picture {
    size: PixelSize,
    rgba: Vec<u8>,
}

impl Picture {
    /// From rows of RGBA bytes without padding. Renderers give [`AlphaMode::Premultiplied`].
    pub fn new(size: PixelSize, mut rgba: Vec<u8>, alpha: AlphaMode) -> Result<Self, FileProblem> {
        Image::check_size(size.cast_unit())?;
        let (given, needed) = (rgba.len(), size.area() as usize * 4);
        if given != needed {
            return Err(FileProblem::content(format!("the pixels take {needed} bytes, but {given} were given")));
        }
        if alpha == AlphaMode::Premultiplied {
            for [color @ .., alpha] in rgba.as_chunks_mut::<4>().0.iter_mut().filter(|pixel| pixel[3] != 255) {
                let alpha = u16::from(*alpha);
                let divided = |channel: u8| (u16::from(channel) * 255 + alpha / 2).checked_div(alpha).unwrap_or(0);
                *color = color.map(|channel| divided(channel).min(255) as u8);
            }
        }
        Ok(Self { size, rgba })
    }

    /// Reads any file that [`read_image`] reads, turned upright as its EXIF data says. Of an animation, the first frame.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, FileError> {
        let path = path.as_ref();
        read_bytes(path, limits::FILE_BYTES).and_then(|bytes| Self::decode(&bytes)).map_err(|problem| problem.of(path))
    }

    /// As [`read`](Self::read), from a file's bytes.
    pub fn decode(bytes: &[u8]) -> Result<Self, FileProblem> {
        decode(bytes).map(Decoded::into_picture)
    }

    /// Writes a PNG file, whole or not at all.
    pub fn write_png(&self, path: impl AsRef<Path>) -> Result<(), FileError> {
        write_file(&path, &self.to_png().map_err(|problem| problem.of(path.as_ref()))?)
    }

    /// The bytes of a PNG file.
    pub fn to_png(&self) -> Result<Vec<u8>, FileProblem> {
        let (mut png, PixelSize { width, height, .. }) = (Vec::new(), self.size);
        let written = PngEncoder::new(&mut png).write_image(&self.rgba, width, height, ExtendedColorType::Rgba8);
        written.map(|()| png).map_err(FileProblem::content)
    }

    /// Width and height.
    pub fn size(&self) -> PixelSize {
        self.size
    }

    /// The pixels, row by row.
    pub fn pixels(&self) -> &[[u8; 4]] {
        self.rgba.as_chunks().0
    }

    /// Takes the bytes of the pixels.
    pub fn into_bytes(self) -> Vec<u8> {
        self.rgba
    }
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Picture").field("size", &self.size).finish_non_exhaustive()
    }
}

enum Decoded {
    Plain(Picture),
    Blocks(plyfold_atlas::CompressedImage),
}

impl Decoded {
    fn into_picture(self) -> Picture {
        match self {
            Self::Plain(picture) => picture,
            Self::Blocks(blocks) => picture_of(blocks.decode()),
        }
    }
}

fn picture_of(image: plyfold_atlas::RgbaImage) -> Picture {
    Picture { size: image.size().cast_unit(), rgba: image.into_bytes() }
}

fn decode(bytes: &[u8]) -> Result<Decoded, FileProblem> {
    if !plyfold_atlas::is_texture_file(bytes) {
        return decode_plain(bytes).map(Decoded::Plain);
    }
    let texture = plyfold_atlas::read_texture_file(bytes).map_err(FileProblem::content)?;
    Image::check_size(texture.size().cast_unit())?;
    Ok(match texture {
        Texture::Rgba(image) => Decoded::Plain(picture_of(image)),
        Texture::Compressed(blocks) => Decoded::Blocks(blocks),
    })
}

fn decode_plain(bytes: &[u8]) -> Result<Picture, FileProblem> {
    let format = image::guess_format(bytes).ok().filter(|format| format.reading_enabled());
    let format = format.ok_or(FileProblem::UnknownFormat)?;
    let damaged = |error: image::ImageError| {
        FileProblem::Content(format!("cannot be decoded as {}: {error}", format!("{format:?}").to_uppercase()))
    };
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    let mut memory = image::Limits::default();
    memory.max_alloc = Some(4 * Image::MAX_TEXELS);
    reader.limits(memory);
    let mut decoder = reader.into_decoder().map_err(damaged)?;
    let size = PixelSize::from(decoder.dimensions());
    check_room(size, decoder.total_bytes())?;
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let mut image = DynamicImage::from_decoder(decoder).map_err(damaged)?;
    image.apply_orientation(orientation);
    Ok(Picture { size: PixelSize::new(image.width(), image.height()), rgba: image.into_rgba8().into_raw() })
}

/// Decoders abort when they cannot allocate, so this asks first.
fn check_room(size: PixelSize, decoded_bytes: u64) -> Result<(), FileProblem> {
    Image::check_size(size.cast_unit())?;
    let needed = decoded_bytes + 4 * u64::from(size.area());
    let length = usize::try_from(needed).map_err(|_| ImageError::Size(size.cast_unit()))?;
    let mut room = Vec::<u8>::new();
    let reserved = room.try_reserve_exact(length);
    std::hint::black_box(room);
    reserved.map_err(|_| {
        let PixelSize { width, height, .. } = size;
        FileProblem::Content(format!(
            "decoding {width} × {height} texels takes {} MiB, which are not free",
            needed >> 20
        ))
    })
}
