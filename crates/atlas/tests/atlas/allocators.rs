//! Every allocator against one checker.

use plyfold_atlas::{
    Allocator, AllocatorKind, BucketedAllocator, Rect, ShelfAllocator, ShelfLayout, Size,
};

use crate::{assert_apart, random_size};

const PAGES: [Size; 5] = [
    Size::new(256, 256),
    Size::new(171, 85),
    Size::new(1000, 37),
    Size::new(7, 3),
    Size::new(1, 1),
];

fn allocators(page: Size) -> Vec<Box<dyn Allocator>> {
    let layout = ShelfLayout::default().columns(2).alignment(Size::new(4, 8));
    let mut all: Vec<_> = AllocatorKind::ALL
        .iter()
        .map(|kind| kind.create(page))
        .collect();
    all.push(Box::new(ShelfAllocator::new(page, layout)));
    all.push(Box::new(BucketedAllocator::new(page, layout)));
    all
}

#[test]
fn random_use_never_overlaps_and_returns_all_space() {
    for (page, seed) in PAGES
        .into_iter()
        .flat_map(|page| (0..8).map(move |seed| (page, seed)))
    {
        for mut allocator in allocators(page) {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut live: Vec<(u32, Rect)> = Vec::new();
            for step in 0..3000 {
                let frees_in_ten = if step / 300 % 2 == 0 { 2 } else { 6 };
                if !live.is_empty() && rng.u32(..10) < frees_in_ten {
                    allocator.deallocate(live.swap_remove(rng.usize(..live.len())).0);
                    continue;
                }
                let size = random_size(&mut rng, page);
                let Some(found) = allocator.allocate(size) else {
                    assert!(!live.is_empty(), "an empty {page:?} refused {size:?}");
                    continue;
                };
                let rect = Rect::from_origin_and_size(found.origin, size);
                assert!(
                    Rect::from_size(page).contains_box(&rect),
                    "{rect:?} leaves {page:?}"
                );
                assert!(
                    live.iter()
                        .all(|(id, other)| *id != found.id && !other.intersects(&rect)),
                    "{rect:?}"
                );
                live.push((found.id, rect));
            }
            live.into_iter()
                .for_each(|(id, _)| allocator.deallocate(id));
            assert!(
                allocator.allocate(page).is_some(),
                "space was lost on {page:?} with seed {seed}"
            );
        }
    }
}

#[test]
fn an_empty_page_takes_every_size_up_to_its_own() {
    let page = Size::new(75, 43);
    for mut allocator in allocators(page) {
        for size in (0..=76).flat_map(|width| (0..=44).map(move |height| Size::new(width, height)))
        {
            let found = allocator.allocate(size);
            assert_eq!(
                found.is_some(),
                !size.is_empty() && size.width <= 75 && size.height <= 43,
                "{size:?}"
            );
            if let Some(found) = found {
                assert_apart(page, &[Rect::from_origin_and_size(found.origin, size)]);
                allocator.deallocate(found.id);
            }
        }
        assert_eq!(allocator.allocate(Size::splat(u32::MAX)), None);
    }
}

#[test]
fn sixteen_tiles_fill_a_page() {
    for mut allocator in allocators(Size::splat(1024)) {
        assert_eq!(
            std::iter::from_fn(|| allocator.allocate(Size::splat(256))).count(),
            16
        );
    }
}

#[test]
fn rectangular_slabs_hold_twice_as_many() {
    let count = |size| {
        let mut slabs = AllocatorKind::Slab.create(Size::splat(512));
        std::iter::from_fn(|| slabs.allocate(size)).count()
    };
    assert_eq!(
        [Size::new(10, 10), Size::new(8, 10), Size::new(10, 8)].map(count),
        [1024, 2048, 2048]
    );
}

#[test]
fn names_parse() {
    for &kind in AllocatorKind::ALL {
        assert_eq!(kind.to_string().parse(), Ok(kind));
    }
    let error = "heap".parse::<AllocatorKind>().unwrap_err();
    assert_eq!(
        error.to_string(),
        "unknown allocator `heap`: expected shelf, bucketed, guillotine or slab"
    );
}
