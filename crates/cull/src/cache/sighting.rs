//! The cost model: whether a subtree that needs no view is worth one, only to keep its pixels.
//!
//! Costs are pixels shaded. Drawn directly, a subtree costs the pixels that are needed times its
//! *overdraw*, which is measured whenever it is drawn. Through a view, each needed pixel is shaded
//! once to show it, and each that the view lacks is cleared and drawn first.
//!
//! A new view lacks all, so it starts with a *debt*, and is made only if the last two frames say
//! that it would have paid. They may mislead. So no other is made until that debt is paid, out of
//! what the view saves or else out of a tenth of each frame's cost. That bounds what bad guesses
//! can lose.

use plyfold_geometry::{Homography, PixelRect, PixelVector, area};
use plyfold_tree::LayerId;
use rustc_hash::FxHashMap;

use super::entry::Owner;
use super::pixels::AHEAD;
use crate::NotKept;

/// The share of the direct cost that may be lost in the long run.
const ALLOWANCE: f64 = 0.1;
/// A view that is there is used while it loses no more than this share, since it saves the walk.
const TOLERANCE: f64 = ALLOWANCE / 2.0;
/// With this many layers, that is enough to make one too.
const MANY_LAYERS: u32 = 256;
/// With fewer than this, a view must save this many pixels to be worth its render pass.
const FEW_LAYERS: u32 = 64;
const WORTH_A_PASS: f64 = 512.0 * 512.0;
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
pub(crate) struct Offer {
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
    /// The pixels that the frame before needed too, or why a view could not have had them.
    overlap: Result<PixelRect, NotKept>,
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
            overlap: Err(NotKept::DoesNotMove),
            changed_before: 0,
            changed: 0,
            overdraw: None,
            debt: 0.0,
        }
    }

    /// Whether changes inside it are worth counting: without any, a view might pay.
    pub(super) fn is_promising(&self) -> bool {
        self.overlap.is_ok() && self.overdraw.is_some_and(|it| it >= 1.0 - TOLERANCE)
    }

    fn see(&mut self, seen: Seen, frame: u64) {
        // Each cell of the host walks it.
        if std::mem::replace(&mut self.frame, frame) == frame {
            self.last.needed = self.last.needed.union(&seen.needed);
            return;
        }
        let before = std::mem::replace(&mut self.last, seen);
        self.overlap = if before.shape != seen.shape {
            Err(NotKept::LeavesTheGrid)
        } else if before.position == seen.position {
            Err(NotKept::DoesNotMove)
        } else {
            let overlap = before.needed.intersection(&seen.needed);
            Ok(overlap.unwrap_or_default())
        };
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
    pub(crate) fn decide(&mut self, offer: &Offer) -> Result<(), NotKept> {
        let costs = Costs {
            needed: offer.needed as f64,
            overdraw: self.overdraw.unwrap_or(0.0),
        };
        let gain = costs.gain(offer.lacking.unwrap_or(offer.needed) as f64);
        let gained = if gain >= -TOLERANCE * costs.direct() {
            Ok(gain)
        } else {
            // What it draws ahead last is never shown.
            let ahead = costs.needed / f64::from(AHEAD) * (1.0 + costs.overdraw);
            self.may_start(&costs, offer.layers).map(|()| gain - ahead)
        };
        let paid = ALLOWANCE * costs.direct() + gained.unwrap_or(0.0);
        self.debt = (self.debt - paid).max(0.0);
        gained.map(|_| ())
    }

    /// Whether to fill a view at a loss, for the sake of the frames to come.
    fn may_start(&self, costs: &Costs, layers: u32) -> Result<(), NotKept> {
        let least_gain = if layers >= MANY_LAYERS {
            -TOLERANCE * costs.direct()
        } else if layers >= FEW_LAYERS {
            costs.needed / 4.0
        } else {
            costs.needed.max(WORTH_A_PASS)
        };
        let reusable = area(&self.overlap?).saturating_sub(self.changed_before);
        let reusable_share = reusable as f64 / area(&self.last.needed) as f64;
        if costs.gain(0.0) < least_gain {
            Err(NotKept::TooCheap)
        } else if costs.gain(costs.needed * (1.0 - reusable_share)) < least_gain {
            Err(NotKept::ChangesTooMuch)
        } else if self.debt > 0.0 {
            Err(NotKept::DidNotPay)
        } else {
            Ok(())
        }
    }
}

struct Costs {
    needed: f64,
    overdraw: f64,
}

impl Costs {
    fn direct(&self) -> f64 {
        self.needed * self.overdraw
    }

    /// What a view saves that lacks so many of the needed pixels.
    fn gain(&self, lacking: f64) -> f64 {
        self.direct() - self.needed - lacking * (1.0 + self.overdraw)
    }
}
