//! Trimming, rotation and extruded edges.

use plyfold_atlas::{
    BlockFormat, CompressedImage, PackItem, PackOptions, PackedPage, Packing, Point, Rect,
    RgbaImage, Size, Texture, pack, pack_textures,
};

use crate::{assert_apart, random_size};

fn texel(texture: &Texture, at: Point) -> [u8; 4] {
    let Texture::Rgba(image) = texture else {
        panic!("no texels")
    };
    image.bytes().as_chunks().0[(at.y * image.size().width + at.x) as usize]
}

/// Transparent but for `shown`, whose texels depend on their place in it.
fn image(size: Size, shown: Rect) -> Texture {
    let texel = |index| {
        let at = Point::new(index % size.width, index / size.width);
        if shown.contains(at) {
            [at.x - shown.min.x, at.y - shown.min.y, shown.area(), 1].map(|value| value as u8)
        } else {
            [9, 9, 9, 0]
        }
    };
    Texture::Rgba(RgbaImage::new(size, (0..size.area()).flat_map(texel).collect()).unwrap())
}

fn pages(images: &[Texture], options: PackOptions) -> Vec<PackedPage> {
    pack_textures(images.iter().map(|image| ("image", None, image)), &options).unwrap()
}

#[test]
fn frames_hold_what_shows_with_their_edges_around_and_the_padding_beyond() {
    let (mut rng, mut rotated) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..20 {
        let (extrusion, padding) = (rng.u32(..3), rng.u32(..3));
        let shown = Vec::from_iter((0..12).map(|_| {
            let origin = Point::new(rng.u32(..3), rng.u32(..3));
            Rect::from_origin_and_size(origin, random_size(&mut rng, Size::splat(50)))
        }));
        let size_around = |rect: &Rect| Size::new(rect.max.x + 1, rect.max.y);
        let images = Vec::from_iter(shown.iter().map(|rect| image(size_around(rect), *rect)));
        let options = PackOptions::default()
            .trim(true)
            .rotate(true)
            .extrude(extrusion)
            .padding(padding);
        for page in pages(&images, options.max_size(64)) {
            let mut slots = Vec::new();
            for (&(index, frame), sprite) in page.frames.iter().zip(&page.sprites) {
                let kept = shown[index];
                assert_eq!(
                    (sprite.kept, sprite.source_size),
                    (kept, images[index].size())
                );
                rotated += usize::from(sprite.is_rotated);
                let outer = frame.inflate(extrusion, extrusion);
                for at in outer
                    .y_range()
                    .flat_map(|y| outer.x_range().map(move |x| Point::new(x, y)))
                {
                    let inside = at.clamp(frame.min, frame.max - Size::splat(1)) - frame.min;
                    let turned_back = (inside.y, frame.width() - 1 - inside.x).into();
                    let source = kept.min
                        + if sprite.is_rotated {
                            turned_back
                        } else {
                            inside
                        };
                    assert_eq!(texel(&page.texture, at), texel(&images[index], source));
                }
                let slot = Rect::new(outer.min, outer.max + Size::splat(padding));
                if !slots.contains(&slot) {
                    slots.push(slot);
                }
            }
            assert_apart(page.texture.size() + Size::splat(padding), &slots);
        }
    }
    assert_ne!(rotated, 0);
}

#[test]
fn images_that_trimming_makes_equal_share_a_frame_and_an_empty_one_keeps_a_texel() {
    let at = |x| Rect::from_origin_and_size(Point::new(x, 0), Size::new(3, 2));
    let images = [at(0), at(5), Rect::zero()].map(|shown| image(Size::splat(8), shown));
    let page = &pages(&images, PackOptions::default().trim(true).max_pages(1))[0];
    assert_eq!(page.frames[0].1, page.frames[1].1);
    let kept = Vec::from_iter(page.sprites.iter().map(|sprite| sprite.kept));
    assert_eq!(kept, [at(0), at(5), Rect::from_size(Size::splat(1))]);
    assert_eq!(page.stored_texels, 7);
}

#[test]
fn rotation_is_used_only_where_it_saves() {
    let area = |packing: &Packing| packing.pages.iter().map(|page| page.area()).sum::<u32>();
    let (plain, mut rng, mut wins) = (
        PackOptions::default().max_pages(1),
        fastrand::Rng::with_seed(2),
        0,
    );
    for _ in 0..30 {
        let items =
            [(); 8].map(|()| PackItem::new("item", random_size(&mut rng, Size::splat(200))));
        let [without, with] =
            [plain, plain.rotate(true)].map(|options| pack(&items, &options).unwrap());
        assert!(area(&with) < area(&without) || with == without);
        wins += usize::from(with != without);
    }
    assert_ne!(wins, 0);

    let cross = [(64, 32), (32, 64)].map(|size| PackItem::new("bar", size.into()).group("cross"));
    assert!(pack(&cross, &plain.max_size(64)).is_err());
    assert_eq!(
        pack(&cross, &plain.max_size(64).rotate(true))
            .unwrap()
            .waste(),
        0.0
    );
}

#[test]
fn blocks_are_left_as_they_are() {
    let blank =
        |size: (u32, u32)| CompressedImage::blank(BlockFormat::Bc3, size.into(), 1).unwrap();
    let images = [(64, 32), (32, 64)].map(blank).map(Texture::Compressed);
    let plain = PackOptions::default().max_pages(1);
    let [without, with] = [plain, plain.trim(true).rotate(true).extrude(2)]
        .map(|options| pages(&images, options).remove(0));
    assert_eq!(
        (with.texture, with.frames, with.extrusion),
        (without.texture, without.frames, 0)
    );
}
