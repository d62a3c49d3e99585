//! anyrender's back end on Vello GPU, driven as its window renderer drives it, but into a texture.

use anyhow::Result;
use anyrender_vello_hybrid::{ImageManager, VelloHybridScenePainter, wgpu};
use plyfold::PixelSize;
use plyfold_html::Page;
use plyfold_player::Stopwatch;
use rustc_hash::FxHashMap;
use vello_common::paint::ImageId;
use vello_gpu::{
    ClearSettings, RenderSettings, RenderSize, RenderTargetConfig, Renderer, Resources, Scene,
    TargetInit, TextureBindings,
};
use wgpu_context::DeviceHandle;

use crate::back_ends::{BackEnd, Cost, paint_over_white};
use crate::draw_counter;

const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

pub(crate) struct VelloOnGpu {
    gpu: DeviceHandle,
    size: RenderSize,
    target: wgpu::TextureView,
    depth: wgpu::TextureView,
    kept: Kept,
}

/// What lasts from frame to frame.
struct Kept {
    scene: Scene,
    renderer: Renderer,
    resources: Resources,
    images: FxHashMap<u64, ImageId>,
}

impl Kept {
    fn new(device: &wgpu::Device, &RenderSize { width, height }: &RenderSize) -> Self {
        let config = RenderTargetConfig {
            format: FORMAT,
            width,
            height,
        };
        let (renderer, resources) = Renderer::new_with(device, &config, RenderSettings::default());
        Self {
            scene: Scene::new(width, height),
            renderer,
            resources,
            images: FxHashMap::default(),
        }
    }
}

impl VelloOnGpu {
    pub(crate) fn new(size: PixelSize) -> Result<Self> {
        let instance = wgpu::Instance::default();
        let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
        let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
        let target = device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d {
                width: size.width,
                height: size.height,
                ..Default::default()
            },
            format: FORMAT,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT,
            dimension: wgpu::TextureDimension::D2,
            mip_level_count: 1,
            sample_count: 1,
            view_formats: &[],
        });
        let size = RenderSize {
            width: size.width.try_into()?,
            height: size.height.try_into()?,
        };
        Ok(Self {
            target: target.create_view(&Default::default()),
            depth: Renderer::create_depth_texture_view(&device, &size),
            kept: Kept::new(&device, &size),
            gpu: DeviceHandle {
                instance,
                adapter,
                device,
                queue,
            },
            size,
        })
    }
}

impl BackEnd for VelloOnGpu {
    fn forget(&mut self) {
        self.kept = Kept::new(&self.gpu.device, &self.size);
    }

    fn draw(&mut self, page: &mut Page) -> Result<Cost> {
        let DeviceHandle { device, queue, .. } = &self.gpu;
        let Kept {
            scene,
            renderer,
            resources,
            images,
        } = &mut self.kept;
        draw_counter::take();
        let mut watch = Stopwatch::this_thread();
        let mut encoder = device.create_command_encoder(&Default::default());
        let images = ImageManager::new(renderer, resources, device, queue, &mut encoder, images);
        let mut textures = FxHashMap::default();
        paint_over_white(
            page,
            &mut VelloHybridScenePainter::new(scene, images, &mut textures, &self.gpu),
        );
        renderer.render(
            scene,
            resources,
            device,
            queue,
            &mut encoder,
            &self.size,
            &self.target,
            Some(&self.depth),
            &TextureBindings::new(),
            TargetInit::Clear(ClearSettings::default()),
        )?;
        queue.submit([encoder.finish()]);
        scene.reset();
        let cpu_ms = watch.lap();
        device.poll(wgpu::PollType::wait_indefinitely())?;
        Ok(Cost {
            cpu_ms,
            draw_calls: Some(draw_counter::take() as f64),
            pixels: Some(page.size().area().into()),
        })
    }
}
