//! Staging buffers, shared buffers, a ring, pools and a heap for wgpu.
//!
//! | Type | Holds |
//! | --- | --- |
//! | [`StagingBuffer`] | typed items on the CPU, written forward or in reverse |
//! | [`Ring`] | upload memory for what is written every frame |
//! | [`SharedBuffer`] | one frame's vertices or constants on the device, in [`Section`]s |
//! | [`Heap`] | bytes that stay on the device for many frames |
//! | [`Constants`] | one frame's rows for shaders to index, in any [`ConstantsForm`] |
//! | [`UploadPool`], [`ReadbackPool`] | texels on their way to and from textures |
//!
//! # Guarantees
//!
//! - Every write is a copy command in the caller's encoder. So any number of frames may be recorded
//!   before one submit, provided that encoders are submitted in the order in which they were
//!   recorded.
//! - An encoder may be dropped unsubmitted: whatever counted on its commands notices.
//! - Once sizes have settled, a frame creates no buffer and this crate allocates nothing on the
//!   CPU.
//!
//! # Accepted drawbacks
//!
//! - Memory comes back only after [`IDLE_FRAMES`] frames without need of it.
//! - An upload blocks when the GPU is [`FRAMES_IN_FLIGHT`] frames behind.
//!
//! # Example
//!
//! ```no_run
//! use plyfold_buffers::{Error, Ring, SharedBuffer, StagingBuffer};
//!
//! fn frame(
//!     device: &wgpu::Device,
//!     queue: &wgpu::Queue,
//!     ring: &mut Ring,
//!     vertices: &mut SharedBuffer,
//!     items: &StagingBuffer<[f32; 4]>,
//! ) -> Result<(), Error> {
//!     let mut encoder = device.create_command_encoder(&Default::default());
//!     vertices.reset();
//!     let section = vertices.write(ring, &mut encoder, items.as_bytes(), 16)?;
//!     // Record passes that draw from `section.slice()`.
//!     ring.finish(&encoder);
//!     queue.submit([encoder.finish()]);
//!     Ok(())
//! }
//! ```

#[doc(hidden)]
pub mod blocking;
mod constants;
mod error;
mod facts;
mod heap;
mod mapped;
mod readback;
mod receipt;
mod ring;
mod shared;
mod sizing;
mod stats;
mod upload_pool;
mod wait;

pub use constants::{ConstantRow, Constants, ConstantsForm};
pub use error::Error;
pub use facts::{DeviceFacts, GlVersion};
pub use heap::{Heap, HeapHandle};
pub use mapped::{FRAMES_IN_FLIGHT, Upload};
pub use plyfold_staging::StagingBuffer;
pub use readback::{ReadbackPool, Reading};
pub use ring::Ring;
pub use shared::{Section, SharedBuffer, Sharing, Span};
pub use sizing::IDLE_FRAMES;
pub use stats::Stats;
pub use upload_pool::UploadPool;
pub use wait::{wait, wait_after_submit, wait_for};
