//! The cycle of a mapped buffer, which the ring and the upload pool share: open, in flight, ready,
//! open again.
//!
//! wgpu lends a whole buffer to either the CPU or the GPU, so the unit of reuse is a buffer, called
//! a chunk here.

use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering};
use std::time::Duration;

use crate::blocking::CAN_BLOCK;
use crate::{Error, Stats};

/// How many frames of uploads may await the GPU before the next upload waits for it.
pub const FRAMES_IN_FLIGHT: u32 = 3;

/// The offset alignment at which every back end copies to a texture directly.
pub(crate) const TEXEL_ALIGNMENT: u64 = 512;

const IN_FLIGHT: u8 = 0;
const READY: u8 = 1;
/// The chunk's encoder was dropped, or mapping failed.
const LOST: u8 = 2;

/// A range of mapped memory to fill, and to copy from in the frame's encoder. It starts out holding
/// old data.
#[derive(Debug)]
pub struct Upload<'a> {
    view: wgpu::BufferViewMut,
    buffer: &'a wgpu::Buffer,
    offset: u64,
    size: usize,
}

impl<'a> Upload<'a> {
    /// The memory to write.
    pub fn bytes(&mut self) -> wgpu::WriteOnly<'_, [u8]> {
        self.view.slice(..self.size)
    }

    /// The buffer to copy from.
    pub fn buffer(&self) -> &'a wgpu::Buffer {
        self.buffer
    }

    /// Where the range starts in [`buffer`](Self::buffer).
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// The range as the source of `copy_buffer_to_texture`, for one layer with rows `bytes_per_row`
    /// apart.
    pub fn texels(&self, bytes_per_row: u32) -> wgpu::TexelCopyBufferInfo<'a> {
        let bytes_per_row = Some(bytes_per_row);
        let layout = wgpu::TexelCopyBufferLayout {
            offset: self.offset,
            bytes_per_row,
            rows_per_image: None,
        };
        wgpu::TexelCopyBufferInfo {
            buffer: self.buffer,
            layout,
        }
    }
}

// Makes the borrow last as long as the view, so that `finish` cannot unmap under it.
impl Drop for Upload<'_> {
    fn drop(&mut self) {}
}

#[derive(Debug)]
pub(crate) struct Chunk {
    buffer: wgpu::Buffer,
    state: Arc<AtomicU8>,
    pub(crate) size: u64,
    used: u64,
    pub(crate) last_used: u64,
    /// The last frame for which a much smaller chunk would not have done.
    pub(crate) last_needed: u64,
}

impl Chunk {
    fn is(&self, state: u8) -> bool {
        self.state.load(Ordering::Acquire) == state
    }
}

/// Travels in a chunk's map callback, and publishes the outcome even if the callback is dropped
/// uncalled.
struct MapOutcome {
    state: Arc<AtomicU8>,
    mapped: bool,
}

impl MapOutcome {
    fn report(mut self, mapped: bool) {
        self.mapped = mapped;
    }
}

impl Drop for MapOutcome {
    fn drop(&mut self) {
        self.state
            .store(if self.mapped { READY } else { LOST }, Ordering::Release);
    }
}

#[derive(Debug)]
pub(crate) struct Chunks {
    device: wgpu::Device,
    label: &'static str,
    smallest: u64,
    open: Vec<Chunk>,
    closed: Vec<Chunk>,
    frame: u64,
    /// Bytes taken in this frame, padding included.
    frame_bytes: u64,
    totals: Stats,
}

impl Chunks {
    pub(crate) fn new(device: &wgpu::Device, label: &'static str, smallest: u64) -> Self {
        let (open, closed) = (Vec::new(), Vec::new());
        Self {
            device: device.clone(),
            label,
            smallest,
            open,
            closed,
            frame: 0,
            frame_bytes: 0,
            totals: Stats::default(),
        }
    }

    pub(crate) fn frame(&self) -> u64 {
        self.frame
    }

    pub(crate) fn frame_bytes(&self) -> u64 {
        self.frame_bytes
    }

    /// Whether an open chunk can take `size` more bytes.
    pub(crate) fn has_room(&self, size: u64, alignment: u64) -> bool {
        self.find_room(size, alignment).is_some()
    }

    fn find_room(&self, size: u64, alignment: u64) -> Option<usize> {
        self.open.iter().rposition(|chunk| {
            chunk.used.next_multiple_of(alignment) + mapped_size(size) <= chunk.size
        })
    }

