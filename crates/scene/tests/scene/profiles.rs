//! Images with ICC profiles and cICP chunks.

use image::codecs::{bmp::BmpEncoder, jpeg::JpegEncoder, png::PngEncoder, webp::WebPEncoder};
use image::{ExtendedColorType, ImageEncoder};
use moxcms::{
    ColorProfile, DataColorSpace, LutDataType, LutStore, LutType, LutWarehouse, Matrix3d,
    ProfileClass, ToneReprCurve,
};
use plyfold_scene::Picture;

use crate::Folder;
use crate::capture::Recording;

const ORANGE: [u8; 3] = [200, 100, 50];
/// What CSS Color 4 makes of those numbers in Display P3.
const ORANGE_FROM_P3: [u8; 4] = [215, 93, 31, 255];
const ORANGE_UNCHANGED: [u8; 4] = [200, 100, 50, 255];

pub(crate) fn p3() -> Vec<u8> {
    ColorProfile::new_display_p3().encode().unwrap()
}

pub(crate) fn linear_grey() -> Vec<u8> {
    ColorProfile::new_gray_with_gamma(1.0).encode().unwrap()
}

/// A press on which any cyan prints a light grey, and any black a dark one.
pub(crate) fn press() -> Vec<u8> {
    let lightness = |corner: u16| match corner {
        _ if corner & 1 != 0 => 20,
        8.. => 70,
        _ => 100,
    };
    let corners =
        (0..16).flat_map(|corner| [(lightness(corner) * 0xff00 / 100) as u16, 0x8000, 0x8000]);
    let mut profile = ColorProfile::new_lab();
    (profile.color_space, profile.pcs) = (DataColorSpace::Cmyk, DataColorSpace::Lab);
    profile.profile_class = ProfileClass::OutputDevice;
    profile.lut_a_to_b_perceptual = Some(LutWarehouse::Lut(LutDataType {
        num_input_channels: 4,
        num_output_channels: 3,
        num_clut_grid_points: 2,
        matrix: Matrix3d::IDENTITY,
        num_input_table_entries: 2,
        num_output_table_entries: 2,
        input_table: LutStore::Store16([0, u16::MAX].repeat(4)),
        clut_table: LutStore::Store16(corners.collect()),
        output_table: LutStore::Store16([0, u16::MAX].repeat(3)),
        lut_type: LutType::Lut16,
    }));
    profile.encode().unwrap()
}

/// One row of texels.
fn write(mut encoder: impl ImageEncoder, profile: &[u8], samples: &[u8], kind: ExtendedColorType) {
    encoder.set_icc_profile(profile.to_vec()).unwrap();
    let width = 8 * samples.len() as u32 / u32::from(kind.bits_per_pixel());
    encoder.write_image(samples, width, 1, kind).unwrap();
}

pub(crate) fn png(profile: &[u8], samples: &[u8], kind: ExtendedColorType) -> Vec<u8> {
    let mut file = Vec::new();
    write(PngEncoder::new(&mut file), profile, samples, kind);
    file
}

fn orange_png(profile: &[u8]) -> Vec<u8> {
    png(profile, &ORANGE, ExtendedColorType::Rgb8)
}

fn with_chunk(file: &[u8], kind: &[u8; 4], content: &[u8]) -> Vec<u8> {
    let mut other = Vec::new();
    let mut writer = png::Encoder::new(&mut other, 1, 1).write_header().unwrap();
    writer
        .write_chunk(png::chunk::ChunkType(*kind), content)
        .unwrap();
    drop(writer);
    const AFTER_HEADER: usize = 33;
    let (start, rest) = file.split_at(AFTER_HEADER);
    [start, &other[AFTER_HEADER..][..12 + content.len()], rest].concat()
}

