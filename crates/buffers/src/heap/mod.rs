//! Long-lived ranges in a few large buffers.

mod blocks;
mod compaction;
mod map;

use std::fmt;
use std::sync::atomic::{AtomicU32, Ordering};

use self::blocks::{Blocks, Place};
use self::compaction::Compaction;
use crate::error::{check_alignment, check_length, check_size};
use crate::receipt::Receipts;
use crate::{Error, Ring, Stats};

const PLACE: &str = "heap";

/// Names an allocation in a [`Heap`], wherever compaction moves it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct HeapHandle {
    heap: u32,
    slot: u32,
    generation: u32,
}

impl fmt::Display for HeapHandle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "allocation {} (generation {}, heap {})",
            self.slot, self.generation, self.heap
        )
    }
}

#[derive(Debug, Default)]
struct Slot {
    generation: u32,
    entry: Option<Entry>,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    place: Place,
    size: u64,
    /// The slot's index among the residents of its block.
    resident: usize,
}

/// Bytes that stay on the GPU for many frames, sub-allocated from a few large buffers called
/// blocks.
///
/// An allocation never changes, so a handle also stands for its contents. To change them, insert
/// anew and free the old.
///
/// If an encoder that holds an insertion or a compaction is dropped unsubmitted, the heap cannot
/// vouch for its contents and empties itself: every handle turns stale.
#[derive(Debug)]
pub struct Heap {
    id: u32,
    blocks: Blocks,
    slots: Vec<Slot>,
    vacant_slots: Vec<u32>,
    bytes_live: u64,
    compaction: Compaction,
    receipts: Receipts,
}

impl Heap {
    /// An empty heap whose allocations start at multiples of `alignment`. Its buffers have the
    /// given usage, and `COPY_SRC` and `COPY_DST`. The first insertion creates one of 256 KiB.
    pub fn new(
        device: &wgpu::Device,
        usage: wgpu::BufferUsages,
        alignment: u64,
    ) -> Result<Self, Error> {
        static NEXT_ID: AtomicU32 = AtomicU32::new(0);
        check_alignment(PLACE, alignment)?;
        Ok(Self {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            blocks: Blocks::new(device, usage, alignment.max(wgpu::COPY_BUFFER_ALIGNMENT)),
            slots: Vec::new(),
            vacant_slots: Vec::new(),
            bytes_live: 0,
            compaction: Compaction::default(),
            receipts: Receipts::default(),
        })
    }

    /// Allocates a range and records a copy of `bytes`, a multiple of 4 long, into it.
    pub fn insert(
        &mut self,
        ring: &mut Ring,
        encoder: &mut wgpu::CommandEncoder,
        bytes: &[u8],
    ) -> Result<HeapHandle, Error> {
        let size = bytes.len() as u64;
        check_length(PLACE, size)?;
        check_size(
            PLACE,
            size.max(1),
            u64::from(self.blocks.limit_units) * self.blocks.unit,
        )?;
        self.clear_if_commands_were_lost();

        let units = self.blocks.units_for(size);
        let place = self
            .blocks
            .allocate(units, self.compaction.draining)
            .unwrap_or_else(|| {
                let block_units = self.blocks.block_units(self.blocks.growth_units(), units);
                self.blocks.allocate_in_new(block_units, units)
            });
        let written = ring.write(
            encoder,
            bytes,
            &self.blocks[place.block].buffer,
            self.blocks.offset(place),
        );
        written.inspect_err(|_| self.blocks.free(place))?;
        self.receipts.expect(encoder);

        let slot = self.vacant_slots.pop().unwrap_or_else(|| {
            self.slots.push(Slot::default());
            self.slots.len() as u32 - 1
        });
        self.settle(slot, place, size);
        self.bytes_live += size;
        Ok(HeapHandle {
            heap: self.id,
            slot,
            generation: self.slots[slot as usize].generation,
        })
    }

    /// Frees an allocation, merging its range with free neighbours. Commands already recorded still
    /// see its contents.
    pub fn free(&mut self, handle: HeapHandle) -> Result<(), Error> {
        let entry = match self.entry(handle) {
            Err(Error::StaleHandle(_)) if self.was_just_freed(handle) => {
                Err(Error::DoubleFree(handle))
            }
            found => found.copied(),
        }?;
        self.cancel_move_of(handle.slot);
        self.evict(entry);
        self.blocks[entry.place.block].pinned = false;
        self.bytes_live -= entry.size;
        self.slots[handle.slot as usize] = Slot {
            generation: handle.generation.wrapping_add(1),
            entry: None,
        };
        self.vacant_slots.push(handle.slot);
        Ok(())
    }

    /// Whether the handle names a live allocation of this heap.
    pub fn contains(&self, handle: HeapHandle) -> bool {
        self.entry(handle).is_ok()
    }

    /// Where an allocation lies, for commands recorded before the next [`compact`](Self::compact).
    pub fn slice(&self, handle: HeapHandle) -> Result<wgpu::BufferSlice<'_>, Error> {
        let entry = self.entry(handle)?;
        let offset = self.blocks.offset(entry.place);
        Ok(self.blocks[entry.place.block]
            .buffer
            .slice(offset..offset + entry.size))
    }

    /// The heap's figures. Live bytes are those inserted, without padding.
    pub fn stats(&self) -> Stats {
        Stats {
            buffers_created: self.blocks.created,
            bytes_reserved: self.blocks.reserved_units() * self.blocks.unit,
            bytes_live: self.bytes_live,
            ..Stats::default()
        }
    }

    pub(crate) fn size(&self, handle: HeapHandle) -> Result<u64, Error> {
        Ok(self.entry(handle)?.size)
    }

    fn entry(&self, handle: HeapHandle) -> Result<&Entry, Error> {
        if handle.heap != self.id {
            return Err(Error::ForeignHandle(handle));
        }
        let slot = &self.slots[handle.slot as usize];
        let current = slot.generation == handle.generation && !self.receipts.any_missing();
        slot.entry
            .as_ref()
            .filter(|_| current)
            .ok_or(Error::StaleHandle(handle))
    }

    fn was_just_freed(&self, handle: HeapHandle) -> bool {
        self.slots[handle.slot as usize].generation == handle.generation.wrapping_add(1)
    }

    fn resident_entry(&mut self, slot: u32) -> &mut Entry {
        self.slots[slot as usize]
            .entry
            .as_mut()
            .expect("a block lists only live slots")
    }

    fn settle(&mut self, slot: u32, place: Place, size: u64) {
        let residents = &mut self.blocks[place.block].residents;
        self.slots[slot as usize].entry = Some(Entry {
            place,
            size,
            resident: residents.len(),
        });
        residents.push(slot);
    }

    fn evict(&mut self, entry: Entry) {
        self.blocks.free(entry.place);
        let residents = &mut self.blocks[entry.place.block].residents;
        residents.swap_remove(entry.resident);
        if let Some(&swapped) = residents.get(entry.resident) {
            self.resident_entry(swapped).resident = entry.resident;
        }
    }

    fn clear_if_commands_were_lost(&mut self) {
        if !self.receipts.take_missing() {
            return;
        }
        for (index, slot) in self.slots.iter_mut().enumerate() {
            if slot.entry.take().is_some() {
                // A step of one would make the owner's first `free` look like a second.
                slot.generation = slot.generation.wrapping_add(2);
                self.vacant_slots.push(index as u32);
            }
        }
        self.blocks.retain(|_, _| false);
        self.compaction = Compaction::default();
        self.bytes_live = 0;
    }
}
