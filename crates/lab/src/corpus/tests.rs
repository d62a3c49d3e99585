//! Every scene of the corpus, at a small size.

use std::collections::BTreeSet;
use std::fs;

use plyfold::{Compositor, Options, PixelSize};

use crate::{CORPUS, Generator, Setup, Subject};

const SMALL: PixelSize = PixelSize::new(320, 180);

/// A sixteenth of the area, with a sixteenth of the things.
fn small(generator: &Generator) -> Setup {
    let count = (generator.count / 16).max(6);
    Setup::default().with_size(SMALL).with_count(count)
}

/// The share of pixels in which a channel is further off than the reference allows.
fn share_off(a: &[u8], b: &[u8]) -> f64 {
    let is_off = |(a, b): &(&[u8], &[u8])| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > 8);
    a.chunks(4).zip(b.chunks(4)).filter(is_off).count() as f64 / f64::from(SMALL.area())
}

#[test]
fn each_scene_changes_and_draws_as_the_reference_does() {
    let mut compositor = Compositor::new(Options::default()).unwrap();
    for generator in CORPUS {
        let name = generator.name;
        let mut subject = Subject::from_corpus(generator, small(generator)).unwrap();
        let mut pictures = Vec::new();
        for frame in 0..=3 {
            subject.seek(frame).unwrap();
            compositor.render(subject.tree(), SMALL).unwrap();
            pictures.push(compositor.read_pixels().unwrap());
        }
        assert!(pictures[0] != pictures[3], "{name} stands still");
        let expected = plyfold_reference::render(subject.tree(), SMALL);
        let off = share_off(&pictures[3], &expected);
        assert!(off <= 0.04, "{name}: {off} of the pixels are off");
    }
}

#[test]
fn the_seed_decides_the_scene_and_its_file_can_be_read() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scene.json");
    for generator in CORPUS {
        let open = |seed| Subject::from_corpus(generator, small(generator).with_seed(seed));
        // A file names its images after their content.
        let text = |subject: &mut Subject| {
            subject.save(&path, 3).unwrap();
            fs::read_to_string(&path).unwrap()
        };
        let mut subject = open(7).unwrap();
        let first = text(&mut subject);
        assert!(first == text(&mut subject), "{}", generator.name);
        assert!(first != text(&mut open(8).unwrap()), "{}", generator.name);
        let read = Subject::from_file(&path, Setup::default()).unwrap();
        assert_eq!((read.size(), read.frame_count()), (SMALL, Some(4)));
    }
}

#[test]
fn each_scene_plays_to_its_end_at_any_size() {
    for generator in CORPUS {
        for (width, height) in [(0, 0), (1, 1), (2000, 3), (3, 2000)] {
            let setup = Setup::default().with_size(PixelSize::new(width, height));
            let mut subject = Subject::from_corpus(generator, setup.with_count(1)).unwrap();
            while subject.advance().unwrap() {}
            assert_eq!(subject.frame(), Generator::LAST_FRAME);
        }
    }
}

#[test]
fn no_name_stands_for_two_things() {
    let demos = plyfold_demos::CATALOG.iter().map(|entry| entry.name);
    let names = CORPUS.iter().map(|it| it.name).chain(demos);
    let names: Vec<_> = names.chain(crate::names::GROUPS).collect();
    assert_eq!(BTreeSet::from_iter(&names).len(), names.len());
}
