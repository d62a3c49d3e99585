//! What is stored and measured of an image.

use plyfold_geometry::{TexelRect, TexelSize, rect};
use plyfold_tree::{
    AlphaMode, Image, Pixels, Plane, TILE_SIZE, Tile, Tree, VideoFormat, VideoFrame,
};

use crate::image;

const RED: [u8; 4] = [255, 0, 0, 255];

fn tiles(image: &Image) -> Vec<Tile> {
    (0..image.tile_count())
        .map(|index| *image.tile(index).unwrap())
        .collect()
}

fn planes(size: TexelSize, format: VideoFormat, planes: &[Plane<'_>]) -> [Vec<u8>; 3] {
    match Image::from_video(&VideoFrame::new(size, format, planes))
        .unwrap()
        .pixels()
    {
        Pixels::Video(video) => video.planes.clone(),
        other => panic!("{other:?} is no video"),
    }
}

#[test]
fn straight_alpha_is_premultiplied_to_the_nearest_value() {
    let stored =
        |alpha| Image::from_rgba(TexelSize::new(1, 1), vec![64, 3, 1, 128], alpha).unwrap();
    assert!(
        matches!(stored(AlphaMode::Straight).pixels(), Pixels::Rgba(texels) if texels == &[[32, 2, 1, 128]])
    );
    assert!(
        matches!(stored(AlphaMode::Premultiplied).pixels(), Pixels::Rgba(texels) if texels == &[[64, 3, 1, 128]])
    );
}

#[test]
fn tiles_are_empty_or_of_one_colour_only_if_their_neighbouring_texels_agree() {
    let side = TILE_SIZE as u32;
    let striped = image(4 * side, 4, |x, _| if x < 2 * side { RED } else { [0; 4] });
    let tiles = tiles(&striped);
    assert_eq!(
        tiles.iter().map(|tile| tile.color).collect::<Vec<_>>(),
        [Some(RED), None, None, Some([0; 4])]
    );
    assert_eq!(tiles[2].ink, rect(2 * TILE_SIZE, 0, 1, 4));
    assert!(tiles[3].ink.is_empty());
    assert_eq!(
        striped
            .tiles_in(rect(TILE_SIZE - 1, 0, 2, 1))
            .collect::<Vec<_>>(),
        [0, 1]
    );
    assert_eq!(striped.tiles_in(rect(-9, -9, 5, 5)).count(), 0);
}

#[test]
fn opaque_rectangles_surround_a_hole() {
    let holed = image(128, 64, |x, y| {
        if (40..48).contains(&x) && y == 20 {
            [255, 0, 0, 254]
        } else {
            RED
        }
    });
    assert_eq!(
        holed.opaque_rects(),
        [rect(48, 0, 80, 64), rect(0, 0, 40, 64)]
    );
    assert_eq!(image(3, 5, |_, _| RED).opaque_rects(), [rect(0, 0, 3, 5)]);
    assert_eq!(
        Image::external(TexelSize::new(3, 5), true)
            .unwrap()
            .opaque_rects(),
        [rect(0, 0, 3, 5)]
    );
    assert!(
        Image::external(TexelSize::new(3, 5), false)
            .unwrap()
            .opaque_rects()
            .is_empty()
    );
}

#[test]
fn updates_measure_as_a_new_image_would_and_touch_only_their_tiles() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut tree = Tree::new();
    let id = tree.add_image(image(600, 300, |_, _| RED));
    for _ in 0..30 {
        let (x, y) = (
            random.choice([0, 100, 253, 254, 255, 500]).unwrap(),
            random.i32(0..290),
        );
        let changed: TexelRect = rect(x, y, random.i32(1..=100), random.i32(1..=300 - y));
        let bytes = random
            .choice([RED, [0; 4], [9, 9, 9, 99]])
            .unwrap()
            .repeat(changed.area() as usize);
        let before = tiles(tree.image(id).unwrap());
        tree.update_image(id, changed, Plane::new(&bytes), AlphaMode::Premultiplied)
            .unwrap();

        let updated = tree.image(id).unwrap();
        let Pixels::Rgba(texels) = updated.pixels() else {
            panic!("an update keeps the kind")
        };
        let fresh =
            Image::from_rgba(updated.size(), texels.concat(), AlphaMode::Premultiplied).unwrap();
        assert_eq!(updated.opaque_rects(), fresh.opaque_rects());
        for ((old, new), fresh) in before.iter().zip(tiles(updated)).zip(tiles(&fresh)) {
            assert_eq!((new.ink, new.color), (fresh.ink, fresh.color));
            assert_eq!(
                new.revision != old.revision,
                new.bounds.intersects(&changed.inflate(1, 1))
            );
        }
    }
}

#[test]
fn video_loses_its_padding_and_its_interleaving() {
    let luma = Plane::with_stride(&[1, 2, 3, 99, 4, 5, 6], 4);
    let stored = planes(
        TexelSize::new(3, 2),
        VideoFormat::NV12,
        &[luma, Plane::new(&[10, 20, 11, 21])],
    );
    assert_eq!(stored, [vec![1, 2, 3, 4, 5, 6], vec![10, 11], vec![20, 21]]);
}

#[test]
fn ten_bits_are_high_in_p010_and_low_in_planar_formats() {
    let (size, word) = (TexelSize::new(1, 1), |code: u16| {
        code.to_le_bytes().to_vec()
    });
    let expected = [word(940), word(1), word(1023)];
    let (luma, chroma) = (word(940 << 6), [word(1 << 6), word(1023 << 6)].concat());
    assert_eq!(
        planes(
            size,
            VideoFormat::P010,
            &[Plane::new(&luma), Plane::new(&chroma)]
        ),
        expected
    );
    let planar = expected.each_ref().map(|bytes| Plane::new(bytes));
    assert_eq!(
        planes(size, VideoFormat::I420.with_ten_bits(), &planar),
        expected
    );
}
