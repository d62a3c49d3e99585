//! Uncompressed texels in files, and the changes that make an image upright, straight RGBA.

use crate::{RgbaImage, Size, Texture, area};

/// Where the channels lie in a little-endian texel of up to four bytes.
#[derive(Clone, Copy)]
pub(super) struct Channels {
    pub(super) bytes: u32,
    /// Red, green, blue and alpha; 0 for one that is missing.
    pub(super) masks: [u32; 4],
}

impl Channels {
    pub(super) const R: Self = Self { bytes: 1, masks: [0xff, 0, 0, 0] };
    pub(super) const RG: Self = Self { bytes: 2, masks: [0xff, 0xff00, 0, 0] };
    pub(super) const RGB: Self = Self { bytes: 3, masks: [0xff, 0xff00, 0xff_0000, 0] };
    pub(super) const BGR: Self = Self { bytes: 3, masks: [0xff_0000, 0xff00, 0xff, 0] };
    pub(super) const RGBA: Self = Self { bytes: 4, masks: [0xff, 0xff00, 0xff_0000, 0xff00_0000] };
    pub(super) const BGRA: Self = Self { bytes: 4, masks: [0xff_0000, 0xff00, 0xff, 0xff00_0000] };
    pub(super) const RGB565: Self = Self { bytes: 2, masks: [0xf800, 0x7e0, 0x1f, 0] };
    pub(super) const RGB10A2: Self = Self { bytes: 4, masks: [0x3ff, 0xf_fc00, 0x3ff0_0000, 0xc000_0000] };

    pub(super) fn byte_count(self, size: Size) -> u64 {
        area(size) * u64::from(self.bytes)
    }

    pub(super) fn unpack(self, size: Size, bytes: &[u8]) -> RgbaImage {
        let mut image = RgbaImage::transparent(size);
        for (texel, source) in image.texels_mut().iter_mut().zip(bytes.chunks_exact(self.bytes as usize)) {
            let word = source.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte));
            *texel = std::array::from_fn(|channel| match u64::from(self.masks[channel]) {
                0 => [0, 0, 0, 255][channel],
                mask => (((u64::from(word) & mask) * 255 + mask / 2) / mask) as u8,
            });
        }
        image
    }
}

/// How a file's texels differ from upright, straight RGBA.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Quirks {
    pub(super) right_to_left: bool,
    pub(super) bottom_up: bool,
    pub(super) premultiplied: bool,
    /// For each channel, one of `rgba01`.
    pub(super) swizzle: Option<[u8; 4]>,
}

impl Quirks {
    /// Blocks cannot be changed without re-encoding, so any quirk decodes them.
    pub(super) fn undo(self, texture: Texture) -> Texture {
        if self == Self::default() {
            return texture;
        }
        let mut image = texture.into_rgba();
        let width = image.size().width as usize;
        let texels = image.texels_mut();
        if self.bottom_up {
            texels.reverse();
        }
        // Reversing the whole image has mirrored the rows too.
        if self.bottom_up != self.right_to_left {
            texels.chunks_exact_mut(width).for_each(<[_]>::reverse);
        }
        for texel in texels {
            if let Some(swizzle) = self.swizzle {
                *texel = swizzle.map(|source| match b"rgba".iter().position(|&name| name == source) {
                    Some(channel) => texel[channel],
                    None => u8::from(source == b'1') * 255,
                });
            }
            if self.premultiplied && texel[3] > 0 {
                let alpha = u32::from(texel[3]);
                for colour in &mut texel[..3] {
                    *colour = ((u32::from(*colour) * 255 + alpha / 2) / alpha).min(255) as u8;
                }
            }
        }
        Texture::Rgba(image)
    }
}
