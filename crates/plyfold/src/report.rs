//! What a frame cost.

use std::time::Duration;

use plyfold_batch::Plan;
use plyfold_cull::Visible;
use plyfold_geometry::PixelRect;
use plyfold_render::Usage;
use plyfold_tree::Tree;
use smallvec::SmallVec;
use web_time::Instant;

/// The figures of one frame. The counts are exact on any one device; the times are in milliseconds.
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
    /// Layers that the walk looked at. Those of a chunk that is drawn whole do not count.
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
    /// Pipelines that the frame waited for.
    pub pipelines_created: u64,
    /// Compressed images decoded on the CPU, because the device cannot sample their format.
    pub images_decoded: u64,
    /// Tiles of images and glyphs that left an atlas for want of room, or after long disuse.
    pub image_evictions: u64,
    /// Kept views that were let go of because their budget was short.
    pub view_evictions: u64,
    /// Whether what shows needs more than
    /// [`Options::texture_budget`](crate::Options::texture_budget).
    pub over_budget: bool,
    /// The CPU's time, until the frame was submitted.
    pub cpu_ms: f64,
    /// The same, or until the GPU was done if GPU timing is on or frames are inspected.
    pub frame_ms: f64,
    /// The part of `cpu_ms` that read the tree and found what shows.
    pub cull_ms: f64,
    /// The part that grouped it into views and passes.
    pub batch_ms: f64,
    /// The part that filled buffers and textures.
    pub upload_ms: f64,
    /// The part that recorded and submitted commands.
    pub encode_ms: f64,
    /// From the start of the first render pass to the end of the last, with [GPU
    /// timing](crate::Compositor::set_gpu_timing) on. A pass for which the driver gives no sensible
    /// time is left out, and if that is every pass, there is no figure.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub gpu_ms: Option<f64>,
    /// The [time](crate::Tree::time) at which the next frame is due if nothing is edited. While
    /// anything moves, that is the time of this frame. Without one, the caller can sleep.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub next_frame: Option<f64>,
    /// What it cost a presenter's `draw` to show the frame in its window. No other figure counts it.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub window_copy: Option<WindowCopy>,
    /// What was redrawn; empty if the picture is the last frame's.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub damage: SmallVec<[PixelRect; 8]>,
}

/// What it cost to copy a picture to a window, with any overlay.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct WindowCopy {
    /// One for the picture, and one for an overlay that is a tree. Each has a render pass.
    pub draw_calls: u64,
    /// The area of the window, for each of those.
    pub pixels_shaded: u64,
    /// Milliseconds to record and submit them, and whatever the caller paints over them.
    pub cpu_ms: f64,
    /// Milliseconds in the window system, to get a texture and to hand it back. That includes any
    /// wait for the display.
    pub wait_ms: f64,
}

impl Report {
    /// [`next_frame`](Self::next_frame) on the system's clock, for a frame of `tree` that began at
    /// `start`.
    pub(crate) fn next_frame_at(&self, tree: &Tree, start: Instant) -> Option<Instant> {
        let wait = Duration::try_from_secs_f64(self.next_frame? - tree.time());
        start.checked_add(wait.ok()?)
    }

    pub(crate) fn count(&mut self, visible: &Visible, plan: &Plan) {
        self.damage.extend_from_slice(visible.damage.rects());
        self.damaged_pixels = visible.damage.area();
        self.layers_visited = visible.layers_visited;
        self.draw_calls = plan.draws.len() as u64;
        self.render_passes = plan.render_passes.len() as u64;
        self.views = plan.figures.views;
        self.items = plan.figures.items;
        self.pixels_shaded = plan.figures.pixels_shaded;
        self.images_decoded = plan.figures.images_decoded;
        self.image_evictions = plan.figures.evictions;
        self.view_evictions = visible.evictions;
        self.over_budget = plan.figures.over_budget;
    }

    pub(crate) fn measure(&mut self, before: &Usage, after: &Usage) {
        let buffers = after.buffers.since(before.buffers);
        self.uploaded_bytes = buffers.bytes_uploaded;
        self.buffers_created = buffers.buffers_created;
        self.buffer_bytes_reserved = after.buffers.bytes_reserved;
        self.buffer_bytes_live = after.buffers.bytes_live;
        self.gpu_bytes = after.texture_bytes + after.buffers.bytes_reserved;
        self.textures_created =
            after.textures_created - before.textures_created + buffers.textures_created;
        self.pipelines_created = after.pipelines_created - before.pipelines_created;
        self.render_passes += after.extra_render_passes - before.extra_render_passes;
        self.draw_calls += after.extra_draw_calls - before.extra_draw_calls;
        self.upload_ms = milliseconds(after.upload_time - before.upload_time);
        self.encode_ms = milliseconds(after.encode_time - before.encode_time);
    }

    /// Adds a copy of the picture, but for its pixels.
    pub(crate) fn count_copy(&mut self, time: Duration, before: &Usage, after: &Usage) {
        for sum in [&mut self.encode_ms, &mut self.cpu_ms, &mut self.frame_ms] {
            *sum += milliseconds(time);
        }
        self.draw_calls += 1;
        self.render_passes += 1;
        self.pipelines_created += after.pipelines_created - before.pipelines_created;
        let buffers = after.buffers.since(before.buffers);
        self.uploaded_bytes += buffers.bytes_uploaded;
        self.buffers_created += buffers.buffers_created;
        self.buffer_bytes_reserved = after.buffers.bytes_reserved;
        self.buffer_bytes_live = after.buffers.bytes_live;
        self.gpu_bytes = after.texture_bytes + after.buffers.bytes_reserved;
    }
}

pub(crate) fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1000.0
}
