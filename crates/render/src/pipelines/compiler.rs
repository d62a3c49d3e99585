//! Making shader modules and pipelines.

use plyfold_buffers::Constants;
use plyfold_buffers::blocking::{answer, caught_error};
use plyfold_tree::Shader;

use super::blending::{blend_state, write_mask};
use super::key::PipelineKey;
use crate::RenderError;
use crate::formats::DEPTH_FORMAT;
use crate::vertices::VERTEX_BUFFERS;

/// What compiling a pipeline takes.
#[derive(Clone, Copy)]
pub(crate) struct Compiler<'a> {
    pub(crate) device: &'a wgpu::Device,
    /// Bind group 0.
    pub(crate) constants: &'a Constants,
    /// Bind group 1.
    pub(crate) textures: &'a wgpu::BindGroupLayout,
    pub(crate) shaders: &'a [Shader],
    pub(crate) binds_by_name: bool,
}

/// A pipeline that is ready to be compiled, on any thread.
pub(super) struct Recipe {
    pub(super) key: PipelineKey,
    pub(super) device: wgpu::Device,
    module: wgpu::ShaderModule,
    layout: wgpu::PipelineLayout,
}

pub(super) struct Compiled {
    pub(super) key: PipelineKey,
    pub(super) pipeline: wgpu::RenderPipeline,
}

impl Compiler<'_> {
    pub(super) fn module(self, key: PipelineKey) -> Result<wgpu::ShaderModule, RenderError> {
        let custom = self
            .shaders
            .iter()
            .find(|shader| Some(shader.id()) == key.shader)
            .map(Shader::wgsl);
        let wgsl =
            plyfold_shaders::item_shader(&self.constants.wgsl(0), key.is_dual_source(), custom);
        let source = wgpu::ShaderSource::Wgsl(wgsl.into());
        let errors = self.device.push_error_scope(wgpu::ErrorFilter::Validation);
        let module = self
            .device
            .create_shader_module(wgpu::ShaderModuleDescriptor {
                label: Some("items"),
                source,
            });
        let Some(error) = caught_error(self.device, errors) else {
            return Ok(module);
        };
        let details =
            answer(module.get_compilation_info()).and_then(|it| it.messages.into_iter().next());
        Err(RenderError::Shader(details.map_or_else(
            || error.to_string(),
            |first| first.message.trim().to_owned(),
        )))
    }

    pub(super) fn recipe(self, module: &wgpu::ShaderModule, key: PipelineKey) -> Recipe {
        let layout = wgpu::PipelineLayoutDescriptor {
            label: Some("items"),
            bind_group_layouts: &[Some(self.constants.layout()), Some(self.textures)],
            immediate_size: 0,
        };
        Recipe {
            key,
            device: self.device.clone(),
            module: module.clone(),
            layout: self.device.create_pipeline_layout(&layout),
        }
    }
}

impl Recipe {
    pub(super) fn compile(&self) -> wgpu::RenderPipeline {
        let (key, module) = (self.key, &self.module);
        let overrides = key.variant.overrides();
        let compilation_options = wgpu::PipelineCompilationOptions {
            constants: &overrides,
            ..Default::default()
        };
        self.device
            .create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: Some(&key.label()),
                layout: Some(&self.layout),
                vertex: wgpu::VertexState {
                    module,
                    entry_point: Some("vertex"),
                    compilation_options: compilation_options.clone(),
                    buffers: VERTEX_BUFFERS,
                },
                primitive: wgpu::PrimitiveState {
                    topology: wgpu::PrimitiveTopology::TriangleStrip,
                    ..Default::default()
                },
                depth_stencil: key.depth_write.map(|write| wgpu::DepthStencilState {
                    format: DEPTH_FORMAT,
                    depth_write_enabled: Some(write),
                    depth_compare: Some(wgpu::CompareFunction::LessEqual),
                    stencil: Default::default(),
                    bias: Default::default(),
                }),
                multisample: Default::default(),
                fragment: Some(wgpu::FragmentState {
                    module,
                    entry_point: Some(if key.is_dual_source() {
                        "subpixel_fragment"
                    } else {
                        "fragment"
                    }),
                    compilation_options,
                    targets: &[Some(wgpu::ColorTargetState {
                        format: key.format,
                        blend: blend_state(key),
                        write_mask: write_mask(key.blend),
                    })],
                }),
                multiview_mask: None,
                cache: None,
            })
    }
}
