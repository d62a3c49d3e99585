//! DDS and KTX2 files.

use plyfold_textures::{
    BlockFormat, CompressedImage, FileError, RgbaImage, Size, Texture, is_texture_file,
    read_texture_file, write_ktx2,
};

use crate::random_blocks;

fn set_word(file: &mut [u8], index: usize, value: u32) {
    file[4 * index..][..4].copy_from_slice(&value.to_le_bytes());
}

/// `words` are places and values in the header.
fn dds(size: Size, words: &[(usize, u32)], payload: &[u8]) -> Vec<u8> {
    let mut file = vec![
        0;
        if words.iter().any(|&(index, _)| index >= 32) {
            148
        } else {
            128
        }
    ];
    for &(index, value) in [
        (0, code(b"DDS ")),
        (1, 124),
        (3, size.height),
        (4, size.width),
    ]
    .iter()
    .chain(words)
    {
        set_word(&mut file, index, value);
    }
    [&file, payload].concat()
}

fn code(letters: &[u8; 4]) -> u32 {
    u32::from_le_bytes(*letters)
}

fn sample() -> CompressedImage {
    random_blocks(
        &mut fastrand::Rng::with_seed(1),
        BlockFormat::Bc3,
        Size::new(10, 6),
        4,
    )
}

fn sample_dds(words: &[(usize, u32)]) -> Vec<u8> {
    let image = sample();
    let payload: Vec<_> = (0..4)
        .flat_map(|level| image.level(level).unwrap().to_vec())
        .collect();
    dds(
        image.size(),
        &[&[(7, 4), (20, 4)], words].concat(),
        &payload,
    )
}

/// A KTX2 file of one level, with the Vulkan format, supercompression and stored bytes replaced.
fn ktx2(size: Size, format: u32, scheme: u32, stored: &[u8]) -> Vec<u8> {
    let mut file = write_ktx2(&CompressedImage::blank(BlockFormat::Bc1, size, 1).unwrap());
    for (index, value) in [
        (3, format),
        (11, scheme),
        (20, file.len() as u32),
        (22, stored.len() as u32),
    ] {
        set_word(&mut file, index, value);
    }
    [&file, stored].concat()
}

fn zstandard(bytes: &[u8]) -> Vec<u8> {
    ruzstd::encoding::compress_to_vec(bytes, ruzstd::encoding::CompressionLevel::Fastest)
}

fn rgba(size: Size, bytes: &[u8]) -> Result<Texture, FileError> {
    Ok(Texture::Rgba(RgbaImage::new(size, bytes.to_vec()).unwrap()))
}

#[test]
fn every_format_comes_back_from_ktx2() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (format, srgb) in BlockFormat::all().flat_map(|format| [(format, false), (format, true)]) {
        let image = random_blocks(&mut rng, format, Size::new(32, 16), 6).with_srgb(srgb);
        let file = write_ktx2(&image);
        assert!(is_texture_file(&file[..12]));
        assert_eq!(read_texture_file(&file), Ok(Texture::Compressed(image)));
    }
    assert_eq!(
        (is_texture_file(b"\x89PNG"), read_texture_file(b"")),
        (false, Err(FileError::UnknownKind))
    );
}

#[test]
fn dds_gives_blocks_with_their_mips() {
    assert_eq!(
        read_texture_file(&sample_dds(&[(21, code(b"DXT5"))])),
        Ok(Texture::Compressed(sample()))
    );
    let array = [
        sample_dds(&[(21, code(b"DX10")), (32, 78), (35, 2)]),
        vec![7; 160],
    ]
    .concat();
    assert_eq!(
        read_texture_file(&array),
        Ok(Texture::Compressed(sample().with_srgb(true)))
    );
    let volume = read_texture_file(&sample_dds(&[
        (6, 2),
        (21, code(b"DX10")),
        (32, 77),
        (33, 4),
    ]));
    assert!(
        matches!(volume, Ok(Texture::Compressed(first_slice)) if first_slice.level_count() == 1)
    );
}

