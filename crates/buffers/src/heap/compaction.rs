//! Giving memory back by draining the sparsest block into the others. wgpu cannot copy within one
//! buffer.

use super::Heap;
use super::blocks::{Block, Place};
use crate::IDLE_FRAMES;

/// Commands cost CPU time however few bytes they move.
const MOST_COPIES_A_FRAME: usize = 128;

#[derive(Debug, Default)]
pub(super) struct Compaction {
    wasteful_frames: u32,
    /// The block being emptied, which takes no new allocations.
    pub(super) draining: Option<usize>,
    unfinished: Option<Move>,
}

/// An allocation on its way. It may take several frames, and the old range serves until the last.
#[derive(Debug)]
struct Move {
    slot: u32,
    to: Place,
    copied: u64,
}

impl Heap {
    /// Compacts by copies of at most `budget` bytes in all, and returns the bytes moved. Call it
    /// once a frame.
    ///
    /// Nothing moves until the heap has been more than 1.4 times its contents, plus 256 KiB, for
    /// [`IDLE_FRAMES`] frames. A block is given back when it has been drained, or has stood empty
    /// for as long.
    pub fn compact(&mut self, encoder: &mut wgpu::CommandEncoder, budget: u64) -> u64 {
        self.clear_if_commands_were_lost();
        let wasteful_frames = self.compaction.wasteful_frames.saturating_add(1);
        self.compaction.wasteful_frames = if self.is_wasteful() {
            wasteful_frames
        } else {
            0
        };
        let draining = self.compaction.draining;
        self.blocks.retain(|index, block| {
            block.empty_frames = if block.used_units == 0 {
                block.empty_frames + 1
            } else {
                0
            };
            block.empty_frames <= IDLE_FRAMES || Some(index) == draining
        });

        let budget = budget - budget % wgpu::COPY_BUFFER_ALIGNMENT;
        let mut moved = 0;
        for _ in 0..MOST_COPIES_A_FRAME {
            if moved == budget {
                break;
            }
            let Some(next) = self
                .compaction
                .unfinished
                .take()
                .or_else(|| self.next_move())
            else {
                break;
            };
            moved += self.advance(encoder, next, budget - moved);
        }
        if moved > 0 {
            self.receipts.expect(encoder);
        }
        moved
    }

    pub(super) fn cancel_move_of(&mut self, slot: u32) {
        if let Some(cancelled) = self
            .compaction
            .unfinished
            .take_if(|unfinished| unfinished.slot == slot)
        {
            self.blocks.free(cancelled.to);
        }
    }

    fn is_wasteful(&self) -> bool {
        self.blocks.reserved_units()
            > self.blocks.used_units() * 7 / 5 + u64::from(self.blocks.smallest_units())
    }

    /// Reserves a new place for the next allocation that should move, giving back drained blocks on
    /// the way.
    fn next_move(&mut self) -> Option<Move> {
        loop {
            let source = self.compaction.draining.or_else(|| self.block_to_drain())?;
            self.compaction.draining = Some(source);
            match self.blocks[source].residents.last() {
                Some(&slot) => match self.find_refuge(slot, source) {
                    Some(to) => {
                        return Some(Move {
                            slot,
                            to,
                            copied: 0,
                        });
                    }
                    None => self.blocks[source].pinned = true,
                },
                None => self.blocks.retain(|index, _| index != source),
            }
            self.compaction.draining = None;
        }
    }

    fn block_to_drain(&self) -> Option<usize> {
        if self.compaction.wasteful_frames <= IDLE_FRAMES || !self.is_wasteful() {
            return None;
        }
        let fullness = |block: &Block| (u64::from(block.used_units) << 16) / u64::from(block.units);
        let candidates = self
            .blocks
            .iter()
            .filter(|(_, block)| !block.pinned && block.used_units < block.units / 4 * 3);
        candidates
            .min_by_key(|(_, block)| fullness(block))
            .map(|(index, _)| index)
    }

    /// Room in another block, or in a new one if that can hold all that is left and still be
    /// smaller than `source`.
    fn find_refuge(&mut self, slot: u32, source: usize) -> Option<Place> {
        let size = self.resident_entry(slot).size;
        let units = self.blocks.units_for(size);
        self.blocks.allocate(units, Some(source)).or_else(|| {
            let left = self.blocks[source].used_units;
            let block_units = self.blocks.block_units(left + left / 8, units);
            (block_units < self.blocks[source].units)
                .then(|| self.blocks.allocate_in_new(block_units, units))
        })
    }

    /// Copies up to `budget` more bytes of a move, and returns how many.
    fn advance(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        Move { slot, to, copied }: Move,
        budget: u64,
    ) -> u64 {
        let entry = *self.resident_entry(slot);
        let size = budget.min(entry.size - copied);
        encoder.copy_buffer_to_buffer(
            &self.blocks[entry.place.block].buffer,
            self.blocks.offset(entry.place) + copied,
            &self.blocks[to.block].buffer,
            self.blocks.offset(to) + copied,
            size,
        );
        if copied + size == entry.size {
            self.evict(entry);
            self.settle(slot, to, entry.size);
        } else {
            self.compaction.unfinished = Some(Move {
                slot,
                to,
                copied: copied + size,
            });
        }
        size
    }
}
