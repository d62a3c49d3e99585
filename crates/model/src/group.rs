//! The children of a layer: their order, their sum, their index and their chunks.

use crate::chunk::{Chunks, SHORTEST};
use crate::index::{ChildIndex, SortMemory, WIDE};
use crate::siblings::{Child, Siblings};
use crate::totals::Totals;

#[derive(Debug, Default)]
pub(crate) struct Group {
    pub(crate) siblings: Siblings,
    /// In their parent's space.
    pub(crate) totals: Totals,
    pub(crate) index: Option<Box<ChildIndex>>,
    pub(crate) chunks: Chunks,
    /// The commit in which the layer got its first children.
    pub(crate) started_in: u64,
}

impl Group {
    /// As [`Siblings::remove`].
    pub(crate) fn remove(&mut self, place: u32) {
        self.chunks.dissolve(&mut self.siblings, place);
        if let Some(index) = &mut self.index {
            index.remove(self.siblings.at_mut(place));
        }
        self.siblings.remove(place);
    }

    /// As [`Siblings::insert`].
    pub(crate) fn insert(
        &mut self,
        behind: Option<u32>,
        slots: impl ExactSizeIterator<Item = u32>,
    ) {
        if let Some(place) = behind
            && let Some(chunk) = self.chunks.at(&self.siblings, place)
            && chunk.places.contains(&(place + 1))
        {
            self.chunks.dissolve(&mut self.siblings, place);
        }
        self.siblings.insert(behind, slots);
    }

    /// Follows the edits, once all children are measured. Those at the places `changed` have changed
    /// or come; a new group need not name any. `in_slot` gives the child in a slot of the table.
    pub(crate) fn update(
        &mut self,
        changed: &[u32],
        commit: u64,
        memory: &mut SortMemory,
        in_slot: impl Fn(u32) -> Child,
    ) {
        let (siblings, layers_before) = (&mut self.siblings, self.totals.layers);
        if siblings.len() < WIDE {
            self.index = None;
            let all = siblings.slots().map(|slot| in_slot(slot).totals);
            self.totals = all.fold(Totals::default(), |sum, next| sum.and(&next));
        } else {
            let index = self.index.get_or_insert_default();
            self.totals = index.update(siblings, changed, memory, &in_slot);
        }

        if self.totals.layers >= SHORTEST {
            self.chunks.outdate(siblings, changed, commit, &in_slot);
            self.chunks.update(siblings, commit, &in_slot);
        } else {
            siblings.refresh_stale(|_, _| {});
            if layers_before >= SHORTEST {
                self.chunks.dissolve_all(siblings);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use fastrand::Rng;
    use plyfold_geometry::{Bounds, Rect, rect};
    use plyfold_tree::{LayerId, Tree};

    use super::*;
    use crate::totals::Traits;

    /// A group of squares in a grid, and the work that it has done.
    struct Grid {
        group: Group,
        id: LayerId,
        /// The slots, back to front.
        order: Vec<u32>,
        /// By slot, as is `cells`.
        places: Vec<u32>,
        cells: Vec<u32>,
        memory: SortMemory,
        commit: u64,
        /// How often it has read a child, or given one a place.
        work: Cell<usize>,
    }

    fn square(cell: u32) -> Bounds {
        let [x, y] = [cell % 256, cell / 256].map(|it| f64::from(it) * 10.0);
        let square: Rect = rect(x, y, 8.0, 8.0);
        square.into()
    }

    impl Grid {
        fn new(count: u32) -> Self {
            let mut grid = Self {
                group: Group::default(),
                id: Tree::new().root(),
                order: (0..count).collect(),
                places: vec![0; count as usize],
                cells: (0..count).collect(),
                memory: SortMemory::default(),
                commit: 0,
                work: Cell::new(0),
            };
            grid.group.insert(None, 0..count);
            grid.commit(None);
            grid.work.set(0);
            grid
        }

        /// Removes one child, and adds one in a cell at an index.
        fn replace(&mut self, from: usize, to: usize, cell: u32) {
            let slot = self.order.remove(from);
            self.group.remove(self.places[slot as usize]);
            let behind = to.checked_sub(1).map(|index| self.order[index]);
            let behind = behind.map(|slot| self.places[slot as usize]);
            self.group.insert(behind, std::iter::once(slot));
            self.order.insert(to, slot);
            self.cells[slot as usize] = cell;
            self.commit(Some(slot));
        }

        fn commit(&mut self, changed: Option<u32>) {
            self.group.siblings.settle(|slot, place| {
                self.work.set(self.work.get() + 1);
                self.places[slot as usize] = place;
            });
            let in_slot = |slot: u32| {
                self.work.set(self.work.get() + 1);
                let bounds = square(self.cells[slot as usize]);
                Child {
                    id: self.id,
                    place: self.places[slot as usize],
                    totals: Totals::of_one(bounds, true, Traits::empty()),
                }
            };
            self.commit += 1;
            let changed = changed.map(|slot| self.places[slot as usize]);
            self.group
                .update(changed.as_slice(), self.commit, &mut self.memory, in_slot);
        }

        /// How many sums a search for one child looks at, on average.
        fn sums_in_a_search(&self) -> usize {
            let (index, sums) = (self.group.index.as_ref().unwrap(), Cell::new(0));
            for (&cell, slot) in self.cells.iter().zip(0..) {
                let may_hold = |sum: &Totals| {
                    sums.set(sums.get() + 1);
                    sum.bounds.touches(square(cell))
                };
                let mut times_found = 0;
                index.search(may_hold, |found| times_found += u32::from(found == slot));
                assert_eq!(times_found, 1);
            }
            sums.get() / self.cells.len()
        }
    }

    #[test]
    fn an_edit_anywhere_costs_a_few_blocks_however_many_there_are() {
        const EDITS: u32 = 3000;
        let spots: [fn(usize, &mut Rng) -> usize; 4] = [
            |_, _| 0,
            |count, _| count / 2,
            |count, _| count - 1,
            |count, random| random.usize(..count),
        ];
        for count in [1 << 10, 1 << 15] {
            for (from, to) in spots.iter().flat_map(|from| spots.map(|to| (from, to))) {
                let (mut grid, random) = (Grid::new(count), &mut Rng::with_seed(0));
                for edit in 0..EDITS {
                    let [from, to] = [from, &to].map(|spot| spot(count as usize, random));
                    grid.replace(from, to, count + edit);
                }
                assert!(grid.group.siblings.slots().eq(grid.order.iter().copied()));
                let (work, sums) = (grid.work.get() / EDITS as usize, grid.sums_in_a_search());
                println!("{count} children: {work} for an edit, {sums} for a search");
                assert!(work <= 5 * 256, "{work} for an edit among {count}");
                assert!(sums <= 5 * count.ilog2() as usize, "{sums} among {count}");
            }
        }
    }

    #[test]
    fn children_that_jump_far_do_not_slow_the_search() {
        let (mut grid, random) = (Grid::new(1 << 14), &mut Rng::with_seed(0));
        let before = grid.sums_in_a_search();
        for _ in 0..2000 {
            let slot = random.u32(..1 << 14);
            grid.cells[slot as usize] = random.u32(..1 << 15);
            grid.commit(Some(slot));
        }
        let after = grid.sums_in_a_search();
        assert!(after <= 2 * before, "{before}, then {after}");
    }
}
