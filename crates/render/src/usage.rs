//! The counts that a frame's report is made from.

use std::time::Duration;

use plyfold_buffers::Stats;

/// What a renderer holds now, and running totals of what it did.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Usage {
    /// Its buffers.
    pub buffers: Stats,
    /// The bytes of its atlases, views and depth buffers.
    pub texture_bytes: u64,
    /// The bytes of the picture that it keeps.
    pub picture_bytes: u64,
    /// Textures created, besides those of `buffers`.
    pub textures_created: u64,
    /// Pipelines compiled.
    pub pipelines_created: u64,
    /// Render passes beyond those of the plans, because one was
    /// [split](crate::RenderOptions::max_pass_instances).
    pub extra_render_passes: u64,
    /// Draw calls beyond those of the plans, for the same reason.
    pub extra_draw_calls: u64,
    /// Time spent on uploads.
    pub upload_time: Duration,
    /// Time spent on render passes and submits.
    pub encode_time: Duration,
}
