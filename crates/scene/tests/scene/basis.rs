//! KTX2 files in Basis Universal: their texels, and the blocks that each device gets.

use plyfold_batch::{BatchOptions, Batcher, TexelReader};
use plyfold_cull::{CullOptions, Culler};
use plyfold_scene::{Picture, Scene};
use plyfold_textures::{
    AstcBlock, BlockFormat, CompressedImage, Texture, read_texture_file, write_ktx2,
};
use plyfold_tree::Forest;

use crate::Folder;
use crate::basis_files::{Endpoint, SIZE, etc1s, solid_uastc, uastc};
use crate::capture::Recording;

const ASTC: BlockFormat = BlockFormat::Astc(AstcBlock::B4x4);
pub(crate) const ENDPOINTS: [Endpoint; 3] = [([20, 10, 5], 0), ([8, 24, 16], 1), ([16, 16, 25], 2)];

fn blocks(file: &[u8]) -> CompressedImage {
    match read_texture_file(file).unwrap() {
        Texture::Compressed(image) => image,
        Texture::Rgba(_) => panic!("no blocks"),
    }
}

fn formats(image: &CompressedImage) -> Vec<BlockFormat> {
    image.encodings().map(CompressedImage::format).collect()
}

fn color_of(level: usize, block: usize) -> [u8; 4] {
    [30 * block, 200, 100 * level, 255 - 20 * block].map(|channel| channel as u8)
}

pub(crate) fn solid_file(is_deflated: bool) -> Vec<u8> {
    uastc(is_deflated, |level, block| {
        solid_uastc(color_of(level, block))
    })
}

/// The most that any level is off. `expected` is given the level, the block and the column in it.
fn worst_error(image: &CompressedImage, expected: impl Fn(usize, usize, usize) -> [u8; 4]) -> u8 {
    assert_eq!(
        (image.size(), image.level_count(), image.is_srgb()),
        (SIZE, 3, true)
    );
    let mut worst = 0;
    for level in 0..3 {
        let found = image.decode_level(level).unwrap();
        let width = found.size().width as usize;
        for (index, &found) in found.bytes().iter().enumerate() {
            let (x, y) = (index / 4 % width, index / 4 / width);
            let expected = expected(level as usize, y / 4 * width.div_ceil(4) + x / 4, x % 4);
            worst = worst.max(found.abs_diff(expected[index % 4]));
        }
    }
    worst
}

/// As ETC1 lays it down.
fn etc1s_texel(endpoints: &[Endpoint], index: usize, column: usize) -> [u8; 3] {
    let (color, table) = endpoints[index % endpoints.len()];
    let (small, large) = [(2, 8), (5, 17), (9, 29), (13, 42), (18, 60), (24, 80)][table as usize];
    let added = [-large, -small, small, large][column];
    color.map(|bits| (bits << 3 | bits >> 2).saturating_add_signed(added))
}

#[test]
fn uastc_becomes_astc_and_bc7_with_its_alpha_and_levels() {
    for is_deflated in [false, true] {
        let image = blocks(&solid_file(is_deflated));
        assert_eq!(formats(&image), [ASTC, BlockFormat::Bc7]);
        for (encoding, limit) in image.encodings().zip([0, 1]) {
            assert!(worst_error(encoding, |level, block, _| color_of(level, block)) <= limit);
        }
    }
}

#[test]
fn etc1s_becomes_etc2_and_bc7_with_its_alpha_and_levels() {
    // An encoder stores alpha as greys.
    let greys = ENDPOINTS.map(|([red, ..], table)| ([red; 3], table));
    for (has_alpha, endpoints, format, limits) in [
        (false, ENDPOINTS, BlockFormat::Etc2Rgb, [0, 4]),
        (true, greys, BlockFormat::Etc2Rgba, [2, 4]),
    ] {
        let image = blocks(&etc1s(&endpoints, has_alpha));
        assert_eq!(formats(&image), [format, BlockFormat::Bc7]);
        let expected = |level, block, column| {
            let [red, green, blue] = etc1s_texel(&endpoints, level + block, column);
            let [_, alpha, _] = etc1s_texel(&endpoints, level + block + 1, column);
            [red, green, blue, if has_alpha { alpha } else { 255 }]
        };
        for (encoding, limit) in image.encodings().zip(limits) {
            let error = worst_error(encoding, expected);
            assert!(error <= limit, "{encoding:?} is off by {error}");
        }
    }
}

