//! Asking a [`PassPolicy`] for the order of some pieces, and making of any answer one that is right.

use plyfold_geometry::PixelRect;

use crate::footprints::{Footprints, Order};
use crate::{PassPiece, PassPolicy};

pub(crate) struct Reorder {
    policy: Box<dyn PassPolicy>,
    footprints: Footprints,
}

impl Reorder {
    pub(crate) fn new(policy: Box<dyn PassPolicy>) -> Self {
        Self {
            policy,
            // So that an answer that is right stays as it is.
            footprints: Footprints::exact(),
        }
    }

    /// Replaces the number of each piece's pass by the policy's, or by that of a piece over it if
    /// that is higher.
    pub(crate) fn renumber(&mut self, view: PixelRect, pieces: &[PassPiece], passes: &mut [u32]) {
        self.policy.order(pieces, passes);
        self.footprints.reset(view);
        let mut highest = 0;
        for (piece, pass) in pieces.iter().zip(passes) {
            if *pass < highest {
                *pass = self.footprints.farthest(piece.pixels).pass.max(*pass);
            }
            highest = highest.max(*pass);
            let order = Order {
                phase: 0,
                pass: *pass,
            };
            self.footprints.insert(piece.pixels, order);
        }
    }
}
