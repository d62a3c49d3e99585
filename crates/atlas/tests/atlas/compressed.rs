//! Compressed images and pages.

use plyfold_atlas::{
    AstcBlock, BlockFormat, CompressedImage, ImageError, PackOptions, PackedPage, Point, Rect,
    RgbaImage, Size, Texture, pack_textures,
};

use crate::random_blocks;

fn crop(image: &RgbaImage, rect: Rect) -> Vec<[u8; 4]> {
    let texels = image.bytes().as_chunks().0;
    assert!(Rect::from_size(image.size()).contains_box(&rect));
    rect.y_range()
        .flat_map(|y| {
            rect.x_range()
                .map(move |x| texels[(y * image.size().width + x) as usize])
        })
        .collect()
}

fn pack_images(images: &[CompressedImage], options: &PackOptions) -> Vec<PackedPage> {
    let textures: Vec<_> = images.iter().cloned().map(Texture::Compressed).collect();
    pack_textures(
        textures.iter().map(|texture| ("image", None, texture)),
        options,
    )
    .unwrap()
}

/// Returns the number of image levels compared.
fn compare_with_sources(pages: &[PackedPage], images: &[CompressedImage]) -> usize {
    let mut compared = 0;
    for PackedPage {
        texture, frames, ..
    } in pages
    {
        let Texture::Compressed(page) = texture else {
            panic!("blocks became {texture:?}")
        };
        let (format, block) = (page.format(), page.format().block_size());
        for level in 0..page.level_count() {
            let decoded = page.decode_level(level).unwrap();
            for &(index, rect) in frames {
                let (origin, size) = (rect.min / (1 << level), images[index].level_size(level));
                for y in 0..size.height.div_ceil(block.height) {
                    for x in 0..size.width.div_ceil(block.width) {
                        let copy = page.block(
                            level,
                            origin.x / block.width + x,
                            origin.y / block.height + y,
                        );
                        assert_eq!(copy.unwrap(), images[index].block(level, x, y).unwrap());
                    }
                }
                // PVRTC mixes neighbouring blocks, so only texels a block away from the edge are
                // its own.
                let margin = if format.is_pvrtc() {
                    block.to_vector()
                } else {
                    Size::zero().to_vector()
                };
                let own = Rect::new(
                    margin.to_point(),
                    (size.to_vector().max(margin) - margin).to_point(),
                );
                if !own.is_empty() {
                    let source = crop(&images[index].decode_level(level).unwrap(), own);
                    assert!(
                        crop(&decoded, own.translate(origin.to_vector())) == source,
                        "{format}, level {level}"
                    );
                }
                compared += 1;
            }
        }
    }
    compared
}

#[test]
fn a_page_decodes_to_its_sources_in_every_format_and_level() {
    let mut rng = fastrand::Rng::with_seed(1);
    for format in BlockFormat::all() {
        let shapes: &[_] = if format.is_pvrtc() {
            &[
                (1, 1, 1),
                (8, 32, 1),
                (64, 64, 7),
                (128, 32, 6),
                (32, 64, 6),
                (256, 256, 1),
            ]
        } else {
            &[
                (1, 1, 1),
                (5, 7, 1),
                (50, 50, 6),
                (97, 33, 7),
                (3, 40, 6),
                (250, 250, 1),
            ]
        };
        let image = |&(width, height, levels)| {
            random_blocks(&mut rng, format, Size::new(width, height), levels)
        };
        let images: Vec<_> = shapes.iter().map(image).collect();
        for padding in [0, 2] {
            let pages = pack_images(
                &images,
                &PackOptions::default().padding(padding).max_pages(1),
            );
            assert_eq!(
                (pages.len(), compare_with_sources(&pages, &images)),
                (2, 3 + 3 * 6),
                "{format}"
            );
        }
    }
}

#[test]
fn formats_get_pages_of_their_own_and_copies_are_stored_once() {
    let mut rng = fastrand::Rng::with_seed(1);
    let [bc1, bc7] = [BlockFormat::Bc1, BlockFormat::Bc7]
        .map(|format| random_blocks(&mut rng, format, Size::splat(16), 5));
    let images = [bc1.clone(), bc7.clone(), bc1, bc7.with_srgb(true)];
    let pages = pack_images(&images, &PackOptions::default().max_mip_levels(2));
    let summary: Vec<_> = pages
        .iter()
        .map(|page| (page.frames.len(), page.stored_texels))
        .collect();
    assert_eq!(
        (summary, compare_with_sources(&pages, &images)),
        (vec![(2, 256), (1, 256), (1, 256)], 4 * 2)
    );

    let textures = images.map(Texture::Compressed);
    let error = pack_textures(
        [
            ("a", Some("g"), &textures[0]),
            ("b", Some("g"), &textures[3]),
        ],
        &PackOptions::default(),
    );
    assert_eq!(
        error.unwrap_err().to_string(),
        "group g fits no page: a is BC1 with mips, but b is BC7 sRGB with mips"
    );
}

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
