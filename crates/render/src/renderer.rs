//! The crate's front: one device's shared state, and one output that draws with it.

use std::time::Duration;

use plyfold_batch::Plan;
use plyfold_buffers::Reading;
use plyfold_buffers::blocking::{CAN_BLOCK, late_error};
use plyfold_geometry::PixelRect;
use plyfold_tree::ImageId;

use crate::error::guarded;
use crate::output::OutputState;
use crate::shared::SharedState;
use crate::{Labels, Output, PassTime, RenderError, RenderOptions, Target, Usage};

/// Holds all that plyfold keeps on one device.
pub struct Renderer {
    pub(crate) shared: SharedState,
    pub(crate) output: OutputState,
}

impl Renderer {
    /// A renderer that has compiled nothing yet.
    pub fn new(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        options: RenderOptions,
    ) -> Result<Self, RenderError> {
        Ok(Self {
            shared: guarded(device, || SharedState::new(device, queue, options))?,
            output: OutputState::default(),
        })
    }

    /// Drops all that earlier plans left, for a new batcher. Pipelines and external textures stay.
    pub fn restart(&mut self, options: RenderOptions) -> Result<(), RenderError> {
        self.output.restart();
        self.shared.restart(options)
    }

    /// The device that it draws with.
    pub fn device(&self) -> &wgpu::Device {
        &self.shared.device
    }

    /// The queue that it submits to.
    pub fn queue(&self) -> &wgpu::Queue {
        &self.shared.queue
    }

    /// The rows of constants that one draw call can reach, and what the first must be a multiple
    /// of, if not all.
    pub fn constants_window(&self) -> Option<(u32, u32)> {
        let constants = &self.shared.streams.all_constants;
        constants
            .window_rows()
            .map(|rows| (rows, constants.window_alignment_rows()))
    }

    /// What it holds and has done.
    pub fn usage(&self) -> Usage {
        let Self { shared, output } = self;
        Usage {
            buffers: shared.streams.stats() + shared.atlases.uploads.stats(),
            texture_bytes: shared.atlases.bytes() + output.surfaces.working_bytes(),
            picture_bytes: output.surfaces.picture_bytes(),
            textures_created: shared.atlases.textures_created + output.surfaces.textures_created,
            pipelines_created: shared.pipelines.waited_for() + shared.copier.created(),
            extra_render_passes: output.counters.extra.render_passes,
            extra_draw_calls: output.counters.extra.draw_calls,
            upload_time: output.counters.upload_time,
            encode_time: output.counters.encode_time,
        }
    }

    /// Gives an external image its texture, or takes it away. Tells whether that changes anything.
    pub fn bind_external(
        &mut self,
        image: ImageId,
        view: Option<&wgpu::TextureView>,
    ) -> Result<bool, RenderError> {
        let SharedState {
            device,
            layout,
            externals,
            ..
        } = &mut self.shared;
        let is_changed = externals.bind(device, layout, image, view)?;
        self.release_replaced_textures();
        Ok(is_changed)
    }

    /// Lets go of the textures of the external images for which `keep` gives `false`.
    pub fn retain_externals(&mut self, keep: impl FnMut(ImageId) -> bool) {
        self.shared.externals.retain(keep);
        self.release_replaced_textures();
    }

    /// A bind group keeps its textures alive, and the next frame may be long in coming.
    fn release_replaced_textures(&mut self) {
        self.output.bind_groups.forget_stale(&self.shared);
    }

    /// Compiles pipelines that can draw anything into `formats` and into the kept picture. No later
    /// frame compiles one.
    pub fn warm_up(&mut self, formats: &[wgpu::TextureFormat]) -> Result<(), RenderError> {
        self.shared.guarded(|shared| shared.warm_up(formats))
    }

    /// Sets [`RenderOptions::compiles_ahead`], which needs no restart.
    pub fn set_compiling_ahead(&mut self, is_on: bool) {
        self.shared.options.compiles_ahead = is_on;
    }

    /// Makes each frame wait for the GPU and time its render passes, or stops that. Tells whether
    /// frames are timed.
    pub fn set_timing(&mut self, is_on: bool) -> bool {
        self.output.set_timing(&self.shared, is_on && CAN_BLOCK);
        self.is_timing()
    }

    /// Whether frames are timed.
    pub fn is_timing(&self) -> bool {
        self.output.is_timing()
    }

    /// When the render passes of the last frame ran, if it was timed. Those are left out to which
    /// the driver gave no sensible time.
    pub fn pass_times(&self) -> &[PassTime] {
        self.output.pass_times()
    }

    /// Whether wgpu's environment asks for debugging, so that each plan should get labels.
    pub fn wants_labels(&self) -> bool {
        self.shared.labels.is_some()
    }

    /// Names the commands of the next plan.
    pub fn set_labels(&mut self, labels: Labels) {
        self.shared.labels = Some(labels);
    }

    /// Draws a frame, and gives the GPU's time if frames are timed and the driver's timestamps make
    /// sense. After an error, [`restart`](Self::restart) it.
    pub fn execute(
        &mut self,
        plan: &Plan,
        output: Output<'_>,
    ) -> Result<Option<Duration>, RenderError> {
        self.shared
            .guarded(|shared| self.output.execute(shared, plan, output))
    }

    /// Copies the kept picture onto the caller's view, with one draw call.
    pub fn copy_to(&mut self, target: &Target<'_>) -> Result<(), RenderError> {
        puffin::profile_scope!("copy picture");
        target.check()?;
        self.output.copy_to(&mut self.shared, target)
    }

    /// Replaces these rectangles of the caller's view with those of the kept picture, with one draw
    /// call. Its other pixels stay.
    pub fn copy_parts_to(
        &mut self,
        target: &Target<'_>,
        parts: &[PixelRect],
    ) -> Result<(), RenderError> {
        puffin::profile_scope!("copy damage");
        target.check()?;
        if parts.is_empty() {
            return Ok(());
        }
        self.output.copy_parts_to(&mut self.shared, target, parts)
    }

    /// The kept picture, as rows of premultiplied RGBA.
    pub fn read_pixels(&mut self) -> Result<Vec<u8>, RenderError> {
        // llvmpipe's OpenGL lets a read overtake the last pass of a frame that also sampled the
        // picture.
        self.wait()?;
        let picture = self.output.surfaces.shown()?;
        self.shared.guarded(|shared| shared.read(picture))
    }

    /// As [`read_pixels`](Self::read_pixels), but the pixels come later.
    pub fn start_reading(&mut self) -> Result<Reading, RenderError> {
        self.wait()?;
        let picture = self.output.surfaces.shown()?;
        self.shared.guarded(|shared| shared.start_reading(picture))
    }

    /// Fails if a browser has refused an earlier frame. Then [`restart`](Self::restart) it.
    pub fn check_earlier_frames(&self) -> Result<(), RenderError> {
        late_error(self.device()).map_or(Ok(()), |error| Err(RenderError::from_wgpu(&error)))
    }

    /// Blocks until the GPU has done all that was submitted.
    pub fn wait(&self) -> Result<(), RenderError> {
        guarded(self.device(), || {
            Ok(plyfold_buffers::wait(self.device(), None).map(drop)?)
        })
    }

    /// Fails if the device is lost. It does not wait for the GPU.
    pub fn check_alive(&self) -> Result<(), RenderError> {
        Ok(plyfold_buffers::wait(self.device(), Some(Duration::ZERO)).map(drop)?)
    }
}
