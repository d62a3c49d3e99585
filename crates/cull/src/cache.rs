//! Which views are kept between frames. Only the bookkeeping: later stages hold the pixels.
//!
//! A view is found again by its *key*, a hash of all that decides its pixels. So nothing has to be
//! told of a change: a view that is out of date is just not asked for any more, and goes when its
//! owner draws a new one, when it has been idle for long, or when the budget is short.
//!
//! A filtered backdrop is the exception. No key can say what is behind a layer, so each change
//! *disturbs* the backdrops that read its pixels.

use std::cmp::Reverse;

use plyfold_geometry::{PixelRect, PixelVector, area};
use plyfold_model::Model;
use plyfold_tree::LayerId;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::CacheSlot;

/// A view that was never shown again after this many drawn frames is not likely to be.
const UNPROVEN_FRAMES: u64 = 120;
const PROVEN_FRAMES: u64 = 1200;

/// A hash of all that decides a view's pixels, but for a move by whole pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ViewKey(pub(crate) u64);

/// A layer and one of its views. A new view of an owner outdates its earlier ones.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Owner {
    pub(crate) layer: LayerId,
    /// Tells the views of one layer apart.
    pub(crate) rank: u32,
}

/// A filtered backdrop behind which nothing has changed.
#[derive(Clone, Copy)]
pub(crate) struct KeptBackdrop {
    pub(crate) layer: LayerId,
    /// The pixels of the output that it read.
    pub(crate) read: PixelRect,
    pub(crate) key: ViewKey,
}

/// A heavy layer, as the last frame that drew it saw it.
struct Sighting {
    key: ViewKey,
    anchor: PixelVector,
    frame: u64,
}

struct Entry {
    slot: CacheSlot,
    /// Relative to the layer's anchor.
    rect: PixelRect,
    owner: Owner,
    drawn: u64,
    shown: u64,
}

#[derive(Default)]
pub(crate) struct ViewCache {
    entries: FxHashMap<ViewKey, Entry>,
    heavy: FxHashMap<LayerId, Sighting>,
    backdrops: Vec<KeptBackdrop>,
    /// The owners that have drawn a view in this frame.
    redrawn: FxHashSet<Owner>,
    /// Slots to release at the end of this frame.
    replaced: Vec<CacheSlot>,
    by_age: Vec<ViewKey>,
    next_slot: u64,
    frame: u64,
    /// Whether the frame in hand draws anything.
    is_drawing: bool,
}

impl ViewCache {
    pub(crate) fn begin_drawing(&mut self) {
        self.frame += 1;
        self.is_drawing = true;
    }

    pub(crate) fn clear(&mut self) {
        self.replaced
            .extend(self.entries.drain().map(|(_, entry)| entry.slot));
        self.backdrops.clear();
    }

    /// Counts the frames that drew anything.
    pub(crate) fn frame(&self) -> u64 {
        self.frame
    }

    pub(crate) fn keep_backdrop(&mut self, backdrop: KeptBackdrop) {
        self.backdrops.push(backdrop);
    }

    pub(crate) fn backdrop_of(&self, layer: LayerId) -> Option<KeptBackdrop> {
        self.backdrops.iter().copied().find(|it| it.layer == layer)
    }

    /// Forgets the backdrops that read any of `changed`, except that of the layer which the change
    /// is inside.
    #[inline]
    pub(crate) fn disturb(&mut self, changed: PixelRect, inside: Option<LayerId>) {
        self.backdrops
            .retain(|it| Some(it.layer) == inside || !it.read.intersects(&changed));
    }

    pub(crate) fn forget_backdrops(&mut self) {
        self.backdrops.clear();
    }

    pub(crate) fn knows(&self, key: ViewKey) -> bool {
        self.entries.contains_key(&key)
    }

    /// A view from an earlier frame that has all of `needed`.
    pub(crate) fn find(
        &mut self,
        key: ViewKey,
        needed: PixelRect,
    ) -> Option<(CacheSlot, PixelRect)> {
        let entry = self.entries.get_mut(&key);
        let entry =
            entry.filter(|entry| entry.drawn < self.frame && entry.rect.contains_box(&needed))?;
        entry.shown = self.frame;
        Some((entry.slot, entry.rect))
    }

    pub(crate) fn keep(&mut self, key: ViewKey, owner: Owner, rect: PixelRect) -> CacheSlot {
        self.next_slot += 1;
        let slot = CacheSlot(self.next_slot);
        let replaced = self.entries.insert(
            key,
            Entry {
                slot,
                rect,
                owner,
                drawn: self.frame,
                shown: self.frame,
            },
        );
        self.replaced.extend(replaced.map(|entry| entry.slot));
        self.redrawn.insert(owner);
        slot
    }

    /// Whether a heavy layer looks as it did when last drawn, and has moved since then or before.
    pub(crate) fn moves_as_one(
        &mut self,
        layer: LayerId,
        key: ViewKey,
        anchor: PixelVector,
    ) -> bool {
        let frame = self.frame;
        let before = self.heavy.insert(layer, Sighting { key, anchor, frame });
        before
            .is_some_and(|before| before.key == key && (before.anchor != anchor || self.knows(key)))
    }

    /// Lets go of what is outdated, and of the least recently shown views until the rest fits in
    /// `budget` bytes.
    pub(crate) fn finish_frame(
        &mut self,
        model: &Model,
        budget: u64,
        released: &mut Vec<CacheSlot>,
    ) {
        if !std::mem::take(&mut self.is_drawing) {
            return;
        }
        released.append(&mut self.replaced);
        self.release_outdated(model, released);
        self.release_oldest(budget, released);
        self.redrawn.clear();
        self.heavy
            .retain(|_, seen| self.frame - seen.frame < UNPROVEN_FRAMES);
        self.backdrops
            .retain(|backdrop| self.entries.contains_key(&backdrop.key));
    }

    fn release_outdated(&mut self, model: &Model, released: &mut Vec<CacheSlot>) {
        let outdated = self.entries.extract_if(|_, entry| {
            let patience = if entry.shown > entry.drawn {
                PROVEN_FRAMES
            } else {
                UNPROVEN_FRAMES
            };
            let idle = self.frame - entry.shown;
            idle > 0
                && (idle >= patience
                    || self.redrawn.contains(&entry.owner)
                    || model.node(entry.owner.layer).is_none())
        });
        released.extend(outdated.map(|(_, entry)| entry.slot));
    }

    fn release_oldest(&mut self, budget: u64, released: &mut Vec<CacheSlot>) {
        let mut bytes: u64 = self.entries.values().map(Entry::bytes).sum();
        if bytes <= budget {
            return;
        }
        self.by_age.extend(self.entries.keys());
        // Of views that were last shown together, the newest has had the least time to prove
        // itself.
        self.by_age.sort_unstable_by_key(|key| {
            let entry = &self.entries[key];
            (entry.shown, Reverse(entry.slot.0))
        });
        for key in self.by_age.drain(..) {
            if bytes > budget
                && let Some(entry) = self.entries.remove(&key)
            {
                bytes -= entry.bytes();
                released.push(entry.slot);
            }
        }
    }
}

impl Entry {
    fn bytes(&self) -> u64 {
        4 * area(&self.rect)
    }
}
