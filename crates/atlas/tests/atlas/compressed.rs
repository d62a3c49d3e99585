//! Pages of compressed images.

use plyfold_atlas::{
    BlockFormat, CompressedImage, PackOptions, PackedPage, Rect, RgbaImage, Size, Texture,
    pack_textures,
};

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
