//! Images that EXIF data turns.

use image::codecs::{jpeg::JpegEncoder, png::PngEncoder, webp::WebPEncoder};
use image::{ExtendedColorType, ImageEncoder};
use plyfold_scene::Picture;

/// EXIF data that holds an orientation alone.
fn exif(orientation: u8) -> Vec<u8> {
    let (header, one_entry, no_more) = (*b"MM\0*\0\0\0\x08", [0, 1], [0; 4]);
    let entry = [0x01, 0x12, 0, 3, 0, 0, 0, 1, 0, orientation, 0, 0];
    [&header[..], &one_entry, &entry, &no_more].concat()
}

/// Writes 16 × 8 texels, black but for the top left quarter.
fn write(mut encoder: impl ImageEncoder, exif: Vec<u8>) {
    encoder.set_exif_metadata(exif).unwrap();
    let texels =
        image::GrayImage::from_fn(16, 8, |x, y| [if x < 8 && y < 4 { 255 } else { 0 }].into());
    encoder
        .write_image(&texels, 16, 8, ExtendedColorType::L8)
        .unwrap();
}

#[test]
fn jpeg_png_and_webp_obey_all_eight_orientations() {
    let [top_left, top_right, bottom_left, bottom_right] = [0, 1, 2, 3];
    let white_corners = [top_left, top_right, bottom_right, bottom_left].repeat(2);
    for (orientation, white_corner) in (1..=8).zip(white_corners) {
        let [mut jpeg, mut png, mut webp] = [const { Vec::new() }; 3];
        write(JpegEncoder::new(&mut jpeg), exif(orientation));
        write(PngEncoder::new(&mut png), exif(orientation));
        write(WebPEncoder::new_lossless(&mut webp), exif(orientation));
        let (width, height) = if orientation <= 4 { (16, 8) } else { (8, 16) };
        for (format, bytes) in [("JPEG", jpeg), ("PNG", png), ("WebP", webp)] {
            let picture = Picture::decode(&bytes).unwrap();
            assert_eq!(
                picture.size(),
                (width, height).into(),
                "{format} {orientation}"
            );
            let corners = [0, width - 1, width * (height - 1), width * height - 1];
            let are_white = corners.map(|index| picture.pixels()[index as usize][0] > 127);
            assert_eq!(
                are_white,
                std::array::from_fn(|corner| corner == white_corner),
                "{format} {orientation}"
            );
        }
    }
}

#[test]
fn misplaced_exif_data_is_ignored() {
    let [mut png, mut webp] = [const { Vec::new() }; 2];
    let mut writer = png::Encoder::new(&mut png, 16, 8).write_header().unwrap();
    writer.write_image_data(&[0; 16 * 8]).unwrap();
    writer.write_chunk(png::chunk::eXIf, &exif(6)).unwrap();
    writer.finish().unwrap();
    write(
        WebPEncoder::new_lossless(&mut webp),
        [&b"Exif\0\0"[..], &exif(6)].concat(),
    );
    for bytes in [png, webp] {
        assert_eq!(Picture::decode(&bytes).unwrap().size(), (16, 8).into());
    }
}
