//! Generational handles, and the slots behind them.

use std::fmt;
use std::num::NonZeroU32;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU32, Ordering};

/// Tells one [`Tree`](crate::Tree) from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TreeId(NonZeroU32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Handle {
    tree: TreeId,
    index: u32,
    generation: u32,
}

impl fmt::Debug for Handle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}v{}", self.index, self.generation)
    }
}

/// A [`Handle`] without its tree, for where the tree is known and bytes count.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LocalHandle {
    index: u32,
    generation: u32,
}

impl Handle {
    #[inline]
    pub(crate) fn index(self) -> u32 {
        self.index
    }

    #[inline]
    pub(crate) fn local(self) -> LocalHandle {
        LocalHandle {
            index: self.index,
            generation: self.generation,
        }
    }
}

impl LocalHandle {
    #[inline]
    pub(crate) fn in_tree(self, tree: TreeId) -> Handle {
        Handle {
            tree,
            index: self.index,
            generation: self.generation,
        }
    }
}

/// A layer of one tree. It never comes to mean another layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LayerId(pub(crate) Handle);

/// An image of one tree. It never comes to mean another image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ImageId(pub(crate) Handle);

impl TreeId {
    pub(crate) fn next() -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        // It is never zero, so that an `Option` of a handle takes no more room than the handle.
        Self(NonZeroU32::MIN.saturating_add(NEXT.fetch_add(1, Ordering::Relaxed)))
    }
}

impl LayerId {
    /// The tree that it belongs to.
    #[inline]
    pub fn tree(self) -> TreeId {
        self.0.tree
    }

    /// A small number that no other living layer of the tree has, for tables beside the tree.
    #[inline]
    pub fn index(self) -> usize {
        self.0.index as usize
    }
}

impl ImageId {
    /// One that is in no tree, and that no other call gives.
    pub(crate) fn unique() -> Self {
        static NO_TREE: LazyLock<TreeId> = LazyLock::new(TreeId::next);
        let number = crate::unique();
        Self(Handle {
            tree: *NO_TREE,
            index: number as u32,
            generation: (number >> 32) as u32,
        })
    }

    /// The tree that it belongs to.
    #[inline]
    pub fn tree(self) -> TreeId {
        self.0.tree
    }
}

#[derive(Clone, Debug)]
struct Slot<T> {
    generation: u32,
    value: Option<T>,
}

#[derive(Clone, Debug)]
pub(crate) struct Arena<T> {
    tree: TreeId,
    slots: Vec<Slot<T>>,
    free: Vec<u32>,
    len: usize,
}

impl<T> Arena<T> {
    pub(crate) fn new(tree: TreeId) -> Self {
        Self {
            tree,
            slots: Vec::new(),
            free: Vec::new(),
            len: 0,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn insert(&mut self, value: T) -> Handle {
        let index = self.free.pop().unwrap_or_else(|| {
            reserve_one(&mut self.slots);
            self.slots.push(Slot {
                generation: 0,
                value: None,
            });
            self.slots.len() as u32 - 1
        });
        let slot = &mut self.slots[index as usize];
        slot.value = Some(value);
        self.len += 1;
        Handle {
            tree: self.tree,
            index,
            generation: slot.generation,
        }
    }

    pub(crate) fn remove(&mut self, handle: Handle) -> Option<T> {
        self.get(handle)?;
        let slot = &mut self.slots[handle.index as usize];
        // A slot whose generations have run out is retired.
        if let Some(next) = slot.generation.checked_add(1) {
            slot.generation = next;
            self.free.push(handle.index);
        }
        self.len -= 1;
        slot.value.take()
    }

    /// The handle of the value that lives at `index`. There must be one.
    #[inline]
    pub(crate) fn handle_at(&self, index: u32) -> Handle {
        let slot = &self.slots[index as usize];
        debug_assert!(slot.value.is_some());
        Handle {
            tree: self.tree,
            index,
            generation: slot.generation,
        }
    }

    #[inline]
    pub(crate) fn get(&self, handle: Handle) -> Option<&T> {
        let slot = self.slots.get(handle.index as usize)?;
        slot.value
            .as_ref()
            .filter(|_| slot.generation == handle.generation && self.tree == handle.tree)
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, handle: Handle) -> Option<&mut T> {
        let slot = self.slots.get_mut(handle.index as usize)?;
        slot.value
            .as_mut()
            .filter(|_| slot.generation == handle.generation && self.tree == handle.tree)
    }
}

/// Makes room for one more item. A full `Vec` grows by an eighth: doubling would leave up to half
/// of a large tree's memory unused.
pub(crate) fn reserve_one<T>(items: &mut Vec<T>) {
    if items.len() == items.capacity() {
        items.reserve_exact((items.len() / 8).max(1));
    }
}
