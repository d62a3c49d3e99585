//! The dynamic atlas, case by case.

use plyfold_atlas::{
    Allocation, Allocator, AllocatorKind, Atlas, AtlasError, AtlasOptions, Point, Size,
};

use crate::assert_apart;

const PAGE: Size = Size::new(256, 256);
const QUARTER: Size = Size::new(128, 128);

fn atlas(options: impl FnOnce(AtlasOptions) -> AtlasOptions) -> Atlas<u32> {
    Atlas::new(options(AtlasOptions::new(PAGE))).unwrap()
}

fn frame(atlas: &mut Atlas<u32>, keys: impl IntoIterator<Item = u32>, size: Size) {
    atlas.begin_frame();
    let missing: Vec<_> = keys
        .into_iter()
        .filter(|key| atlas.get(key).is_none())
        .collect();
    for key in missing {
        atlas.insert(key, size).unwrap();
    }
}

fn keys(atlas: &Atlas<u32>) -> Vec<u32> {
    let mut keys: Vec<_> = atlas.iter().map(|(key, ..)| key).collect();
    keys.sort_unstable();
    keys
}

#[test]
fn the_least_recently_used_leaves() {
    let mut atlas = atlas(|options| options);
    atlas.set_page_budget(1);
    frame(&mut atlas, 0..4, QUARTER);
    frame(&mut atlas, [2, 0, 4], QUARTER);
    assert_eq!(keys(&atlas), [0, 2, 3, 4]);
    frame(&mut atlas, [3, 5], QUARTER);
    assert_eq!(keys(&atlas), [0, 3, 4, 5]);
    assert_eq!((atlas.stats().evictions, atlas.page_count()), (2, 1));
}

#[test]
fn a_frame_that_needs_more_than_the_budget_gets_it_and_later_ones_shrink_back() {
    for &kind in AllocatorKind::ALL {
        for repack in [false, true] {
            let mut atlas = atlas(|options| options.allocator(kind).repack(repack));
            atlas.set_page_budget(1);
            for _ in 0..3 {
                frame(&mut atlas, 0..5, Size::splat(120));
                assert_eq!(
                    (atlas.len(), atlas.page_count(), atlas.over_budget()),
                    (5, 2, true),
                    "{kind}"
                );
            }
            assert_eq!(
                atlas.stats().uploaded_texels,
                5 * 120 * 120,
                "a steady frame uploads once"
            );
            frame(&mut atlas, [4], Size::splat(120));
            frame(&mut atlas, [4], Size::splat(120));
            assert_eq!(
                (atlas.page_count(), atlas.over_budget()),
                (1, false),
                "{kind}"
            );
            assert_eq!(atlas.moves().count(), usize::from(repack));
        }
    }
}

#[test]
fn a_stale_id_never_names_the_image_that_took_its_place() {
    let mut atlas = atlas(|options| options);
    let first = atlas.insert(1, QUARTER).unwrap();
    let (place, epoch) = (atlas.location(first), atlas.epoch());
    assert!(atlas.remove(&1) && !atlas.remove(&1));
    let second = atlas.insert(2, QUARTER).unwrap();
    assert_eq!(
        (atlas.location(second), second.index()),
        (place, first.index())
    );
    assert_eq!(
        (atlas.location(first), atlas.key(first), atlas.touch(first)),
        (None, None, false)
    );
    assert_ne!(atlas.epoch(), epoch);
}

#[test]
fn an_image_stays_through_an_empty_frame_and_growth() {
    let mut atlas = atlas(|options| options);
    let id = atlas.insert(0, Size::splat(8)).unwrap();
    let (place, epoch) = (atlas.location(id), atlas.epoch());
    frame(&mut atlas, [], PAGE);
    frame(&mut atlas, 1..13, PAGE);
    atlas.begin_frame();
    assert_eq!(
        (
            atlas.page_count(),
            atlas.get(&0),
            atlas.location(id),
            atlas.epoch()
        ),
        (13, Some(id), place, epoch)
    );
}

#[test]
fn idle_entries_leave_and_take_their_pages() {
    let mut atlas = atlas(|options| options.max_idle_frames(Some(2)));
    frame(&mut atlas, 0..9, QUARTER);
    for _ in 0..2 {
        frame(&mut atlas, [8], QUARTER);
        assert_eq!((atlas.len(), atlas.page_count()), (9, 3));
    }
    frame(&mut atlas, [8], QUARTER);
    assert_eq!((keys(&atlas), atlas.page_count()), (vec![8], 1));
    let moves: Vec<_> = atlas
        .moves()
        .map(|step| (step.from.page, step.to.page))
        .collect();
    assert_eq!(moves, [(2, 0)]);
}

