//! Tests of the atlas crate, through its public interface.

mod allocators;
mod compressed;
mod dynamic;
mod heap;
mod packing;
mod simulation;
mod sprites;
mod traces;

use plyfold_atlas::{Rect, Size};

/// Asserts that the rectangles lie inside the page and that no two overlap.
#[track_caller]
fn assert_apart(page: Size, rects: &[Rect]) {
    for (index, rect) in rects.iter().enumerate() {
        assert!(
            Rect::from_size(page).contains_box(rect),
            "{rect:?} leaves {page:?}"
        );
        let other = rects[..index].iter().find(|other| other.intersects(rect));
        assert_eq!(other, None, "overlaps {rect:?}");
    }
}

/// Mostly small, sometimes up to `max`.
fn random_size(rng: &mut fastrand::Rng, max: Size) -> Size {
    let divisor = [1, 4, 8, 8, 16, 16, 32, 32][rng.usize(..8)];
    Size::new(
        rng.u32(1..=max.width.div_ceil(divisor)),
        rng.u32(1..=max.height.div_ceil(divisor)),
    )
}