/// A JPEG file of one texel with these four samples. Adobe's `transform` is 0 for CMYK and 2 for
/// YCCK.
pub(crate) fn inks_jpeg(profile: &[u8], transform: u8, samples: [u8; 4]) -> Vec<u8> {
    let segment = |code: u8, parts: &[&[u8]]| {
        let content = parts.concat();
        [
            &[0xff, code],
            &(content.len() as u16 + 2).to_be_bytes(),
            &content[..],
        ]
        .concat()
    };
    // A difference of n bits has the code n in 4 bits, and the end of a block has the code 0.
    let mut bits = String::new();
    for difference in samples.map(|sample| i32::from(sample) - 128) {
        let size = (32 - difference.unsigned_abs().leading_zeros()) as usize;
        let value = (difference - i32::from(difference < 0)) as u8;
        bits += &format!("{size:04b}{}0", &format!("{value:08b}")[8 - size..]);
    }
    let byte = |bits: &[u8]| {
        (0..8).fold(0, |byte, bit| {
            byte << 1 | bits.get(bit).map_or(1, |digit| digit & 1)
        })
    };
    let stuffed = |byte: u8| {
        if byte == 0xff {
            vec![byte, 0]
        } else {
            vec![byte]
        }
    };
    [
        vec![0xff, 0xd8],
        segment(0xe2, &[b"ICC_PROFILE\0\x01\x01", profile]),
        segment(0xee, &[b"Adobe\0\x64\0\0\0\0", &[transform]]),
        segment(0xdb, &[&[0], &[8; 64]]),
        segment(
            0xc0,
            &[&[
                8, 0, 1, 0, 1, 4, 1, 0x11, 0, 2, 0x11, 0, 3, 0x11, 0, 4, 0x11, 0,
            ]],
        ),
        segment(
            0xc4,
            &[&[0, 0, 0, 0, 9], &[0; 12], &[0, 1, 2, 3, 4, 5, 6, 7, 8]],
        ),
        segment(0xc4, &[&[0x10, 1], &[0; 16]]),
        segment(0xda, &[&[4, 1, 0, 2, 0, 3, 0, 4, 0, 0, 63, 0]]),
        bits.as_bytes()
            .chunks(8)
            .map(byte)
            .flat_map(stuffed)
            .collect(),
        vec![0xff, 0xd9],
    ]
    .concat()
}

pub(crate) fn orange_bmp(profile: &[u8]) -> Vec<u8> {
    let mut plain = Vec::new();
    BmpEncoder::new(&mut plain)
        .encode(&ORANGE, 1, 1, ExtendedColorType::Rgb8)
        .unwrap();
    let mut file = [&plain[..54], &[0; 84], &plain[54..], profile].concat();
    let embedded = u32::from_be_bytes(*b"MBED");
    for (place, word) in [
        (10, 138),
        (14, 124),
        (70, embedded),
        (126, 128),
        (130, profile.len() as u32),
    ] {
        file[place..][..4].copy_from_slice(&word.to_le_bytes());
    }
    file
}

#[track_caller]
fn assert_shows(file: &[u8], expected: [u8; 4], tolerance: u8) {
    let found = Picture::decode(file).unwrap().pixels()[0];
    let is_near = |channel: usize| found[channel].abs_diff(expected[channel]) <= tolerance;
    assert!(
        (0..3).all(is_near) && found[3] == expected[3],
        "{found:?} is not {expected:?}"
    );
}

#[test]
fn each_kind_of_file_is_converted_by_its_profile() {
    let [mut jpeg, mut webp] = [const { Vec::new() }; 2];
    write(
        JpegEncoder::new_with_quality(&mut jpeg, 100),
        &p3(),
        &ORANGE,
        ExtendedColorType::Rgb8,
    );
    write(
        WebPEncoder::new_lossless(&mut webp),
        &p3(),
        &ORANGE,
        ExtendedColorType::Rgb8,
    );
    assert_shows(&jpeg, ORANGE_FROM_P3, 3);
    for file in [orange_png(&p3()), webp, orange_bmp(&p3())] {
        assert_shows(&file, ORANGE_FROM_P3, 1);
    }
    let translucent = png(&p3(), &[200, 100, 50, 77], ExtendedColorType::Rgba8);
    assert_shows(&translucent, [215, 93, 31, 77], 1);
}

#[test]
fn greys_are_converted_before_they_are_rounded() {
    assert_shows(
        &png(&linear_grey(), &[128, 9], ExtendedColorType::La8),
        [188, 188, 188, 9],
        1,
    );
    // In 8 bits, this is 0.
    let dark = png(
        &linear_grey(),
        &120_u16.to_ne_bytes(),
        ExtendedColorType::L16,
    );
    assert_shows(&dark, [6, 6, 6, 255], 1);
}

