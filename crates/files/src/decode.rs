//! From the bytes of an image file to its texels. The format is told from the content, never from
//! the name.

use std::error::Error;
use std::io::{Cursor, ErrorKind};

use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};
use plyfold_geometry::PixelSize;
use plyfold_textures::{CompressedImage, RgbaImage, Texture, contain_panic};
use plyfold_tree::{Image, ImageError};
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::{self, bytestream::ZCursor, options::DecoderOptions};

use crate::color_space::ColorSpace;
use crate::jpeg::{END_MARKER, Scans};
use crate::profile::{declared_profile, split_off_cicp};
use crate::{FileProblem, Picture};

pub(crate) enum Decoded {
    Plain(Picture),
    Blocks(CompressedImage),
}

impl Decoded {
    pub(crate) fn into_picture(self) -> Result<Picture, FileProblem> {
        match self {
            Self::Plain(picture) => Ok(picture),
            Self::Blocks(blocks) => decode_blocks(&blocks, CompressedImage::decode).map(picture_of),
        }
    }
}

/// Runs a function that decodes `blocks`, and reports its panic as the fault of their file.
pub(crate) fn decode_blocks<T>(
    blocks: &CompressedImage,
    decode: fn(&CompressedImage) -> T,
) -> Result<T, FileProblem> {
    contain_panic(|| decode(blocks))
        .map_err(|cause| FileProblem::content(plyfold_textures::FileError::Damaged(cause)))
}

fn picture_of(image: RgbaImage) -> Picture {
    Picture {
        size: image.size().cast_unit(),
        rgba: image.into_bytes(),
    }
}

pub(crate) fn decode(bytes: &[u8]) -> Result<Decoded, FileProblem> {
    if plyfold_textures::is_texture_file(bytes) {
        return decode_texture(bytes);
    }
    Ok(Decoded::Plain(match image::guess_format(bytes) {
        Ok(ImageFormat::Jpeg) => decode_jpeg(bytes)?,
        Ok(format) if format.reading_enabled() => decode_as(bytes, format)?,
        _ => return Err(FileProblem::UnknownFormat),
    }))
}

fn decode_texture(bytes: &[u8]) -> Result<Decoded, FileProblem> {
    let texture = plyfold_textures::read_texture_file(bytes).map_err(FileProblem::content)?;
    Image::check_size(texture.size().cast_unit())?;
    Ok(match texture {
        Texture::Rgba(image) => Decoded::Plain(picture_of(image)),
        Texture::Compressed(blocks) => Decoded::Blocks(blocks),
    })
}

/// Cameras put more after the end marker, or leave it out. But the file may also be cut off, and
/// the decoder would make up the rest without a word. It is whole if no scan or restart is missing,
/// and bytes added change nothing.
fn decode_jpeg(bytes: &[u8]) -> Result<Picture, FileProblem> {
    let scans = Scans::of(bytes);
    if scans.is_ended || bytes.ends_with(END_MARKER) {
        return decode_as(bytes, ImageFormat::Jpeg);
    }
    if !scans.reach_last_stretch() {
        return Err(cut_off(ImageFormat::Jpeg));
    }
    let bytes = bytes.strip_suffix(&END_MARKER[..1]).unwrap_or(bytes);
    let followed_by =
        |filler: &[u8]| decode_as(&[bytes, filler, END_MARKER].concat(), ImageFormat::Jpeg);
    let bare = followed_by(&[]);
    let changes_nothing = |filler| match (&bare, followed_by(&[filler; 256])) {
        (Ok(picture), Ok(longer)) => *picture == longer,
        (Err(problem), Err(same)) => problem.to_string() == same.to_string(),
        _ => false,
    };
    // One filler alone may happen to mean what the decoder makes up.
    if [0x5a, 0xed].into_iter().all(changes_nothing) {
        bare
    } else {
        Err(cut_off(ImageFormat::Jpeg))
    }
}

fn decode_as(bytes: &[u8], format: ImageFormat) -> Result<Picture, FileProblem> {
    contain_panic(|| run_decoder(bytes, format)).map_err(|cause| refusal(format, &cause))?
}

