//! Tests of the textures crate, through its public interface.

mod compressed;
#[cfg(feature = "files")]
mod files;
mod rgba;

use plyfold_textures::{BlockFormat, CompressedImage, Size};

/// An image of random blocks, which in ASTC are all valid.
fn random_blocks(
    rng: &mut fastrand::Rng,
    format: BlockFormat,
    size: Size,
    levels: u32,
) -> CompressedImage {
    let level = |level: u32| {
        let mut bytes =
            vec![0; format.byte_count((size / (1 << level)).max(Size::splat(1))) as usize];
        rng.fill(&mut bytes);
        if matches!(format, BlockFormat::Astc(_)) {
            for block in bytes.chunks_exact_mut(16) {
                // A 4 × 4 grid of two-bit weights, and one partition with RGB endpoints.
                (block[0], block[1], block[2]) = (0x42, 0, block[2] | 1);
            }
        }
        bytes
    };
    CompressedImage::new(format, size, (0..levels).map(level).collect()).unwrap()
}
