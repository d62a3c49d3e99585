//! A typed buffer on the CPU that grows at both ends.
//!
//! `plyfold-buffers` re-exports it. It is a crate of its own so that code which only gathers items
//! need not link wgpu.

use std::ops::{Deref, DerefMut};

use bytemuck::Pod;

/// Items on their way to the GPU, always one contiguous slice. Clearing keeps the memory.
///
/// Items that are found front to back but drawn back to front go in with
/// [`push_front`](Self::push_front).
///
/// ```
/// let mut items = plyfold_staging::StagingBuffer::<u32>::new();
/// items.push_front(3);
/// items.extend_front(&[1, 2]);
/// items.push(4);
/// assert_eq!(*items, [1, 2, 3, 4]);
/// ```
#[derive(Clone, Debug)]
pub struct StagingBuffer<T> {
    /// Spare room, then the items from `start` on.
    storage: Vec<T>,
    start: usize,
    /// Where an empty buffer starts: the two directions grow away from here.
    origin: usize,
}

impl<T: Pod> StagingBuffer<T> {
    /// An empty buffer.
    pub const fn new() -> Self {
        Self {
            storage: Vec::new(),
            start: 0,
            origin: 0,
        }
    }

    /// Removes all items.
    pub fn clear(&mut self) {
        self.storage.truncate(self.origin);
        self.start = self.origin;
    }

    /// Adds an item after the others.
    #[inline]
    pub fn push(&mut self, item: T) {
        self.storage.push(item);
    }

    /// Adds items after the others.
    #[inline]
    pub fn extend_from_slice(&mut self, items: &[T]) {
        self.storage.extend_from_slice(items);
    }

    /// Adds `count` copies of an item at the back.
    #[inline]
    pub fn push_copies(&mut self, item: T, count: usize) {
        self.storage.resize(self.storage.len() + count, item);
    }

    /// Adds an item before the others.
    #[inline]
    pub fn push_front(&mut self, item: T) {
        self.extend_front(&[item]);
    }

    /// Adds items before the others, keeping their own order.
    #[inline]
    pub fn extend_front(&mut self, items: &[T]) {
        if self.start < items.len() {
            self.grow_front(items.len());
        }
        self.start -= items.len();
        self.storage[self.start..][..items.len()].copy_from_slice(items);
    }

    /// The items as bytes.
    pub fn as_bytes(&self) -> &[u8] {
        bytemuck::cast_slice(self)
    }

    #[cold]
    fn grow_front(&mut self, needed: usize) {
        let room = needed.max(self.origin).max(16);
        self.storage
            .splice(..0, std::iter::repeat_n(T::zeroed(), room));
        self.start += room;
        self.origin += room;
    }
}

impl<T: Pod> Default for StagingBuffer<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Deref for StagingBuffer<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.storage[self.start..]
    }
}

impl<T> DerefMut for StagingBuffer<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.storage[self.start..]
    }
}
