//! The children of one layer, in order.
//!
//! They lie in a plain list for as long as every edit is near its end, as in a short list, or in a
//! long one that is only appended to. The first edit that would shift many turns the list into a
//! [`Sequence`], where any edit takes logarithmic time. A slice is then made only for a caller who
//! asks for one.
//!
//! Each child has a *key*, by which it is found again. In a plain list that is its index.

mod listing;
mod sequence;

use self::listing::Listing;
use self::sequence::Sequence;
use crate::LayerId;
use crate::arena::reserve_one;

/// The most children that an edit shifts in a plain list.
const MOST_SHIFTED: usize = 64;

#[derive(Clone, Debug)]
pub(crate) enum Children {
    Plain(Vec<LayerId>),
    Long(Box<Long>),
}

#[derive(Clone, Debug)]
pub(crate) struct Long {
    sequence: Sequence,
    listing: Listing,
}

impl Default for Children {
    fn default() -> Self {
        Self::Plain(Vec::new())
    }
}

impl Children {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Plain(list) => list.len(),
            Self::Long(long) => long.sequence.len(),
        }
    }

    #[inline]
    pub(crate) fn as_slice(&self) -> &[LayerId] {
        match self {
            Self::Plain(list) => list,
            Self::Long(long) => long.listing.read(|| long.sequence.to_vec()),
        }
    }

    pub(crate) fn get(&self, index: usize) -> Option<LayerId> {
        match self {
            Self::Plain(list) => list.get(index).copied(),
            Self::Long(long) => long.sequence.get(index),
        }
    }

    pub(crate) fn index_of(&self, key: u32) -> usize {
        match self {
            Self::Plain(_) => key as usize,
            Self::Long(long) => long.sequence.index_of(key),
        }
    }

    /// Calls `set_key` for the new child, and for each whose key changes.
    pub(crate) fn insert(
        &mut self,
        index: usize,
        child: LayerId,
        mut set_key: impl FnMut(LayerId, u32),
    ) {
        self.prepare_edit(index);
        match self {
            Self::Plain(list) => {
                reserve_one(list);
                list.insert(index, child);
                renumber(list, index, set_key);
            }
            Self::Long(long) => {
                set_key(child, long.sequence.insert(index, child));
                long.listing.insert(index, child);
            }
        }
    }

    /// Calls `set_key` for each child whose key changes.
    pub(crate) fn remove(&mut self, key: u32, set_key: impl FnMut(LayerId, u32)) {
        let index = self.index_of(key);
        self.prepare_edit(index);
        match self {
            Self::Plain(list) => {
                list.remove(index);
                renumber(list, index, set_key);
            }
            Self::Long(long) if long.sequence.len() == 1 => *self = Self::default(),
            Self::Long(long) => {
                long.sequence.remove(key);
                long.listing.remove(index);
            }
        }
    }

    fn prepare_edit(&mut self, index: usize) {
        if let Self::Plain(list) = self
            && list.len() - index > MOST_SHIFTED
        {
            *self = Self::Long(Box::new(Long {
                sequence: Sequence::new(list),
                listing: Listing::new(std::mem::take(list)),
            }));
        }
    }
}

fn renumber(list: &[LayerId], first: usize, mut set_key: impl FnMut(LayerId, u32)) {
    for (&child, key) in list[first..].iter().zip(first as u32..) {
        set_key(child, key);
    }
}
