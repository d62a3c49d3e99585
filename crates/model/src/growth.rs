//! Growing by an eighth. Doubling could leave as much memory idle as a large tree takes.

use slab::Slab;

/// Gives the key of `value`.
pub(crate) fn insert<T>(slab: &mut Slab<T>, value: T) -> usize {
    if slab.len() == slab.capacity() {
        slab.reserve_exact((slab.len() / 8).max(4));
    }
    slab.insert(value)
}
