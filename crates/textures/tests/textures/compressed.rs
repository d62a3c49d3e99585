//! Compressed images: their checks, decoding and block copies.

use plyfold_textures::{AstcBlock, BlockFormat, CompressedImage, ImageError, Point, Size};

use crate::random_blocks;

#[test]
fn junk_decodes_in_every_format() {
    let mut rng = fastrand::Rng::with_seed(2);
    for format in BlockFormat::all() {
        let mut bytes = vec![0; format.byte_count(Size::splat(512)) as usize];
        rng.fill(&mut bytes);
        let image = CompressedImage::new(format, Size::splat(512), vec![bytes]).unwrap();
        assert_eq!(image.decode().bytes().len(), 4 * 512 * 512);
    }
}

#[test]
fn known_blocks_decode_to_known_texels() {
    let corners = |format: BlockFormat, block: &[u8]| {
        let image = CompressedImage::new(format, format.block_size(), vec![block.to_vec()])
            .unwrap()
            .decode();
        let texels = image.bytes().as_chunks::<4>().0;
        [texels[0], texels[texels.len() - 1]]
    };
    let blue_then_clear = [0x1f, 0, 0, 0xf8, 0, 0, 0, 0xc0];
    assert_eq!(
        corners(BlockFormat::Bc1, &blue_then_clear),
        [[0, 0, 255, 255], [0; 4]]
    );
    assert_eq!(
        corners(BlockFormat::Bc1Rgb, &blue_then_clear),
        [[0, 0, 255, 255], [0, 0, 0, 255]]
    );
    assert_eq!(
        corners(BlockFormat::Bc4, &[200, 10, 1, 0, 0, 0, 0, 0]),
        [[10, 0, 0, 255], [200, 0, 0, 255]]
    );
    // Base 100 and multiplier 2, with the modifiers 14 and -3.
    assert_eq!(
        corners(BlockFormat::EacR, &[100, 0x20, 0xe0, 0, 0, 0, 0, 0]),
        [[128, 0, 0, 255], [94, 0, 0, 255]]
    );
    assert_eq!(
        corners(BlockFormat::Etc2Rgb, &[0xf0, 0, 0, 0, 0, 0, 0, 0]),
        [[255, 2, 2, 255], [2, 2, 2, 255]]
    );
    let astc = BlockFormat::Astc(AstcBlock::B10x6);
    let constant = [
        0xfc, 0xfd, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 1, 1, 2, 2, 3, 3, 4, 4,
    ];
    assert_eq!(corners(astc, &constant), [[1, 2, 3, 4]; 2]);
    assert_eq!(corners(astc, &[0; 16]), [[255, 0, 255, 255]; 2]);
}

#[test]
fn a_blank_page_is_transparent_or_black() {
    use BlockFormat::*;
    for format in BlockFormat::all() {
        let has_alpha = matches!(
            format,
            Bc1 | Bc2 | Bc3 | Bc7 | Etc2RgbA1 | Etc2Rgba | Astc(_)
        ) || format.is_pvrtc();
        let page = CompressedImage::blank(format, Size::splat(16), 1)
            .unwrap()
            .decode();
        assert_eq!(
            page.bytes(),
            [0, 0, 0, if has_alpha { 0 } else { 255 }].repeat(256),
            "{format}"
        );
    }
}

#[test]
fn a_payload_one_byte_short_is_an_error() {
    for format in BlockFormat::all() {
        let size = if format.is_pvrtc() {
            Size::splat(256)
        } else {
            Size::splat(250)
        };
        let expected = format.byte_count(size);
        let error =
            CompressedImage::new(format, size, vec![vec![0; expected as usize - 1]]).unwrap_err();
        assert_eq!(
            error,
            ImageError::ByteCount {
                level: 0,
                size,
                expected,
                found: expected - 1
            }
        );
    }
    let error = |format, levels| {
        CompressedImage::new(format, Size::new(5, 7), levels)
            .unwrap_err()
            .to_string()
    };
    assert_eq!(
        error(BlockFormat::Bc1, vec![vec![0; 32], vec![0; 7]]),
        "mip level 1 (2×3) takes 8 bytes, but has 7"
    );
    assert_eq!(
        error(BlockFormat::Bc1, vec![vec![]; 4]),
        "there are 4 mip levels, but 5×7 has 1 to 3"
    );
    assert!(error(BlockFormat::Pvrtc4Bpp, vec![vec![]]).contains("power of two"));
}

#[test]
fn a_paste_that_would_bleed_or_overrun_is_refused() {
    let mut rng = fastrand::Rng::with_seed(1);
    let blank = CompressedImage::blank(BlockFormat::Bc3, Size::splat(32), 3).unwrap();
    let mut page = blank.clone();
    let mut paste = |format, levels, x| {
        page.paste(
            &random_blocks(&mut rng, format, Size::splat(8), levels),
            Point::new(x, 0),
        )
    };
    assert!(matches!(
        paste(BlockFormat::Bc3, 3, 8),
        Err(ImageError::Misplaced { .. })
    ));
    assert!(matches!(
        paste(BlockFormat::Bc3, 3, 32),
        Err(ImageError::Misplaced { .. })
    ));
    assert!(matches!(
        paste(BlockFormat::Bc3, 2, 16),
        Err(ImageError::MissingLevels { image: 2, page: 3 })
    ));
    assert!(matches!(
        paste(BlockFormat::Bc7, 3, 16),
        Err(ImageError::FormatMismatch { .. })
    ));
    assert_eq!(page, blank);
}