#[test]
fn plain_dds_follows_its_masks() {
    let size = Size::splat(1);
    let read =
        |words: &[(usize, u32)], payload: &[u8]| read_texture_file(&dds(size, words, payload));
    let bgr = [
        (20, 0x40),
        (22, 24),
        (23, 0xff_0000),
        (24, 0xff00),
        (25, 0xff),
    ];
    assert_eq!(read(&bgr, &[1, 2, 3]), rgba(size, &[3, 2, 1, 255]));
    assert_eq!(
        read(&[(20, 0x2_0000), (22, 8), (23, 0xff)], &[9]),
        rgba(size, &[9, 9, 9, 255])
    );
    assert_eq!(
        read(&[(20, 0x2_0000), (22, 24), (23, 0xff_0000)], &[9]),
        rgba(size, &[9, 9, 9, 255])
    );
    let dx10 = |format, alpha_mode| [(20, 4), (21, code(b"DX10")), (32, format), (36, alpha_mode)];
    assert_eq!(
        read(&dx10(85, 0), &[0xe0, 0x07]),
        rgba(size, &[0, 255, 0, 255])
    );
    assert_eq!(
        read(&dx10(28, 2), &[51, 17, 0, 51]),
        rgba(size, &[255, 85, 0, 51])
    );
    assert_eq!(
        read(&dx10(28, 4), &[51, 17, 0, 51]),
        rgba(size, &[51, 17, 0, 255])
    );
    assert!(
        read(&[(20, 0x200), (22, 24), (23, 0xff)], &[1, 2, 3])
            .unwrap_err()
            .to_string()
            .contains("YUV")
    );
    assert_eq!(
        read(&dx10(2, 0), &[]).unwrap_err().to_string(),
        "the DXGI format 2 is not supported"
    );
}

#[test]
fn packed_and_deep_texels_read_alike_in_dds_and_ktx2() {
    let size = Size::splat(1);
    // The DXGI format, the Vulkan format, a texel, and its colour.
    let cases: [(u32, u32, &[u8], [u8; 4]); 11] = [
        (
            11,
            91,
            &[0, 0, 0x33, 0x33, 0x80, 0x80, 0xff, 0xff],
            [0, 0x33, 0x80, 255],
        ),
        (24, 64, &[0xff, 0x03, 0x00, 0x60], [255, 0, 128, 85]),
        (28, 51, &[1, 2, 3, 4], [1, 2, 3, 4]),
        (35, 77, &[0x11, 0x11, 0x22, 0x22], [0x11, 0x22, 0, 255]),
        (49, 16, &[1, 2], [1, 2, 0, 255]),
        (56, 70, &[0xff, 0x7f], [127, 0, 0, 255]),
        (65, 1_000_470_001, &[9], [0, 0, 0, 9]),
        (85, 4, &[0x00, 0xf8], [255, 0, 0, 255]),
        (86, 8, &[0xe0, 0x03], [0, 255, 0, 0]),
        (91, 50, &[1, 2, 3, 4], [3, 2, 1, 4]),
        (115, 1_000_340_000, &[0x21, 0x43], [0x33, 0x22, 0x11, 0x44]),
    ];
    for (dxgi, vulkan, texel, colour) in cases {
        let files = [
            dds(size, &[(20, 4), (21, code(b"DX10")), (32, dxgi)], texel),
            ktx2(size, vulkan, 0, texel),
        ];
        files.iter().for_each(|file| {
            assert_eq!(read_texture_file(file), rgba(size, &colour), "DXGI {dxgi}")
        });
    }
    assert_eq!(
        read_texture_file(&dds(size, &[(20, 4), (21, 36)], cases[0].2)),
        rgba(size, &cases[0].3)
    );
}

#[test]
fn texels_that_are_not_colours_are_refused() {
    let size = Size::splat(1);
    // Signed, integer, half, 64-bit integer, shared exponent, depth, stencil, 4:2:2, and HDR ASTC.
    let mut files = [38, 41, 97, 110, 123, 124, 127, 1_000_156_000, 1_000_066_000]
        .map(|vulkan| ktx2(size, vulkan, 0, &[0; 16]))
        .to_vec();
    files.push(dds(size, &[(20, 0x21), (22, 16), (26, 0xff00)], &[0; 1026]));
    for file in files {
        assert!(
            matches!(read_texture_file(&file), Err(FileError::Unsupported(_))),
            "{:?}",
            &file[12..16]
        );
    }
}

#[test]
fn an_srgb_format_is_premultiplied_in_linear_light() {
    // 188 is half of white's light, and 137 a quarter.
    let (size, texel) = (Size::splat(1), [188, 137, 0, 128]);
    let mut file = ktx2(size, 43, 0, &texel);
    let descriptor = usize::from(file[48]);
    file[descriptor + 14..][..2].copy_from_slice(&[2, 1]);
    for file in [
        file,
        dds(
            size,
            &[(20, 4), (21, code(b"DX10")), (32, 29), (36, 2)],
            &texel,
        ),
    ] {
        assert_eq!(read_texture_file(&file), rgba(size, &[255, 187, 0, 128]));
    }
}

