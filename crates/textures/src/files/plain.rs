//! Uncompressed texels in files.

use crate::{RgbaImage, Size, area};

/// Where the channels lie in a little-endian texel of up to eight bytes.
#[derive(Clone, Copy)]
pub(super) struct Channels {
    pub(super) bytes: u32,
    /// Red, green, blue and alpha, each of at most 32 bits; 0 for one that is missing.
    pub(super) masks: [u64; 4],
}

impl Channels {
    pub(super) fn byte_count(self, size: Size) -> u64 {
        area(size) * u64::from(self.bytes)
    }

    pub(super) fn unpack(self, size: Size, bytes: &[u8]) -> RgbaImage {
        let mut image = RgbaImage::transparent(size);
        for (texel, source) in image
            .texels_mut()
            .iter_mut()
            .zip(bytes.chunks_exact(self.bytes as usize))
        {
            let word = source
                .iter()
                .rev()
                .fold(0, |word, &byte| word << 8 | u64::from(byte));
            *texel = std::array::from_fn(|channel| match self.masks[channel] {
                0 => [0, 0, 0, 255][channel],
                mask => {
                    let [value, full] =
                        [word & mask, mask].map(|bits| bits >> mask.trailing_zeros());
                    ((value * 255 + full / 2) / full) as u8
                }
            });
        }
        image
    }
}
