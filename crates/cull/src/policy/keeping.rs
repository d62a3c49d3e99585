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

use plyfold_tree::LayerId;

use crate::NotKept;

/// A subtree is *heavy*, and worth weighing, from this many layers on.
pub(crate) const HEAVY_LAYERS: u32 = 64;
/// The share of the direct cost that may be lost in the long run.
pub(crate) const ALLOWANCE: f64 = 0.1;
/// A view that is there is used while it loses no more than this share, since it saves the walk.
pub(crate) const TOLERANCE: f64 = ALLOWANCE / 2.0;
/// With this many layers, that is enough to make one too.
const MANY_LAYERS: u32 = 256;
/// With fewer than this, a view must save this many pixels to be worth its render pass.
const FEW_LAYERS: u32 = 64;
const WORTH_A_PASS: f64 = 512.0 * 512.0;

/// Decides which subtrees get a view that no effect calls for, so that later frames can show its
/// pixels again. No answer changes the picture: it is asked only where a view gives the same one.
pub trait KeepingPolicy: Send + Sync {
    /// Whether the subtree is drawn through a view in this frame. It is asked in each frame that
    /// needs 48 × 48 of the subtree's pixels or more, if they fit in the budget.
    fn keeps(&mut self, offer: &ViewOffer) -> bool;

    /// The fewest layers of a subtree that is offered; it is asked once. A large one that covers its
    /// bounds three times is offered with any number, and a chunk that is drawn whole is not.
    fn fewest_layers(&self) -> u32 {
        HEAVY_LAYERS
    }
}

/// A subtree that could be drawn through a view, and what is known of it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ViewOffer {
    /// Its top layer.
    pub layer: LayerId,
    /// How many layers it has.
    pub layers: u32,
    /// How many of its pixels this frame draws.
    pub needed: u64,
    /// How many of those its kept view lacks, if it has one.
    pub lacking: Option<u64>,
    /// The pixels that its layers shade for each that is needed; 0 until it has been drawn.
    pub overdraw: f64,
    /// What it has done since it was last offered.
    pub movement: Movement,
    /// The share of the needed pixels that a view from then would still hold. It is 0 unless it
    /// moves by whole pixels, and where changes inside it were not counted.
    pub reusable_share: f64,
    /// The pixels that its views have lost against drawing it directly, less a tenth of that cost in
    /// each frame since.
    pub debt: f64,
}

/// How a subtree has moved in the view that it is drawn into.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Movement {
    /// Not at all, or it is new.
    Still,
    /// By whole pixels, so a view of it stays good.
    WholePixels,
    /// It scaled, turned or moved by part of a pixel, which changes all of its pixels.
    OffGrid,
}

/// The default [`KeepingPolicy`]. It makes a view for a subtree that moves by whole pixels, if that
/// would have shaded fewer in the last two frames, and not while an earlier one is in debt.
#[derive(Clone, Copy, Debug, Default)]
pub struct WhenItPays;

impl KeepingPolicy for WhenItPays {
    fn keeps(&mut self, offer: &ViewOffer) -> bool {
        offer.verdict().is_ok()
    }
}

impl ViewOffer {
    /// The pixels that a view saves in this frame; negative if it loses.
    pub fn gain(&self) -> f64 {
        self.gain_lacking(self.lacking.unwrap_or(self.needed) as f64)
    }

    fn gain_lacking(&self, lacking: f64) -> f64 {
        self.direct_cost() - self.needed as f64 - lacking * (1.0 + self.overdraw)
    }

    pub(crate) fn direct_cost(&self) -> f64 {
        self.needed as f64 * self.overdraw
    }

    pub(crate) fn is_a_loss(&self) -> bool {
        self.gain() < -TOLERANCE * self.direct_cost()
    }

    /// The answer of [`WhenItPays`], with its reason.
    pub(crate) fn verdict(&self) -> Result<(), NotKept> {
        match self.movement {
            _ if !self.is_a_loss() => Ok(()),
            Movement::Still => Err(NotKept::DoesNotMove),
            Movement::OffGrid => Err(NotKept::LeavesTheGrid),
            Movement::WholePixels => self.may_start(),
        }
    }

    /// Whether to fill a view at a loss, for the sake of the frames to come.
    fn may_start(&self) -> Result<(), NotKept> {
        let needed = self.needed as f64;
        let least_gain = if self.layers >= MANY_LAYERS {
            -TOLERANCE * self.direct_cost()
        } else if self.layers >= FEW_LAYERS {
            needed / 4.0
        } else {
            needed.max(WORTH_A_PASS)
        };
        if self.gain_lacking(0.0) < least_gain {
            Err(NotKept::TooCheap)
        } else if self.gain_lacking(needed * (1.0 - self.reusable_share)) < least_gain {
            Err(NotKept::ChangesTooMuch)
        } else if self.debt > 0.0 {
            Err(NotKept::DidNotPay)
        } else {
            Ok(())
        }
    }
}