#[test]
fn bc7_follows_etc1s_where_channels_are_clamped() {
    let strong = [([31, 0, 16], 4), ([0, 31, 31], 5), ([31, 16, 0], 3)];
    let image = blocks(&etc1s(&strong, false));
    let error = worst_error(image.encodings().last().unwrap(), |level, block, column| {
        let [red, green, blue] = etc1s_texel(&strong, level + block, column);
        [red, green, blue, 255]
    });
    assert!(error <= 8, "off by {error}");
}

#[test]
fn opaque_images_are_opaque_in_bc7() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..20 {
        let endpoints = [(); 8].map(|()| ([(); 3].map(|()| rng.u8(..32)), rng.u8(..8)));
        // Mode 0 has no alpha, and any bits are valid in it.
        let mode_0 = uastc(false, |_, _| (rng.u128(..) << 4 | 1).to_le_bytes());
        for file in [mode_0, etc1s(&endpoints, false)] {
            let texels = blocks(&file).encodings().last().unwrap().decode();
            assert!(texels.bytes().chunks(4).all(|texel| texel[3] == 255));
        }
    }
}

/// The bytes that go to a device with these formats.
fn uploaded(scene: &Scene, block_formats: &[BlockFormat]) -> Vec<u8> {
    let mut options = BatchOptions::default();
    options.block_formats = block_formats.to_vec();
    let (mut culler, mut batcher) = (Culler::new(CullOptions::default()), Batcher::new(options));
    let forest = Forest::new(scene.tree());
    let plan = batcher
        .plan(&forest, culler.cull(&forest, scene.size()))
        .unwrap();
    let mut bytes = Vec::new();
    for upload in &plan.uploads {
        TexelReader::default().read(upload, |row| bytes.extend_from_slice(row));
    }
    bytes
}

#[test]
fn each_device_gets_the_best_blocks_that_it_has_also_from_a_capture() {
    for file in [solid_file(true), etc1s(&ENDPOINTS, true)] {
        let folder = Folder::new();
        folder.write("t.ktx2", &file);
        let scene = folder.parse(r#"{"version": 1, "size": [14, 7], "layers": [{"image": "t.ktx2", "rect": [0, 0, 14, 7]}]}"#).unwrap();
        let mut recording = Recording::new();
        recording.record(scene.tree());
        let image = blocks(&file);
        let [exact, bc7] = [0, 1].map(|index| image.encodings().nth(index).unwrap());
        for scene in [scene, recording.replay()] {
            for (device, expected) in [
                (&[BlockFormat::Bc7, exact.format()][..], exact),
                (&[BlockFormat::Bc7], bc7),
            ] {
                assert_eq!(uploaded(&scene, device), expected.level(0).unwrap());
            }
            assert_eq!(uploaded(&scene, &[BlockFormat::Bc3]).len(), 4 * 14 * 7);
        }
        recording.check_replay();
    }
}

#[test]
fn a_changed_image_loses_its_other_encoding() {
    let mut pasted = blocks(&solid_file(false));
    let unmarked = pasted.clone().with_srgb(false);
    let blank = CompressedImage::blank(ASTC, (4, 4).into(), 3).unwrap();
    pasted.paste(&blank, (0, 0).into()).unwrap();
    for image in [pasted, unmarked] {
        assert_eq!(formats(&image), [ASTC]);
        assert_eq!(blocks(&write_ktx2(&image)), image);
    }
}

#[test]
fn errors_say_what_is_wrong() {
    const COLOR_MODEL: usize = 164;
    const CODEBOOK: usize = 196;
    let changed = |mut file: Vec<u8>, place: usize, byte| {
        file[place] = byte;
        file
    };
    let good = etc1s(&ENDPOINTS, false);
    let reserved_mode = |level, _| {
        if level == 1 {
            [0x45; 16]
        } else {
            solid_uastc([0; 4])
        }
    };
    for (file, message) in [
        (
            uastc(false, reserved_mode),
            "damaged: block 0 of mip level 1 is not UASTC",
        ),
        (
            changed(solid_file(false), COLOR_MODEL, 169),
            "UASTC HDR or XUASTC is not supported",
        ),
        (
            good[..good.len() - 1].to_vec(),
            "but mip level 0 ends at byte",
        ),
        (
            changed(good.clone(), 44, 0),
            "ETC1S needs the supercompression BasisLZ",
        ),
        (
            changed(good.clone(), CODEBOOK + 4, 1),
            "the codebook is not that of ETC1S",
        ),
        (
            changed(good.clone(), CODEBOOK + 28, 0),
            "mip level 0 is not ETC1S",
        ),
    ] {
        let error = Picture::decode(&file).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}
