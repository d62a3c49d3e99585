//! Which views are kept between frames. Only the bookkeeping: later stages hold the pixels.
//!
//! A kept view is an [`Entry`]. It is found by its *key*, a hash of all that decides its pixels, so
//! layers that look the same find the same entry. When the layer that owns an entry changes inside,
//! the changed pixels are marked as missing, and the next frame that needs them draws only those.
//!
//! | Module | Knows |
//! | --- | --- |
//! | `entry` | one kept view: whose it is, and what it was made of |
//! | `pixels` | which of its pixels are there, and where they lie as it scrolls |
//! | `entries` | all of them: how they are found, and when they go |
//! | `sighting` | what says whether a subtree that needs no view is worth one |
//! | `follow` | what a commit does to all of these |

mod entries;
mod entry;
mod follow;
mod pixels;
mod sighting;

use plyfold_model::Model;
use plyfold_tree::LayerId;
use rustc_hash::FxHashMap;

use self::entries::Entries;
pub(crate) use self::entry::{Entry, Identity, Owner, Source, Spread, ViewKey, Watch};
pub(crate) use self::follow::Follower;
pub(crate) use self::pixels::{AHEAD, KeptPixels};
use self::sighting::Sightings;
pub(crate) use self::sighting::{Seen, Work};
use crate::policy::HEAVY_LAYERS;
use crate::{KeepingPolicy, ViewEvictionPolicy, Visible};

#[derive(Default)]
pub(crate) struct ViewCache {
    pub(crate) entries: Entries,
    pub(crate) sightings: Sightings,
    /// How many pixels of each filtered backdrop have changed since the last frame.
    pub(crate) disturbed: FxHashMap<LayerId, u64>,
    /// The most bytes that entries may take after a frame.
    pub(crate) budget: u64,
    pub(crate) keeping: Option<Box<dyn KeepingPolicy>>,
    /// What that has said of it.
    fewest_layers: Option<u32>,
    eviction: Option<Box<dyn ViewEvictionPolicy>>,
}

impl ViewCache {
    pub(crate) fn new(
        keeping: Option<Box<dyn KeepingPolicy>>,
        eviction: Option<Box<dyn ViewEvictionPolicy>>,
    ) -> Self {
        Self {
            fewest_layers: keeping.as_ref().map(|policy| policy.fewest_layers()),
            keeping,
            eviction,
            ..Self::default()
        }
    }

    /// A subtree is worth weighing from this many layers on.
    #[inline]
    pub(crate) fn heavy_layers(&self) -> u32 {
        self.fewest_layers.unwrap_or(HEAVY_LAYERS)
    }

    pub(crate) fn begin_frame(&mut self, budget: u64) {
        self.entries.begin_frame();
        self.budget = budget;
    }

    /// Counts the frames that drew anything.
    pub(crate) fn frame(&self) -> u64 {
        self.entries.frame()
    }

    pub(crate) fn finish_frame(&mut self, model: &Model, visible: &mut Visible) {
        self.entries.release_outdated(model);
        visible.evictions = self
            .entries
            .evict(self.budget, self.eviction.as_deref_mut());
        self.entries.take_released(&mut visible.released);
        // Such a view need not hold its place to the end of the frame.
        for view in &mut visible.views {
            view.slot.take_if(|slot| self.entries.was_fleeting(*slot));
        }
        self.sightings.finish_frame(self.frame());
        self.disturbed.clear();
    }

    pub(crate) fn clear(&mut self) {
        self.entries.release_if(|_| true);
        self.sightings.clear();
    }

    /// For when it is not known what changed behind them.
    pub(crate) fn forget_backdrops(&mut self) {
        self.entries.release_backdrops();
    }
}
