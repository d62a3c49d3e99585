//! Bounds the memory of the views that are alive at once.
//!
//! All views that a phase reads are drawn before it. A thousand large ones would take gigabytes, so a
//! phase is *full* once they weigh as much as its budget. What lies behind goes to an earlier phase,
//! whose views are gone again by the time that these are drawn.

use plyfold_cull::{View, ViewId, ViewKind, ViewReason, Visible};
use plyfold_geometry::area;

use crate::inputs::inputs;

#[derive(Default)]
pub(crate) struct Weights {
    /// By view. It is empty if all of them together fit the budget.
    views: Vec<Weight>,
    budget: u64,
    /// What the phase in hand reads so far, and a number that tells it from others.
    load: u64,
    phase: u32,
}

#[derive(Clone, Copy)]
struct Weight {
    /// Its own, and those of the views that it reads.
    bytes: u64,
    /// The last phase that it has counted for.
    counted_in: u32,
}

impl Weights {
    pub(crate) fn measure(&mut self, visible: &Visible, budget: u64) {
        (self.budget, self.phase) = (budget, 0);
        self.views.clear();
        let own_bytes = || visible.views.iter().map(transient_bytes);
        if own_bytes().sum::<u64>() <= budget {
            return;
        }
        self.views.extend(own_bytes().map(|bytes| Weight {
            bytes,
            counted_in: 0,
        }));
        // The walk asks for a view before those inside it.
        for (index, view) in visible.views.iter().enumerate().rev() {
            self.start_phase();
            let items = &visible.items[view.items.clone()];
            let read = items.iter().map(|item| self.count(&inputs(item)));
            let read = read.fold(0, u64::saturating_add);
            self.views[index].bytes += read.min(budget);
        }
    }

    pub(crate) fn start_phase(&mut self) {
        self.load = 0;
        self.phase += 1;
    }

    /// Adds the views that an item reads to the phase in hand, or to a new one if that is too full.
    /// Tells whether it is a new one.
    #[inline]
    pub(crate) fn overflows_with(&mut self, inputs: &[Option<ViewId>]) -> bool {
        if self.views.is_empty() {
            return false;
        }
        let mut bytes = self.count(inputs);
        let overflows = self.load > 0 && bytes > 0 && self.load + bytes > self.budget;
        if overflows {
            self.start_phase();
            bytes = self.count(inputs);
        }
        self.load += bytes;
        overflows
    }

    /// The bytes of those views that have not yet counted for this phase.
    fn count(&mut self, inputs: &[Option<ViewId>]) -> u64 {
        let mut bytes = 0;
        for input in inputs.iter().flatten() {
            let weight = &mut self.views[input.index()];
            if std::mem::replace(&mut weight.counted_in, self.phase) != self.phase {
                bytes += weight.bytes;
            }
        }
        bytes
    }
}

/// What a view takes for this frame alone.
fn transient_bytes(view: &View) -> u64 {
    let is_transient =
        view.kind == ViewKind::Drawn && view.slot.is_none() && view.reason != ViewReason::Output;
    4 * area(&view.rect) * u64::from(is_transient)
}
