//! One large device buffer that hands out sections, anew each frame.

use crate::error::{check_alignment, check_length, check_size};
use crate::receipt::Receipts;
use crate::sizing::{Capacity, buffer_limit};
use crate::{Error, Heap, HeapHandle, Ring, Stats};

const PLACE: &str = "shared buffer";
const SMALLEST: u64 = 16 << 10;

/// Whether sections share a buffer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sharing {
    /// All sections lie in one buffer that outlives the frame.
    #[default]
    Shared,
    /// Each section is a new buffer: the naive way, as a baseline for experiments.
    PerSection,
}

/// A part of a section to [assemble](SharedBuffer::assemble).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Span<'a> {
    /// Bytes to upload, a multiple of 4 long.
    Bytes(&'a [u8]),
    /// An allocation that is already on the GPU.
    Heap(HeapHandle),
}

/// A range of a [`SharedBuffer`], good until the next [`reset`](SharedBuffer::reset).
#[derive(Clone, Debug)]
pub struct Section {
    buffer: wgpu::Buffer,
    offset: u64,
    size: u64,
}

impl Section {
    /// The buffer that holds the section. It stays the same if the shared buffer grows later in the
    /// frame.
    pub fn buffer(&self) -> &wgpu::Buffer {
        &self.buffer
    }

    /// Where the section starts in its buffer, in bytes.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// The length in bytes.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// The section as wgpu takes it. Its `slice` method narrows it further.
    pub fn slice(&self) -> wgpu::BufferSlice<'_> {
        self.buffer.slice(self.offset..self.offset + self.size)
    }
}

/// A device buffer for one frame's vertices or constants.
///
/// It is replaced by a larger one when a frame outgrows it, and by a smaller one after
/// [`IDLE_FRAMES`](crate::IDLE_FRAMES) frames in a row that use a quarter or less.
#[derive(Debug)]
pub struct SharedBuffer {
    device: wgpu::Device,
    usage: wgpu::BufferUsages,
    sharing: Sharing,
    capacity: Capacity,
    buffer: Option<wgpu::Buffer>,
    used: u64,
    generation: u64,
    bytes_copied: u64,
    /// The heap spans that the buffer holds, by ascending offset: those of this frame, and of the
    /// frame before.
    placed: Vec<(u64, HeapHandle)>,
    resident: Vec<(u64, HeapHandle)>,
    receipts: Receipts,
}

impl SharedBuffer {
    /// An empty buffer for the given usage, to which `COPY_DST` is added. The first section creates
    /// it.
    pub fn new(device: &wgpu::Device, usage: wgpu::BufferUsages, sharing: Sharing) -> Self {
        Self {
            device: device.clone(),
            usage: usage | wgpu::BufferUsages::COPY_DST,
            sharing,
            capacity: Capacity::new(SMALLEST, buffer_limit(device)),
            buffer: None,
            used: 0,
            generation: 0,
            bytes_copied: 0,
            placed: Vec::new(),
            resident: Vec::new(),
            receipts: Receipts::default(),
        }
    }

    /// Starts a frame. Commands that were recorded with the sections so far still see their
    /// contents.
    pub fn reset(&mut self) {
        // A frame without sections overwrote nothing.
        if self.used > 0 {
            std::mem::swap(&mut self.resident, &mut self.placed);
            self.placed.clear();
        }
        if self.capacity.end_frame(std::mem::take(&mut self.used)) {
            self.discard_buffer();
        }
    }

    /// Takes `size` bytes at a multiple of `alignment`, for the caller's own commands to fill.
    pub fn allocate(&mut self, size: u64, alignment: u64) -> Result<Section, Error> {
        check_length(PLACE, size)?;
        check_alignment(PLACE, alignment)?;
        let offset = match self.sharing {
            Sharing::Shared => self.used.next_multiple_of(alignment),
            Sharing::PerSection => 0,
        };
        check_size(PLACE, offset.saturating_add(size), self.capacity.limit())?;
        let buffer = match self.sharing {
            Sharing::Shared => {
                // A section keeps its offset in the larger buffer, so the next frame finds the same
                // layout.
                self.used = offset + size;
                if self.capacity.require(self.used) {
                    self.discard_buffer();
                }
                let buffer = self
                    .buffer
                    .take()
                    .unwrap_or_else(|| self.create(self.capacity.bytes()));
                self.buffer.insert(buffer).clone()
            }
            Sharing::PerSection => {
                self.used += size;
                self.discard_buffer();
                self.create(size)
            }
        };
        Ok(Section {
            buffer,
            offset,
            size,
        })
    }

    /// Takes a section and records a copy of `bytes` into it.
    pub fn write(
        &mut self,
        ring: &mut Ring,
        encoder: &mut wgpu::CommandEncoder,
        bytes: &[u8],
        alignment: u64,
    ) -> Result<Section, Error> {
        let section = self.allocate(bytes.len() as u64, alignment)?;
        ring.write(encoder, bytes, &section.buffer, section.offset)?;
        Ok(section)
    }

