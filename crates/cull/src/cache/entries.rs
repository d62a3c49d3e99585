//! All kept views: how they are found, and when they go.
//!
//! An entry goes when its owner draws a new one, when all of it is out of date, when it has been
//! idle for long, or when the budget is short. No frame looks at all entries to see to that.

use std::cmp::Reverse;
use std::collections::VecDeque;

use plyfold_model::Model;
use plyfold_tree::LayerId;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::entry::{Entry, Identity, Owner, Source, ViewKey};
use crate::{CacheSlot, KeptView, ViewEvictionPolicy};

/// A view that was never shown again after this many drawn frames is not likely to be.
const UNPROVEN_FRAMES: u64 = 120;
const PROVEN_FRAMES: u64 = 1200;
/// How many entries a frame checks for idleness, beside one for each that it made.
const CHECKS: usize = 64;

pub(super) type Slots = SmallVec<[CacheSlot; 8]>;

#[derive(Default)]
pub(crate) struct Entries {
    all: FxHashMap<CacheSlot, Entry>,
    by_key: FxHashMap<ViewKey, CacheSlot>,
    by_owner: FxHashMap<LayerId, Slots>,
    /// The order in which entries are checked. Some of these may be gone.
    to_check: VecDeque<CacheSlot>,
    /// The owners that have made an entry in this frame.
    renewed: Vec<Owner>,
    /// Slots that are given back at the end of the next frame that draws.
    released: Vec<CacheSlot>,
    by_age: Vec<CacheSlot>,
    bytes: u64,
    backdrops: usize,
    next_slot: u64,
    /// The last slot of earlier frames.
    last_old_slot: u64,
    frame: u64,
}

/// Finding and adding.
impl Entries {
    pub(super) fn frame(&self) -> u64 {
        self.frame
    }

    pub(super) fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub(crate) fn get(&self, slot: CacheSlot) -> Option<&Entry> {
        self.all.get(&slot)
    }

    pub(crate) fn get_mut(&mut self, slot: CacheSlot) -> Option<&mut Entry> {
        self.all.get_mut(&slot)
    }

    pub(super) fn owned_by(&self, layer: LayerId) -> Slots {
        self.by_owner.get(&layer).cloned().unwrap_or_default()
    }

    /// The entry that holds these pixels, as far as it holds any.
    pub(crate) fn find(&mut self, wanted: &Identity) -> Option<(CacheSlot, &mut Entry)> {
        let slot = match self.by_key.get(&wanted.key) {
            Some(&slot) => slot,
            None => self.find_repaired(wanted)?,
        };
        let entry = self.all.get_mut(&slot)?;
        if entry.identity.owner.layer == wanted.owner.layer {
            entry.identity.revision = wanted.revision;
        } else {
            entry.is_shared = true;
        }
        Some((slot, entry))
    }

    /// An entry of the same owner that has followed all its changes. It gets the new key.
    fn find_repaired(&mut self, wanted: &Identity) -> Option<CacheSlot> {
        let own = self.by_owner.get(&wanted.owner.layer)?;
        let slot = *own.iter().find(|slot| {
            let entry = &self.all[slot];
            let Identity {
                shape, revision, ..
            } = entry.identity;
            (shape, revision) == (wanted.shape, wanted.revision) && entry.shown < self.frame
        })?;
        self.forget_key(slot);
        self.by_key.insert(wanted.key, slot);
        self.all.get_mut(&slot)?.identity.key = wanted.key;
        Some(slot)
    }

    /// Adds an entry that this frame has filled, in place of any with its key.
    pub(crate) fn insert(&mut self, mut entry: Entry) -> CacheSlot {
        let Identity { key, owner, .. } = entry.identity;
        if let Some(&replaced) = self.by_key.get(&key) {
            self.release(replaced);
        }
        self.next_slot += 1;
        let slot = CacheSlot(self.next_slot);
        [entry.made, entry.shown, entry.filled] = [self.frame; 3];
        self.bytes += entry.pixels.bytes();
        self.backdrops += usize::from(entry.is_backdrop());
        self.all.insert(slot, entry);
        self.by_key.insert(key, slot);
        self.by_owner.entry(owner.layer).or_default().push(slot);
        self.to_check.push_back(slot);
        self.renewed.push(owner);
        slot
    }

    /// For an entry whose owner has changed: until that asks for it, its key is not known.
    pub(super) fn forget_key(&mut self, slot: CacheSlot) {
        if let Some(entry) = self.all.get(&slot)
            && self.by_key.get(&entry.identity.key) == Some(&slot)
        {
            self.by_key.remove(&entry.identity.key);
        }
    }

