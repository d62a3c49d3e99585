//! Copies a page of a texture onto a view of any colour format.

use rustc_hash::FxHashMap;

use crate::pages::ArrayTexture;
use crate::target::{Target, attachment};

#[derive(Default)]
pub(crate) struct Copier {
    /// By the target's format, and whether the picture is blended over it.
    pipelines: FxHashMap<(wgpu::TextureFormat, bool), wgpu::RenderPipeline>,
}

impl Copier {
    pub(crate) fn created(&self) -> u64 {
        self.pipelines.len() as u64
    }

    pub(crate) fn warm_up(&mut self, device: &wgpu::Device, format: wgpu::TextureFormat) {
        self.pipeline(device, format, false);
        self.pipeline(device, format, true);
    }

    pub(crate) fn encode(
        &mut self,
        device: &wgpu::Device,
        picture: &ArrayTexture,
        page: u32,
        target: &Target<'_>,
    ) -> wgpu::CommandBuffer {
        let pipeline = self.pipeline(device, target.format, target.is_over);
        let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some("copy"),
            layout: &pipeline.get_bind_group_layout(0),
            entries: &[wgpu::BindGroupEntry {
                binding: 0,
                resource: wgpu::BindingResource::TextureView(&picture.view),
            }],
        });
        let mut encoder = device.create_command_encoder(&Default::default());
        // A clear spares a tiling GPU from loading pixels that are all replaced.
        let load = if target.is_over {
            wgpu::LoadOp::Load
        } else {
            wgpu::LoadOp::Clear(wgpu::Color::TRANSPARENT)
        };
        let color_attachments = &[Some(attachment(target.view, load))];
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments,
            ..Default::default()
        });
        let size = picture.size().min(target.size);
        pass.set_scissor_rect(0, 0, size.width, size.height);
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &group, &[]);
        pass.draw(0..3, page..page + 1);
        drop(pass);
        encoder.finish()
    }

    fn pipeline(
        &mut self,
        device: &wgpu::Device,
        format: wgpu::TextureFormat,
        is_over: bool,
    ) -> &wgpu::RenderPipeline {
        self.pipelines.entry((format, is_over)).or_insert_with(|| {
            let source = wgpu::ShaderSource::Wgsl(plyfold_shaders::COPY.into());
            let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor {
                label: Some("copy"),
                source,
            });
            let overrides = [("TARGET_ENCODES", u8::from(format.has_srgb_suffix()).into())];
            let compilation_options = wgpu::PipelineCompilationOptions {
                constants: &overrides,
                ..Default::default()
            };
            let blend = is_over.then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
            let targets = &[Some(wgpu::ColorTargetState {
                blend,
                ..format.into()
            })];
            device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: Some("copy"),
                layout: None,
                vertex: wgpu::VertexState {
                    module,
                    entry_point: None,
                    compilation_options: compilation_options.clone(),
                    buffers: &[],
                },
                primitive: Default::default(),
                depth_stencil: None,
                multisample: Default::default(),
                fragment: Some(wgpu::FragmentState {
                    module,
                    entry_point: None,
                    compilation_options,
                    targets,
                }),
                multiview_mask: None,
                cache: None,
            })
        })
    }
}