    /// Takes a section and fills it with `spans`, end to end. The spans are walked twice, and must
    /// not differ.
    ///
    /// All fresh bytes share one range of the ring, and spans that are neighbours at their source
    /// share one copy. A heap span that the previous frame put at the same offset is not copied at
    /// all.
    pub fn assemble<'a>(
        &mut self,
        ring: &mut Ring,
        encoder: &mut wgpu::CommandEncoder,
        heap: &Heap,
        spans: impl IntoIterator<Item = Span<'a>, IntoIter: Clone>,
        alignment: u64,
    ) -> Result<Section, Error> {
        let spans = spans.into_iter();
        let (fresh_bytes, heap_bytes) = measure(heap, spans.clone())?;
        let section = self.allocate(fresh_bytes + heap_bytes, alignment)?;
        let mut upload = (fresh_bytes > 0)
            .then(|| ring.allocate(fresh_bytes, wgpu::COPY_BUFFER_ALIGNMENT))
            .transpose()?;
        if self.receipts.take_missing() {
            self.placed.clear();
            self.resident.clear();
        }

        let copied_before = self.bytes_copied;
        let mut resident = &self.resident[self
            .resident
            .partition_point(|&(start, _)| start < section.offset)..];
        let mut copies = Copies {
            encoder,
            target: &section.buffer,
            pending: None,
        };
        let (mut offset, mut written) = (section.offset, 0);
        for span in spans {
            match (span, &mut upload) {
                (Span::Bytes(bytes), Some(upload)) => {
                    upload
                        .bytes()
                        .slice(written..written + bytes.len())
                        .copy_from_slice(bytes);
                    copies.add(
                        upload.buffer(),
                        upload.offset() + written as u64,
                        offset,
                        bytes.len() as u64,
                    );
                    written += bytes.len();
                    offset += bytes.len() as u64;
                }
                (Span::Bytes(_empty), None) => {}
                (Span::Heap(handle), _) => {
                    let source = heap.slice(handle)?;
                    while resident.first().is_some_and(|&(start, _)| start < offset) {
                        resident = &resident[1..];
                    }
                    if resident.first() != Some(&(offset, handle)) {
                        copies.add(source.buffer(), source.offset(), offset, source.size());
                        self.bytes_copied += source.size();
                    }
                    if source.size() > 0 {
                        self.placed.push((offset, handle));
                    }
                    offset += source.size();
                }
            }
        }
        copies.flush();
        if self.bytes_copied > copied_before {
            self.receipts.expect(encoder);
        }
        Ok(section)
    }

    /// A number that changes whenever the buffer is replaced: time to rebuild bind groups.
    pub fn generation(&self) -> u64 {
        self.generation
    }

    /// The bytes copied from heaps so far, on the GPU.
    pub fn bytes_copied(&self) -> u64 {
        self.bytes_copied
    }

    /// The buffer's figures. Live bytes are this frame's sections.
    pub fn stats(&self) -> Stats {
        let bytes_reserved = self.buffer.as_ref().map_or(self.used, wgpu::Buffer::size);
        Stats {
            buffers_created: self.generation,
            bytes_reserved,
            bytes_live: self.used,
            ..Stats::default()
        }
    }

    fn discard_buffer(&mut self) {
        self.buffer = None;
        self.placed.clear();
        self.resident.clear();
    }

    fn create(&mut self, size: u64) -> wgpu::Buffer {
        self.generation += 1;
        let usage = self.usage;
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some(PLACE),
            size,
            usage,
            mapped_at_creation: false,
        })
    }
}

/// Checks every span, and returns the total length of the fresh ones and of those in the heap.
fn measure<'a>(heap: &Heap, spans: impl Iterator<Item = Span<'a>>) -> Result<(u64, u64), Error> {
    let (mut fresh_bytes, mut heap_bytes) = (0, 0);
    for span in spans {
        match span {
            Span::Bytes(bytes) => {
                check_length(PLACE, bytes.len() as u64)?;
                fresh_bytes += bytes.len() as u64;
            }
            Span::Heap(handle) => heap_bytes += heap.size(handle)?,
        }
    }
    Ok((fresh_bytes, heap_bytes))
}

/// Records copies into one buffer, joining each to the one before when both source and target
/// continue it.
struct Copies<'a> {
    encoder: &'a mut wgpu::CommandEncoder,
    target: &'a wgpu::Buffer,
    pending: Option<Run<'a>>,
}

struct Run<'a> {
    source: &'a wgpu::Buffer,
    from: u64,
    to: u64,
    size: u64,
}

impl<'a> Copies<'a> {
    fn add(&mut self, source: &'a wgpu::Buffer, from: u64, to: u64, size: u64) {
        match &mut self.pending {
            _ if size == 0 => {}
            Some(run)
                if run.from + run.size == from
                    && run.to + run.size == to
                    && run.source == source =>
            {
                run.size += size;
            }
            _ => {
                self.flush();
                self.pending = Some(Run {
                    source,
                    from,
                    to,
                    size,
                });
            }
        }
    }

    fn flush(&mut self) {
        if let Some(run) = self.pending.take() {
            self.encoder
                .copy_buffer_to_buffer(run.source, run.from, self.target, run.to, run.size);
        }
    }
}
