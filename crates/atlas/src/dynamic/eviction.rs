//! Eviction: of the least recently used entries when room is short, and of idle ones.
//!
//! A use only stamps its entry. The order is found by sorting when something has to leave, and that
//! order stays right until it is used up, because an entry that is used later is newer than all the
//! rest of it.

use std::cmp::Reverse;
use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use super::{Atlas, Entries, EntryId, EvictionPolicy, Place, Resident};
use crate::Size;

#[derive(Default)]
pub(super) struct State {
    /// Entries with their last use when they were sorted, oldest last.
    queue: Vec<(u64, EntryId)>,
    /// The queue has every entry that was last used before this time.
    sorted_until: u64,
    /// No entry is idle for long enough before this frame.
    next_idle_frame: u64,
    policy: Option<Box<dyn EvictionPolicy>>,
    offered: Vec<Resident>,
}

impl State {
    pub(super) fn new(policy: Option<Box<dyn EvictionPolicy>>) -> Self {
        Self {
            policy,
            ..Self::default()
        }
    }
}

impl<K: Hash + Eq + Copy> Atlas<K> {
    /// Evicts until `size` fits on a page within the budget.
    pub(super) fn evict_for(&mut self, size: Size) -> Option<Place> {
        let used_before = if self.options.evict_current_frame {
            self.clock
        } else {
            self.frame_start
        };
        loop {
            let page = self.evict_one(used_before)?;
            if page < self.budget as usize
                && let Some(place) = self
                    .place_on(page, size)
                    .or_else(|| self.repack_for(page, size))
            {
                return Some(place);
            }
        }
    }

    /// Evicts an entry that was last used before `used_before`, and returns its page.
    pub(super) fn evict_one(&mut self, used_before: u64) -> Option<usize> {
        let State {
            policy: Some(policy),
            queue,
            offered,
            sorted_until,
            ..
        } = &mut self.eviction
        else {
            return self.evict_oldest(used_before);
        };
        let entries = &self.entries;
        if std::mem::replace(sorted_until, used_before) != used_before {
            queue.clear();
            fill_queue(queue, entries, used_before);
        }
        offered.clear();
        queue.retain(|&(used_at, id)| {
            let entry = entries.get(id).filter(|entry| entry.used_at == used_at);
            offered.extend(entry.map(|entry| Resident {
                key: FxBuildHasher.hash_one(entry.key),
                size: entry.place.size(),
                page: entry.place.location.page,
                idle_frames: self.frame.saturating_sub(entry.used_in),
                frames_used: entry.frames_used,
            }));
            entry.is_some()
        });
        offered.reverse();
        let oldest = queue.len().checked_sub(1)?;
        let chosen = oldest.checked_sub(policy.choose(offered));
        let (_, id) = queue[chosen.unwrap_or(oldest)];
        self.evict(id)
    }

    fn evict_oldest(&mut self, used_before: u64) -> Option<usize> {
        loop {
            let state = &mut self.eviction;
            match state.queue.last() {
                Some(&(used_at, _)) if used_at >= used_before => return None,
                Some(&(used_at, id)) => {
                    state.queue.pop();
                    if self
                        .entries
                        .get(id)
                        .is_some_and(|entry| entry.used_at == used_at)
                    {
                        return self.evict(id);
                    }
                }
                None if state.sorted_until >= used_before => return None,
                None => {
                    fill_queue(&mut state.queue, &self.entries, used_before);
                    state.sorted_until = used_before;
                }
            }
        }
    }

    pub(super) fn evict_idle(&mut self) {
        let Some(idle_frames) = self.options.max_idle_frames else {
            return;
        };
        if self.frame < self.eviction.next_idle_frame {
            return;
        }
        let expiry = |used_in: u64| used_in.saturating_add(u64::from(idle_frames) + 1);
        let mut next = expiry(self.frame);
        for index in 0..self.entries.slot_count() {
            let Some((id, entry)) = self.entries.at(index) else {
                continue;
            };
            if expiry(entry.used_in) <= self.frame {
                self.evict(id);
            } else {
                next = next.min(expiry(entry.used_in));
            }
        }
        self.eviction.next_idle_frame = next;
        self.drop_empty_pages();
    }

    pub(super) fn evict(&mut self, id: EntryId) -> Option<usize> {
        self.stats.evictions += 1;
        self.discard(id)
    }
}

fn fill_queue<K>(queue: &mut Vec<(u64, EntryId)>, entries: &Entries<K>, used_before: u64) {
    let uses = entries.iter().map(|(id, entry)| (entry.used_at, id));
    queue.extend(uses.filter(|&(used_at, _)| used_at < used_before));
    queue.sort_unstable_by_key(|&(used_at, _)| Reverse(used_at));
}
