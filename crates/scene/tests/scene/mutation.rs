//! Seeded damage to good files: each result loads and plays, or is refused with a place.
//!
//! `PLYFOLD_ROUNDS=1000000` makes each test damage that many files.

use fastrand::Rng;
use plyfold_atlas::{AtlasOptions, Trace};
use plyfold_scene::Picture;
use plyfold_textures::{BlockFormat, CompressedImage, write_ktx2};

use crate::basis::{ENDPOINTS, solid_file};
use crate::basis_files::etc1s;
use crate::profiles::{inks_jpeg, linear_grey, orange_bmp, p3, png, press};
use crate::{EVERYTHING, Folder, MOTION, PRIMITIVES};

const SPLINTERS: &[&str] = &[
    "null",
    "[]",
    "{}",
    "[[]]",
    "-1",
    "0",
    "1e308",
    "1e15",
    "4294967296",
    "true",
    "\"\"",
    "\"card\"",
    "\"tab\"",
    "\\",
    "\\u",
    "\\ud800",
    "é",
    "/*",
    "//",
    "\"",
    "\0",
    "p16",
    "mono",
    "FRAME\n",
];

fn damaged(rng: &mut Rng, original: &[u8]) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..rng.usize(1..4) {
        let start = rng.usize(..=bytes.len());
        let end = (start + rng.usize(..8)).min(bytes.len());
        match rng.u8(..8) {
            0 => bytes.truncate(start),
            1 => bytes[start..end].fill_with(|| rng.u8(..)),
            _ => drop(bytes.splice(start..end, rng.choice(SPLINTERS).unwrap().bytes())),
        }
    }
    bytes
}

/// Swaps a word for another, which leaves JSON that gets past the parser.
fn reworded(rng: &mut Rng, original: &str) -> Vec<u8> {
    let mut pieces: Vec<_> = original
        .split_inclusive([',', ':', '[', ']', '{', '}'])
        .map(str::to_owned)
        .collect();
    for _ in 0..rng.usize(1..3) {
        let (index, other) = (
            rng.usize(..pieces.len()),
            pieces[rng.usize(..pieces.len())].clone(),
        );
        let word = if rng.bool() {
            &other[..other.len() - 1]
        } else {
            SPLINTERS[rng.usize(..13)]
        };
        pieces[index] = format!("{word}{}", pieces[index].chars().last().unwrap());
    }
    pieces.concat().into_bytes()
}

/// Whether it loads.
fn survives(folder: &Folder, bytes: &[u8]) -> bool {
    match folder.parse(bytes) {
        Ok(mut scene) => {
            let last = scene.frame_count() - 1;
            [last, 0, last]
                .into_iter()
                .for_each(|frame| scene.seek(frame).unwrap());
            true
        }
        Err(error) => {
            assert!(
                error.position().is_some() && !error.cause().is_empty(),
                "{error}"
            );
            false
        }
    }
}

/// Asks `is_read` about many damaged files.
fn fuzz(rounds: usize, mut is_read: impl FnMut(&mut Rng) -> bool) {
    let asked = std::env::var("PLYFOLD_ROUNDS")
        .map(|rounds| rounds.parse().expect("PLYFOLD_ROUNDS is a number"));
    let (rounds, mut rng) = (asked.unwrap_or(rounds), Rng::with_seed(1));
    let read = (0..rounds).filter(|_| is_read(&mut rng)).count();
    assert!(
        (rounds / 200..rounds - rounds / 200).contains(&read),
        "{read} were read: both outcomes must be common"
    );
}

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn damaged_scenes() {
    let (folder, wide) = (Folder::new(), utf16(EVERYTHING));
    fuzz(9000, |rng| match rng.u8(..6) {
        0 => survives(&folder, &damaged(rng, &wide)),
        1 | 2 => survives(&folder, &damaged(rng, EVERYTHING.as_bytes())),
        _ => survives(&folder, &reworded(rng, EVERYTHING)),
    });
}

#[test]
fn damaged_animations() {
    let folder = Folder::new();
    fuzz(2000, |rng| match rng.u8(..4) {
        0 => survives(&folder, &damaged(rng, MOTION.as_bytes())),
        _ => survives(&folder, &reworded(rng, MOTION)),
    });
}

#[test]
fn damaged_gradients_boxes_and_text() {
    let folder = Folder::with_fonts();
    fuzz(4000, |rng| match rng.u8(..4) {
        0 => survives(&folder, &damaged(rng, PRIMITIVES.as_bytes())),
        _ => survives(&folder, &reworded(rng, PRIMITIVES)),
    });
}

