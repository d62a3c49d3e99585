//! A list in which finding, adding and removing an item take logarithmic time.
//!
//! It is a treap: a binary tree in the order of the list, in which no entry has a higher priority
//! than its parent. Priorities are as good as random, which keeps it shallow. Each entry counts
//! those under it, and that gives indices.

use slab::Slab;

use crate::LayerId;

const BEHIND: usize = 0;
const IN_FRONT: usize = 1;
/// Stands for no entry.
const NONE: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(super) struct Sequence {
    entries: Slab<Entry>,
    root: u32,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    item: LayerId,
    parent: u32,
    /// The subtrees [`BEHIND`] it and [`IN_FRONT`] of it.
    sides: [u32; 2],
    /// Itself, and all in those.
    count: u32,
}

/// The finalizer of MurmurHash3.
fn priority(key: u32) -> u32 {
    let bits = (key ^ key >> 16).wrapping_mul(0x85eb_ca6b);
    let bits = (bits ^ bits >> 13).wrapping_mul(0xc2b2_ae35);
    bits ^ bits >> 16
}

impl Sequence {
    /// The key of each item is its index in `items`.
    pub(super) fn new(items: &[LayerId]) -> Self {
        let mut sequence = Self {
            entries: Slab::with_capacity(items.len()),
            root: NONE,
        };
        for (index, &item) in items.iter().enumerate() {
            sequence.insert(index, item);
        }
        sequence
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn get(&self, mut index: usize) -> Option<LayerId> {
        let mut key = self.root;
        loop {
            let entry = self.entries.get(key as usize)?;
            let behind = self.count(entry.sides[BEHIND]);
            if index == behind {
                return Some(entry.item);
            } else if index < behind {
                key = entry.sides[BEHIND];
            } else {
                index -= behind + 1;
                key = entry.sides[IN_FRONT];
            }
        }
    }

    pub(super) fn index_of(&self, mut key: u32) -> usize {
        let mut index = self.count(self.at(key).sides[BEHIND]);
        while key != self.root {
            let parent = self.at(key).parent;
            if self.side_of(key) == IN_FRONT {
                index += self.count(parent) - self.count(key);
            }
            key = parent;
        }
        index
    }

    pub(super) fn to_vec(&self) -> Vec<LayerId> {
        let mut items = Vec::with_capacity(self.len());
        self.list(self.root, &mut items);
        items
    }

    /// Gives the item's key, which never changes.
    pub(super) fn insert(&mut self, mut index: usize, item: LayerId) -> u32 {
        let (mut parent, mut side, mut next) = (NONE, BEHIND, self.root);
        while next != NONE {
            parent = next;
            self.at_mut(parent).count += 1;
            let behind = self.count(self.at(parent).sides[BEHIND]);
            side = if index <= behind { BEHIND } else { IN_FRONT };
            if side == IN_FRONT {
                index -= behind + 1;
            }
            next = self.at(parent).sides[side];
        }
        if self.len() == self.entries.capacity() {
            self.entries.reserve_exact(self.len() / 8 + 1);
        }
        let key = self.entries.insert(Entry {
            item,
            parent,
            sides: [NONE; 2],
            count: 1,
        }) as u32;
        self.link(parent, side, key);
        while key != self.root && priority(key) > priority(self.at(key).parent) {
            self.lift(key);
        }
        key
    }

    pub(super) fn remove(&mut self, key: u32) {
        let heir = loop {
            match self.at(key).sides {
                [NONE, only] | [only, NONE] => break only,
                [behind, in_front] if priority(behind) > priority(in_front) => self.lift(behind),
                [_, in_front] => self.lift(in_front),
            }
        };
        let mut above = self.at(key).parent;
        self.link(above, self.side_of(key), heir);
        self.entries.remove(key as usize);
        while let Some(entry) = self.entries.get_mut(above as usize) {
            entry.count -= 1;
            above = entry.parent;
        }
    }

    /// Rotates an entry into the place of its parent.
    fn lift(&mut self, key: u32) {
        let (entry, side) = (*self.at(key), self.side_of(key));
        let (parent, between) = (*self.at(entry.parent), entry.sides[1 - side]);
        self.link(parent.parent, self.side_of(entry.parent), key);
        self.link(entry.parent, side, between);
        self.link(key, 1 - side, entry.parent);
        self.at_mut(key).count = parent.count;
        self.at_mut(entry.parent).count -= entry.count - self.count(between) as u32;
    }

    fn link(&mut self, parent: u32, side: usize, child: u32) {
        match parent {
            NONE => self.root = child,
            _ => self.at_mut(parent).sides[side] = child,
        }
        if child != NONE {
            self.at_mut(child).parent = parent;
        }
    }

    fn list(&self, key: u32, items: &mut Vec<LayerId>) {
        if let Some(entry) = self.entries.get(key as usize) {
            self.list(entry.sides[BEHIND], items);
            items.push(entry.item);
            self.list(entry.sides[IN_FRONT], items);
        }
    }

    /// On which side of its parent an entry is.
    fn side_of(&self, key: u32) -> usize {
        match self.entries.get(self.at(key).parent as usize) {
            Some(parent) if parent.sides[IN_FRONT] == key => IN_FRONT,
            _ => BEHIND,
        }
    }

    fn count(&self, key: u32) -> usize {
        let entry = self.entries.get(key as usize);
        entry.map_or(0, |entry| entry.count as usize)
    }

    fn at(&self, key: u32) -> &Entry {
        &self.entries[key as usize]
    }

    fn at_mut(&mut self, key: u32) -> &mut Entry {
        &mut self.entries[key as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Tree;

    /// Checks the links, counts and priorities under `key`, and gives the height.
    fn checked_height(sequence: &Sequence, key: u32, parent: u32) -> usize {
        let Some(entry) = sequence.entries.get(key as usize) else {
            return 0;
        };
        assert_eq!(entry.parent, parent);
        assert!(parent == NONE || priority(key) < priority(parent));
        let [behind, in_front] = entry.sides.map(|side| sequence.count(side));
        assert_eq!(entry.count as usize, behind + 1 + in_front);
        let [behind, in_front] = entry.sides.map(|side| checked_height(sequence, side, key));
        1 + behind.max(in_front)
    }

    #[test]
    fn it_stays_shallow_wherever_it_is_edited() {
        const LEN: usize = 1 << 12;
        let (item, mut random) = (Tree::new().root(), fastrand::Rng::with_seed(0));
        for spot in [Some(0), Some(LEN / 2), Some(LEN - 1), None] {
            let mut sequence = Sequence::new(&[item; LEN]);
            for step in 0..3 * LEN {
                sequence.remove((step % LEN) as u32);
                let index = spot.unwrap_or_else(|| random.usize(..LEN));
                let key = sequence.insert(index, item);
                assert_eq!(sequence.index_of(key), index);
            }
            let height = checked_height(&sequence, sequence.root, NONE);
            assert!(height <= 3 * LEN.ilog2() as usize, "{height}");
        }
    }
}