    /// Leaves an entry to those who find it by its key. No change reaches it any more.
    pub(super) fn disown(&mut self, slot: CacheSlot) {
        let Some(entry) = self.all.get_mut(&slot) else {
            return;
        };
        entry.source = Source::Fixed;
        let layer = entry.identity.owner.layer;
        if let Some(own) = self.by_owner.get_mut(&layer) {
            own.retain(|other| *other != slot);
            if own.is_empty() {
                self.by_owner.remove(&layer);
            }
        }
    }
}

/// Letting go.
impl Entries {
    pub(super) fn release(&mut self, slot: CacheSlot) {
        self.backdrops -= usize::from(self.all.get(&slot).is_some_and(Entry::is_backdrop));
        self.forget_key(slot);
        self.disown(slot);
        if let Some(entry) = self.all.remove(&slot) {
            self.bytes -= entry.pixels.bytes();
            self.released.push(slot);
        }
    }

    pub(super) fn release_if(&mut self, is_over: impl Fn(&Entry) -> bool) {
        for index in 0..self.to_check.len() {
            let slot = self.to_check[index];
            if self.all.get(&slot).is_some_and(&is_over) {
                self.release(slot);
            }
        }
    }

    pub(super) fn release_backdrops(&mut self) {
        if self.backdrops > 0 {
            self.release_if(Entry::is_backdrop);
        }
    }

    pub(super) fn begin_frame(&mut self) {
        self.frame += 1;
        self.last_old_slot = self.next_slot;
    }

    /// Lets go of the entries that this frame has replaced, and of some that are idle.
    pub(super) fn release_outdated(&mut self, model: &Model) {
        let checks = CHECKS + 2 * self.renewed.len();
        while let Some(owner) = self.renewed.pop() {
            self.release_earlier_of(owner);
        }
        self.release_idle(model, checks);
    }

    pub(super) fn take_released(&mut self, released: &mut Vec<CacheSlot>) {
        released.append(&mut self.released);
    }

    /// Whether this frame has made an entry and let go of it again.
    pub(super) fn was_fleeting(&self, slot: CacheSlot) -> bool {
        slot.0 > self.last_old_slot && !self.all.contains_key(&slot)
    }

    fn release_earlier_of(&mut self, owner: Owner) {
        for slot in self.owned_by(owner.layer) {
            let entry = &self.all[&slot];
            if entry.identity.owner == owner && entry.shown < self.frame {
                self.release(slot);
            }
        }
    }

    fn release_idle(&mut self, model: &Model, checks: usize) {
        for _ in 0..checks.min(self.to_check.len()) {
            let Some(slot) = self.to_check.pop_front() else {
                return;
            };
            match self.all.get(&slot) {
                Some(entry) if self.is_idle(entry, model) => self.release(slot),
                Some(_) => self.to_check.push_back(slot),
                None => {}
            }
        }
    }

    fn is_idle(&self, entry: &Entry, model: &Model) -> bool {
        let is_orphan = || !entry.is_shared && model.node(entry.identity.owner.layer).is_none();
        let patience = if entry.shown > entry.made {
            PROVEN_FRAMES
        } else {
            UNPROVEN_FRAMES
        };
        let idle = self.frame - entry.shown;
        idle >= patience || (idle > 0 && is_orphan())
    }

    /// Lets go of entries until the rest fits in `budget` bytes, and tells how many. Without a
    /// policy, those are the least recently shown.
    pub(super) fn evict(
        &mut self,
        budget: u64,
        mut policy: Option<&mut (dyn ViewEvictionPolicy + 'static)>,
    ) -> u64 {
        if self.bytes <= budget {
            return 0;
        }
        self.by_age.extend(self.all.keys());
        // Of views that were last shown together, the newest has had the least time to prove
        // itself.
        self.by_age
            .sort_unstable_by_key(|slot| (Reverse(self.all[slot].shown), slot.0));
        let mut offered = Vec::new();
        if policy.is_some() {
            offered.extend(self.by_age.iter().rev().map(|slot| self.describe(slot)));
        }
        let count = self.all.len();
        while self.bytes > budget
            && let Some(oldest) = self.by_age.len().checked_sub(1)
        {
            let chosen = policy.as_mut().map_or(0, |policy| {
                let chosen = Some(policy.choose(&offered)).filter(|&it| it <= oldest);
                offered.remove(chosen.unwrap_or(0));
                chosen.unwrap_or(0)
            });
            let slot = self.by_age.remove(oldest - chosen);
            self.release(slot);
        }
        self.by_age.clear();
        (count - self.all.len()) as u64
    }

    fn describe(&self, slot: &CacheSlot) -> KeptView {
        let entry = &self.all[slot];
        KeptView {
            layer: entry.identity.owner.layer,
            bytes: entry.pixels.bytes(),
            age: self.frame - entry.made,
            idle_frames: self.frame - entry.shown,
            is_shared: entry.is_shared,
        }
    }
}