#[test]
fn inks_are_converted_and_the_darkest_is_black() {
    let grey = |value| [value, value, value, 255];
    // L* 70 has a luminance of 0.407, and L* 20 one of 0.030. So 0.389 is left.
    for (transform, samples, expected) in [
        (0, [255, 255, 255, 255], 255),
        (0, [0, 255, 255, 255], 167),
        (0, [255, 255, 255, 0], 0),
        (2, [0, 128, 128, 255], 255),
        (2, [255, 128, 128, 255], 167),
    ] {
        assert_shows(&inks_jpeg(&press(), transform, samples), grey(expected), 4);
    }
}

#[test]
fn profiles_of_srgb_change_no_texel() {
    let mut rounded = ColorProfile::new_srgb();
    let light = |step| moxcms::TransferCharacteristics::Srgb.linearize(f64::from(step) / 41.0);
    let table = (0..=41)
        .map(|step| (light(step) * 65535.0) as u16)
        .collect();
    rounded.green_trc = Some(ToneReprCurve::Lut(table));
    rounded.green_colorant.x += 0.0001;
    let mut samples = vec![0; 4096];
    fastrand::Rng::with_seed(1).fill(&mut samples);
    for profile in [ColorProfile::new_srgb(), rounded] {
        let file = png(
            &profile.encode().unwrap(),
            &samples,
            ExtendedColorType::Rgba8,
        );
        assert!(Picture::decode(&file).unwrap().into_bytes() == samples);
    }
}

#[test]
fn damaged_and_unsuited_profiles_and_gamma_are_passed_over() {
    for profile in [&p3()[..200], b"no profile", &linear_grey(), &press()] {
        assert_shows(&orange_png(profile), ORANGE_UNCHANGED, 0);
    }
    assert_shows(
        &inks_jpeg(&p3(), 0, [200, 100, 50, 255]),
        ORANGE_UNCHANGED,
        0,
    );
    let linear = with_chunk(&orange_png(b"none"), b"gAMA", &100_000_u32.to_be_bytes());
    assert_shows(&linear, ORANGE_UNCHANGED, 0);
}

#[test]
fn cicp_comes_before_a_profile_unless_it_is_of_no_use() {
    let with_cicp = |profile: &[u8], codes: &[u8]| with_chunk(&orange_png(profile), b"cICP", codes);
    assert_shows(&with_cicp(b"none", &[12, 13, 0, 1]), ORANGE_FROM_P3, 1);
    assert_shows(&with_cicp(&p3(), &[1, 13, 0, 1]), ORANGE_UNCHANGED, 0);
    // Linear light, and a gamma of 2.4.
    assert_shows(&with_cicp(&p3(), &[1, 8, 0, 1]), [229, 168, 122, 255], 1);
    assert_shows(&with_cicp(&p3(), &[1, 1, 0, 1]), [197, 91, 39, 255], 1);
    for useless in [
        &[2, 13, 0, 1][..],
        &[10, 13, 0, 1],
        &[1, 2, 0, 1],
        &[1, 13, 1, 1],
        &[1, 13, 0, 0],
        &[1, 13],
    ] {
        assert_shows(&with_cicp(&p3(), useless), ORANGE_FROM_P3, 1);
    }
}

#[test]
fn a_high_range_is_mapped_to_that_of_srgb() {
    // In PQ and in HLG: black, the white of paper, and 1,000 nits.
    for (transfer, codes) in [(16, [0, 148, 192]), (18, [0, 191, 255])] {
        for (code, grey) in codes.into_iter().zip([0, 191, 255]) {
            let file = png(b"none", &[code], ExtendedColorType::L8);
            assert_shows(
                &with_chunk(&file, b"cICP", &[9, transfer, 0, 1]),
                [grey, grey, grey, 255],
                1,
            );
        }
    }
}

#[test]
fn a_capture_is_not_converted_again() {
    let folder = Folder::new();
    folder.write("p3.png", &orange_png(&p3()));
    let scene = folder
        .scene(r#"{"image": "p3.png", "rect": [0, 0, 4, 4]}"#, "")
        .unwrap();
    assert!(plyfold_reference::render(scene.tree(), scene.size())[0].abs_diff(215) <= 1);
    let mut recording = Recording::new();
    recording.record(scene.tree());
    recording.check_replay();
}
