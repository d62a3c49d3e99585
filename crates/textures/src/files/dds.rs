//! Reading DDS: a header of 32 words, five more in the DX10 form, then each image's mip levels.

use super::{
    FileError,
    plain::Channels,
    quirks::{Alpha, Quirks},
    section,
};
use crate::{
    BlockFormat, CompressedImage, Size, Texture,
    compressed::{check_shape, level_size},
    texture::check_size,
};

pub(super) const MAGIC: &[u8] = b"DDS ";
const HEADER_BYTES: u64 = 128;
const DX10_HEADER_BYTES: u64 = 148;

/// The places of the header's words.
mod word {
    pub(super) const HEIGHT: usize = 3;
    pub(super) const WIDTH: usize = 4;
    pub(super) const DEPTH: usize = 6;
    pub(super) const MIP_LEVELS: usize = 7;
    pub(super) const PIXEL_FLAGS: usize = 20;
    pub(super) const FOUR_CC: usize = 21;
    pub(super) const BITS_PER_TEXEL: usize = 22;
    pub(super) const MASKS: usize = 23;
    pub(super) const CAPS2: usize = 28;
    pub(super) const DXGI_FORMAT: usize = 32;
    pub(super) const DIMENSION: usize = 33;
    pub(super) const ALPHA_MODE: usize = 36;
}

/// Either of the two flags that say so.
const HAS_ALPHA: u32 = 0x3;
const HAS_FOUR_CC: u32 = 0x4;
const IS_LUMINANCE: u32 = 0x2_0000;
/// A palette, YUV, and the two kinds of bump map: their masks are not those of colours.
const IS_NOT_RGB: u32 = 0x20 | 0x200 | 0x4_0000 | 0x8_0000;
const IS_VOLUME: u32 = 0x20_0000;
const DIMENSION_VOLUME: u32 = 4;
const ALPHA_PREMULTIPLIED: u32 = 2;
/// The fourth channel is data, not transparency.
const ALPHA_CUSTOM: u32 = 4;
const DXGI_SRGB: [u32; 7] = [29, 72, 75, 78, 91, 93, 99];
const RGBA16: Channels = Channels {
    bytes: 8,
    masks: [0xffff, 0xffff << 16, 0xffff << 32, 0xffff << 48],
};

enum Encoding {
    Blocks { format: BlockFormat, srgb: bool },
    Plain(Channels),
}

pub(super) fn read(file: &[u8]) -> Result<Texture, FileError> {
    section(file, 0, HEADER_BYTES, "the header")?;
    let word = |index: usize| u32::from_le_bytes(file.as_chunks().0[index]);
    let size = Size::new(word(word::WIDTH), word(word::HEIGHT));
    check_size(size)?;

    let four_cc =
        (word(word::PIXEL_FLAGS) & HAS_FOUR_CC != 0).then(|| word(word::FOUR_CC).to_le_bytes());
    let (mut quirks, mut is_volume) = (Quirks::default(), word(word::CAPS2) & IS_VOLUME != 0);
    let (encoding, mut start) = match four_cc.as_ref() {
        Some(b"DX10") => {
            section(file, 0, DX10_HEADER_BYTES, "the DX10 header")?;
            let alpha_mode = word(word::ALPHA_MODE) & 0x7;
            let srgb = DXGI_SRGB.contains(&word(word::DXGI_FORMAT));
            quirks.alpha = Alpha::new(alpha_mode == ALPHA_PREMULTIPLIED, srgb);
            quirks.swizzle = (alpha_mode == ALPHA_CUSTOM).then_some(*b"rgb1");
            is_volume |= word(word::DIMENSION) == DIMENSION_VOLUME;
            (from_dxgi(word(word::DXGI_FORMAT))?, DX10_HEADER_BYTES)
        }
        Some(code) => {
            quirks.alpha = Alpha::new(matches!(code, b"DXT2" | b"DXT4"), false);
            (from_four_cc(code)?, HEADER_BYTES)
        }
        None => {
            let masks = std::array::from_fn(|channel| word(word::MASKS + channel));
            (
                from_masks(word(word::PIXEL_FLAGS), word(word::BITS_PER_TEXEL), masks)?,
                HEADER_BYTES,
            )
        }
    };

    let texture = match encoding {
        Encoding::Plain(channels) => Texture::Rgba(channels.unpack(
            size,
            section(file, start, channels.byte_count(size), "mip level 0")?,
        )),
        Encoding::Blocks { format, srgb } => {
            // The smaller levels of a volume mix its slices, so they are not levels of the first
            // one.
            let level_count = if is_volume && word(word::DEPTH) > 1 {
                1
            } else {
                word(word::MIP_LEVELS).max(1)
            };
            check_shape(format, size, level_count)?;
            let mut levels = Vec::new();
            for level in 0..level_count {
                let length = format.byte_count(level_size(size, level));
                levels.push(section(file, start, length, &format!("mip level {level}"))?.to_vec());
                start += length;
            }
            Texture::Compressed(CompressedImage::new(format, size, levels)?.with_srgb(srgb))
        }
    };
    Ok(quirks.undo(texture))
}

