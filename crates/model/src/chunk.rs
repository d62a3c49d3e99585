//! Chunks: neighbouring children that are all under the same spatial, clip and effect nodes.
//!
//! Most layers are small rectangles of colour and small images, in groups that only move them.
//! Nothing about one of them needs deciding, so a few hundred are culled, batched and kept on the
//! GPU as one.
//!
//! A chunk lies in one [block](crate::siblings) of children. An edit *dissolves* the chunk that it
//! touches, and its children are *loose*. Then the loose children of that block form chunks again,
//! together with any neighbouring chunk that has room for them. All other chunks stay the same.

use std::ops::Range;

use plyfold_tree::LayerId;
use slab::Slab;

use crate::siblings::{BLOCK, Child, Entry, Siblings};
use crate::totals::{Totals, Traits};

/// Fewer layers are as quickly walked.
pub(crate) const SHORTEST: u32 = 16;
/// A chunk is written again when any of its layers changes, and drawn whole if any of it shows.
const LONGEST: u32 = BLOCK;

/// Neighbouring children of one layer, with all that is inside them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Chunk {
    /// Their places among the children, back to front. Each of these has a child.
    pub places: Range<u32>,
    /// Tells it from the other chunks of its parent. A chunk that replaces it mostly gets the same.
    pub number: u32,
    /// The first and the last of them.
    pub ends: [LayerId; 2],
    /// Their sum, in their parent's space.
    pub totals: Totals,
    /// The last commit that changed any of them, or which children they are. So two chunks of one
    /// parent with the same number and the same commit are the same, though their places may differ.
    pub changed_in: u64,
}

impl Chunk {
    /// Whether any of its children has children.
    #[inline]
    pub fn has_groups(&self) -> bool {
        self.totals.layers as usize > self.places.len()
    }

    /// One loose child, which may be the start of a chunk.
    #[inline]
    fn of_one(child: &Child, commit: u64) -> Self {
        Self {
            places: child.place..child.place + 1,
            number: Entry::LOOSE,
            ends: [child.id; 2],
            totals: child.totals,
            changed_in: commit,
        }
    }

    /// Whether `next` is its neighbour, and it has room for that.
    #[inline]
    fn goes_on_with(&self, next: &Self) -> bool {
        self.places.end == next.places.start && self.totals.layers + next.totals.layers <= LONGEST
    }
}

#[inline]
fn can_join(child: &Child) -> bool {
    !child.totals.has(Traits::NEEDS_WALK) && child.totals.layers <= LONGEST
}

/// The chunks among the children of one layer, by their numbers.
#[derive(Debug, Default)]
pub(crate) struct Chunks(Slab<Chunk>);

impl Chunks {
    #[inline]
    pub(crate) fn get(&self, number: u32) -> Option<&Chunk> {
        self.0.get(number as usize)
    }

    #[inline]
    pub(crate) fn at(&self, siblings: &Siblings, place: u32) -> Option<&Chunk> {
        if self.0.is_empty() {
            return None;
        }
        self.get(siblings.at(place)?.chunk)
    }

    /// Dissolves the chunk of the child at `place`, if it has one.
    pub(crate) fn dissolve(&mut self, siblings: &mut Siblings, place: u32) {
        if let Some(chunk) = self.0.try_remove(siblings.at_mut(place).chunk as usize) {
            for place in chunk.places {
                siblings.at_mut(place).chunk = Entry::LOOSE;
            }
        }
    }

    /// Makes all children loose. It is for a layer with few.
    pub(crate) fn dissolve_all(&mut self, siblings: &mut Siblings) {
        self.0.clear();
        for place in 0..siblings.len() as u32 {
            siblings.at_mut(place).chunk = Entry::LOOSE;
        }
    }

    /// Takes note that the children at `places` have changed. `in_slot` gives a child by its slot.
    pub(crate) fn outdate(
        &mut self,
        siblings: &mut Siblings,
        places: &[u32],
        commit: u64,
        in_slot: impl Fn(u32) -> Child,
    ) {
        for neighbours in places.chunk_by(|a, b| a / BLOCK == b / BLOCK) {
            let (entries, mut is_stale) = (siblings.block_around(neighbours[0]), false);
            for place in neighbours {
                let entry = &mut entries[(place % BLOCK) as usize];
                if let Some(chunk) = self.0.get_mut(entry.chunk as usize) {
                    chunk.changed_in = commit;
                } else if entry.chunk == Entry::UNFIT && !can_join(&in_slot(entry.slot)) {
                    continue;
                } else {
                    entry.chunk = Entry::LOOSE;
                }
                is_stale = true;
            }
            if is_stale {
                siblings.outdate(neighbours[0]);
            }
        }
    }

