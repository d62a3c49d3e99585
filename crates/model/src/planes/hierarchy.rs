//! A binary tree of boxes, in which adding or removing one takes logarithmic time.
//!
//! A new leaf goes down the side whose box grows least. A branch that gets lopsided is built anew,
//! as in a scapegoat tree: its leaves are halved along the axis on which they spread most.

use plyfold_geometry::glam::DVec4;
use slab::Slab;

use super::volume::Volume;

/// Names a branch. That of a leaf lasts as long as the leaf does.
pub(super) type Key = u32;

#[derive(Debug, Default)]
pub(super) struct Hierarchy {
    branches: Slab<Branch>,
    root: Option<Key>,
    /// Kept between changes, so that planes can move without allocating.
    spare: Vec<Loose>,
}

#[derive(Debug)]
pub(super) struct Branch {
    pub(super) volume: Volume,
    pub(super) holds: Holds,
    leaves: u32,
    parent: Option<Key>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Holds {
    /// The layer in this slot of the table.
    Layer(u32),
    Halves([Key; 2]),
}

/// A leaf while a branch is built.
#[derive(Debug)]
struct Loose {
    leaf: Key,
    center: DVec4,
}

impl Hierarchy {
    #[inline]
    pub(super) fn root(&self) -> Option<&Branch> {
        Some(self.branch(self.root?))
    }

    #[inline]
    pub(super) fn branch(&self, key: Key) -> &Branch {
        &self.branches[key as usize]
    }

    /// Passes the slot of each leaf that `is_near` to `stops`, until that says yes. Tells whether
    /// it did.
    pub(super) fn any(
        &self,
        is_near: &impl Fn(Volume) -> bool,
        stops: &mut impl FnMut(u32) -> bool,
    ) -> bool {
        self.root
            .is_some_and(|root| self.any_below(root, is_near, stops))
    }

    /// Adds a leaf that no search finds before the next [`rebuild`](Self::rebuild).
    pub(super) fn add_loose(&mut self, slot: u32, volume: Volume) -> Key {
        self.branches.insert(Branch {
            volume,
            holds: Holds::Layer(slot),
            leaves: 1,
            parent: None,
        }) as Key
    }

    pub(super) fn insert(&mut self, slot: u32, volume: Volume) -> Key {
        let leaf = self.add_loose(slot, volume);
        let Some(mut sibling) = self.root else {
            self.root = Some(leaf);
            return leaf;
        };
        while let Holds::Halves([a, b]) = self.branch(sibling).holds {
            let growth = |half| {
                let before = self.branch(half).volume;
                before.union(volume).girth() - before.girth()
            };
            sibling = if growth(a) <= growth(b) { a } else { b };
        }
        let parent = self.branch(sibling).parent;
        let pair = self.join([sibling, leaf]);
        self.replace(parent, sibling, pair);
        self.repair_from(parent);
        leaf
    }

    pub(super) fn remove(&mut self, leaf: Key) {
        let Some(pair) = self.branches.remove(leaf as usize).parent else {
            self.root = None;
            return;
        };
        let Branch { holds, parent, .. } = self.branches.remove(pair as usize);
        if let Holds::Halves([a, b]) = holds {
            self.replace(parent, pair, if a == leaf { b } else { a });
        }
        self.repair_from(parent);
    }

    /// Changes a leaf where it is. The boxes above it are wrong until the next
    /// [`refit`](Self::refit).
    #[inline]
    pub(super) fn set(&mut self, leaf: Key, volume: Volume) {
        self.branch_mut(leaf).volume = volume;
    }

    /// Sums all boxes again.
    pub(super) fn refit(&mut self) {
        if let Some(root) = self.root {
            self.refit_below(root);
        }
    }

    /// Sorts all leaves again.
    pub(super) fn rebuild(&mut self) {
        self.branches.retain(|_, branch| branch.leaves == 1);
        let mut leaves = std::mem::take(&mut self.spare);
        let keys = self.branches.iter().map(|(key, _)| key as Key);
        leaves.extend(keys.map(|leaf| self.loose(leaf)));
        self.root = None;
        if !leaves.is_empty() {
            let root = self.build(&mut leaves);
            self.replace(None, root, root);
        }
        leaves.clear();
        self.spare = leaves;
    }

