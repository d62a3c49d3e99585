//! Executes a frame plan on wgpu: textures, buffers, pipelines and render passes.
//!
//! A frame is one command encoder and one submit. Whatever wgpu refuses comes back as a
//! [`RenderError`], not a panic.
//!
//! This crate is a stage of `plyfold`, which depends on one exact version of it.

mod bindings;
mod blit;
mod copy;
mod error;
mod formats;
mod inspect;
mod old_gl;
mod pacer;
mod pages;
mod passes;
mod pipelines;
mod split;
mod streams;
mod target;
mod textures;
mod timer;

use std::num::NonZeroU32;
use std::time::{Duration, Instant};

use plyfold_batch::{Blit, Plan};
use plyfold_buffers::{ConstantsForm, DeviceFacts, ReadbackPool, Sharing, Stats};
use plyfold_geometry::PixelSize;
pub use plyfold_shaders::VARYING_BYTES_PER_INSTANCE;
use plyfold_tree::{Forest, ImageId};

use crate::bindings::BindGroups;
use crate::copy::Copier;
use crate::error::guarded;
pub use crate::error::{RenderError, catching};
pub use crate::formats::block_formats;
use crate::pacer::Pacer;
use crate::pipelines::{Compiler, Pipelines};
use crate::streams::Streams;
pub use crate::target::Target;
use crate::textures::Textures;
use crate::timer::Timer;

/// The format of the kept picture and of every view. Blending works on its sRGB-encoded values, as
/// in browsers.
const VIEW_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

/// How to execute plans.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RenderOptions {
    /// How constants reach the shaders. Default: a uniform buffer.
    pub constants: ConstantsForm,
    /// Whether a frame whose constants fit in one uniform binding uses that instead. Default: no.
    pub uniform_when_few: bool,
    /// Whether draw calls share vertex buffers. Default: they do.
    pub sharing: Sharing,
    /// Whether render passes have a depth buffer. Default: no.
    pub depth: bool,
    /// Whether a plan that [is a copy](Plan::as_blit) into the kept picture is executed as one.
    /// Default: yes.
    pub blit: bool,
    /// A render pass with more instances than this is drawn as several. Default: none is.
    pub max_pass_instances: Option<NonZeroU32>,
    /// Whether this is an OpenGL on which wgpu does not tell shaders where their bindings are.
    /// Default: no.
    pub binds_by_name: bool,
}

impl Default for RenderOptions {
    fn default() -> Self {
        Self {
            constants: ConstantsForm::Uniform,
            uniform_when_few: false,
            sharing: Sharing::Shared,
            depth: false,
            blit: true,
            max_pass_instances: None,
            binds_by_name: false,
        }
    }
}

impl RenderOptions {
    /// Whether the device can do what they ask.
    pub fn check(&self, device: &wgpu::Device) -> Result<(), RenderError> {
        let unsupported = plyfold_buffers::Error::UnsupportedForm(self.constants);
        if self.constants.works_on(&DeviceFacts::of(device)) {
            Ok(())
        } else {
            Err(unsupported.into())
        }
    }
}

/// Where a frame goes.
#[derive(Clone, Copy, Debug)]
pub enum Output<'a> {
    /// Into a texture that the renderer keeps.
    Kept(PixelSize),
    /// Straight into the caller's view, which the plan must not read.
    Direct(&'a Target<'a>),
}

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
    /// [split](RenderOptions::max_pass_instances).
    pub extra_render_passes: u64,
    /// Draw calls beyond those of the plans, for the same reason.
    pub extra_draw_calls: u64,
    /// Time spent on uploads.
    pub upload_time: Duration,
    /// Time spent on render passes and submits.
    pub encode_time: Duration,
}

/// Holds all that plyfold keeps on one device.
pub struct Renderer {
    device: wgpu::Device,
    queue: wgpu::Queue,
    options: RenderOptions,
    textures: Textures,
    streams: Streams,
    bind_groups: BindGroups,
    pipelines: Pipelines,
    copier: Copier,
    pacer: Pacer,
    readback: ReadbackPool,
    timer: Option<Timer>,
    extra_render_passes: u64,
    extra_draw_calls: u64,
    upload_time: Duration,
    encode_time: Duration,
}