    /// Brings the chunks of each stale block up to date.
    pub(crate) fn update(
        &mut self,
        siblings: &mut Siblings,
        commit: u64,
        in_slot: impl Fn(u32) -> Child,
    ) {
        siblings.refresh_stale(|first, entries| {
            let mut block = StaleBlock {
                chunks: &mut self.0,
                first,
                entries,
                commit,
            };
            block.dissolve_outdated();
            block.find_chunks(&in_slot);
        });
    }
}

struct StaleBlock<'a> {
    chunks: &'a mut Slab<Chunk>,
    /// The place of its first child.
    first: u32,
    entries: &'a mut [Entry],
    commit: u64,
}

impl StaleBlock<'_> {
    /// It goes from the front, since the number that is freed last is used first.
    fn dissolve_outdated(&mut self) {
        let chunks = self.entries.chunk_by_mut(|a, b| a.chunk == b.chunk);
        for members in chunks.rev() {
            let number = members[0].chunk as usize;
            let chunk = self.chunks.get(number);
            if chunk.is_some_and(|chunk| chunk.changed_in == self.commit) {
                self.chunks.remove(number);
                members.iter_mut().for_each(|it| it.chunk = Entry::LOOSE);
            }
        }
    }

    fn find_chunks(&mut self, in_slot: impl Fn(u32) -> Child) {
        let (mut open, mut index) = (None::<Chunk>, 0);
        while index < self.entries.len() {
            let Some(next) = self.piece_at(index, &in_slot) else {
                index += 1;
                continue;
            };
            index += next.places.len();
            match &mut open {
                Some(chunk) if chunk.goes_on_with(&next) => self.extend(chunk, &next),
                _ => self.close(open.replace(next)),
            }
        }
        self.close(open);
    }

    /// The chunk that starts at an index, or else the child there, if that can join one.
    #[inline]
    fn piece_at(&mut self, index: usize, in_slot: impl Fn(u32) -> Child) -> Option<Chunk> {
        let entry = &mut self.entries[index];
        match entry.chunk {
            Entry::UNFIT => None,
            Entry::LOOSE => {
                let child = in_slot(entry.slot);
                if !can_join(&child) {
                    entry.chunk = Entry::UNFIT;
                    return None;
                }
                Some(Chunk::of_one(&child, self.commit))
            }
            number => {
                // An edit behind it may have shifted it.
                let (chunk, start) = (&mut self.chunks[number as usize], self.first + index as u32);
                chunk.places = start..start + chunk.places.len() as u32;
                Some(chunk.clone())
            }
        }
    }

    /// If either is an old chunk, that is gone then.
    #[inline]
    fn extend(&mut self, chunk: &mut Chunk, next: &Chunk) {
        for number in [next.number, chunk.number] {
            if number != Entry::LOOSE {
                self.chunks.remove(number as usize);
            }
        }
        chunk.number = Entry::LOOSE;
        chunk.places.end = next.places.end;
        chunk.ends[1] = next.ends[1];
        chunk.totals = chunk.totals.and(&next.totals);
        chunk.changed_in = self.commit;
    }

    /// Keeps the chunk, if it is new and long enough.
    fn close(&mut self, chunk: Option<Chunk>) {
        let is_wanted = |it: &Chunk| it.number == Entry::LOOSE && it.totals.layers >= SHORTEST;
        let Some(mut chunk) = chunk.filter(is_wanted) else {
            return;
        };
        if self.chunks.len() == self.chunks.capacity() {
            // Most layers have one chunk.
            self.chunks.reserve_exact(self.chunks.len() / 2 + 1);
        }
        chunk.number = self.chunks.vacant_key() as u32;
        for place in chunk.places.clone() {
            self.entries[(place - self.first) as usize].chunk = chunk.number;
        }
        self.chunks.insert(chunk);
    }
}
