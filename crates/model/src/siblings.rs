//! The children of a layer, in order, and their places.
//!
//! If places were counted off, a new child would change those of all in front of it. So the
//! children lie in *blocks* of at most 256, and a place is a block's [label](crate::labels) and an
//! index in that block:
//!
//! ```text
//! block 0            block 64             block 96
//! 0, 1, 2 … 255      16384, 16385         24576 … 24700
//! ```
//!
//! Places grow from the back to the front, with gaps between blocks. An edit changes only those of
//! its own block, unless that must be split or joined to its neighbour.
//!
//! The edits of one commit are made together. Children are [removed](Siblings::remove), then others
//! are [inserted](Siblings::insert), and all places stay as they were until the list is
//! [settled](Siblings::settle).

use std::ops::Range;

use plyfold_tree::LayerId;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::labels::Labels;
use crate::totals::Totals;

/// The most children in a block.
pub(crate) const BLOCK: u32 = 256;
/// Two neighbouring blocks are joined if they have no more children than this. It is far from a full
/// block, so that no two edits join and split them by turns.
const FEW: usize = BLOCK as usize / 2;
/// The slot of a child that was removed.
const HOLE: u32 = u32::MAX;

/// A child, as its parent sees it.
pub(crate) struct Child {
    pub(crate) id: LayerId,
    pub(crate) place: u32,
    pub(crate) totals: Totals,
}

/// What a parent keeps of a child.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    /// Of its record, in the table.
    pub(crate) slot: u32,
    /// The number of its chunk, or [`LOOSE`](Self::LOOSE), or [`UNFIT`](Self::UNFIT).
    pub(crate) chunk: u32,
    /// The node of the index that holds it, or [`UNINDEXED`](Self::UNINDEXED).
    pub(crate) leaf: u32,
}

impl Entry {
    /// It is in no chunk, but might join one.
    pub(crate) const LOOSE: u32 = u32::MAX;
    /// It fits no chunk, and need not be read for one until it changes.
    pub(crate) const UNFIT: u32 = u32::MAX - 1;
    pub(crate) const UNINDEXED: u32 = u32::MAX;

    fn new(slot: u32) -> Self {
        Self {
            slot,
            chunk: Self::LOOSE,
            leaf: Self::UNINDEXED,
        }
    }

    fn shares_chunk_with(&self, other: &Self) -> bool {
        self.chunk == other.chunk && self.chunk < Self::UNFIT
    }
}

#[derive(Debug, Default)]
pub(crate) struct Siblings {
    /// The block with the label 0. Most layers have no other.
    first: Block,
    later: Option<Box<LaterBlocks>>,
    len: usize,
    /// The labels of all stale blocks. Some may be listed twice, or be out of use by now.
    stale: SmallVec<[u32; 4]>,
}

#[derive(Debug, Default)]
struct LaterBlocks {
    labels: Labels,
    by_label: FxHashMap<u32, Block>,
}

#[derive(Debug, Default)]
struct Block {
    entries: Vec<Entry>,
    /// Whether it has changed since its chunks were found.
    is_stale: bool,
}

/// Reading.
impl Siblings {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(crate) fn at(&self, place: u32) -> Option<&Entry> {
        self.entries(place / BLOCK).get((place % BLOCK) as usize)
    }

    /// Those at some places of one block.
    #[inline]
    pub(crate) fn within(&self, places: Range<u32>) -> &[Entry] {
        let first = (places.start % BLOCK) as usize;
        &self.entries(places.start / BLOCK)[first..first + places.len()]
    }

    /// Back to front.
    #[inline]
    pub(crate) fn all(&self) -> impl DoubleEndedIterator<Item = &Entry> {
        let later = self.later_labels().flat_map(|label| self.entries(label));
        self.first.entries.iter().chain(later)
    }

    /// Back to front.
    #[inline]
    pub(crate) fn slots(&self) -> impl DoubleEndedIterator<Item = u32> {
        self.all().map(|entry| entry.slot)
    }

