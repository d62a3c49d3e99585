//! Damage: the pixels of the output that differ from the last frame, as a few rectangles.
//!
//! `changes` finds them after each commit. Before a frame, `backdrops` adds all of each backdrop
//! filter that they touch: the output holds what was drawn *over* a backdrop, so the backdrop must
//! be drawn again to be read.

mod backdrops;
mod changes;
mod rects;

use plyfold_geometry::{PixelRect, Region, area};

use self::backdrops::{BackdropRead, find_backdrops};
use self::changes::{SearchMemory, find_changes};
use self::rects::FewRects;
use crate::cache::ViewCache;
use crate::scene::Scene;

/// Damage to this share of the output becomes all of it, which a clear can start and which cuts no
/// item.
const NEARLY_ALL: f64 = 7.0 / 8.0;

/// What changed since the last frame.
#[derive(Default)]
pub(crate) struct Damage {
    rects: FewRects,
    search: SearchMemory,
    backdrops: Vec<BackdropRead>,
}

impl Damage {
    /// Adds the changes that the last commit found.
    pub(crate) fn gather(&mut self, scene: Scene<'_>, output: PixelRect, cache: &mut ViewCache) {
        puffin::profile_function!();
        let Some(root) = scene.model.root() else {
            return;
        };
        if root.tree_changed_wholly() {
            self.add_everything(output, cache);
        } else if root.changed() {
            let changed = find_changes(scene, root, output, cache, &mut self.search);
            self.rects.add_all(changed);
        }
    }

    pub(crate) fn add_everything(&mut self, output: PixelRect, cache: &mut ViewCache) {
        cache.forget_backdrops();
        self.rects.add(output);
    }

    /// Moves the damage to `region`, for a frame to draw.
    pub(crate) fn take(
        &mut self,
        scene: Scene<'_>,
        output: PixelRect,
        cache: &mut ViewCache,
        region: &mut Region,
    ) {
        if self.rects.rects().is_empty() {
            return;
        }
        let pixels: u64 = self.rects.rects().iter().map(area).sum();
        if pixels as f64 >= NEARLY_ALL * area(&output) as f64 {
            self.rects.add(output);
        }
        find_backdrops(scene.model, output, &mut self.backdrops);
        // One backdrop that is added may touch another.
        while let Some(next) = self.next_touched_backdrop(cache) {
            let BackdropRead { pixels, .. } = self.backdrops.swap_remove(next);
            cache.disturb(pixels, None);
            self.rects.add(pixels);
        }
        self.backdrops.clear();
        for rect in self.rects.rects() {
            region.add(rect.intersection_unchecked(&output));
        }
        self.rects.clear();
    }

    /// A backdrop whose filtered result is kept need not be read again.
    fn next_touched_backdrop(&self, cache: &ViewCache) -> Option<usize> {
        self.backdrops.iter().position(|read| {
            let mut damage = self.rects.rects().iter();
            damage.any(|rect| rect.intersects(&read.pixels))
                && cache.backdrop_of(read.layer).is_none()
        })
    }
}
