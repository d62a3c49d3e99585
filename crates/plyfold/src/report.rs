//! What a frame cost.

use plyfold_geometry::PixelRect;
use smallvec::SmallVec;

/// The figures of one frame. The counts are the same on any hardware; the times are in milliseconds.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Report {
    /// Every draw command, those for masks and clears too.
    pub draw_calls: u64,
    /// wgpu render passes.
    pub render_passes: u64,
    /// Views drawn.
    pub views: u64,
    /// Items drawn.
    pub items: u64,
    /// Layers that the walk looked at.
    pub layers_visited: u64,
    /// The area of all items in all targets.
    pub pixels_shaded: u64,
    /// The area of the output that was redrawn.
    pub damaged_pixels: u64,
    /// Bytes sent to buffers and textures.
    pub uploaded_bytes: u64,
    /// Bytes held in buffers and textures, without the output.
    pub gpu_bytes: u64,
    /// Buffers created.
    pub buffers_created: u64,
    /// Textures created.
    pub textures_created: u64,
    /// Bytes held in buffers.
    pub buffer_bytes_reserved: u64,
    /// Bytes of those that are in use.
    pub buffer_bytes_live: u64,
    /// Pipelines compiled.
    pub pipelines_created: u64,
    /// Compressed images decoded on the CPU, because the device lacks their format.
    pub images_decoded: u64,
    /// Whether what shows needs more than [`Options::texture_budget`](crate::Options::texture_budget).
    pub over_budget: bool,
    /// The CPU's time, until the frame was submitted.
    pub cpu_ms: f64,
    /// The same, unless the caller waits for the GPU and adds that time.
    pub frame_ms: f64,
    /// The part of `cpu_ms` that found what shows.
    pub cull_ms: f64,
    /// The part that grouped it into views and passes.
    pub batch_ms: f64,
    /// The part that filled buffers and textures.
    pub upload_ms: f64,
    /// The part that recorded and submitted commands.
    pub encode_ms: f64,
    /// What was redrawn; empty if the picture is the last frame's.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub damage: SmallVec<[PixelRect; 8]>,
}
