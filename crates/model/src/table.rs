//! The records of one tree.

use plyfold_geometry::Color;
use plyfold_tree::{LayerId, Revision};

use crate::changes::{Changes, Mark};
use crate::record::{Extras, Record};
use crate::snap::Grids;

#[derive(Debug)]
pub(crate) struct Table {
    pub(crate) root: LayerId,
    pub(crate) background: Color,
    /// The moment of the tree that it shows.
    pub(crate) seen: Option<Revision>,
    /// The number of the last commit.
    pub(crate) commit: u64,
    pub(crate) changes: Changes,
    /// By slot: a layer's is its [`LayerId::index`].
    records: Vec<Option<Record>>,
    pub(crate) extras: Extras,
    pub(crate) grids: Grids,
}

#[inline]
pub(crate) fn slot_of(id: LayerId) -> u32 {
    id.index() as u32
}

impl Table {
    pub(crate) fn new(root: LayerId) -> Self {
        Self {
            root,
            background: Color::TRANSPARENT,
            seen: None,
            commit: 0,
            changes: Changes::default(),
            records: Vec::new(),
            extras: Extras::default(),
            grids: Grids::default(),
        }
    }

    #[inline]
    pub(crate) fn at(&self, slot: u32) -> Option<&Record> {
        self.records.get(slot as usize)?.as_ref()
    }

    #[inline]
    pub(crate) fn at_mut(&mut self, slot: u32) -> Option<&mut Record> {
        self.records.get_mut(slot as usize)?.as_mut()
    }

    /// The record of a living layer, and the extras that it has keys to.
    #[inline]
    pub(crate) fn edit(&mut self, id: LayerId) -> Option<(&mut Record, &mut Extras)> {
        let record = self.records.get_mut(id.index())?.as_mut()?;
        Some((record, &mut self.extras))
    }

    #[inline]
    pub(crate) fn get(&self, id: LayerId) -> Option<&Record> {
        self.at(slot_of(id)).filter(|record| record.id == id)
    }

    pub(crate) fn slot_count(&self) -> usize {
        self.records.len()
    }

    /// Removes all records, and makes room for `count`.
    pub(crate) fn clear_for(&mut self, count: usize) {
        self.records.clear();
        self.extras.clear();
        self.grids.forget_all();
        self.records.reserve_exact(count);
    }

    /// Gives the layer a blank record.
    #[inline(never)]
    pub(crate) fn insert(&mut self, id: LayerId) -> &mut Record {
        let (slot, count) = (id.index(), self.records.len());
        if slot >= self.records.capacity() {
            // Doubling could leave as much memory idle as all records take.
            self.records.reserve_exact(slot + 1 + slot / 8 - count);
        }
        self.records.resize_with(count.max(slot + 1), || None);
        self.remove(slot_of(id));
        self.records[slot].insert(Record::new(id))
    }

    /// Drops a record, and gives the slots of its children.
    pub(crate) fn remove(&mut self, slot: u32) -> Vec<u32> {
        self.grids.forget(slot);
        let record = self.records.get_mut(slot as usize).and_then(Option::take);
        record.map_or_else(Vec::new, |record| record.free(&mut self.extras))
    }

    /// How the last commit changed a layer, if it did and can tell.
    #[inline]
    pub(crate) fn mark_of(&self, record: &Record) -> Option<&Mark> {
        let mark = self.changes.marks.get(record.mark as usize);
        mark.filter(|mark| mark.slot == slot_of(record.id))
    }

    /// The mark of a living layer, which gets one now if it has none. A new layer gets its record.
    #[inline]
    pub(crate) fn mark(&mut self, id: LayerId) -> &mut Mark {
        let index = match self.get(id) {
            Some(record) if self.mark_of(record).is_some() => record.mark as usize,
            _ => self.add_mark(id),
        };
        &mut self.changes.marks[index]
    }

    #[inline]
    fn add_mark(&mut self, id: LayerId) -> usize {
        let (slot, index) = (slot_of(id), self.changes.marks.len());
        let (record, is_new) = match self.at_mut(slot) {
            Some(record) if record.id == id => (record, false),
            _ => (self.insert(id), true),
        };
        record.mark = index as u32;
        let mark = Mark::new(slot, record.parent, record.bounds(), is_new);
        self.changes.marks.push(mark);
        index
    }
}
