//! Upload memory for what is written every frame.

use crate::error::{check_alignment, check_size};
use crate::mapped::{Chunks, mapped_size};
use crate::sizing::{Capacity, buffer_limit};
use crate::{Error, IDLE_FRAMES, Stats, Upload};

const PLACE: &str = "ring";
const SMALLEST_CHUNK: u64 = 16 << 10;

/// A few mapped buffers that take turns, each large enough for all the writes of a frame.
///
/// A buffer returns when the GPU has finished the frame that read it. A frame that outgrows its
/// buffer continues in a larger one, and that size holds until [`IDLE_FRAMES`] frames in a row use
/// a quarter or less.
#[derive(Debug)]
pub struct Ring {
    chunks: Chunks,
    capacity: Capacity,
}

impl Ring {
    /// An empty ring. Its first buffer is created by the first write.
    pub fn new(device: &wgpu::Device) -> Self {
        Self {
            chunks: Chunks::new(device, PLACE, SMALLEST_CHUNK),
            capacity: Capacity::new(SMALLEST_CHUNK, buffer_limit(device)),
        }
    }

    /// Takes `size` bytes at a multiple of `alignment`, to be filled and copied from before
    /// [`finish`](Self::finish).
    ///
    /// Blocks while the GPU is [`FRAMES_IN_FLIGHT`](crate::FRAMES_IN_FLIGHT) submitted frames
    /// behind.
    pub fn allocate(&mut self, size: u64, alignment: u64) -> Result<Upload<'_>, Error> {
        check_size(PLACE, size, self.capacity.limit())?;
        check_alignment(PLACE, alignment)?;
        if !self.chunks.has_room(size, alignment) {
            self.capacity
                .require(self.chunks.frame_bytes().next_multiple_of(alignment) + mapped_size(size));
            self.release_misfits();
            self.chunks
                .open(self.capacity.bytes(), self.capacity.bytes());
        }
        self.chunks.allocate(size, alignment)
    }

    /// Records a copy of `bytes` into `target`. The caller has checked the length and the range.
    pub(crate) fn write(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        bytes: &[u8],
        target: &wgpu::Buffer,
        offset: u64,
    ) -> Result<(), Error> {
        let size = bytes.len() as u64;
        if size > 0 {
            let mut upload = self.allocate(size, wgpu::COPY_BUFFER_ALIGNMENT)?;
            upload.bytes().copy_from_slice(bytes);
            encoder.copy_buffer_to_buffer(upload.buffer(), upload.offset(), target, offset, size);
        }
        Ok(())
    }

    /// Ends the frame. Call it after the last write and before `encoder`, which holds the copies,
    /// is finished.
    ///
    /// Nothing is needed after the submit, and the encoder may be dropped instead.
    pub fn finish(&mut self, encoder: &wgpu::CommandEncoder) {
        self.capacity.require(self.chunks.frame_bytes());
        self.capacity.end_frame(self.chunks.frame_bytes());
        self.chunks.finish(encoder);
        self.release_misfits();
    }

    /// The ring's figures. Live bytes are those that the GPU has yet to read.
    pub fn stats(&self) -> Stats {
        self.chunks.stats()
    }

    fn release_misfits(&mut self) {
        let (size, frame) = (self.capacity.bytes(), self.chunks.frame());
        self.chunks
            .release(|chunk| chunk.size != size || frame - chunk.last_used > IDLE_FRAMES.into());
    }
}