    /// Back to front.
    #[inline]
    pub(crate) fn places(&self) -> impl Iterator<Item = u32> {
        let labels = std::iter::once(0).chain(self.later_labels());
        labels.flat_map(|label| label * BLOCK..label * BLOCK + self.entries(label).len() as u32)
    }

    /// The last place before `place` that has a child.
    #[inline]
    pub(crate) fn place_behind(&self, place: u32) -> Option<u32> {
        let Some(later) = &self.later else {
            return place.min(self.len as u32).checked_sub(1);
        };
        let last_before = |label: u32, end: u32| {
            let index = end.min(self.entries(label).len() as u32).checked_sub(1)?;
            Some(label * BLOCK + index)
        };
        last_before(place / BLOCK, place % BLOCK)
            .or_else(|| last_before(later.labels.before(place / BLOCK)?, BLOCK))
    }

    /// The place of the child that follows the one at `place`.
    pub(crate) fn place_in_front(&self, place: u32) -> Option<u32> {
        if self.at(place + 1).is_some() {
            return Some(place + 1);
        }
        Some(self.later.as_ref()?.labels.after(place / BLOCK)? * BLOCK)
    }

    #[inline]
    fn later_labels(&self) -> impl DoubleEndedIterator<Item = u32> {
        self.later.iter().flat_map(|it| it.labels.after_first())
    }

    #[inline]
    fn entries(&self, label: u32) -> &[Entry] {
        let block = match label {
            0 => Some(&self.first),
            _ => self.later.as_ref().and_then(|it| it.by_label.get(&label)),
        };
        block.map_or(&[], |block| &block.entries)
    }
}

/// Taking note of changes.
impl Siblings {
    #[inline]
    pub(crate) fn at_mut(&mut self, place: u32) -> &mut Entry {
        &mut self.known_block(place / BLOCK).entries[(place % BLOCK) as usize]
    }

    /// The children of the block that a place is in.
    #[inline]
    pub(crate) fn block_around(&mut self, place: u32) -> &mut [Entry] {
        &mut self.known_block(place / BLOCK).entries
    }

    /// Makes the block of a place stale.
    #[inline]
    pub(crate) fn outdate(&mut self, place: u32) {
        let label = place / BLOCK;
        if !std::mem::replace(&mut self.known_block(label).is_stale, true) {
            self.stale.push(label);
        }
    }

    /// Calls `refresh` with the first place and the children of each stale block.
    #[inline]
    pub(crate) fn refresh_stale(&mut self, mut refresh: impl FnMut(u32, &mut [Entry])) {
        while let Some(label) = self.stale.pop() {
            if let Some(block) = self.block_mut(label)
                && std::mem::take(&mut block.is_stale)
            {
                refresh(label * BLOCK, &mut block.entries);
            }
        }
    }

    #[inline]
    fn block_mut(&mut self, label: u32) -> Option<&mut Block> {
        match label {
            0 => Some(&mut self.first),
            _ => self.later.as_mut()?.by_label.get_mut(&label),
        }
    }

    #[inline]
    fn known_block(&mut self, label: u32) -> &mut Block {
        self.block_mut(label).expect("a child's place has a block")
    }
}

/// Editing.
impl Siblings {
    pub(crate) fn remove(&mut self, place: u32) {
        self.at_mut(place).slot = HOLE;
        self.outdate(place);
        self.len -= 1;
    }

    /// Puts children in front of the one at the place `behind`, or else at the very back. That
    /// shifts those in front of them, so several calls must go from the front to the back.
    pub(crate) fn insert(
        &mut self,
        behind: Option<u32>,
        slots: impl ExactSizeIterator<Item = u32>,
    ) {
        let place = behind.unwrap_or(0);
        let index = (place % BLOCK) as usize + usize::from(behind.is_some());
        self.len += slots.len();
        self.outdate(place);
        let entries = &mut self.known_block(place / BLOCK).entries;
        if entries.is_empty() {
            entries.reserve_exact(slots.len());
        }
        entries.splice(index..index, slots.map(Entry::new));
    }

