//! Tests of the atlas crate, through its public interface.

mod allocators;
mod compressed;
mod dynamic;
#[cfg(feature = "files")]
mod files;
mod heap;
mod packing;
mod simulation;
mod traces;

use plyfold_atlas::{BlockFormat, CompressedImage, Rect, Size};

/// Asserts that the rectangles lie inside the page and that no two overlap.
#[track_caller]
fn assert_apart(page: Size, rects: &[Rect]) {
    for (index, rect) in rects.iter().enumerate() {
        assert!(
            Rect::from_size(page).contains_box(rect),
            "{rect:?} leaves {page:?}"
        );
        let other = rects[..index].iter().find(|other| other.intersects(rect));
        assert_eq!(other, None, "overlaps {rect:?}");
    }
}

/// Mostly small, sometimes up to `max`.
fn random_size(rng: &mut fastrand::Rng, max: Size) -> Size {
    let divisor = [1, 4, 8, 8, 16, 16, 32, 32][rng.usize(..8)];
    Size::new(
        rng.u32(1..=max.width.div_ceil(divisor)),
        rng.u32(1..=max.height.div_ceil(divisor)),
    )
}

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
