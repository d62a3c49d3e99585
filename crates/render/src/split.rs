//! Cuts a render pass that has more instances than the device can hold at once.

use std::num::NonZeroU32;
use std::ops::Range;

use plyfold_batch::{Draw, RenderPass};

/// What one of wgpu's render passes draws of a planned one. On most devices that is all of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PassPart {
    /// Those of the plan's draw calls that have instances in it.
    pub(crate) draws: Range<usize>,
    /// Among the instances of the whole plan.
    pub(crate) instances: Range<u32>,
    pub(crate) is_first: bool,
    pub(crate) is_last: bool,
}

impl PassPart {
    /// The instances of `draw` that it draws.
    pub(crate) fn instances_of(&self, draw: &Draw) -> Range<u32> {
        draw.instances.start.max(self.instances.start)..draw.instances.end.min(self.instances.end)
    }
}

/// The parts of `pass`, in order. A pass that only clears has one too. `all_draws` are those of the
/// plan.
pub(crate) fn parts(
    pass: &RenderPass,
    all_draws: &[Draw],
    limit: Option<NonZeroU32>,
) -> impl Iterator<Item = PassPart> {
    let limit = limit.map_or(u32::MAX, NonZeroU32::get);
    let (first_draw, draws) = (pass.draws.start, &all_draws[pass.draws.clone()]);
    // The instances of a pass follow each other, from draw call to draw call.
    let start = draws.first().map_or(0, |draw| draw.instances.start);
    let end = draws.last().map_or(0, |draw| draw.instances.end);
    let count = (end - start).div_ceil(limit).max(1);
    (0..count).map(move |number| {
        let from = start + number * limit;
        let to = from.saturating_add(limit).min(end);
        let before = draws.partition_point(|draw| draw.instances.end <= from);
        let until = draws.partition_point(|draw| draw.instances.start < to);
        PassPart {
            draws: first_draw + before..first_draw + until,
            instances: from..to,
            is_first: number == 0,
            is_last: number + 1 == count,
        }
    })
}
