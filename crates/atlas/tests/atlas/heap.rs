//! A frame of only hits does not touch the heap.

use std::{
    alloc::{GlobalAlloc, Layout, System},
    cell::Cell,
};

use plyfold_atlas::{Atlas, AtlasOptions, Size};

thread_local!(static ALLOCATIONS: Cell<u64> = const { Cell::new(0) });

struct Counting;

#[global_allocator]
static HEAP: Counting = Counting;

#[expect(unsafe_code, reason = "there is no safe way to count allocations")]
// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's promises are passed on.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[test]
fn hits_allocate_nothing_within_the_budget_or_over_it() {
    for budget in [1, 100] {
        let mut atlas = Atlas::new(AtlasOptions::new(Size::splat(256)).max_idle_frames(Some(3))).unwrap();
        atlas.set_page_budget(budget);
        let ids: Vec<_> = (0..500).map(|key| atlas.insert(key, Size::splat(20)).unwrap()).collect();
        let mut frame = || {
            let before = ALLOCATIONS.get();
            atlas.begin_frame();
            assert!(ids.iter().zip(0..).all(|(&id, key)| atlas.get(&key) == Some(id) && atlas.touch(id)));
            assert_eq!(atlas.moves().count(), 0);
            ALLOCATIONS.get() - before
        };
        // Over the budget, the first frame sizes a scratch list.
        frame();
        assert_eq!((0..20).map(|_| frame()).sum::<u64>(), 0);
    }
}
