//! The index of a layer with many children.
//!
//! The children are sorted along a Z-order curve of their centres, which keeps neighbours on the
//! screen close in the list. Each eight of them are summed, then each eight of those sums, and so
//! on up to one. A search enters only the sums that touch its area, and a changed child has only
//! the sums above it added up again.

use std::ops::Range;

use plyfold_geometry::Bounds;

use crate::totals::Totals;

/// Fewer children are searched one by one.
pub(crate) const WIDE: usize = 48;
const BRANCHING: usize = 8;
/// The children are sorted again once each has changed this often on average, as they may have
/// moved far by then.
const CHANGES_TO_SORT: usize = 32;

#[derive(Debug, Default)]
pub(crate) struct ChildIndex {
    order: Vec<Sorted>,
    /// Where each child is in `order`.
    rank: Vec<u32>,
    /// The sums of children first, and the sum of all last.
    levels: Vec<Vec<Totals>>,
    changes_since_sort: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Sorted {
    z_order: u32,
    place: u32,
}

impl ChildIndex {
    /// Starts over with `count` children.
    pub(crate) fn rebuild(&mut self, count: usize, child: impl Fn(u32) -> Totals) {
        let center = |place: u32| child(place).bounds.center();
        let places = 0..count as u32;
        let all = Bounds::around(places.clone().map(center).filter(|at| at.is_finite()));
        let scale = f64::from(u16::MAX) / all.size().max_element().max(f64::MIN_POSITIVE);
        self.order.clear();
        self.order.extend(places.map(|place| {
            let cell = ((center(place) - all.min) * scale).as_u16vec2();
            let z_order = spread(cell.x) | spread(cell.y) << 1;
            Sorted { z_order, place }
        }));
        self.order.sort_unstable();
        self.rank.resize(count, 0);
        for (sorted, rank) in self.order.iter().zip(0..) {
            self.rank[sorted.place as usize] = rank;
        }
        self.changes_since_sort = 0;

        let (mut width, mut levels) = (count, 0);
        while width > 1 {
            width = width.div_ceil(BRANCHING);
            if levels == self.levels.len() {
                self.levels.push(Vec::new());
            }
            self.levels[levels].resize(width, Totals::default());
            levels += 1;
        }
        self.levels.truncate(levels);
        self.sum_all(&child);
    }

    /// Takes note of the children at the places `changed`.
    pub(crate) fn update(&mut self, changed: &[u32], child: impl Fn(u32) -> Totals) {
        let count = self.order.len();
        self.changes_since_sort += changed.len();
        if self.changes_since_sort > CHANGES_TO_SORT * count {
            return self.rebuild(count, child);
        }
        if changed.len() * BRANCHING * 2 > count {
            return self.sum_all(&child);
        }
        for &place in changed {
            let mut node = self.rank[place as usize] as usize;
            for level in 0..self.levels.len() {
                node /= BRANCHING;
                self.sum(level, node, &child);
            }
        }
    }

    pub(crate) fn total(&self) -> Totals {
        let top = self.levels.last().and_then(|top| top.first());
        top.copied().unwrap_or_default()
    }

    /// Calls `found` with the place of each child whose sums all pass `may_hold`.
    pub(crate) fn search(&self, may_hold: impl Fn(&Totals) -> bool, mut found: impl FnMut(u32)) {
        self.search_below(self.levels.len() - 1, 0, &may_hold, &mut found);
    }

    fn search_below(
        &self,
        level: usize,
        node: usize,
        may_hold: &impl Fn(&Totals) -> bool,
        found: &mut impl FnMut(u32),
    ) {
        if !may_hold(&self.levels[level][node]) {
            return;
        }
        for branch in self.branches(level, node) {
            match level.checked_sub(1) {
                Some(below) => self.search_below(below, branch, may_hold, found),
                None => found(self.order[branch].place),
            }
        }
    }

    fn sum_all(&mut self, child: &impl Fn(u32) -> Totals) {
        for level in 0..self.levels.len() {
            for node in 0..self.levels[level].len() {
                self.sum(level, node, child);
            }
        }
    }

    fn sum(&mut self, level: usize, node: usize, child: &impl Fn(u32) -> Totals) {
        let mut sum = Totals::default();
        for branch in self.branches(level, node) {
            sum = match level.checked_sub(1) {
                Some(below) => sum.and(&self.levels[below][branch]),
                None => sum.and(&child(self.order[branch].place)),
            };
        }
        self.levels[level][node] = sum;
    }

    /// What a node sums: nodes of the level below, or at the lowest level places in `order`.
    fn branches(&self, level: usize, node: usize) -> Range<usize> {
        let below = level.checked_sub(1);
        let width = below.map_or(self.order.len(), |below| self.levels[below].len());
        node * BRANCHING..((node + 1) * BRANCHING).min(width)
    }
}

/// Puts a zero between the bits.
fn spread(value: u16) -> u32 {
    let steps = [
        (8, 0x00ff_00ff),
        (4, 0x0f0f_0f0f),
        (2, 0x3333_3333),
        (1, 0x5555_5555),
    ];
    steps
        .into_iter()
        .fold(u32::from(value), |bits, (shift, mask)| {
            (bits | bits << shift) & mask
        })
}
