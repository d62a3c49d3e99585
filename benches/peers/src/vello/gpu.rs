//! Vello GPU on wgpu's Vulkan backend, with the images uploaded once into its atlas.

use anyhow::{Result, ensure};
use plyfold_player::{Player, Stopwatch, Unsupported, Work};
use vello_gpu::kurbo::{Affine, BezPath};
use vello_gpu::peniko::ImageAlphaType;
use vello_gpu::{
    ClearSettings, ImageSource, PixelMetadata, Pixmap, RenderSettings, RenderSize,
    RenderTargetConfig,
};
use vello_gpu::{Renderer, Resources, TargetInit, TextureBindings};

use super::canvas::{Shadows, impl_canvas};
use super::draw_counter;
use super::glyphs::Glyphs;
use super::record::{color, record};
use crate::scene::{Blur, Scene};

struct Recorder {
    canvas: vello_gpu::Scene,
    resources: Resources,
    images: Vec<ImageSource>,
    glyphs: Glyphs,
}

impl_canvas!(Recorder, vello_gpu, glifo::Glyph);

impl Shadows for Recorder {
    fn fill_shadow(&mut self, transform: Affine, blur: &Blur) {
        self.canvas.set_transform(transform);
        self.canvas
            .fill_blurred_rounded_rect(&blur.rect, blur.radius, blur.std_dev, false);
    }

    fn fill_inset_shadow(
        &mut self,
        transform: Affine,
        blur: &Blur,
        inside: &BezPath,
    ) -> Result<()> {
        // Vello GPU paints nothing further than this from the rectangle.
        let reach = 2.5 * f64::from(blur.std_dev);
        let painted = blur.rect.inflate(reach, reach);
        ensure!(
            painted.contains_rect(inside.control_box()),
            Unsupported("inset shadows that are wider than their blur")
        );
        self.canvas.set_transform(transform);
        self.canvas.push_clip_path(inside);
        self.canvas
            .fill_blurred_rounded_rect(&blur.rect, blur.radius, blur.std_dev, true);
        self.canvas.pop_clip();
        Ok(())
    }
}

pub struct VelloGpu {
    scene: Scene,
    recorder: Recorder,
    renderer: Renderer,
    size: RenderSize,
    target: wgpu::TextureView,
    target_bytes: isize,
    depth: wgpu::TextureView,
    device: wgpu::Device,
    queue: wgpu::Queue,
}

impl VelloGpu {
    pub fn new(scene: Scene, glyphs: Glyphs) -> Result<Self> {
        let adapter =
            pollster::block_on(wgpu::Instance::default().request_adapter(&Default::default()))?;
        let descriptor = wgpu::DeviceDescriptor {
            required_limits: adapter.limits(),
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))?;
        let ([width, height], format) = (scene.size, wgpu::TextureFormat::Rgba8Unorm);
        let target = device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d {
                width: width.into(),
                height: height.into(),
                depth_or_array_layers: 1,
            },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC,
            view_formats: &[],
        });
        let target_bytes = device.get_internal_counters().hal.texture_memory.read();

        // An image must fit on one atlas page.
        let mut settings = RenderSettings::default();
        let page = &mut settings.memory_settings.image_atlas_config.atlas_size;
        *page = scene.images.iter().fold(*page, |(w, h), image| {
            (w.max(image.size[0]), h.max(image.size[1]))
        });
        let (renderer, resources) = Renderer::new_with(
            &device,
            &RenderTargetConfig {
                format,
                width,
                height,
            },
            settings,
        );
        let size = RenderSize { width, height };
        let (target, depth) = (
            target.create_view(&Default::default()),
            Renderer::create_depth_texture_view(&device, &size),
        );
        let recorder = Recorder {
            canvas: vello_gpu::Scene::new(width, height),
            resources,
            images: Vec::new(),
            glyphs,
        };
        draw_counter::install()?;
        Ok(Self {
            scene,
            recorder,
            renderer,
            size,
            target,
            target_bytes,
            depth,
            device,
            queue,
        })
    }
}

impl Player for VelloGpu {
    fn device(&self) -> String {
        let adapter = self.device.adapter_info();
        format!(
            "{}, {:?} {}",
            adapter.name, adapter.backend, adapter.driver_info
        )
    }

    fn draw(&mut self, frame: usize) -> Result<Work> {
        let mut caller = Stopwatch::this_thread();
        let Self {
            scene,
            recorder,
            renderer,
            device,
            queue,
            size,
            target,
            depth,
            ..
        } = self;
        let mut encoder = device.create_command_encoder(&Default::default());
        for image in &scene.images[recorder.images.len()..] {
            let metadata = PixelMetadata::new(ImageAlphaType::AlphaPremultiplied, !image.opaque);
            let pixmap =
                Pixmap::from_parts(image.rgba.clone(), image.size[0], image.size[1], metadata);
            let resources = &mut recorder.resources;
            let id = renderer.upload_image(resources, device, queue, &mut encoder, &pixmap);
            recorder
                .images
                .push(ImageSource::opaque_id_with_transparency_hint(
                    id,
                    !image.opaque,
                ));
        }
        scene.advance(frame);
        recorder.canvas.reset();
        record(scene, recorder)?;

        let clear = TargetInit::Clear(ClearSettings::Viewport {
            color: color(scene.background),
        });
        let (canvas, textures) = (&recorder.canvas, &TextureBindings::new());
        renderer.render(
            canvas,
            &mut recorder.resources,
            device,
            queue,
            &mut encoder,
            size,
            target,
            Some(depth),
            textures,
            clear,
        )?;
        queue.submit([encoder.finish()]);
        let cpu_ms = caller.lap();
        device.poll(wgpu::PollType::wait_indefinitely())?;
        Ok(Work {
            cpu_ms,
            draw_calls: Some(draw_counter::take()),
        })
    }

    fn skip(&mut self, frame: usize) -> Result<()> {
        self.scene.advance(frame);
        Ok(())
    }

    fn gpu_bytes(&self) -> Option<u64> {
        (self
            .device
            .get_internal_counters()
            .hal
            .texture_memory
            .read()
            - self.target_bytes)
            .try_into()
            .ok()
    }

    fn pixels(&mut self) -> Result<Vec<u8>> {
        let texture = self.target.texture();
        let row = texture.width() * 4;
        let stride = row.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let buffer = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: (stride * texture.height()).into(),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let layout = wgpu::TexelCopyBufferLayout {
            bytes_per_row: Some(stride),
            ..Default::default()
        };
        let mut encoder = self.device.create_command_encoder(&Default::default());
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo {
                buffer: &buffer,
                layout,
            },
            texture.size(),
        );
        self.queue.submit([encoder.finish()]);
        buffer.map_async(wgpu::MapMode::Read, .., |_| ());
        self.device.poll(wgpu::PollType::wait_indefinitely())?;
        let padded = buffer.get_mapped_range(..)?;
        Ok(padded
            .chunks(stride as usize)
            .flat_map(|line| &line[..row as usize])
            .copied()
            .collect())
    }
}