    #[inline]
    fn branch_mut(&mut self, key: Key) -> &mut Branch {
        &mut self.branches[key as usize]
    }

    fn any_below(
        &self,
        key: Key,
        is_near: &impl Fn(Volume) -> bool,
        stops: &mut impl FnMut(u32) -> bool,
    ) -> bool {
        let branch = self.branch(key);
        is_near(branch.volume)
            && match branch.holds {
                Holds::Layer(slot) => stops(slot),
                Holds::Halves([a, b]) => {
                    self.any_below(a, is_near, stops) || self.any_below(b, is_near, stops)
                }
            }
    }

    fn loose(&self, leaf: Key) -> Loose {
        let center = self.branch(leaf).volume.center();
        Loose { leaf, center }
    }

    fn join(&mut self, halves: [Key; 2]) -> Key {
        let [a, b] = halves.map(|half| self.branch(half));
        let pair = self.branches.insert(Branch {
            volume: a.volume.union(b.volume),
            holds: Holds::Halves(halves),
            leaves: a.leaves + b.leaves,
            parent: None,
        }) as Key;
        for half in halves {
            self.branch_mut(half).parent = Some(pair);
        }
        pair
    }

    /// Hangs `new` where `old` was under `parent`.
    fn replace(&mut self, parent: Option<Key>, old: Key, new: Key) {
        self.branch_mut(new).parent = parent;
        let Some(parent) = parent else {
            self.root = Some(new);
            return;
        };
        if let Holds::Halves(halves) = &mut self.branch_mut(parent).holds {
            halves[usize::from(halves[1] == old)] = new;
        }
    }

    /// Sums a branch and those above it again, and builds the highest lopsided one anew.
    fn repair_from(&mut self, mut next: Option<Key>) {
        let mut lopsided = None;
        while let Some(key) = next
            && let Holds::Halves(halves) = self.branch(key).holds
        {
            let [a, b] = halves.map(|half| self.branch(half));
            if a.leaves.max(b.leaves) / 3 > a.leaves.min(b.leaves) {
                lopsided = Some(key);
            }
            let sum = (a.volume.union(b.volume), a.leaves + b.leaves);
            let branch = self.branch_mut(key);
            (branch.volume, branch.leaves) = sum;
            next = branch.parent;
        }
        if let Some(old) = lopsided {
            let (parent, mut leaves) = (self.branch(old).parent, std::mem::take(&mut self.spare));
            self.take_apart(old, &mut leaves);
            let new = self.build(&mut leaves);
            self.replace(parent, old, new);
            leaves.clear();
            self.spare = leaves;
        }
    }

    fn take_apart(&mut self, key: Key, leaves: &mut Vec<Loose>) {
        let Holds::Halves(halves) = self.branch(key).holds else {
            return leaves.push(self.loose(key));
        };
        self.branches.remove(key as usize);
        for half in halves {
            self.take_apart(half, leaves);
        }
    }

    /// There must be at least one leaf.
    fn build(&mut self, leaves: &mut [Loose]) -> Key {
        if let [only] = leaves {
            return only.leaf;
        }
        let centers = leaves.iter().map(|it| it.center);
        let (min, max) = centers.fold((DVec4::MAX, DVec4::MIN), |(min, max), center| {
            (min.min(center), max.max(center))
        });
        let (axis, middle) = ((max - min).max_position(), leaves.len() / 2);
        leaves.select_nth_unstable_by(middle, |a, b| a.center[axis].total_cmp(&b.center[axis]));
        let (low, high) = leaves.split_at_mut(middle);
        let halves = [self.build(low), self.build(high)];
        self.join(halves)
    }

    fn refit_below(&mut self, key: Key) -> Volume {
        if let Holds::Halves([a, b]) = self.branch(key).holds {
            self.branch_mut(key).volume = self.refit_below(a).union(self.refit_below(b));
        }
        self.branch(key).volume
    }
}
