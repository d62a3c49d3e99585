//! Random frames against a stand-in for the GPU's pages, which is changed only as the atlas says.

use std::collections::HashMap;

use plyfold_atlas::{AllocatorKind, Atlas, AtlasOptions, Location, Size};

use crate::random_size;

const PAGE: Size = Size::new(96, 64);
const MAX_MOVED: u64 = 4000;

/// Each texel holds the key that was uploaded there.
#[derive(Default)]
struct Pages(Vec<u32>);

impl Pages {
    fn texels(at: Location) -> impl Iterator<Item = usize> {
        let index = move |x, y| ((at.page * PAGE.height + y) * PAGE.width + x) as usize;
        at.rect
            .y_range()
            .flat_map(move |y| at.rect.x_range().map(move |x| index(x, y)))
    }

    fn read(&self, at: Location) -> Vec<u32> {
        Self::texels(at).map(|index| self.0[index]).collect()
    }

    /// Returns the texels moved.
    fn update(&mut self, atlas: &Atlas<u32>, inserted: &[u32]) -> u64 {
        let copies: Vec<_> = atlas
            .moves()
            .map(|step| (step.to, self.read(step.from)))
            .collect();
        self.0
            .resize((atlas.page_count() * PAGE.area()) as usize, u32::MAX);
        for (to, texels) in &copies {
            Self::texels(*to)
                .zip(texels)
                .for_each(|(index, &texel)| self.0[index] = texel);
        }
        for (key, _, at) in atlas.iter().filter(|(key, ..)| inserted.contains(key)) {
            Self::texels(at).for_each(|index| self.0[index] = key);
        }
        copies.iter().map(|(_, texels)| texels.len() as u64).sum()
    }
}

fn simulate(options: AtlasOptions, seed: u64) -> u64 {
    let mut rng = fastrand::Rng::with_seed(seed);
    let sizes: Vec<_> = (0..600).map(|_| random_size(&mut rng, PAGE)).collect();
    let mut atlas = Atlas::new(options.max_moved_texels(MAX_MOVED)).unwrap();
    let (mut pages, mut moved) = (Pages::default(), 0);
    for frame in 0..250 {
        if frame % 25 == 0 {
            atlas.set_page_budget(rng.u32(0..6));
        }
        let before: HashMap<_, _> = atlas.iter().map(|(_, id, at)| (id, at)).collect();
        let epoch = atlas.epoch();
        atlas.begin_frame();
        atlas.remove(&rng.u32(..600));
        let shown: Vec<_> = (0..rng.u32(..40))
            .map(|_| frame * 2 + rng.u32(..100))
            .collect();
        let mut inserted = Vec::new();
        if frame % 10 == 0 {
            inserted.extend(shown.iter().filter(|key| atlas.peek(key).is_none()));
            atlas
                .preload(shown.iter().map(|&key| (key, sizes[key as usize])))
                .unwrap();
        }
        for &key in &shown {
            if atlas.get(&key).is_none() {
                atlas.insert(key, sizes[key as usize]).unwrap();
                inserted.push(key);
            }
        }

        let moved_now = pages.update(&atlas, &inserted);
        moved += moved_now;
        assert!(moved_now <= MAX_MOVED && moved <= atlas.stats().uploaded_texels);
        assert_eq!(atlas.stats().moved_texels, moved);
        assert!(
            shown.iter().all(|key| atlas.peek(key).is_some()),
            "frame {frame} lost what it shows"
        );
        assert_eq!(
            atlas.page_count(),
            atlas.iter().map(|(.., at)| at.page + 1).max().unwrap_or(0)
        );
        assert_eq!(
            atlas.live_texels(),
            atlas.iter().map(|(.., at)| u64::from(at.rect.area())).sum()
        );
        assert!(
            atlas.epoch() != epoch
                || before
                    .iter()
                    .all(|(&id, &at)| atlas.location(id) == Some(at))
        );
        for (key, _, at) in atlas.iter() {
            assert!(at.rect.max.x <= PAGE.width && at.rect.max.y <= PAGE.height);
            assert_eq!(
                pages.read(at),
                vec![key; sizes[key as usize].area() as usize],
                "frame {frame}"
            );
        }
    }
    atlas.set_page_budget(0);
    (0..2).for_each(|_| atlas.begin_frame());
    assert_eq!((atlas.page_count(), atlas.len()), (0, 0));
    moved
}

#[test]
fn every_entry_keeps_its_texels() {
    for &kind in AllocatorKind::ALL {
        for seed in 0..4 {
            let options = AtlasOptions::new(PAGE)
                .allocator(kind)
                .max_idle_frames((seed % 2 == 0).then_some(6));
            let options = options.separate_sizes(seed >= 2);
            assert_eq!(simulate(options.clone().repack(false), seed), 0);
            assert_ne!(simulate(options, seed), 0);
        }
    }
}