#[test]
fn a_fragmented_page_is_repacked_if_the_bound_allows() {
    for (bound, pages) in [(4 * 64 * 64, 1), (4 * 64 * 64 - 1, 2)] {
        let mut atlas = atlas(|options| options.max_moved_texels(bound));
        atlas.set_page_budget(1);
        frame(&mut atlas, 0..16, Size::splat(64));
        let diagonal = atlas
            .iter()
            .filter(|(.., at)| at.rect.min.x == at.rect.min.y);
        let diagonal: Vec<_> = diagonal.map(|(key, ..)| key).collect();
        atlas.retain(|key| diagonal.contains(key));
        frame(
            &mut atlas,
            diagonal.into_iter().chain([99]),
            Size::splat(160),
        );
        assert_eq!(
            (atlas.page_count(), atlas.stats().evictions, atlas.len()),
            (pages, 0, 5)
        );
    }
}

#[test]
fn shrinking_repacks_the_pages_that_stay() {
    let mut atlas = atlas(|options| options);
    frame(&mut atlas, 0..16, Size::splat(64));
    let diagonal = atlas
        .iter()
        .filter(|(.., at)| at.rect.min.x == at.rect.min.y);
    let shown: Vec<_> = diagonal.map(|(key, ..)| key).chain([99]).collect();
    frame(&mut atlas, shown.clone(), Size::splat(160));
    atlas.set_page_budget(1);
    frame(&mut atlas, shown, Size::splat(160));
    assert_eq!(
        (atlas.page_count(), atlas.len(), atlas.stats().evictions),
        (1, 5, 12)
    );
}

#[test]
fn small_images_do_not_pin_the_pages_of_large_ones() {
    let pages_pinned = |separate| {
        let mut atlas = atlas(|options| options.separate_sizes(separate));
        for key in 0..200 {
            atlas
                .insert(key, Size::splat(if key % 5 == 0 { 100 } else { 30 }))
                .unwrap();
        }
        let mut pages: Vec<_> = atlas
            .iter()
            .filter(|(key, ..)| key % 5 != 0)
            .map(|(.., at)| at.page)
            .collect();
        pages.sort_unstable();
        pages.dedup();
        pages.len()
    };
    assert_eq!([true, false].map(pages_pinned), [4, 11]);
}

#[test]
fn preloading_packs_tighter_and_waits_for_its_first_use() {
    let mut rng = fastrand::Rng::with_seed(3);
    let set: Vec<_> = (0..440)
        .map(|key| (key, Size::new(rng.u32(4..30), rng.u32(4..30))))
        .collect();
    let mut one_by_one = atlas(|options| options);
    set.iter()
        .for_each(|&(key, size)| assert!(one_by_one.insert(key, size).is_ok()));
    let mut atlas = atlas(|options| options.max_idle_frames(Some(1)));
    atlas.preload(set.iter().copied()).unwrap();
    assert_eq!((atlas.page_count(), one_by_one.page_count()), (2, 3));
    for page in 0..2 {
        let rects: Vec<_> = atlas
            .iter()
            .filter(|(.., at)| at.page == page)
            .map(|(.., at)| at.rect)
            .collect();
        assert_apart(PAGE, &rects);
    }
    frame(&mut atlas, [7], PAGE);
    (0..3).for_each(|_| atlas.begin_frame());
    assert_eq!((atlas.len(), atlas.peek(&7)), (439, None));
}

#[test]
fn errors_carry_the_numbers_and_lose_nothing() {
    let mut atlas = atlas(|options| options.max_pages(2));
    frame(&mut atlas, 0..2, PAGE);
    let mut error = |key, size| atlas.insert(key, size).unwrap_err().to_string();
    assert_eq!(
        error(0, Size::new(257, 1)),
        "an image of 257×1 does not fit a page of 256×256"
    );
    assert_eq!(error(0, Size::new(0, 5)), "an image of 0×5 is empty");
    assert_eq!(
        error(2, QUARTER),
        "no room for an image of 128×128: this frame fills all 2 allowed pages"
    );
    assert!(atlas.preload([(5, QUARTER), (6, Size::zero())]).is_err());
    assert_eq!(keys(&atlas), [0, 1]);
    let page = Size::new(0, 40_000);
    assert_eq!(
        Atlas::<u32>::new(AtlasOptions::new(page)).unwrap_err(),
        AtlasError::InvalidPage { page }
    );
}

#[test]
fn a_custom_allocator_plugs_in() {
    struct OnePerPage(bool);
    impl Allocator for OnePerPage {
        fn allocate(&mut self, _: Size) -> Option<Allocation> {
            (!std::mem::replace(&mut self.0, true)).then(|| Allocation::new(0, Point::zero()))
        }
        fn deallocate(&mut self, _: u32) {
            self.0 = false;
        }
    }
    let mut atlas = atlas(|options| options.custom_allocator(|_| Box::new(OnePerPage(false))));
    frame(&mut atlas, 0..3, Size::splat(1));
    assert_eq!(atlas.page_count(), 3);
    atlas.clear();
    assert_eq!((atlas.page_count(), atlas.occupancy()), (0, 0.0));
}

#[test]
fn the_svg_shows_one_page() {
    let mut atlas = atlas(|options| options);
    frame(&mut atlas, 0..5, QUARTER);
    assert_eq!(
        [0, 1, 2].map(|page| atlas.page_svg(page).matches(r#"width="128""#).count()),
        [4, 1, 0]
    );
}