    /// Opens the smallest ready chunk of `at_least` bytes, or else a new one of `new_size`.
    pub(crate) fn open(&mut self, at_least: u64, new_size: u64) {
        let mut ready = self.find_ready(at_least);
        while ready.is_none() && self.gpu_is_behind() {
            // Short waits end when the oldest frame does; one long wait would drain the whole
            // queue.
            let still_busy = crate::wait(&self.device, Some(Duration::from_millis(1)))
                .is_ok_and(|is_done| !is_done);
            ready = self.find_ready(at_least);
            if !still_busy || !CAN_BLOCK {
                // What is still in flight has not been submitted, or awaits a browser's event loop.
                // Waiting cannot bring it back.
                break;
            }
        }
        let chunk = match ready {
            Some(index) => self.closed.remove(index),
            None => self.create(new_size),
        };
        self.open.push(Chunk { used: 0, ..chunk });
    }

    fn find_ready(&self, at_least: u64) -> Option<usize> {
        // Of equals, the most recently used, so that the surplus goes idle.
        let newest_first = self.closed.iter().enumerate().rev();
        let fitting = newest_first.filter(|(_, chunk)| chunk.size >= at_least && chunk.is(READY));
        fitting
            .min_by_key(|(_, chunk)| chunk.size)
            .map(|(index, _)| index)
    }

    fn gpu_is_behind(&self) -> bool {
        self.closed.iter().any(|chunk| {
            self.frame - chunk.last_used >= FRAMES_IN_FLIGHT.into() && chunk.is(IN_FLIGHT)
        })
    }

    fn create(&mut self, size: u64) -> Chunk {
        self.totals.buffers_created += 1;
        let buffer = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some(self.label),
            size,
            usage: wgpu::BufferUsages::MAP_WRITE | wgpu::BufferUsages::COPY_SRC,
            mapped_at_creation: true,
        });
        let state = Arc::new(AtomicU8::new(READY));
        Chunk {
            buffer,
            state,
            size,
            used: 0,
            last_used: self.frame,
            last_needed: self.frame,
        }
    }

    /// Takes a range from an open chunk. The caller has made sure that one has room.
    pub(crate) fn allocate(&mut self, size: u64, alignment: u64) -> Result<Upload<'_>, Error> {
        let index = self
            .find_room(size, alignment)
            .expect("a chunk with room was opened");
        let offset = self.open[index].used.next_multiple_of(alignment);
        let end = offset + mapped_size(size);
        let view = self.open[index]
            .buffer
            .get_mapped_range_mut(offset..end)
            .map_err(|cause| {
                // There was no memory for it, and it would fail every later frame too.
                self.open.remove(index);
                Error::map(self.label, cause)
            })?;
        let chunk = &mut self.open[index];
        self.frame_bytes += end - chunk.used;
        self.totals.bytes_uploaded += size;
        chunk.used = end;
        Ok(Upload {
            view,
            buffer: &chunk.buffer,
            offset,
            size: size as usize,
        })
    }

    /// Hands the open chunks to the GPU, to come back mapped when it has run `encoder`.
    pub(crate) fn finish(&mut self, encoder: &wgpu::CommandEncoder) {
        for mut chunk in self.open.drain(..) {
            chunk.last_used = self.frame;
            if chunk.used > chunk.size / 4 || chunk.size <= self.smallest {
                chunk.last_needed = self.frame;
            }
            chunk.buffer.unmap();
            chunk.state.store(IN_FLIGHT, Ordering::Relaxed);
            let outcome = MapOutcome {
                state: chunk.state.clone(),
                mapped: false,
            };
            let on_mapped = move |result: Result<(), _>| outcome.report(result.is_ok());
            encoder.map_buffer_on_submit(&chunk.buffer, wgpu::MapMode::Write, .., on_mapped);
            self.closed.push(chunk);
        }
        self.frame += 1;
        self.frame_bytes = 0;
    }

    /// Drops the lost chunks, and the ready ones that are `unwanted`.
    pub(crate) fn release(&mut self, unwanted: impl Fn(&Chunk) -> bool) {
        self.closed
            .retain(|chunk| !(chunk.is(LOST) || chunk.is(READY) && unwanted(chunk)));
    }

    pub(crate) fn stats(&self) -> Stats {
        let in_flight = self.closed.iter().filter(|chunk| chunk.is(IN_FLIGHT));
        Stats {
            bytes_reserved: self
                .open
                .iter()
                .chain(&self.closed)
                .map(|chunk| chunk.size)
                .sum(),
            bytes_live: self
                .open
                .iter()
                .chain(in_flight)
                .map(|chunk| chunk.used)
                .sum(),
            ..self.totals
        }
    }
}

/// The length that a range of `size` bytes takes when mapped.
pub(crate) fn mapped_size(size: u64) -> u64 {
    size.max(1).next_multiple_of(wgpu::MAP_ALIGNMENT)
}
