//! The entries of an atlas, by index and generation.

use std::num::NonZeroU32;

use crate::{Point, Rect, Size, area};

/// Names an entry until it leaves the atlas; after that the id is stale, and never names another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct EntryId {
    index: u32,
    generation: NonZeroU32,
}

impl EntryId {
    /// A small number, unique among live entries, for tables kept beside the atlas.
    pub fn index(self) -> usize {
        self.index as usize
    }
}

/// Where an entry lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The page, from 0.
    pub page: u32,
    /// The place on the page, of exactly the size that was inserted.
    pub rect: Rect,
}

/// A place that a page's allocator has reserved.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) location: Location,
    pub(super) allocation: u32,
}

impl Place {
    pub(super) fn new(page: usize, origin: Point, size: Size, allocation: u32) -> Self {
        Self {
            location: Location {
                page: page as u32,
                rect: Rect::from_origin_and_size(origin, size),
            },
            allocation,
        }
    }

    pub(super) fn page(&self) -> usize {
        self.location.page as usize
    }

    pub(super) fn size(&self) -> Size {
        self.location.rect.size()
    }

    pub(super) fn area(&self) -> u64 {
        area(self.size())
    }
}

pub(super) struct Entry<K> {
    pub(super) key: K,
    pub(super) place: Place,
    /// The clock at the last use, which orders all uses.
    pub(super) used_at: u64,
    /// The frame of the last use, or `u64::MAX` for a preloaded entry that waits for its first.
    pub(super) used_in: u64,
    pub(super) frames_used: u64,
    /// The frame in which it was inserted or last moved. Moving it again in that frame costs no
    /// further copy.
    pub(super) placed_in: u64,
}

struct Slot<K> {
    generation: NonZeroU32,
    entry: Option<Entry<K>>,
}

pub(super) struct Entries<K> {
    slots: Vec<Slot<K>>,
    vacant: Vec<u32>,
}

impl<K> Entries<K> {
    pub(super) fn new() -> Self {
        Self {
            slots: Vec::new(),
            vacant: Vec::new(),
        }
    }

    pub(super) fn insert(&mut self, entry: Entry<K>) -> EntryId {
        let index = self.vacant.pop().unwrap_or_else(|| {
            self.slots.push(Slot {
                generation: NonZeroU32::MIN,
                entry: None,
            });
            self.slots.len() as u32 - 1
        });
        let slot = &mut self.slots[index as usize];
        slot.entry = Some(entry);
        EntryId {
            index,
            generation: slot.generation,
        }
    }

    pub(super) fn remove(&mut self, id: EntryId) -> Option<Entry<K>> {
        let slot = self
            .slots
            .get_mut(id.index())
            .filter(|slot| slot.generation == id.generation)?;
        let entry = slot.entry.take()?;
        // A slot whose generations are spent is retired.
        if let Some(next) = slot.generation.checked_add(1) {
            slot.generation = next;
            self.vacant.push(id.index);
        }
        Some(entry)
    }

    #[inline]
    pub(super) fn get(&self, id: EntryId) -> Option<&Entry<K>> {
        self.slots
            .get(id.index())
            .filter(|slot| slot.generation == id.generation)?
            .entry
            .as_ref()
    }

    #[inline]
    pub(super) fn get_mut(&mut self, id: EntryId) -> Option<&mut Entry<K>> {
        self.slots
            .get_mut(id.index())
            .filter(|slot| slot.generation == id.generation)?
            .entry
            .as_mut()
    }

    /// One more than the highest index there has been.
    pub(super) fn slot_count(&self) -> usize {
        self.slots.len()
    }

    pub(super) fn at(&self, index: usize) -> Option<(EntryId, &Entry<K>)> {
        let slot = &self.slots[index];
        Some((
            EntryId {
                index: index as u32,
                generation: slot.generation,
            },
            slot.entry.as_ref()?,
        ))
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (EntryId, &Entry<K>)> {
        (0..self.slots.len()).filter_map(|index| self.at(index))
    }
}