#[test]
fn ktx2_is_turned_upright() {
    let size = Size::splat(2);
    for (orientation, reds) in [
        (b"rd", [1, 2, 3, 4]),
        (b"ru", [3, 4, 1, 2]),
        (b"ld", [2, 1, 4, 3]),
        (b"lu", [4, 3, 2, 1]),
    ] {
        let mut file = ktx2(size, 9, 0, &[1, 2, 3, 4]);
        let value = file
            .windows(4)
            .position(|bytes| bytes == b"\0rd\0")
            .unwrap()
            + 1;
        file[value..][..2].copy_from_slice(orientation);
        assert_eq!(
            read_texture_file(&file),
            rgba(size, reds.map(|red| [red, 0, 0, 255]).as_flattened())
        );
    }
}

#[test]
fn ktx2_gives_the_first_layer_with_any_supercompression() {
    let layers = [1, 2, 3, 4, 5, 6, 7, 8];
    let skippable = vec![0x50, 0x2a, 0x4d, 0x18, 1, 0, 0, 0, 99];
    let frames = [skippable, zstandard(&layers[..1]), zstandard(&layers[1..])].concat();
    let zlib = miniz_oxide::deflate::compress_to_vec_zlib(&layers, 6);
    for (scheme, stored) in [
        (0, &layers[..]),
        (2, &zstandard(&layers)),
        (2, &frames),
        (3, &zlib),
    ] {
        assert_eq!(
            read_texture_file(&ktx2(Size::splat(1), 37, scheme, stored)),
            rgba(Size::splat(1), &layers[..4])
        );
    }
}

#[test]
fn a_wrong_checksum_is_an_error() {
    let texel = [1, 2, 3, 4];
    for (scheme, mut stored) in [
        (2, zstandard(&texel)),
        (3, miniz_oxide::deflate::compress_to_vec_zlib(&texel, 6)),
    ] {
        assert_eq!(
            read_texture_file(&ktx2(Size::splat(1), 37, scheme, &stored)),
            rgba(Size::splat(1), &texel)
        );
        *stored.last_mut().unwrap() ^= 1;
        let result = read_texture_file(&ktx2(Size::splat(1), 37, scheme, &stored));
        assert!(
            matches!(result, Err(FileError::Damaged(_))),
            "scheme {scheme}: {result:?}"
        );
    }
}

#[test]
fn a_small_file_is_not_inflated_past_the_limit() {
    let mut file = ktx2(Size::splat(1), 9, 2, &[]);
    [5, 6]
        .into_iter()
        .for_each(|side| set_word(&mut file, side, 32_768));
    assert!(
        read_texture_file(&file)
            .unwrap_err()
            .to_string()
            .contains("32768×32768 texels, past the limit")
    );
}

#[test]
fn a_truncated_file_says_how_long_it_should_be() {
    let (dds, ktx2) = (
        sample_dds(&[(21, code(b"DX10")), (32, 77)]),
        write_ktx2(&sample()),
    );
    for file in [&dds, &ktx2] {
        for length in 12..file.len() {
            let error = read_texture_file(&file[..length]).unwrap_err();
            assert!(
                matches!(error, FileError::Truncated { found, needed, .. } if found == length as u64 && needed > found)
            );
        }
    }
    let error = read_texture_file(&dds[..dds.len() - 1]).unwrap_err();
    assert_eq!(
        error.to_string(),
        "the file is truncated: it has 307 bytes, but mip level 3 ends at byte 308"
    );
}

#[test]
fn a_damaged_header_gives_an_error_or_a_whole_image() {
    let mut rng = fastrand::Rng::with_seed(1);
    let files = [
        sample_dds(&[(21, code(b"DX10")), (32, 77)]),
        write_ktx2(&sample()),
        ktx2(Size::splat(2), 9, 0, &[0; 4]),
        ktx2(Size::splat(2), 37, 2, &zstandard(&[7; 64])),
    ];
    for _ in 0..30_000 {
        let mut file = files[rng.usize(..files.len())].clone();
        for _ in 0..rng.u32(1..4) {
            let value = [0, u32::MAX, rng.u32(..4), rng.u32(..200), rng.u32(..)][rng.usize(..5)];
            set_word(&mut file, rng.usize(1..50), value);
        }
        if let Ok(image) = read_texture_file(&file).map(Texture::into_rgba) {
            assert_eq!(image.bytes().len(), 4 * image.size().area() as usize);
        }
    }
}