fn from_four_cc(code: &[u8; 4]) -> Result<Encoding, FileError> {
    let format = match code {
        b"DXT1" => BlockFormat::Bc1,
        b"DXT2" | b"DXT3" => BlockFormat::Bc2,
        b"DXT4" | b"DXT5" => BlockFormat::Bc3,
        b"ATI1" | b"BC4U" => BlockFormat::Bc4,
        b"BC4S" => BlockFormat::Bc4Signed,
        b"ATI2" | b"BC5U" => BlockFormat::Bc5,
        b"BC5S" => BlockFormat::Bc5Signed,
        [36, 0, 0, 0] => return Ok(Encoding::Plain(RGBA16)),
        [number, 0, 0, 0] => {
            return Err(FileError::Unsupported(format!(
                "the Direct3D format {number}"
            )));
        }
        _ => {
            return Err(FileError::Unsupported(format!(
                "the DDS format `{}`",
                code.escape_ascii()
            )));
        }
    };
    Ok(Encoding::Blocks {
        format,
        srgb: false,
    })
}

/// Formats come in runs: typeless, unsigned, then sRGB or signed.
fn from_dxgi(number: u32) -> Result<Encoding, FileError> {
    let blocks = |format| Encoding::Blocks {
        format,
        srgb: DXGI_SRGB.contains(&number),
    };
    let plain = |bytes, masks| Encoding::Plain(Channels { bytes, masks });
    Ok(match number {
        11 => Encoding::Plain(RGBA16),
        23 | 24 => plain(4, [0x3ff, 0xf_fc00, 0x3ff0_0000, 0xc000_0000]),
        27..=29 => plain(4, [0xff, 0xff00, 0xff_0000, 0xff00_0000]),
        35 => plain(4, [0xffff, 0xffff_0000, 0, 0]),
        48 | 49 => plain(2, [0xff, 0xff00, 0, 0]),
        56 => plain(2, [0xffff, 0, 0, 0]),
        60 | 61 => plain(1, [0xff, 0, 0, 0]),
        65 => plain(1, [0, 0, 0, 0xff]),
        70..=72 => blocks(BlockFormat::Bc1),
        73..=75 => blocks(BlockFormat::Bc2),
        76..=78 => blocks(BlockFormat::Bc3),
        79 | 80 => blocks(BlockFormat::Bc4),
        81 => blocks(BlockFormat::Bc4Signed),
        82 | 83 => blocks(BlockFormat::Bc5),
        84 => blocks(BlockFormat::Bc5Signed),
        85 => plain(2, [0xf800, 0x7e0, 0x1f, 0]),
        86 => plain(2, [0x7c00, 0x3e0, 0x1f, 0x8000]),
        87 | 90 | 91 => plain(4, [0xff_0000, 0xff00, 0xff, 0xff00_0000]),
        88 | 92 | 93 => plain(4, [0xff_0000, 0xff00, 0xff, 0]),
        94 | 95 => blocks(BlockFormat::Bc6h),
        96 => blocks(BlockFormat::Bc6hSigned),
        97..=99 => blocks(BlockFormat::Bc7),
        115 => plain(2, [0xf00, 0xf0, 0xf, 0xf000]),
        _ => return Err(FileError::Unsupported(format!("the DXGI format {number}"))),
    })
}

fn from_masks(
    flags: u32,
    bits: u32,
    [red, green, blue, alpha]: [u32; 4],
) -> Result<Encoding, FileError> {
    if flags & IS_NOT_RGB != 0 {
        return Err(FileError::Unsupported(
            "a DDS file of palette indices, YUV texels or bump map offsets".to_owned(),
        ));
    }
    let alpha = if flags & HAS_ALPHA == 0 { 0 } else { alpha };
    let (bits, masks) = match (flags & IS_LUMINANCE != 0, bits, alpha) {
        (false, ..) => (bits, [red, green, blue, alpha]),
        // Pillow gives grey images the masks, and in some versions the bit count, of a colour
        // image.
        (true, 8 | 24, 0) => (8, [0xff, 0xff, 0xff, 0]),
        (true, 16.., 1..) => (16, [0xff, 0xff, 0xff, 0xff00]),
        (true, ..) => (bits, [red, red, red, alpha]),
    };
    if !matches!(bits, 8 | 16 | 24 | 32) || masks == [0; 4] {
        return Err(FileError::Unsupported(format!(
            "a DDS texel of {bits} bits with the masks {masks:x?}"
        )));
    }
    Ok(Encoding::Plain(Channels {
        bytes: bits / 8,
        masks: masks.map(u64::from),
    }))
}
