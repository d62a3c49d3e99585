//! What stays on the GPU of steady chunks.
//!
//! Each instance is drawn with the address of its records, from a second vertex buffer. All
//! instances of a run have the same address, but at four bytes each, even that would be most of a
//! frame's upload. So the heap holds *address blocks* too: one address, repeated. Runs of one
//! length that are placed alike share a block.

use plyfold_batch::{Plan, RunId};
use plyfold_buffers::{Heap, HeapHandle, Ring};
use rustc_hash::FxHashMap;

use crate::RenderError;

/// The most bytes that compaction moves in a frame.
const COMPACTION_BUDGET: u64 = 256 << 10;
/// Fewer addresses are sooner uploaded than copied from the heap by a command of their own.
const SHORTEST_BLOCK: usize = 64;
/// An address block goes after this many frames without use.
const PATIENCE: u64 = 32;

pub(crate) struct Runs {
    pub(crate) heap: Heap,
    instances: FxHashMap<RunId, Instances>,
    blocks: FxHashMap<BlockKey, Block>,
    frame: u64,
}

#[derive(Clone, Copy)]
pub(crate) struct Instances {
    pub(crate) handle: HeapHandle,
    pub(crate) count: usize,
}

#[derive(PartialEq, Eq, Hash)]
struct BlockKey {
    address: u32,
    count: usize,
}

struct Block {
    handle: HeapHandle,
    used_in: u64,
}

impl BlockKey {
    /// That of a run's addresses, if they are worth a block.
    fn of(addresses: &[u32]) -> Option<Self> {
        let count = addresses.len();
        (count >= SHORTEST_BLOCK).then(|| Self {
            address: addresses[0],
            count,
        })
    }
}

impl Runs {
    pub(crate) fn new(heap: Heap) -> Self {
        Self {
            heap,
            instances: FxHashMap::default(),
            blocks: FxHashMap::default(),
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
            if let Some(instances) = self.instances.remove(run) {
                self.heap.free(instances.handle)?;
            }
        }
        if self.frame.is_multiple_of(PATIENCE) {
            let is_idle = |_: &BlockKey, block: &mut Block| self.frame - block.used_in >= PATIENCE;
            for (_, block) in self.blocks.extract_if(is_idle) {
                self.heap.free(block.handle)?;
            }
        }
        for run in plan.new_runs.iter().filter(|run| !run.instances.is_empty()) {
            let handle = self.heap.insert(ring, encoder, run.instances.as_bytes())?;
            let count = run.instances.len();
            self.instances.insert(run.id, Instances { handle, count });
        }
        self.heap.compact(encoder, COMPACTION_BUDGET);
        Ok(())
    }

    pub(crate) fn instances(&self, run: RunId) -> Option<Instances> {
        self.instances.get(&run).copied()
    }

    /// The block that holds the addresses of a run, unless they are too few for one.
    pub(crate) fn block(
        &mut self,
        addresses: &[u32],
        ring: &mut Ring,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<Option<HeapHandle>, RenderError> {
        let Some(key) = BlockKey::of(addresses) else {
            return Ok(None);
        };
        let handle = match self.blocks.get(&key) {
            Some(block) => block.handle,
            None => self
                .heap
                .insert(ring, encoder, bytemuck::cast_slice(addresses))?,
        };
        let used_in = self.frame;
        self.blocks.insert(key, Block { handle, used_in });
        Ok(Some(handle))
    }
}
