//! Upload memory for texels, which come in bursts of any size.

use crate::error::check_size;
use crate::mapped::{Chunks, TEXEL_ALIGNMENT, mapped_size};
use crate::sizing::{buffer_limit, size_class};
use crate::{Error, IDLE_FRAMES, Stats, Upload};

const PLACE: &str = "upload pool";
const SMALLEST_CLASS: u64 = 64 << 10;
/// Buffers shared by small uploads double in size through a frame, up to this.
const LARGEST_SHARED_CLASS: u64 = 4 << 20;

/// Mapped buffers by size class. Many uploads share a buffer, and a buffer that stays idle is given
/// back.
#[derive(Debug)]
pub struct UploadPool {
    chunks: Chunks,
    limit: u64,
}

impl UploadPool {
    /// An empty pool.
    pub fn new(device: &wgpu::Device) -> Self {
        Self {
            chunks: Chunks::new(device, PLACE, SMALLEST_CLASS),
            limit: buffer_limit(device),
        }
    }

    /// Takes `size` bytes, aligned for a copy to a texture of any format, to be filled and copied
    /// from before [`finish`](Self::finish).
    ///
    /// Blocks while the GPU is [`FRAMES_IN_FLIGHT`](crate::FRAMES_IN_FLIGHT) submitted frames
    /// behind.
    pub fn allocate(&mut self, size: u64) -> Result<Upload<'_>, Error> {
        check_size(PLACE, size, self.limit)?;
        if !self.chunks.has_room(size, TEXEL_ALIGNMENT) {
            // An oversized buffer that serves every frame is only ever seen ready here.
            self.release_idle();
            let shared = self
                .chunks
                .frame_bytes()
                .clamp(SMALLEST_CLASS, LARGEST_SHARED_CLASS);
            self.chunks.open(
                mapped_size(size),
                size_class(size.max(shared)).min(self.limit),
            );
        }
        self.chunks.allocate(size, TEXEL_ALIGNMENT)
    }

    /// Ends the frame, and gives back buffers that were unused, or mostly empty, for
    /// [`IDLE_FRAMES`] frames.
    ///
    /// Call it every frame, before `encoder`, which holds the copies, is finished or dropped. In a
    /// frame without uploads it records nothing.
    pub fn finish(&mut self, encoder: &wgpu::CommandEncoder) {
        self.chunks.finish(encoder);
        self.release_idle();
    }

    /// Gives back at once every buffer that the GPU is done with.
    pub fn trim(&mut self) {
        self.chunks.release(|_| true);
    }

    /// The pool's figures. Live bytes are those that the GPU has yet to read.
    pub fn stats(&self) -> Stats {
        self.chunks.stats()
    }

    fn release_idle(&mut self) {
        let frame = self.chunks.frame();
        self.chunks
            .release(|chunk| frame - chunk.last_needed > IDLE_FRAMES.into());
    }
}
