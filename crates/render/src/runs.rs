//! What stays on the GPU of steady chunks.
//!
//! Each instance is drawn with the address of its records, from a second vertex buffer. All
//! instances of a run have the same address, but at four bytes each, even that would be most of a
//! frame's upload. So the heap holds *address blocks* too: one address, repeated. Runs of one
//! length that are placed alike share a block.

use std::collections::hash_map::Entry;

use plyfold_batch::{Plan, RunId};
use plyfold_buffers::{Heap, HeapHandle, Ring};
use plyfold_shaders::Instance as PackedInstance;
use rustc_hash::FxHashMap;

use crate::{RenderError, encode};

/// The most bytes that compaction moves in a frame.
const COMPACTION_BUDGET: u64 = 256 << 10;
/// Fewer addresses are sooner uploaded than copied from the heap by a command of their own.
const SHORTEST_BLOCK: usize = 64;
/// An address block goes after this many frames without use.
const PATIENCE: u64 = 32;

pub(crate) struct Runs {
    pub(crate) heap: Heap,
    instances: FxHashMap<RunId, HeapHandle>,
    blocks: FxHashMap<AddressBlock, KeptBlock>,
    /// The instances of the new run in hand.
    packed: Vec<PackedInstance>,
    frame: u64,
}

/// One address, so many times.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct AddressBlock {
    pub(crate) address: u32,
    pub(crate) count: usize,
}

struct KeptBlock {
    handle: HeapHandle,
    used_in: u64,
}

impl Runs {
    pub(crate) fn new(heap: Heap) -> Self {
        Self {
            heap,
            instances: FxHashMap::default(),
            blocks: FxHashMap::default(),
            packed: Vec::new(),
            frame: 0,
        }
    }

    /// Frees and uploads instances as the plan says.
    pub(crate) fn update(
        &mut self,
        plan: &Plan,
        ring: &mut Ring,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<(), RenderError> {
        self.frame += 1;
        for run in &plan.dropped_runs {
            if let Some(handle) = self.instances.remove(run) {
                self.heap.free(handle)?;
            }
        }
        if self.frame.is_multiple_of(PATIENCE) {
            let is_idle =
                |_: &AddressBlock, block: &mut KeptBlock| self.frame - block.used_in >= PATIENCE;
            for (_, block) in self.blocks.extract_if(is_idle) {
                self.heap.free(block.handle)?;
            }
        }
        for run in plan.new_runs.iter().filter(|run| run.instances().len() > 0) {
            encode::instances(run.instances(), &mut self.packed);
            let bytes = bytemuck::cast_slice(&self.packed);
            self.instances
                .insert(run.id, self.heap.insert(ring, encoder, bytes)?);
        }
        self.heap.compact(encoder, COMPACTION_BUDGET);
        Ok(())
    }

    pub(crate) fn instances(&self, run: RunId) -> Option<HeapHandle> {
        self.instances.get(&run).copied()
    }

    /// Where the heap holds these addresses, unless they are too few for that.
    pub(crate) fn block(
        &mut self,
        block: AddressBlock,
        ring: &mut Ring,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<Option<HeapHandle>, RenderError> {
        if block.count < SHORTEST_BLOCK {
            return Ok(None);
        }
        let kept = match self.blocks.entry(block) {
            Entry::Occupied(kept) => kept.into_mut(),
            Entry::Vacant(place) => {
                let addresses = vec![block.address; block.count];
                let handle = self
                    .heap
                    .insert(ring, encoder, bytemuck::cast_slice(&addresses))?;
                place.insert(KeptBlock { handle, used_in: 0 })
            }
        };
        kept.used_in = self.frame;
        Ok(Some(kept.handle))
    }
}