#[test]
fn damaged_fonts() {
    let folder = Folder::new();
    fuzz(400, |rng| {
        let mut font = epaint_default_fonts::UBUNTU_LIGHT.to_vec();
        // Half of the damage is to the list of tables.
        for end in [400, font.len()].repeat(rng.usize(1..8)) {
            font[rng.usize(..end)] = rng.u8(..);
        }
        folder.write("light.ttf", &font);
        survives(&folder, br#"{"version": 1, "size": [1, 1], "layers": [{"text": "Office AVA", "font": "light.ttf"}]}"#)
    });
}

#[test]
fn damaged_videos() {
    let folder = Folder::new();
    let videos = [
        ("C420mpeg2", 10),
        ("C422p12 XCOLORRANGE=FULL", 28),
        ("Cmono16", 12),
        ("XYSCSS=444", 18),
    ];
    let videos = videos
        .map(|(tags, length)| format!("YUV4MPEG2 W3 H2 {tags}\nFRAME\n{}", "y".repeat(length)));
    fuzz(3000, |rng| {
        let video = rng.choice(&videos).unwrap();
        folder.write("clip.y4m", &damaged(rng, video.as_bytes()));
        survives(&folder, br#"{"version": 1, "size": [1, 1], "layers": [{"video": "clip.y4m", "rect": [0, 0, 1, 1]}]}"#)
    });
}

#[test]
fn damaged_traces() {
    let text = "# icons\n1 16 8\n2 30 30\r\n\n3 32 32.0\n1, 9, 9 // again\n";
    let traces = [text.into(), utf16(text)];
    fuzz(9000, |rng| {
        let trace = rng.choice(&traces).unwrap();
        let replay = Trace::parse(&damaged(rng, trace))
            .and_then(|trace| trace.replay(AtlasOptions::new((32, 32).into())));
        replay
            .inspect_err(|error| assert!(error.to_string().starts_with("line "), "{error}"))
            .is_ok()
    });
}

/// A DDS file of 8 × 4 texels, with these words of its header set.
fn dds(words: &[(usize, u32)]) -> Vec<u8> {
    let mut file = [0x5a5a_1234; 80];
    file[..37].fill(0);
    let common = [
        (0, u32::from_le_bytes(*b"DDS ")),
        (1, 124),
        (3, 4),
        (4, 8),
        (7, 2),
    ];
    common
        .iter()
        .chain(words)
        .for_each(|&(index, value)| file[index] = value);
    file.into_iter().flat_map(u32::to_le_bytes).collect()
}

#[test]
fn damaged_textures() {
    let blank = |format| write_ktx2(&CompressedImage::blank(format, (16, 8).into(), 2).unwrap());
    let mut files = Vec::from_iter(BlockFormat::all().map(blank));
    files.extend(
        (23..100)
            .step_by(3)
            .map(|dxgi| dds(&[(20, 4), (21, u32::from_le_bytes(*b"DX10")), (32, dxgi)])),
    );
    files.extend(
        [0x41, 0x2_0001].map(|flags| dds(&[(20, flags), (22, 16), (23, 0xff), (26, 0xff00)])),
    );
    fuzz(20_000, |rng| {
        // Whole words, as the headers are made of them; and the last bytes, which are blocks to
        // decode.
        let mut file = rng.choice(&files).unwrap().clone();
        rng.fill(file.last_chunk_mut::<32>().unwrap());
        let words = file.as_chunks_mut().0;
        for _ in 0..rng.u8(..4) {
            let value = [0, u32::MAX, rng.u32(..5), rng.u32(..200), rng.u32(..)][rng.usize(..5)];
            words[rng.usize(1..words.len())] = value.to_le_bytes();
        }
        let picture = Picture::decode(&if rng.u8(..4) == 0 {
            damaged(rng, &file)
        } else {
            file
        });
        picture
            .inspect(|picture| assert_eq!(picture.pixels().len(), picture.size().area() as usize))
            .is_ok()
    });
}

/// Overwrites a few bytes and keeps the length, so that offsets still lead to what is damaged.
fn scratched(rng: &mut Rng, original: &[u8]) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..rng.usize(1..4) {
        bytes[rng.usize(..original.len())] = [0, 255, rng.u8(..4), rng.u8(..)][rng.usize(..4)];
    }
    bytes
}

#[test]
fn damaged_basis_files() {
    let files = [false, true].map(|flag| [solid_file(flag), etc1s(&ENDPOINTS, flag)]);
    fuzz(3000, |rng| {
        let file = rng.choice(files.as_flattened()).unwrap();
        let damage = [damaged, scratched, scratched][rng.usize(..3)];
        Picture::decode(&damage(rng, file))
            .inspect(|picture| assert_eq!(picture.pixels().len(), picture.size().area() as usize))
            .is_ok()
    });
}

/// A damaged profile is passed over, and never costs the picture.
#[test]
fn damaged_profiles() {
    let profiles = [p3(), linear_grey(), press()];
    fuzz(300, |rng| {
        let kind = rng.usize(..3);
        let damage = [damaged, scratched][rng.usize(..2)];
        let file_with = |profile: &[u8]| match kind {
            0 => orange_bmp(profile),
            1 => png(profile, &[99; 2], image::ExtendedColorType::L16),
            _ => inks_jpeg(profile, 0, [99; 4]),
        };
        let [with, without] = [&damage(rng, &profiles[kind])[..], b"none"]
            .map(|profile| Picture::decode(&file_with(profile)).unwrap());
        with != without
    });
}