    /// Ends the edits. Calls `set_place` with the slot and the place of each child that may have a
    /// new one.
    pub(crate) fn settle(&mut self, mut set_place: impl FnMut(u32, u32)) {
        self.for_each_stale(Self::close_holes);
        self.for_each_stale(Self::split_if_long);
        self.for_each_stale(Self::join_if_short);
        self.stale.sort_unstable();
        self.stale.dedup();
        for &label in &self.stale {
            for (entry, place) in self.entries(label).iter().zip(label * BLOCK..) {
                set_place(entry.slot, place);
            }
        }
    }

    /// That includes the blocks that `work` makes stale.
    fn for_each_stale(&mut self, work: impl Fn(&mut Self, u32)) {
        let mut next = 0;
        while let Some(&label) = self.stale.get(next) {
            if self.block_mut(label).is_some() {
                work(self, label);
            }
            next += 1;
        }
    }

    fn close_holes(&mut self, label: u32) {
        let entries = &mut self.known_block(label).entries;
        entries.retain(|entry| entry.slot != HOLE);
    }

    fn split_if_long(&mut self, mut label: u32) {
        if self.entries(label).len() <= BLOCK as usize {
            return;
        }
        let entries = std::mem::take(&mut self.known_block(label).entries);
        let mut rest = &entries[..];
        loop {
            let (block, later) = rest.split_at(length_of_next_block(rest));
            self.put(label, block.to_vec());
            if later.is_empty() {
                return;
            }
            (label, rest) = (self.add_label_after(label), later);
        }
    }

    fn add_label_after(&mut self, neighbour: u32) -> u32 {
        let later = self.later.get_or_insert_default();
        let (label, moved) = later.labels.add_after(neighbour);
        // All leave before any arrives, as one may get the old label of another.
        let blocks = moved.iter().map(|it| later.by_label.remove(&it.from));
        let blocks: Vec<Block> = blocks.flatten().collect();
        for (moved, block) in moved.iter().zip(blocks) {
            self.put(moved.to, block.entries);
        }
        label
    }

    fn join_if_short(&mut self, label: u32) {
        let Some(later) = &self.later else {
            return;
        };
        let pairs = [
            later.labels.before(label).map(|behind| [behind, label]),
            later.labels.after(label).map(|in_front| [label, in_front]),
        ];
        let is_short = |pair: &[u32; 2]| {
            let [behind, in_front] = pair.map(|label| self.entries(label).len());
            behind == 0 || in_front == 0 || behind + in_front <= FEW
        };
        let Some([behind, in_front]) = pairs.into_iter().flatten().find(is_short) else {
            return;
        };
        let mut entries = std::mem::take(&mut self.known_block(behind).entries);
        entries.append(&mut self.known_block(in_front).entries);
        // What a full block sheds goes to its neighbour in front, and leaves the gap between them.
        let (kept, freed) = match behind {
            0 => (behind, in_front),
            _ => (in_front, behind),
        };
        self.put(kept, entries);
        if let Some(later) = &mut self.later {
            later.labels.remove(freed);
            later.by_label.remove(&freed);
        }
    }

    fn put(&mut self, label: u32, entries: Vec<Entry>) {
        let block = Block {
            entries,
            is_stale: true,
        };
        match label {
            0 => self.first = block,
            _ => {
                _ = self
                    .later
                    .get_or_insert_default()
                    .by_label
                    .insert(label, block)
            }
        }
        self.stale.push(label);
    }
}

/// As many of `entries` as fit a block without parting a chunk.
fn length_of_next_block(entries: &[Entry]) -> usize {
    let parts_chunk = |length: usize| {
        let next = entries.get(length);
        next.is_some_and(|next| next.shares_chunk_with(&entries[length - 1]))
    };
    let mut lengths = (1..=entries.len().min(BLOCK as usize)).rev();
    let length = lengths.find(|&length| !parts_chunk(length));
    length.expect("no chunk is longer than a block")
}
