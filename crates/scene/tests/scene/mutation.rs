//! Seeded damage to good files: each result loads and plays, or is refused with a place.

use fastrand::Rng;

use crate::{EVERYTHING, Folder};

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
fn reworded(rng: &mut Rng) -> Vec<u8> {
    let mut pieces: Vec<_> = EVERYTHING.split_inclusive([',', ':', '[', ']', '{', '}']).map(str::to_owned).collect();
    for _ in 0..rng.usize(1..3) {
        let (index, other) = (rng.usize(..pieces.len()), pieces[rng.usize(..pieces.len())].clone());
        let word = if rng.bool() { &other[..other.len() - 1] } else { SPLINTERS[rng.usize(..13)] };
        pieces[index] = format!("{word}{}", pieces[index].chars().last().unwrap());
    }
    pieces.concat().into_bytes()
}

/// Whether it loads.
fn survives(folder: &Folder, bytes: &[u8]) -> bool {
    match folder.parse(bytes) {
        Ok(mut scene) => {
            let last = scene.frame_count() - 1;
            [last, 0, last].into_iter().for_each(|frame| scene.seek(frame).unwrap());
            true
        }
        Err(error) => {
            assert!(error.position().is_some() && !error.cause().is_empty(), "{error}");
            false
        }
    }
}

#[test]
fn damaged_scenes() {
    let (folder, mut rng) = (Folder::new(), Rng::with_seed(1));
    let wide: Vec<_> = EVERYTHING.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let loaded = (0..9000).filter(|round| match round % 6 {
        0 => survives(&folder, &damaged(&mut rng, &wide)),
        1 | 2 => survives(&folder, &damaged(&mut rng, EVERYTHING.as_bytes())),
        _ => survives(&folder, &reworded(&mut rng)),
    });
    assert!((100..8000).contains(&loaded.count()), "both outcomes must be reached");
}

#[test]
fn damaged_videos_and_images() {
    let (folder, mut rng) = (Folder::new(), Rng::with_seed(2));
    for name in ["clip.y4m", "art/b.png"] {
        let original = std::fs::read(folder.path(name)).unwrap();
        let loaded = (0..1000).filter(|_| {
            folder.write(name, &damaged(&mut rng, &original));
            survives(&folder, EVERYTHING.as_bytes())
        });
        assert!((1..1000).contains(&loaded.count()), "both outcomes must be reached");
        folder.write(name, &original);
    }
}
