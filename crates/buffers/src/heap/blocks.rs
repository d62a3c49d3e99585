//! The heap's buffers, and the ranges in them. Sizes here are in units of the heap's alignment.

use offset_allocator::{Allocation, Allocator};

use super::PLACE;
use crate::sizing::buffer_limit;

const SMALLEST_BLOCK: u64 = 256 << 10;
/// Blocks that are shared grow with the heap, up to this many bytes.
const LARGEST_SHARED_BLOCK: u64 = 64 << 20;

#[derive(Debug)]
pub(super) struct Block {
    pub(super) buffer: wgpu::Buffer,
    allocator: Allocator,
    pub(super) units: u32,
    pub(super) used_units: u32,
    /// The slots whose allocations are here.
    pub(super) residents: Vec<u32>,
    pub(super) empty_frames: u32,
    /// Compaction found no room for a resident, and leaves the block alone until one is freed.
    pub(super) pinned: bool,
}

/// A range of a block.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) block: usize,
    allocation: Allocation,
}

impl std::fmt::Debug for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "unit {} of block {}", self.allocation.offset, self.block)
    }
}

#[derive(Debug)]
pub(super) struct Blocks {
    device: wgpu::Device,
    usage: wgpu::BufferUsages,
    /// Bytes in a unit.
    pub(super) unit: u64,
    /// The largest block, and so the largest range.
    pub(super) limit_units: u32,
    /// A block keeps its index for life.
    blocks: Vec<Option<Block>>,
    pub(super) created: u64,
}

impl Blocks {
    pub(super) fn new(device: &wgpu::Device, usage: wgpu::BufferUsages, unit: u64) -> Self {
        // The allocator only promises room for sizes that have four significant bits.
        let units = (buffer_limit(device) / unit) as u32;
        let low_bits = (u32::BITS - units.leading_zeros()).saturating_sub(4);
        let limit_units = units >> low_bits << low_bits;
        let usage = usage | wgpu::BufferUsages::COPY_SRC | wgpu::BufferUsages::COPY_DST;
        Self {
            device: device.clone(),
            usage,
            unit,
            limit_units,
            blocks: Vec::new(),
            created: 0,
        }
    }

    pub(super) fn units_for(&self, bytes: u64) -> u32 {
        bytes.div_ceil(self.unit).max(1) as u32
    }

    pub(super) fn smallest_units(&self) -> u32 {
        self.units_for(SMALLEST_BLOCK).min(self.limit_units)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (usize, &Block)> {
        self.blocks
            .iter()
            .enumerate()
            .filter_map(|(index, block)| Some((index, block.as_ref()?)))
    }

    pub(super) fn reserved_units(&self) -> u64 {
        self.iter().map(|(_, block)| u64::from(block.units)).sum()
    }

    pub(super) fn used_units(&self) -> u64 {
        self.iter()
            .map(|(_, block)| u64::from(block.used_units))
            .sum()
    }

    pub(super) fn offset(&self, place: Place) -> u64 {
        u64::from(place.allocation.offset) * self.unit
    }

    /// Finds room in any block but `excluded`. Each block answers in constant time.
    pub(super) fn allocate(&mut self, units: u32, excluded: Option<usize>) -> Option<Place> {
        let mut candidates = (0..self.blocks.len()).filter(|&index| Some(index) != excluded);
        candidates.find_map(|index| self.allocate_in(index, units))
    }

    fn allocate_in(&mut self, index: usize, units: u32) -> Option<Place> {
        let block = self.blocks[index].as_mut()?;
        let allocation = block.allocator.allocate(units)?;
        block.used_units += units;
        block.empty_frames = 0;
        Some(Place {
            block: index,
            allocation,
        })
    }

    pub(super) fn free(&mut self, place: Place) {
        let block = &mut self[place.block];
        block.used_units -= block.allocator.allocation_size(place.allocation);
        block.allocator.free(place.allocation);
    }

    /// The size by which to grow: a quarter of the heap, which keeps both the blocks and the waste
    /// few.
    pub(super) fn growth_units(&self) -> u32 {
        (self.reserved_units() / 4).min(LARGEST_SHARED_BLOCK / self.unit) as u32
    }

    /// The size of a block of about `wanted` units that is sure to have room for a range of
    /// `units`.
    pub(super) fn block_units(&self, wanted: u32, units: u32) -> u32 {
        wanted
            .max(offset_allocator::ext::min_allocator_size(units))
            .clamp(self.smallest_units(), self.limit_units)
    }

    /// Creates a block of `block_units`, and takes a range of `units` from it.
    pub(super) fn allocate_in_new(&mut self, block_units: u32, units: u32) -> Place {
        // The allocator's table of ranges is fixed, so it is sized from the ranges seen so far,
        // with room to spare.
        let ranges: u64 = self
            .iter()
            .map(|(_, block)| block.residents.len() as u64)
            .sum();
        let mean_units = (self.used_units() + u64::from(units)) / (ranges + 1);
        let table = (4 * u64::from(block_units) / mean_units).min(block_units.into()) as u32 + 2048;
        let block = Block {
            buffer: self.device.create_buffer(&wgpu::BufferDescriptor {
                label: Some(PLACE),
                size: u64::from(block_units) * self.unit,
                usage: self.usage,
                mapped_at_creation: false,
            }),
            allocator: Allocator::with_max_allocs(block_units, table),
            units: block_units,
            used_units: 0,
            residents: Vec::new(),
            empty_frames: 0,
            pinned: false,
        };
        self.created += 1;
        let index = self
            .blocks
            .iter()
            .position(Option::is_none)
            .unwrap_or_else(|| {
                self.blocks.push(None);
                self.blocks.len() - 1
            });
        self.blocks[index] = Some(block);
        self.allocate_in(index, units)
            .expect("a new block holds the range that it was sized for")
    }

    /// Gives back the blocks for which `keep` is false. wgpu holds on to their buffers while
    /// commands need them.
    pub(super) fn retain(&mut self, mut keep: impl FnMut(usize, &mut Block) -> bool) {
        for (index, block) in self.blocks.iter_mut().enumerate() {
            block.take_if(|block| !keep(index, block));
        }
    }
}

impl std::ops::Index<usize> for Blocks {
    type Output = Block;

    fn index(&self, index: usize) -> &Block {
        self.blocks[index]
            .as_ref()
            .expect("a block outlives its ranges")
    }
}

impl std::ops::IndexMut<usize> for Blocks {
    fn index_mut(&mut self, index: usize) -> &mut Block {
        self.blocks[index]
            .as_mut()
            .expect("a block outlives its ranges")
    }
}
