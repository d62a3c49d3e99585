//! Images and videos as they come.

use std::io::Cursor;

use image::{DynamicImage, ImageFormat, Rgba, RgbaImage};
use plyfold_geometry::{PixelSize, rect};
use plyfold_scene::{Picture, read_image};
use plyfold_textures::{BlockFormat, CompressedImage, write_ktx2};
use plyfold_tree::{AlphaMode, ChromaSiting, ColorRange, Pixels, Plane, Subsampling, Tree, Video};

use crate::{Folder, first_layer};

#[test]
fn formats_are_told_by_content() {
    let source = DynamicImage::from(RgbaImage::from_fn(3, 2, |x, y| {
        Rgba([x as u8 * 100, y as u8 * 200, 7, 255])
    }));
    let pngs: [DynamicImage; 8] = [
        source.to_luma8().into(),
        source.to_luma_alpha8().into(),
        source.to_rgb8().into(),
        source.clone(),
        source.to_luma16().into(),
        source.to_luma_alpha16().into(),
        source.to_rgb16().into(),
        source.to_rgba16().into(),
    ];
    let others = [ImageFormat::WebP, ImageFormat::Gif, ImageFormat::Bmp]
        .map(|format| (source.clone(), format));
    let folder = Folder::new();
    for (image, format) in pngs
        .map(|image| (image, ImageFormat::Png))
        .into_iter()
        .chain(others)
    {
        let mut bytes = Cursor::new(Vec::new());
        image.write_to(&mut bytes, format).unwrap();
        folder.write("wrong.jpg", bytes.get_ref());
        assert_eq!(
            Picture::read(folder.path("wrong.jpg"))
                .unwrap()
                .into_bytes(),
            image.to_rgba8().into_raw()
        );
    }
}

#[test]
fn packed_png_samples_have_palettes_and_transparent_keys() {
    use png::{BitDepth, ColorType};
    for depth in [
        BitDepth::One,
        BitDepth::Two,
        BitDepth::Four,
        BitDepth::Eight,
    ] {
        let top = u8::MAX >> (8 - depth as u8);
        for (color, transparency) in [
            (ColorType::Grayscale, vec![0, 0]),
            (ColorType::Indexed, vec![0]),
        ] {
            let mut bytes = Vec::new();
            let mut encoder = png::Encoder::new(&mut bytes, 1, 2);
            encoder.set_depth(depth);
            encoder.set_color(color);
            encoder.set_trns(transparency);
            if color == ColorType::Indexed {
                encoder.set_palette([vec![0; 3 * usize::from(top)], vec![255; 3]].concat());
            }
            encoder
                .write_header()
                .unwrap()
                .write_image_data(&[0, top << (8 - depth as u8)])
                .unwrap();
            assert_eq!(
                Picture::decode(&bytes).unwrap().pixels(),
                [[0; 4], [255; 4]],
                "{color:?} {depth:?}"
            );
        }
    }
}

/// Pillow wrote each file from a 32 × 16 picture whose left half is red and right half blue.
#[test]
fn lossy_files_come_upright_and_in_their_colours() {
    let halves = [[255, 0, 0, 255], [0, 0, 255, 255]];
    let cases: [(&[u8], _); 5] = [
        (include_bytes!("images/progressive.jpg"), halves),
        (include_bytes!("images/cmyk.jpg"), halves),
        (include_bytes!("images/turned.jpg"), halves),
        (include_bytes!("images/lossy.webp"), halves),
        (
            include_bytes!("images/grey.jpg"),
            [[76, 76, 76, 255], [29, 29, 29, 255]],
        ),
    ];
    for (bytes, expected) in cases {
        let picture = Picture::decode(bytes).unwrap();
        assert_eq!(picture.size(), PixelSize::new(32, 16));
        let found = [2, 29].map(|x| picture.pixels()[x]);
        assert!(
            found
                .as_flattened()
                .iter()
                .zip(expected.as_flattened())
                .all(|(a, b)| a.abs_diff(*b) <= 3),
            "{found:?}"
        );
    }
}

#[test]
fn a_jpeg_is_refused_if_it_is_cut_off_and_read_if_only_its_end_is_odd() {
    let mut baseline = Cursor::new(Vec::new());
    let plaid = image::RgbImage::from_fn(48, 48, |x, y| {
        image::Rgb([x * 37, y * 23, x * y].map(|value| value as u8))
    });
    plaid.write_to(&mut baseline, ImageFormat::Jpeg).unwrap();
    for (bytes, lacking) in [
        (&baseline.get_ref()[..], 300),
        (include_bytes!("images/progressive.jpg"), 6),
    ] {
        let whole = Picture::decode(bytes).unwrap();
        assert_eq!(
            Picture::decode(&[bytes, b"a camera's trailer"].concat()).unwrap(),
            whole
        );
        (1..=2).for_each(|lacking| {
            assert_eq!(
                Picture::decode(&bytes[..bytes.len() - lacking]).unwrap(),
                whole
            )
        });
        let refusal = Picture::decode(&bytes[..bytes.len() - lacking]).unwrap_err();
        assert_eq!(
            refusal.to_string(),
            "cannot be decoded as JPEG: the file is cut off"
        );
    }
}

