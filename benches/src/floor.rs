//! The least that a frame can cost on wgpu: one render pass that draws nothing.

use anyhow::{Result, bail};
use plyfold::{Gpu, wgpu};
use plyfold_player::{Player, Stopwatch, Work};
use plyfold_scene::Scene;

/// A player that takes only the size of its scene.
pub struct Floor {
    gpu: Gpu,
    target: wgpu::TextureView,
}

impl Floor {
    /// Opens a device. `WGPU_BACKEND` chooses the back end.
    pub fn start(scene: Scene) -> Result<Box<dyn Player>> {
        let gpu = Gpu::new()?;
        let texture = gpu.device().create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d {
                width: scene.size().width,
                height: scene.size().height,
                depth_or_array_layers: 1,
            },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: wgpu::TextureFormat::Rgba8Unorm,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT,
            view_formats: &[],
            texture_binding_view_dimension: None,
        });
        let target = texture.create_view(&Default::default());
        Ok(Box::new(Self { gpu, target }))
    }
}

impl Player for Floor {
    fn device(&self) -> String {
        self.gpu.adapter().get_info().name
    }

    fn draw(&mut self, _frame: usize) -> Result<Work> {
        let (device, mut caller) = (self.gpu.device(), Stopwatch::this_thread());
        let mut encoder = device.create_command_encoder(&Default::default());
        let attachment = wgpu::RenderPassColorAttachment {
            view: &self.target,
            depth_slice: None,
            resolve_target: None,
            ops: wgpu::Operations {
                load: wgpu::LoadOp::Load,
                store: wgpu::StoreOp::Store,
            },
        };
        drop(encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(attachment)],
            ..Default::default()
        }));
        self.gpu.queue().submit([encoder.finish()]);
        let cpu_ms = caller.lap();
        device.poll(wgpu::PollType::wait_indefinitely())?;
        Ok(Work {
            cpu_ms,
            draw_calls: Some(0),
        })
    }

    fn gpu_bytes(&self) -> Option<u64> {
        None
    }

    fn pixels(&mut self) -> Result<Vec<u8>> {
        bail!("the floor has no picture")
    }
}
