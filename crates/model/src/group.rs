//! The children of a layer: their sum, their index and their chunks.

use crate::chunk::{Child, Chunks};
use crate::index::{ChildIndex, WIDE};
use crate::totals::Totals;

#[derive(Debug, Default)]
pub(crate) struct Group {
    /// The children's slots in the table, back to front.
    pub(crate) slots: Vec<u32>,
    /// In their parent's space.
    pub(crate) totals: Totals,
    pub(crate) index: Option<Box<ChildIndex>>,
    pub(crate) chunks: Chunks,
    /// The commit in which the layer got its first children.
    pub(crate) started_in: u64,
}

/// Which children changed.
#[derive(Clone, Copy)]
pub(crate) enum Changed<'a> {
    /// Some came, left or changed places.
    Any,
    /// Those at these places.
    Only(&'a [u32]),
}

impl Group {
    /// `in_slot` gives the child in a slot of the table.
    pub(crate) fn update(
        &mut self,
        changed: Changed<'_>,
        commit: u64,
        in_slot: impl Fn(u32) -> Child,
    ) {
        let count = self.slots.len();
        let child = |place: u32| in_slot(self.slots[place as usize]);
        let totals = |place: u32| child(place).totals;

        if count < WIDE {
            self.index = None;
            let all = (0..count as u32).map(totals);
            self.totals = all.fold(Totals::default(), |sum, next| sum.and(&next));
        } else {
            let index = self.index.get_or_insert_default();
            match changed {
                Changed::Any => index.rebuild(count, totals),
                Changed::Only(places) => index.update(places, totals),
            }
            self.totals = index.total();
        }

        match changed {
            Changed::Any => self.chunks.outdate_all(),
            Changed::Only(places) => {
                for &place in places {
                    self.chunks.outdate(place, child);
                }
            }
        }
        self.chunks
            .update(count as u32, &self.totals, commit, child);
    }
}
