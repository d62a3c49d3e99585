//! Chunks: neighbouring children that are all under the same spatial, clip and effect nodes.
//!
//! Most layers are small rectangles of colour and small images, in groups that only move them.
//! Nothing about one of them needs deciding, so a few hundred are culled, batched and kept on the
//! GPU as one.
//!
//! No chunk crosses a multiple of [`LONGEST`] places. So a change of one child has only its own
//! *block* of places looked at again, and there only the children that a chunk could take.

use std::ops::Range;

use plyfold_tree::LayerId;
use smallvec::SmallVec;

use crate::totals::{Totals, Traits};

/// Fewer layers are as quickly walked.
const SHORTEST: u32 = 16;
/// A chunk is written again when any of its layers changes, and drawn whole if any of it shows.
const LONGEST: u32 = 256;

/// Neighbouring children of one layer, with all that is inside them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Chunk {
    /// Their places among the children, back to front.
    pub places: Range<u32>,
    /// Its block's first place plus its index in the block. A chunk that replaces it gets the same.
    pub number: u32,
    /// The first and the last of them.
    pub ends: [LayerId; 2],
    /// Their sum, in their parent's space.
    pub totals: Totals,
    /// The last commit that changed any of them, or which children they are. So two chunks of one
    /// parent with the same number and the same commit are the same.
    pub changed_in: u64,
}

impl Chunk {
    /// Whether any of its children has children.
    #[inline]
    pub fn has_groups(&self) -> bool {
        self.totals.layers as usize > self.places.len()
    }

    /// Whether the child at `place` is its neighbour, and it has room for that.
    #[inline]
    fn goes_on_with(&self, place: u32, child: &Child) -> bool {
        self.places.end == place && self.totals.layers + child.totals.layers <= LONGEST
    }

    /// A child that came in between the ends counts as changed, and one that left makes the chunk
    /// shorter. So only the ends and the length need comparing.
    #[inline]
    fn has_children_of(&self, other: &Self) -> bool {
        self.ends == other.ends && self.places.len() == other.places.len()
    }
}

/// A child, as its parent sees it.
pub(crate) struct Child {
    pub(crate) id: LayerId,
    pub(crate) totals: Totals,
    pub(crate) changed_in: u64,
}

impl Child {
    #[inline]
    fn can_join(&self) -> bool {
        !self.totals.has(Traits::NEEDS_WALK) && self.totals.layers <= LONGEST
    }
}

/// The chunks among the children of one layer.
#[derive(Debug, Default)]
pub(crate) struct Chunks {
    /// Most layers have one, which a frame then finds without another wait for memory.
    blocks: SmallVec<[Block; 1]>,
}

#[derive(Debug, Default)]
struct Block {
    chunks: SmallVec<[Chunk; 1]>,
    /// The children that are known to fit no chunk. They need not be read until they change.
    unfit: PlaceSet,
    is_current: bool,
}

/// Some of the places of one block.
#[derive(Debug, Default)]
struct PlaceSet([u64; (LONGEST / u64::BITS) as usize]);

impl Chunks {
    #[inline]
    pub(crate) fn at(&self, place: u32) -> Option<&Chunk> {
        let block = self.blocks.get((place / LONGEST) as usize)?;
        let mut chunks = block.chunks.iter();
        chunks.find(|chunk| chunk.places.contains(&place))
    }

    pub(crate) fn outdate_all(&mut self) {
        for block in &mut self.blocks {
            block.unfit = PlaceSet::default();
            block.is_current = false;
        }
    }

    /// Takes note that the child at `place` has changed.
    pub(crate) fn outdate(&mut self, place: u32, child: impl Fn(u32) -> Child) {
        let Some(block) = self.blocks.get_mut((place / LONGEST) as usize) else {
            return;
        };
        let is_still_unfit = block.unfit.contains(place) && !child(place).can_join();
        if !is_still_unfit {
            block.unfit.remove(place);
            block.is_current = false;
        }
    }

    /// Finds the chunks of each outdated block. There are `count` children, with the sum `all`.
    pub(crate) fn update(
        &mut self,
        count: u32,
        all: &Totals,
        commit: u64,
        child: impl Fn(u32) -> Child,
    ) {
        if all.layers < SHORTEST {
            return self.blocks.clear();
        }
        let blocks = count.div_ceil(LONGEST) as usize;
        if self.blocks.is_empty() {
            self.blocks.reserve_exact(blocks);
        }
        self.blocks.resize_with(blocks, Block::default);
        for (block, number) in self.blocks.iter_mut().zip(0..) {
            if !block.is_current {
                let first = number * LONGEST;
                block.find_chunks(first..count.min(first + LONGEST), commit, &child);
            }
        }
    }
}

impl PlaceSet {
    #[inline]
    fn word_and_bit(place: u32) -> (usize, u64) {
        let word = place % LONGEST / u64::BITS;
        (word as usize, 1 << (place % u64::BITS))
    }

    #[inline]
    fn contains(&self, place: u32) -> bool {
        let (word, bit) = Self::word_and_bit(place);
        self.0[word] & bit != 0
    }

    #[inline]
    fn insert(&mut self, place: u32) {
        let (word, bit) = Self::word_and_bit(place);
        self.0[word] |= bit;
    }

    #[inline]
    fn remove(&mut self, place: u32) {
        let (word, bit) = Self::word_and_bit(place);
        self.0[word] &= !bit;
    }
}

impl Block {
    fn find_chunks(&mut self, places: Range<u32>, commit: u64, child: impl Fn(u32) -> Child) {
        let (first, mut count) = (places.start, 0);
        let children = places.filter_map(|place| {
            if self.unfit.contains(place) {
                return None;
            }
            let child = child(place);
            if !child.can_join() {
                self.unfit.insert(place);
                return None;
            }
            Some((place, child))
        });
        for_each_chunk(children, |mut chunk| {
            chunk.number = first + count as u32;
            chunk.changed_in = match self.chunks.get(count) {
                Some(old) if old.has_children_of(&chunk) => old.changed_in.max(chunk.changed_in),
                _ => commit,
            };
            match self.chunks.get_mut(count) {
                Some(old) => *old = chunk,
                None => self.chunks.push(chunk),
            }
            count += 1;
        });
        self.chunks.truncate(count);
        self.is_current = true;
    }
}

/// `children` are those that can join a chunk, each with its place.
fn for_each_chunk(children: impl Iterator<Item = (u32, Child)>, mut found: impl FnMut(Chunk)) {
    let mut close = |chunk: Option<Chunk>| {
        if let Some(chunk) = chunk.filter(|chunk| chunk.totals.layers >= SHORTEST) {
            found(chunk);
        }
    };
    let mut open: Option<Chunk> = None;
    for (place, child) in children {
        match &mut open {
            Some(chunk) if chunk.goes_on_with(place, &child) => {
                chunk.places.end = place + 1;
                chunk.ends[1] = child.id;
                chunk.totals = chunk.totals.and(&child.totals);
                chunk.changed_in = chunk.changed_in.max(child.changed_in);
            }
            _ => close(open.replace(Chunk {
                places: place..place + 1,
                number: 0,
                ends: [child.id; 2],
                totals: child.totals,
                changed_in: child.changed_in,
            })),
        }
    }
    close(open);
}
