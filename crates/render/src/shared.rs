//! What a device shares: all that does not depend on where a frame goes.
//!
//! Pipelines, images and buffers are the costly things to make and to hold, and none of them has an
//! output's size or remembers its pixels. An output borrows them for the length of a frame.

use plyfold_buffers::{ReadbackPool, Reading};
use plyfold_geometry::PixelSize;

use crate::atlases::Atlases;
use crate::copy::Copier;
use crate::error::guarded;
use crate::externals::Externals;
use crate::formats::VIEW_FORMAT;
use crate::layout::TextureLayout;
use crate::pages::ArrayTexture;
use crate::pipelines::{Attachments, Compiler, Pipelines};
use crate::streams::Streams;
use crate::target::blends_encoded;
use crate::{Labels, RenderError, RenderOptions};

pub(crate) struct SharedState {
    pub(crate) device: wgpu::Device,
    pub(crate) queue: wgpu::Queue,
    pub(crate) options: RenderOptions,
    pub(crate) atlases: Atlases,
    pub(crate) externals: Externals,
    pub(crate) streams: Streams,
    pub(crate) layout: TextureLayout,
    pub(crate) pipelines: Pipelines,
    pub(crate) copier: Copier,
    /// Those of the plan in hand, if commands are to have any.
    pub(crate) labels: Option<Labels>,
    readback: ReadbackPool,
}

impl SharedState {
    pub(crate) fn new(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        options: RenderOptions,
    ) -> Result<Self, RenderError> {
        Ok(Self {
            device: device.clone(),
            queue: queue.clone(),
            options,
            atlases: Atlases::new(device),
            externals: Externals::default(),
            streams: Streams::new(device, options)?,
            layout: TextureLayout::new(device),
            pipelines: Pipelines::default(),
            copier: Copier::default(),
            labels: Labels::are_asked_for().then(Labels::default),
            readback: ReadbackPool::new(device),
        })
    }

    /// Runs `work`, and gives what wgpu refuses meanwhile as an error.
    pub(crate) fn guarded<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, RenderError>,
    ) -> Result<T, RenderError> {
        guarded(&self.device.clone(), || work(self))
    }

    /// Drops all that earlier plans left. Pipelines and external textures stay.
    pub(crate) fn restart(&mut self, options: RenderOptions) -> Result<(), RenderError> {
        self.atlases.clear(&self.device);
        self.streams = guarded(&self.device, || Streams::new(&self.device, options))?;
        self.options = options;
        Ok(())
    }

    /// Grows whenever an atlas or an external texture is replaced. A bind group that was made in an
    /// earlier generation may hold the wrong texture.
    pub(crate) fn texture_generation(&self) -> u64 {
        self.atlases.generation() + self.externals.generation()
    }

    /// Compiles pipelines that can draw anything into `formats` and into views.
    pub(crate) fn warm_up(&mut self, formats: &[wgpu::TextureFormat]) -> Result<(), RenderError> {
        for &format in formats.iter().chain([&VIEW_FORMAT]) {
            if blends_encoded(format) {
                self.prepare_pipelines(format, Pipelines::warm_up)?;
            }
            self.copier.warm_up(&self.device, format);
        }
        Ok(())
    }

    /// Follows a frame into `format`, so that later ones need not wait for a pipeline.
    pub(crate) fn compile_ahead(&mut self, format: wgpu::TextureFormat) -> Result<(), RenderError> {
        if self.options.compiles_ahead {
            self.prepare_pipelines(format, Pipelines::stock_up)?;
            self.prepare_pipelines(VIEW_FORMAT, Pipelines::stock_up)?;
        }
        Ok(())
    }

    /// Calls `prepare` for each form that the constants of a frame may take.
    fn prepare_pipelines(
        &mut self,
        format: wgpu::TextureFormat,
        prepare: fn(&mut Pipelines, Compiler<'_>, Attachments) -> Result<(), RenderError>,
    ) -> Result<(), RenderError> {
        let has_depth = self.options.depth;
        for constants in self.streams.each_constants() {
            let compiler = Compiler {
                device: &self.device,
                constants,
                textures: self.layout.bind_group_layout(),
                shaders: &[],
                binds_by_name: self.options.binds_by_name,
            };
            prepare(
                &mut self.pipelines,
                compiler,
                Attachments { format, has_depth },
            )?;
        }
        Ok(())
    }

    /// `label`, if commands are to have labels.
    pub(crate) fn label<'a>(&self, label: &'a str) -> Option<&'a str> {
        self.labels.as_ref().map(|_| label)
    }

    pub(crate) fn encoder(&self, label: &str) -> wgpu::CommandEncoder {
        let label = self.label(label);
        self.device
            .create_command_encoder(&wgpu::CommandEncoderDescriptor { label })
    }

    /// Ends the frame for every pool of buffers, and submits its commands.
    pub(crate) fn submit(
        &mut self,
        encoder: wgpu::CommandEncoder,
    ) -> Option<wgpu::SubmissionIndex> {
        self.streams.ring.finish(&encoder);
        self.atlases.uploads.finish(&encoder);
        self.readback.end_frame();
        puffin::profile_scope!("submit");
        self.queue.submit([encoder.finish()])
    }

    /// Waits for the GPU, and gives the first page of a texture as rows of texels.
    pub(crate) fn read(&mut self, source: &ArrayTexture) -> Result<Vec<u8>, RenderError> {
        self.read_part(source.texture.as_image_copy(), source.size())
    }

    /// The same, without waiting.
    pub(crate) fn start_reading(&mut self, source: &ArrayTexture) -> Result<Reading, RenderError> {
        let (corner, size) = (source.texture.as_image_copy(), source.size());
        Ok(self
            .readback
            .start_reading(&self.queue, corner, size.width, size.height)?)
    }

    /// As [`read`](Self::read), for a rectangle of any page.
    pub(crate) fn read_part(
        &mut self,
        corner: wgpu::TexelCopyTextureInfo<'_>,
        size: PixelSize,
    ) -> Result<Vec<u8>, RenderError> {
        Ok(self
            .readback
            .read_texture(&self.queue, corner, size.width, size.height)?)
    }
}
