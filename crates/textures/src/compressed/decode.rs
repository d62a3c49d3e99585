//! Decoding blocks: BC with bcdec_rs, and ETC2, EAC, ASTC and PVRTC with texture2ddecoder.

use super::BlockFormat;
use crate::{Point, RgbaImage, Size, area};

type Texel = [u8; 4];

/// `bytes` has exactly the length that `size` takes.
pub(super) fn decode(format: BlockFormat, size: Size, bytes: &[u8]) -> RgbaImage {
    let mut image = RgbaImage::transparent(size);
    let (block_size, blocks) = (format.block_size(), format.blocks(size));
    if format.is_pvrtc() {
        let stored = Size::new(
            blocks.width * block_size.width,
            blocks.height * block_size.height,
        );
        image.write_rows(
            Point::zero(),
            &decode_pvrtc(format, stored, bytes),
            stored.width,
        );
        return image;
    }
    let mut texels = vec![[0; 4]; block_size.area() as usize];
    for (block, index) in bytes.chunks_exact(format.block_bytes() as usize).zip(0..) {
        decode_block(format, block, &mut texels);
        let origin = Point::new(
            index % blocks.width * block_size.width,
            index / blocks.width * block_size.height,
        );
        image.write_rows(origin, &texels, block_size.width);
    }
    image
}

pub(crate) fn decode_block(format: BlockFormat, block: &[u8], texels: &mut [Texel]) {
    use BlockFormat::*;
    const ROW_BYTES: usize = 16;
    match format {
        Bc1 => bcdec_rs::bc1(block, texels.as_flattened_mut(), ROW_BYTES),
        Bc1Rgb => {
            bcdec_rs::bc1(block, texels.as_flattened_mut(), ROW_BYTES);
            texels.iter_mut().for_each(|texel| texel[3] = 255);
        }
        Bc2 => bcdec_rs::bc2(block, texels.as_flattened_mut(), ROW_BYTES),
        Bc3 => bcdec_rs::bc3(block, texels.as_flattened_mut(), ROW_BYTES),
        Bc4 | Bc5 => by_channel(block, texels, |half| bc4(half, false)),
        Bc4Signed | Bc5Signed => by_channel(block, texels, |half| bc4(half, true)),
        Bc6h | Bc6hSigned => {
            let mut colours = [[0.0; 3]; 16];
            bcdec_rs::bc6h_float(
                block,
                colours.as_flattened_mut(),
                4 * 3,
                format == Bc6hSigned,
            );
            for (texel, [red, green, blue]) in texels.iter_mut().zip(colours) {
                *texel = [red, green, blue, 1.0].map(to_byte);
            }
        }
        Bc7 => bcdec_rs::bc7(block, texels.as_flattened_mut(), ROW_BYTES),
        Etc2Rgb => texels.copy_from_slice(&etc2(texture2ddecoder::decode_etc2_rgb_block, block)),
        Etc2RgbA1 => {
            let decoded = etc2(texture2ddecoder::decode_etc2_rgba1_block, block);
            // The format makes a transparent texel black; the library leaves it a colour.
            texels
                .copy_from_slice(&decoded.map(|texel| if texel[3] == 0 { [0; 4] } else { texel }));
        }
        Etc2Rgba => texels.copy_from_slice(&etc2(texture2ddecoder::decode_etc2_rgba8_block, block)),
        EacR | EacRg => by_channel(block, texels, |half| eac(half, false)),
        EacRSigned | EacRgSigned => by_channel(block, texels, |half| eac(half, true)),
        Astc(footprint) => astc(block, footprint.size(), texels),
        Pvrtc2Bpp | Pvrtc4Bpp => unreachable!("PVRTC is decoded a level at a time"),
    }
}

/// Decodes formats that store red, and perhaps green, in eight bytes each.
fn by_channel(block: &[u8], texels: &mut [Texel], decode: impl Fn(&[u8; 8]) -> [f32; 16]) {
    texels.fill([0, 0, 0, 255]);
    for (channel, half) in block.as_chunks().0.iter().enumerate() {
        texels
            .iter_mut()
            .zip(decode(half))
            .for_each(|(texel, value)| texel[channel] = to_byte(value));
    }
}

fn bc4(block: &[u8; 8], signed: bool) -> [f32; 16] {
    let mut values = [0.0; 16];
    bcdec_rs::bc4_float(block, &mut values, 4, signed);
    values
}

/// The library's 11-bit decoder reads the indices in the wrong byte order. Its 8-bit alpha decoder
/// has the same indices and tables, so that one looks up the modifiers, from a block with a base of
/// 128 and a multiplier of 1.
fn eac(block: &[u8; 8], signed: bool) -> [f32; 16] {
    let mut unit = *block;
    (unit[0], unit[1]) = (128, 0x10 | block[1] & 0xf);
    let step = (i32::from(block[1] >> 4) * 8).max(1);
    let (base, full) = if signed {
        (i32::from(block[0].cast_signed().max(-127)) * 8, 1023.0)
    } else {
        (i32::from(block[0]) * 8 + 4, 2047.0)
    };
    let modifiers =
        etc2(texture2ddecoder::decode_etc2_a8_block, &unit).map(|texel| i32::from(texel[3]) - 128);
    modifiers.map(|modifier| (base + modifier * step) as f32 / full)
}

fn etc2(decode: fn(&[u8], &mut [u32]), block: &[u8]) -> [Texel; 16] {
    let mut words = [0; 16];
    decode(block, &mut words);
    words.map(from_bgra)
}

/// texture2ddecoder is exact on valid blocks and panics on others. astc-decode knows which are
/// valid, but gets the last endpoint of a few of them wrong. So one judges and the other decodes.
fn astc(block: &[u8], size: Size, texels: &mut [Texel]) {
    const ERROR_COLOUR: Texel = [255, 0, 255, 255];
    let footprint = astc_decode::Footprint::new(size.width, size.height);
    if !block
        .first_chunk()
        .is_some_and(|block| astc_decode::astc_decode_block(block, footprint, |_, _, _| {}))
    {
        texels.fill(ERROR_COLOUR);
        return;
    }
    let mut words = [0; 12 * 12];
    texture2ddecoder::decode_astc_block(
        block,
        size.width as usize,
        size.height as usize,
        &mut words,
    );
    texels
        .iter_mut()
        .zip(words)
        .for_each(|(texel, word)| *texel = from_bgra(word));
}

fn decode_pvrtc(format: BlockFormat, size: Size, bytes: &[u8]) -> Vec<Texel> {
    let mut words = vec![0; area(size) as usize];
    let (width, height) = size.to_usize().to_tuple();
    texture2ddecoder::decode_pvrtc(
        bytes,
        width,
        height,
        &mut words,
        format == BlockFormat::Pvrtc2Bpp,
    )
    .expect("the size and the length were checked");
    words.into_iter().map(from_bgra).collect()
}

fn from_bgra(word: u32) -> Texel {
    let [blue, green, red, alpha] = word.to_le_bytes();
    [red, green, blue, alpha]
}

/// The cast clamps, and makes NaN 0.
fn to_byte(value: f32) -> u8 {
    (value * 255.0 + 0.5) as u8
}
