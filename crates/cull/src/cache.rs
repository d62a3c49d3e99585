//! Which views are kept between frames. Only the bookkeeping: later stages hold the pixels.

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
pub(crate) type Owner = (LayerId, u32);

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
    /// Heavy layers, as the last frames that drew them saw them.
    heavy: FxHashMap<LayerId, (ViewKey, PixelVector, u64)>,
    /// Filtered backdrops behind which nothing has changed, with the pixels of the output that they
    /// read.
    backdrops: Vec<(LayerId, PixelRect, ViewKey)>,
    redrawn: FxHashSet<Owner>,
    replaced: Vec<CacheSlot>,
    by_age: Vec<(u64, u64, ViewKey)>,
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

    pub(crate) fn keep_backdrop(&mut self, layer: LayerId, read: PixelRect, key: ViewKey) {
        self.backdrops.push((layer, read, key));
    }

    pub(crate) fn backdrop_of(&self, layer: LayerId) -> Option<(PixelRect, ViewKey)> {
        self.backdrops
            .iter()
            .find(|(own, ..)| *own == layer)
            .map(|&(_, read, key)| (read, key))
    }

    /// Forgets the backdrops that read any of `changed`, except that of the layer which the change
    /// is inside.
    #[inline]
    pub(crate) fn disturb(&mut self, changed: PixelRect, inside: Option<LayerId>) {
        self.backdrops
            .retain(|(layer, read, _)| Some(*layer) == inside || !read.intersects(&changed));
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
        let before = self.heavy.insert(layer, (key, anchor, self.frame));
        before.is_some_and(|(old_key, old_anchor, _)| {
            old_key == key && (old_anchor != anchor || self.knows(key))
        })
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
        let (frame, mut bytes) = (self.frame, 0);
        released.append(&mut self.replaced);
        self.entries.retain(|_, entry| {
            let patience = if entry.shown > entry.drawn {
                PROVEN_FRAMES
            } else {
                UNPROVEN_FRAMES
            };
            let idle = frame - entry.shown;
            let (layer, _) = entry.owner;
            let is_alive = || model.node(layer).is_some();
            let is_kept = idle == 0
                || (idle < patience && !self.redrawn.contains(&entry.owner) && is_alive());
            if is_kept {
                bytes += 4 * area(&entry.rect)
            } else {
                released.push(entry.slot)
            }
            is_kept
        });
        self.redrawn.clear();
        self.heavy
            .retain(|_, &mut (.., seen)| frame - seen < UNPROVEN_FRAMES);

        if bytes > budget {
            self.by_age.extend(
                self.entries
                    .iter()
                    .map(|(&key, entry)| (entry.shown, !entry.slot.0, key)),
            );
            self.by_age
                .sort_unstable_by_key(|&(shown, newness, _)| (shown, newness));
            for (.., key) in self.by_age.drain(..) {
                if let Some(entry) = (bytes > budget)
                    .then(|| self.entries.remove(&key))
                    .flatten()
                {
                    bytes -= 4 * area(&entry.rect);
                    released.push(entry.slot);
                }
            }
        }
        self.backdrops
            .retain(|(.., key)| self.entries.contains_key(key));
    }
}
