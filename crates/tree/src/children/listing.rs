//! The slice of a long list of children, kept for as long as someone reads it.
//!
//! Shifting a slice is far quicker than listing all children anew, so edits keep it current. Once
//! they have spent as much on that as a new one costs, and nobody has read it, they drop it.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::LayerId;
use crate::arena::reserve_one;

/// Listing one child takes about as long as shifting this many.
const SHIFTS_PER_LISTED: usize = 16;

#[derive(Debug, Default)]
pub(super) struct Listing {
    list: OnceLock<List>,
    shifted_since_read: AtomicUsize,
}

/// It has room at both ends, so that an edit shifts only the shorter side.
#[derive(Debug)]
struct List {
    items: Vec<LayerId>,
    /// The items before this one are room.
    start: usize,
}

impl Clone for Listing {
    /// A copy of a tree makes its own slice, if it is asked for one.
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Listing {
    pub(super) fn new(items: Vec<LayerId>) -> Self {
        Self {
            list: List { items, start: 0 }.into(),
            shifted_since_read: AtomicUsize::new(0),
        }
    }

    pub(super) fn read(&self, all: impl FnOnce() -> Vec<LayerId>) -> &[LayerId] {
        self.shifted_since_read.store(0, Ordering::Relaxed);
        let list = self.list.get_or_init(|| List {
            items: all(),
            start: 0,
        });
        &list.items[list.start..]
    }

    pub(super) fn insert(&mut self, index: usize, child: LayerId) {
        if let Some(list) = self.worth_editing(index) {
            list.insert(index, child);
        }
    }

    pub(super) fn remove(&mut self, index: usize) {
        if let Some(list) = self.worth_editing(index) {
            list.remove(index);
        }
    }

    fn worth_editing(&mut self, index: usize) -> Option<&mut List> {
        let len = self.list.get()?.len();
        let shifted = self.shifted_since_read.get_mut();
        *shifted += index.min(len - index);
        if *shifted > SHIFTS_PER_LISTED * len {
            self.list.take();
        }
        self.list.get_mut()
    }
}

impl List {
    fn len(&self) -> usize {
        self.items.len() - self.start
    }

    fn insert(&mut self, index: usize, child: LayerId) {
        if index >= self.len() / 2 {
            reserve_one(&mut self.items);
            return self.items.insert(self.start + index, child);
        }
        if self.start == 0 {
            self.start = self.len() / 8 + 1;
            self.items.reserve_exact(self.start);
            let room = std::iter::repeat_n(child, self.start);
            self.items.splice(..0, room);
        }
        let behind = self.start..self.start + index;
        self.start -= 1;
        self.items.copy_within(behind, self.start);
        self.items[self.start + index] = child;
    }

    fn remove(&mut self, index: usize) {
        if index >= self.len() / 2 {
            self.items.remove(self.start + index);
            return;
        }
        let behind = self.start..self.start + index;
        self.start += 1;
        self.items.copy_within(behind, self.start);
        // A queue would otherwise leave ever more room behind it.
        if self.start > self.len() / 2 {
            self.items.drain(..std::mem::take(&mut self.start));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Tree;

    #[test]
    fn edits_keep_the_slice_only_while_it_is_read() {
        let child = Tree::new().root();
        let mut listing = Listing::new(vec![child; 1000]);
        let mut edit = |is_read: bool| {
            listing.remove(500);
            listing.insert(500, child);
            if is_read {
                assert_eq!(listing.read(Vec::new).len(), 1000);
            }
            listing.list.get().is_some()
        };
        assert!((0..100).all(|_| edit(true)));
        assert_eq!((0..100).filter(|_| edit(false)).count(), 16);
    }
}
