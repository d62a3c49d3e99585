//! A frame of only hits does not touch the heap.

use plyfold_atlas::{Atlas, AtlasOptions, Size};

#[test]
fn hits_allocate_nothing_within_the_budget_or_over_it() {
    for budget in [1, 100] {
        let mut atlas =
            Atlas::new(AtlasOptions::new(Size::splat(256)).max_idle_frames(Some(3))).unwrap();
        atlas.set_page_budget(budget);
        let ids: Vec<_> = (0..500)
            .map(|key| atlas.insert(key, Size::splat(20)).unwrap())
            .collect();
        let mut frame = || {
            atlas.begin_frame();
            assert!(
                ids.iter()
                    .zip(0..)
                    .all(|(&id, key)| atlas.get(&key) == Some(id) && atlas.touch(id))
            );
            assert_eq!(atlas.moves().count(), 0);
        };
        // Over the budget, the first frame sizes a scratch list.
        frame();
        assert_eq!(
            allocation_counter::measure(|| (0..20).for_each(|_| frame())).count_total,
            0
        );
    }
}
