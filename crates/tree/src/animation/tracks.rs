//! The animations that a tree has, and where each is in its time.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use slab::Slab;
use smallvec::SmallVec;

use super::{Driver, Property, Setting};
use crate::LayerId;
use crate::tree::HeldScale;

/// An animation that was started. It never comes to mean another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AnimationId {
    pub(crate) layer: LayerId,
    pub(crate) property: Property,
    pub(crate) number: u64,
}

impl AnimationId {
    /// The layer that it animates.
    pub fn layer(self) -> LayerId {
        self.layer
    }

    /// The property that it animates.
    pub fn property(self) -> Property {
        self.property
    }
}

/// How far an animation has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Playback {
    /// The seconds since its start, its delay included.
    pub elapsed: f64,
    /// Whether it is [paused](crate::Tree::pause).
    pub is_paused: bool,
    /// Whether it is past its end, and [holds](super::Animation::holding) its last value.
    pub has_ended: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Clock {
    /// It goes on from so many seconds when the tree's time is next set.
    Pending {
        elapsed: f64,
    },
    Running {
        start: f64,
    },
    Paused {
        elapsed: f64,
    },
}

impl Clock {
    #[inline]
    pub(crate) fn elapsed(self, now: f64) -> f64 {
        match self {
            Self::Pending { elapsed } | Self::Paused { elapsed } => elapsed,
            Self::Running { start } => now - start,
        }
    }
}

/// An animation of one property of one layer.
#[derive(Clone, Debug)]
pub(crate) struct Track {
    pub(crate) id: AnimationId,
    pub(crate) driver: Arc<Driver>,
    pub(crate) clock: Clock,
    /// The layer whose scroll offset it follows in place of its clock.
    pub(crate) scroller: Option<LayerId>,
    /// What the layer has without it.
    pub(crate) own: Box<Setting>,
    /// The time until which its value stays.
    pub(crate) due: f64,
    pub(crate) holds: bool,
    pub(crate) has_ended: bool,
    /// Whether it moves a layer whose own raster scale is [automatic](crate::RasterScale::Auto).
    pub(crate) chooses_raster: bool,
    /// The scale that it has given that layer.
    pub(crate) raster_scale: Option<HeldScale>,
}

type Keys = SmallVec<[usize; 2]>;

/// Tracks by their keys, and by the layers that they concern.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tracks {
    pub(crate) all: Slab<Track>,
    by_layer: FxHashMap<LayerId, Keys>,
    by_scroller: FxHashMap<LayerId, Keys>,
    /// How many animations were ever started.
    pub(crate) started: u64,
}

impl Tracks {
    #[inline]
    pub(crate) fn of_layer(&self, layer: LayerId) -> Keys {
        self.by_layer.get(&layer).cloned().unwrap_or_default()
    }

    /// Those that follow a layer's scroll offset.
    pub(crate) fn following(&self, scroller: LayerId) -> Keys {
        self.by_scroller.get(&scroller).cloned().unwrap_or_default()
    }

    #[inline]
    pub(crate) fn of_property(&self, layer: LayerId, property: Property) -> Option<usize> {
        let mut keys = self.by_layer.get(&layer)?.iter().copied();
        keys.find(|&key| self.all[key].id.property == property)
    }

    pub(crate) fn find(&self, id: AnimationId) -> Option<usize> {
        let key = self.of_property(id.layer, id.property);
        key.filter(|&key| self.all[key].id == id)
    }

    pub(crate) fn get(&self, id: AnimationId) -> Option<&Track> {
        Some(&self.all[self.find(id)?])
    }

    pub(crate) fn insert(&mut self, track: Track) -> usize {
        let key = self.all.vacant_key();
        self.by_layer.entry(track.id.layer).or_default().push(key);
        if let Some(scroller) = track.scroller {
            self.by_scroller.entry(scroller).or_default().push(key);
        }
        self.all.insert(track)
    }

    pub(crate) fn remove(&mut self, key: usize) -> Track {
        let track = self.all.remove(key);
        unlist(&mut self.by_layer, track.id.layer, key);
        if let Some(scroller) = track.scroller {
            unlist(&mut self.by_scroller, scroller, key);
        }
        if self.all.is_empty() {
            // Else each frame would step over the gaps that a crowd has left.
            self.all.clear();
        }
        track
    }
}

fn unlist(lists: &mut FxHashMap<LayerId, Keys>, layer: LayerId, key: usize) {
    if let Some(keys) = lists.get_mut(&layer) {
        keys.retain(|other| *other != key);
        if keys.is_empty() {
            lists.remove(&layer);
        }
    }
}