fn run_decoder(bytes: &[u8], format: ImageFormat) -> Result<Picture, FileProblem> {
    let damaged = |error| undecodable(format, &error);
    let (bytes, cicp) = split_off_cicp(bytes, format);
    let bytes = &*bytes;
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    let mut memory = image::Limits::default();
    memory.max_alloc = Some(4 * Image::MAX_TEXELS);
    reader.limits(memory);
    let mut decoder = reader.into_decoder().map_err(damaged)?;
    let size = PixelSize::from(decoder.dimensions());
    Image::check_size(size.cast_unit())?;
    let has_inks = format == ImageFormat::Jpeg && Scans::of(bytes).has_inks();
    let space = declared_profile(bytes, format, cicp, &mut decoder)
        .and_then(|profile| ColorSpace::new(profile, decoder.color_type(), has_inks));
    let scratch = match (format, &space) {
        (ImageFormat::Jpeg, _) => jpeg_scratch(bytes, size)?,
        (_, Some(ColorSpace::Deep(_))) => 2 * 4 * u64::from(size.area()),
        _ => 0,
    };
    check_room(size, decoder.total_bytes() + scratch)?;
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let mut image = match space {
        Some(ColorSpace::Inks(_)) => decode_inks(bytes, size)?,
        _ => DynamicImage::from_decoder(decoder).map_err(damaged)?,
    };
    image.apply_orientation(orientation);
    let size = PixelSize::new(image.width(), image.height());
    let rgba = match space {
        Some(space) => space
            .convert(image)
            .map_err(|error| refusal(format, &error.to_string()))?,
        None => image.into_rgba8(),
    };
    let rgba = rgba.into_raw();
    Ok(Picture { size, rgba })
}

/// The amounts of cyan, magenta, yellow and black in a JPEG file, in place of RGBA. `image` would
/// mix them to RGB without the profile.
fn decode_inks(bytes: &[u8], size: PixelSize) -> Result<DynamicImage, FileProblem> {
    let options = DecoderOptions::default()
        .set_strict_mode(false)
        .set_max_width(usize::MAX)
        .set_max_height(usize::MAX)
        .jpeg_set_out_colorspace(zune_core::colorspace::ColorSpace::CMYK);
    let mut inks = image::RgbaImage::new(size.width, size.height);
    JpegDecoder::new_with_options(ZCursor::new(bytes), options)
        .decode_into(&mut inks)
        .map_err(|error| refusal(ImageFormat::Jpeg, &error.to_string()))?;
    // As Photoshop wrote them first, and all since: 255 is no ink.
    inks.iter_mut().for_each(|ink| *ink = 255 - *ink);
    Ok(inks.into())
}

/// The bytes in which a file of several scans gathers its coefficients: two for each sample of up
/// to four channels.
fn jpeg_scratch(bytes: &[u8], size: PixelSize) -> Result<u64, FileProblem> {
    // Each block of 8 × 8 takes a bit at the least.
    if 8 * 64 * (bytes.len() as u64) < size.area().into() {
        return Err(cut_off(ImageFormat::Jpeg));
    }
    Ok(if Scans::of(bytes).are_several {
        2 * 4 * u64::from(size.area())
    } else {
        0
    })
}

fn cut_off(format: ImageFormat) -> FileProblem {
    undecodable(
        format,
        &image::ImageError::IoError(ErrorKind::UnexpectedEof.into()),
    )
}

fn undecodable(format: ImageFormat, error: &image::ImageError) -> FileProblem {
    let cause = match error {
        image::ImageError::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => {
            "the file is cut off".into()
        }
        // Its own message starts with the format once more.
        image::ImageError::Decoding(error) => error
            .source()
            .map_or_else(|| error.to_string(), ToString::to_string),
        error => error.to_string(),
    };
    refusal(format, &cause)
}

fn refusal(format: ImageFormat, cause: &str) -> FileProblem {
    let name = format!("{format:?}").to_uppercase();
    FileProblem::Content(format!("cannot be decoded as {name}: {}", cause.trim_end()))
}

/// Decoders abort when they cannot allocate, so this asks first.
fn check_room(size: PixelSize, decoded_bytes: u64) -> Result<(), FileProblem> {
    let needed = decoded_bytes + 4 * u64::from(size.area());
    let length = usize::try_from(needed).map_err(|_| ImageError::Size(size.cast_unit()))?;
    let mut room = Vec::<u8>::new();
    let reserved = room.try_reserve_exact(length);
    std::hint::black_box(room);
    reserved.map_err(|_| {
        let PixelSize { width, height, .. } = size;
        let mebibytes = needed >> 20;
        FileProblem::Content(format!(
            "decoding {width} × {height} texels takes {mebibytes} MiB, which are not free"
        ))
    })
}
