//! Which pixels of a kept view are there, and where they lie.
//!
//! A kept view has one rectangle on a page, and holds a *window* of its layer of that size. As the
//! layer scrolls, the window slides and no pixel is moved: what comes into it on one side takes the
//! place of what leaves on the other. So the layer is tiled with *cells* that all stand for that
//! same rectangle, and the window lies over at most four of them.
//!
//! ```text
//!   the layer                 the page
//!   ┌───────┐
//!   │       │ cell 0          ┌───────┐
//!   ┏━━━━━━━┓                 │   B   │
//!   ┃   A   ┃                 ├───────┤
//!   ┠───────┨ the window      │   A   │
//!   ┃   B   ┃                 └───────┘
//!   ┗━━━━━━━┛
//!   │       │ cell 1
//!   └───────┘
//! ```

use plyfold_geometry::{PixelRect, PixelVector, Region, area, subtract};

use crate::cover::Cover;

/// A view that moves draws this share of what shows ahead of itself, so that most frames draw
/// nothing.
pub(crate) const AHEAD: i32 = 4;
/// With more rectangles, what is missing is rounded out, and what is opaque is forgotten.
const MOST_MISSING: usize = 2048;
const MOST_OPAQUE: usize = 128;

pub(crate) struct KeptPixels {
    /// One of the cells.
    home: PixelRect,
    window: PixelRect,
    /// The pixels of the window that were never drawn, or are out of date.
    missing: Region,
    /// Pixels that were opaque when they were drawn.
    opaque: Region,
}

impl KeptPixels {
    /// A window in which all is missing.
    pub(crate) fn new(window: PixelRect) -> Self {
        Self {
            home: window,
            window,
            missing: Region::of(window),
            opaque: Region::default(),
        }
    }

    pub(crate) fn window(&self) -> PixelRect {
        self.window
    }

    pub(super) fn bytes(&self) -> u64 {
        4 * area(&self.window)
    }

    pub(super) fn is_all_missing(&self) -> bool {
        self.missing.contains(&self.window)
    }

    /// How many pixels of `rect` it does not have.
    pub(crate) fn lacking(&self, rect: PixelRect) -> u64 {
        let inside = rect.intersection(&self.window).unwrap_or_default();
        area(&rect) - area(&inside) + self.missing.area_within(inside)
    }

    /// Marks pixels as out of date.
    pub(crate) fn spoil(&mut self, rect: PixelRect) {
        if let Some(inside) = rect.intersection(&self.window) {
            self.missing.add(inside);
        }
        if self.missing.rects().len() > MOST_MISSING {
            let mut cover = Cover::default();
            cover.extend(self.missing.rects().iter().copied());
            cover.take(true, &mut self.missing);
        }
    }

    /// Adds the missing pixels of `rect` to `to_draw`. They count as there from now on.
    pub(crate) fn take_missing(&mut self, rect: PixelRect, to_draw: &mut Region) {
        for part in self.missing.within(rect) {
            to_draw.add(part);
            self.opaque.subtract(part);
        }
        self.missing.subtract(rect);
    }

    /// Notes that `rect` is drawn, for a view that is new.
    pub(crate) fn fill(&mut self, rect: PixelRect) {
        self.missing.subtract(rect);
    }

    /// Notes that the pixels `drawn` came out opaque, but for those of `open`.
    pub(crate) fn note_opaque(
        &mut self,
        drawn: impl Iterator<Item = PixelRect>,
        open: impl Iterator<Item = PixelRect>,
    ) {
        drawn.for_each(|rect| self.opaque.add(rect));
        open.for_each(|rect| self.opaque.subtract(rect));
        if self.opaque.rects().len() > MOST_OPAQUE {
            self.opaque.clear();
        }
    }

    /// What is known to be opaque. That holds only of pixels that are not missing.
    pub(crate) fn opaque(&self) -> &Region {
        &self.opaque
    }

    /// Slides the window as little as it takes to hold each of `wanted`. Where that cannot be,
    /// later ones win.
    pub(crate) fn slide_over(&mut self, wanted: impl IntoIterator<Item = PixelRect>) {
        let old = self.window;
        self.window = wanted.into_iter().fold(old, moved_over);
        for left in subtract(old, self.window) {
            self.missing.subtract(left);
            self.opaque.subtract(left);
        }
        subtract(self.window, old).for_each(|entered| self.missing.add(entered));
    }

    /// The cells that a part of the window lies over.
    pub(crate) fn cells_under(&self, part: PixelRect) -> impl Iterator<Item = PixelRect> + use<> {
        let size = self.home.size().to_vector();
        let from_home = part.min - self.home.min;
        let whole_cells = PixelVector::new(
            from_home.x.div_euclid(size.x),
            from_home.y.div_euclid(size.y),
        );
        let first = self.home.translate(whole_cells.component_mul(size));
        let steps = [(0, 0), (size.x, 0), (0, size.y), (size.x, size.y)];
        let cells = steps.map(|step| first.translate(step.into()));
        cells.into_iter().filter(move |cell| cell.intersects(&part))
    }
}

/// `window`, moved as little as it takes to hold `rect`.
fn moved_over(window: PixelRect, rect: PixelRect) -> PixelRect {
    let forward = (rect.max - window.max).max(PixelVector::zero());
    let back = (rect.min - window.min).min(PixelVector::zero());
    window.translate(forward + back)
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use plyfold_geometry::rect;

    use super::*;

    fn pixels_of(rect: PixelRect) -> impl Iterator<Item = (i32, i32)> {
        rect.y_range()
            .flat_map(move |y| rect.x_range().map(move |x| (x, y)))
    }

    #[test]
    fn a_sliding_window_gives_each_pixel_as_it_last_changed() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut kept = KeptPixels::new(rect(3, -2, 12, 9));
        // What each texel of the page holds: a pixel of the layer, and its version.
        let (mut page, mut versions) = (HashMap::new(), HashMap::new());
        for step in 0..3000 {
            let near = kept.window().min;
            let corner = [near.x, near.y].map(|at| at + random.i32(-6..8));
            let part = rect(corner[0], corner[1], random.i32(1..=12), random.i32(1..=9));
            if random.u8(..4) == 0 {
                kept.spoil(part);
                versions.extend(pixels_of(part).map(|pixel| (pixel, step)));
                continue;
            }
            let (lacking, mut to_draw) = (kept.lacking(part), Region::default());
            kept.slide_over([part]);
            kept.take_missing(part, &mut to_draw);
            assert_eq!(to_draw.area(), lacking);
            let mut shown = 0;
            for cell in kept.cells_under(part) {
                let texel = |(x, y)| (x - cell.min.x, y - cell.min.y);
                let now = |pixel| (pixel, versions.get(&pixel).copied());
                let drawn = to_draw.within(cell).flat_map(pixels_of);
                page.extend(drawn.map(|pixel| (texel(pixel), now(pixel))));
                for pixel in pixels_of(cell.intersection_unchecked(&part)) {
                    assert_eq!(page[&texel(pixel)], now(pixel));
                    shown += 1;
                }
            }
            assert_eq!(shown, area(&part));
        }
    }
}