#[test]
fn a_jpeg_with_too_few_bytes_for_its_size_is_refused() {
    let mut bytes = include_bytes!("images/progressive.jpg").to_vec();
    let frame = bytes
        .array_windows()
        .position(|marker| marker == &[0xff, 0xc2])
        .unwrap();
    bytes[frame + 5..][..4].copy_from_slice([16_000_u16.to_be_bytes(); 2].as_flattened());
    assert_eq!(
        Picture::decode(&bytes).unwrap_err().to_string(),
        "cannot be decoded as JPEG: the file is cut off"
    );
}

#[test]
fn blocks_are_kept_until_a_texel_is_written() {
    let (folder, mut tree) = (Folder::new(), Tree::new());
    let red = CompressedImage::new(
        BlockFormat::Bc1,
        (4, 4).into(),
        vec![vec![0, 0xf8, 0, 0, 0, 0, 0, 0]],
    )
    .unwrap();
    folder.write("red.png", &write_ktx2(&red));
    let id = tree.add_image(read_image(folder.path("red.png")).unwrap());
    assert_eq!(tree.image(id).unwrap().compressed(), Some(&red));
    assert!(
        matches!(tree.image(id).unwrap().pixels(), Pixels::Rgba(texels) if texels == &[[255, 0, 0, 255]; 16])
    );
    tree.update_image(
        id,
        rect(0, 0, 1, 1),
        Plane::new(&[0; 4]),
        AlphaMode::Straight,
    )
    .unwrap();
    assert_eq!(tree.image(id).unwrap().compressed(), None);
}

fn video(tags: &str, samples: &[u8]) -> Result<Video, String> {
    let folder = Folder::new();
    folder.write(
        "clip.y4m",
        &[format!("YUV4MPEG2 {tags}\nFRAME\n").as_bytes(), samples].concat(),
    );
    let scene = folder
        .scene(r#"{"video": "clip.y4m", "rect": [0, 0, 1, 1]}"#, "")
        .map_err(|error| error.to_string())?;
    match scene
        .tree()
        .image(first_layer(&scene).images().next().unwrap())
        .unwrap()
        .pixels()
    {
        Pixels::Video(video) => Ok(video.clone()),
        other => panic!("{other:?}"),
    }
}

#[test]
fn video_tags_are_obeyed() {
    let odd = video("W3 H1 C422 XCOLORRANGE=FULL", &[1, 2, 3, 4, 5, 6, 7]).unwrap();
    assert_eq!(odd.planes, [vec![1, 2, 3], vec![4, 5], vec![6, 7]]);
    assert_eq!(
        (odd.subsampling, odd.range, odd.siting),
        (Subsampling::Yuv422, ColorRange::Full, ChromaSiting::Left)
    );
    assert_eq!(
        video("W1 H1 Cmono", &[9]).unwrap().planes,
        [[9], [128], [128]]
    );
    assert_eq!(
        video("W1 H1 C444p12", &[0xff, 0x0f, 0, 8, 4, 0])
            .unwrap()
            .planes,
        [[0xff, 3], [0, 2], [1, 0]]
    );
    assert_eq!(
        video("W2 H1 XYSCSS=444", &[1, 2, 3, 4, 5, 6])
            .unwrap()
            .planes,
        [[1, 2], [3, 4], [5, 6]]
    );
    let sitings = [
        ("", ChromaSiting::Center),
        ("C420mpeg2", ChromaSiting::Left),
        ("C420paldv", ChromaSiting::TopLeft),
    ];
    for (tag, siting) in sitings {
        assert_eq!(
            video(&format!("F0:0 H2 Ib A10:11 XCOMMENT W2 {tag}"), &[0; 6])
                .unwrap()
                .siting,
            siting
        );
    }
    assert!(
        video("W2 H2", &[0; 5])
            .unwrap_err()
            .ends_with("frame 0 is cut off: it has 5 of 6 bytes")
    );
    assert!(
        video("W2 H2 C411", &[0; 6])
            .unwrap_err()
            .contains("C411 is not supported")
    );
    assert!(
        video("W1 H1 C444alpha", &[0; 4])
            .unwrap_err()
            .contains("C444alpha is not supported")
    );
    assert!(
        video("W60000 H60000", &[])
            .unwrap_err()
            .contains("60000 × 60000")
    );
}