impl Renderer {
    /// A renderer that has compiled nothing yet.
    pub fn new(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        options: RenderOptions,
    ) -> Result<Self, RenderError> {
        guarded(device, || {
            Ok(Self {
                device: device.clone(),
                queue: queue.clone(),
                options,
                textures: Textures::new(device),
                streams: Streams::new(device, options)?,
                bind_groups: BindGroups::new(device),
                pipelines: Pipelines::default(),
                copier: Copier::default(),
                pacer: Pacer::default(),
                readback: ReadbackPool::new(device),
                timer: None,
                extra_render_passes: 0,
                extra_draw_calls: 0,
                upload_time: Duration::ZERO,
                encode_time: Duration::ZERO,
            })
        })
    }

    /// Drops all that earlier plans left, for a new batcher. Pipelines and external textures stay.
    pub fn restart(&mut self, options: RenderOptions) -> Result<(), RenderError> {
        self.textures.clear(&self.device);
        self.bind_groups.clear();
        self.streams = guarded(&self.device, || Streams::new(&self.device, options))?;
        self.options = options;
        Ok(())
    }

    /// The device that it draws with.
    pub fn device(&self) -> &wgpu::Device {
        &self.device
    }

    /// The queue that it submits to.
    pub fn queue(&self) -> &wgpu::Queue {
        &self.queue
    }

    /// The rows of constants that one draw call can reach, and what the first must be a multiple
    /// of, if not all.
    pub fn constants_window(&self) -> Option<(u32, u32)> {
        let constants = &self.streams.all_constants;
        constants
            .window_rows()
            .map(|rows| (rows, constants.window_alignment_rows()))
    }

    /// What it holds and has done.
    pub fn usage(&self) -> Usage {
        Usage {
            buffers: self.streams.stats() + self.textures.uploads.stats(),
            texture_bytes: self.textures.bytes(),
            picture_bytes: self.textures.picture.bytes(),
            textures_created: self.textures.created,
            pipelines_created: self.pipelines.created() + self.copier.created(),
            extra_render_passes: self.extra_render_passes,
            extra_draw_calls: self.extra_draw_calls,
            upload_time: self.upload_time,
            encode_time: self.encode_time,
        }
    }

    /// Gives an external image its texture, or takes it away. Tells whether that changes anything.
    pub fn bind_external(
        &mut self,
        image: ImageId,
        view: Option<&wgpu::TextureView>,
    ) -> Result<bool, RenderError> {
        self.bind_groups.bind_external(&self.device, image, view)
    }

    /// Compiles pipelines that can draw anything into `formats` and into the kept picture. No later
    /// frame compiles one.
    pub fn warm_up(&mut self, formats: &[wgpu::TextureFormat]) -> Result<(), RenderError> {
        guarded(&self.device.clone(), || {
            let (device, textures) = (&self.device, self.bind_groups.layout());
            let binds_by_name = self.options.binds_by_name;
            for &format in formats.iter().chain([&VIEW_FORMAT]) {
                for constants in self
                    .streams
                    .each_constants()
                    .filter(|_| target::blends_encoded(format))
                {
                    let compiler = Compiler {
                        device,
                        constants,
                        textures,
                        shaders: &[],
                        binds_by_name,
                    };
                    self.pipelines
                        .warm_up(compiler, format, self.options.depth)?;
                }
                self.copier.warm_up(&self.device, format);
            }
            Ok(())
        })
    }

    /// Makes each frame wait for the GPU and time its render passes, or stops that. Tells whether
    /// frames are timed.
    pub fn set_timing(&mut self, is_on: bool) -> bool {
        let new = || {
            guarded(&self.device, || Ok(Timer::new(&self.device, &self.queue)))
                .ok()
                .flatten()
        };
        self.timer = is_on.then(|| self.timer.take().or_else(new)).flatten();
        self.timer.is_some()
    }

