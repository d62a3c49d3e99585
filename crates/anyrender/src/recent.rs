//! A cache of what was used in the last frames.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// What is scrolled out of sight often comes back, so it is kept for so many frames.
const FRAMES_KEPT: u64 = 600;

pub(crate) struct Recent<Key, Value> {
    /// Each with the frame that last used it.
    entries: FxHashMap<Key, (Value, u64)>,
    frame: u64,
}

impl<Key, Value> Default for Recent<Key, Value> {
    fn default() -> Self {
        let entries = FxHashMap::default();
        Self { entries, frame: 0 }
    }
}

impl<Key: Hash + Eq, Value> Recent<Key, Value> {
    pub(crate) fn get_or_make(&mut self, key: Key, make: impl FnOnce() -> Value) -> &Value {
        let (value, last_used) = self.entries.entry(key).or_insert_with(|| (make(), 0));
        *last_used = self.frame;
        value
    }

    /// Ends a frame, and gives `forget` each value that has gone stale. One that this frame did not
    /// use goes at once if `is_dead` says that nobody can ask for it again.
    pub(crate) fn end_frame(
        &mut self,
        is_dead: impl Fn(&Value) -> bool,
        mut forget: impl FnMut(&Value),
    ) {
        self.entries.retain(|_, (value, last_used)| {
            let age = self.frame - *last_used;
            let stays = age == 0 || (age < FRAMES_KEPT && !is_dead(value));
            if !stays {
                forget(value);
            }
            stays
        });
        self.frame += 1;
    }
}
