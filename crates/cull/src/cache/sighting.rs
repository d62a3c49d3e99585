//! What is remembered of each heavy subtree from frame to frame, for the
//! [cost model](crate::KeepingPolicy) to weigh.

use plyfold_geometry::{Homography, PixelRect, PixelVector, area};
use plyfold_tree::LayerId;
use rustc_hash::FxHashMap;

use super::entry::Owner;
use super::pixels::AHEAD;
use crate::policy::{ALLOWANCE, TOLERANCE};
use crate::{KeepingPolicy, Movement, NotKept, ViewOffer};

/// A subtree that was not drawn for this many frames is forgotten.
const PATIENCE: u64 = 128;

/// A subtree as one frame sees it.
#[derive(Clone, Copy)]
pub(crate) struct Seen {
    /// That of the view that it would have.
    pub(crate) shape: u64,
    pub(crate) revision: u64,
    /// Its anchor, from that of the view that it is drawn into.
    pub(crate) position: PixelVector,
    /// Maps it to pixels from its anchor.
    pub(crate) to_view: Homography,
    /// The box around the pixels that are needed, from its anchor.
    pub(crate) needed: PixelRect,
}

/// What a view would have to do in this frame.
pub(crate) struct Work {
    pub(crate) layer: LayerId,
    pub(crate) needed: u64,
    /// How many of those pixels its kept view lacks, if it has one.
    pub(crate) lacking: Option<u64>,
    pub(crate) layers: u32,
}

/// What is remembered of one subtree in one view.
pub(crate) struct Sighting {
    host: Owner,
    frame: u64,
    pub(super) last: Seen,
    movement: Movement,
    /// The pixels that the frame before needed too, if it has moved by whole pixels.
    overlap: PixelRect,
    /// How many needed pixels had changed at the last frame, and how many have since.
    changed_before: u64,
    pub(super) changed: u64,
    overdraw: Option<f64>,
    debt: f64,
}

#[derive(Default)]
pub(crate) struct Sightings(FxHashMap<LayerId, Vec<Sighting>>);

impl Sightings {
    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn of(&mut self, layer: LayerId) -> &mut [Sighting] {
        self.0.get_mut(&layer).map_or(&mut [], |own| own)
    }

    pub(crate) fn get(&mut self, layer: LayerId, host: Owner) -> Option<&mut Sighting> {
        self.of(layer).iter_mut().find(|it| it.host == host)
    }

    /// Notes that `layer` is about to be drawn into the view `host`.
    pub(crate) fn see(
        &mut self,
        layer: LayerId,
        host: Owner,
        seen: Seen,
        frame: u64,
    ) -> &mut Sighting {
        let own = self.0.entry(layer).or_default();
        let place = own.iter().position(|it| it.host == host);
        let place = place.unwrap_or_else(|| {
            own.push(Sighting::new(host, seen, frame));
            own.len() - 1
        });
        own[place].see(seen, frame);
        &mut own[place]
    }

    pub(super) fn finish_frame(&mut self, frame: u64) {
        if frame.is_multiple_of(PATIENCE) {
            self.0.retain(|_, own| {
                own.retain(|it| frame - it.frame < PATIENCE);
                !own.is_empty()
            });
        }
    }
}

impl Sighting {
    fn new(host: Owner, last: Seen, frame: u64) -> Self {
        Self {
            host,
            frame,
            last,
            movement: Movement::Still,
            overlap: PixelRect::zero(),
            changed_before: 0,
            changed: 0,
            overdraw: None,
            debt: 0.0,
        }
    }

    /// Whether changes inside it are worth counting: without any, a view might pay.
    pub(super) fn is_promising(&self) -> bool {
        self.movement == Movement::WholePixels
            && self.overdraw.is_some_and(|it| it >= 1.0 - TOLERANCE)
    }

    fn see(&mut self, seen: Seen, frame: u64) {
        // Each cell of the host walks it.
        if std::mem::replace(&mut self.frame, frame) == frame {
            self.last.needed = self.last.needed.union(&seen.needed);
            return;
        }
        let before = std::mem::replace(&mut self.last, seen);
        self.movement = if before.shape != seen.shape {
            Movement::OffGrid
        } else if before.position == seen.position {
            Movement::Still
        } else {
            Movement::WholePixels
        };
        let overlap = before.needed.intersection(&seen.needed);
        self.overlap = overlap
            .filter(|_| self.movement == Movement::WholePixels)
            .unwrap_or_default();
        let is_all_counted = before.revision == seen.revision;
        let changed = std::mem::take(&mut self.changed);
        self.changed_before = if is_all_counted { changed } else { u64::MAX };
    }

    /// Notes that drawing it over `pixels` shaded `shaded`. A small part says little of the whole.
    pub(crate) fn measure(&mut self, pixels: u64, shaded: u64) {
        let measured = shaded as f64 / pixels.max(1) as f64;
        let weight = (pixels as f64 / area(&self.last.needed) as f64).min(1.0);
        let known = self.overdraw.unwrap_or(measured);
        self.overdraw = Some(known + (measured - known) * weight);
    }

    /// Decides whether it is drawn through a view, and books what that gains or loses.
    pub(crate) fn decide(
        &mut self,
        work: &Work,
        policy: Option<&mut (dyn KeepingPolicy + 'static)>,
    ) -> Result<(), NotKept> {
        let reusable = area(&self.overlap).saturating_sub(self.changed_before);
        let offer = ViewOffer {
            layer: work.layer,
            layers: work.layers,
            needed: work.needed,
            lacking: work.lacking,
            overdraw: self.overdraw.unwrap_or(0.0),
            movement: self.movement,
            reusable_share: reusable as f64 / area(&self.last.needed) as f64,
            debt: self.debt,
        };
        let verdict = match policy.map(|policy| policy.keeps(&offer)) {
            None => offer.verdict(),
            Some(true) => Ok(()),
            Some(false) => offer.verdict().and(Err(NotKept::ByPolicy)),
        };
        let gained = match verdict {
            Err(_) => 0.0,
            // What it draws ahead last is never shown.
            Ok(()) if offer.is_a_loss() => {
                offer.gain() - offer.needed as f64 / f64::from(AHEAD) * (1.0 + offer.overdraw)
            }
            Ok(()) => offer.gain(),
        };
        let paid = ALLOWANCE * offer.direct_cost() + gained;
        self.debt = (self.debt - paid).max(0.0);
        verdict
    }
}