    /// Whether frames are timed.
    pub fn is_timing(&self) -> bool {
        self.timer.is_some()
    }

    /// Draws a frame, and gives the GPU's time if frames are timed and the driver's timestamps make
    /// sense. After an error, [`restart`](Self::restart) it.
    pub fn execute(
        &mut self,
        forest: &Forest<'_>,
        plan: &Plan,
        output: Output<'_>,
    ) -> Result<Option<Duration>, RenderError> {
        guarded(&self.device.clone(), || {
            let start = Instant::now();
            let mut encoder = self.device.create_command_encoder(&Default::default());
            let blit = plan
                .as_blit()
                .filter(|_| self.options.blit && matches!(output, Output::Kept(_)));
            self.upload(forest, plan, output, blit.is_none(), &mut encoder)?;
            let uploaded = Instant::now();

            let submission = self.submit(plan, output, blit, encoder)?;
            if plan.draws.is_empty() || blit.is_some() {
                self.pacer.follow(&self.device, submission)?;
            }
            self.upload_time += uploaded - start;
            self.encode_time += uploaded.elapsed();
            self.timer.as_ref().map_or(Ok(None), |timer| {
                timer.read(&self.device, &self.queue, plan)
            })
        })
    }

    /// Copies the kept picture onto the caller's view, with one draw call.
    pub fn copy_to(&mut self, target: &Target<'_>) -> Result<(), RenderError> {
        puffin::profile_function!();
        target.check()?;
        let picture = self.textures.shown()?;
        guarded(&self.device, || {
            let submission =
                self.queue
                    .submit([self.copier.encode(&self.device, picture, 0, target)]);
            self.pacer.follow(&self.device, submission)
        })
    }

    /// The kept picture, as rows of premultiplied RGBA.
    pub fn read_pixels(&mut self) -> Result<Vec<u8>, RenderError> {
        let texture = &self.textures.shown()?.texture;
        guarded(&self.device, || {
            Ok(self.readback.read_texture(
                &self.queue,
                texture.as_image_copy(),
                texture.width(),
                texture.height(),
            )?)
        })
    }

    /// Blocks until the GPU has done all that was submitted.
    pub fn wait(&self) -> Result<(), RenderError> {
        guarded(&self.device, || {
            Ok(plyfold_buffers::wait(&self.device, None).map(drop)?)
        })
    }

    /// Fails if the device is lost. It does not wait for the GPU.
    pub fn check_alive(&self) -> Result<(), RenderError> {
        Ok(plyfold_buffers::wait(&self.device, Some(Duration::ZERO)).map(drop)?)
    }

    fn upload(
        &mut self,
        forest: &Forest<'_>,
        plan: &Plan,
        output: Output<'_>,
        draws: bool,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<(), RenderError> {
        puffin::profile_scope!("upload");
        let kept = if let Output::Kept(size) = output {
            Some(size)
        } else {
            None
        };
        if self
            .textures
            .update(&self.device, forest, plan, kept, encoder)?
        {
            self.bind_groups.clear();
        }
        self.bind_groups.forget_dropped(forest);
        self.streams.upload(plan, draws, encoder)
    }

    fn submit(
        &mut self,
        plan: &Plan,
        output: Output<'_>,
        blit: Option<Blit>,
        mut encoder: wgpu::CommandEncoder,
    ) -> Result<Option<wgpu::SubmissionIndex>, RenderError> {
        puffin::profile_scope!(
            "encode",
            format!(
                "{} draw calls in {} render passes",
                plan.draws.len(),
                plan.render_passes.len()
            )
        );
        match blit {
            Some(blit) => blit::encode(
                &blit,
                &plan.render_passes[0],
                &self.textures,
                self.timer.as_ref(),
                &mut encoder,
            ),
            None => self.encode_passes(plan, output, &mut encoder)?,
        }
        self.streams.ring.finish(&encoder);
        self.textures.uploads.finish(&encoder);
        self.readback.end_frame();
        puffin::profile_scope!("submit");
        Ok(self.queue.submit([encoder.finish()]))
    }
}
