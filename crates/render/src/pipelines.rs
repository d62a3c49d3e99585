//! Pipelines, compiled when a draw call first needs them and for just its variant.

use std::collections::hash_map::Entry;

use plyfold_batch::{Blend, Features, PaintKind, Variant};
use plyfold_buffers::{Constants, ConstantsForm};
use plyfold_tree::Shader;
use rustc_hash::FxHashMap;
use wgpu::{BlendFactor, BlendState};

use crate::error::guarded;
use crate::formats::DEPTH_FORMAT;
use crate::vertices::VERTEX_BUFFERS;
use crate::{RenderError, old_gl};

/// Past this many, a new variant makes do with a pipeline that can do more, rather than stall
/// a frame.
const MOST_SPECIALISED: usize = 48;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PipelineKey {
    pub(crate) blend: Blend,
    pub(crate) variant: Variant,
    pub(crate) format: wgpu::TextureFormat,
    /// With a depth buffer, whether to write it.
    pub(crate) depth_write: Option<bool>,
    pub(crate) constants: ConstantsForm,
    /// The id of the caller's shader.
    pub(crate) shader: Option<u64>,
}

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

#[derive(Default)]
pub(crate) struct Pipelines {
    /// By the form of the constants, whether it has the dual-source entry point, and the caller's
    /// shader.
    modules: FxHashMap<(ConstantsForm, bool, Option<u64>), wgpu::ShaderModule>,
    compiled: Vec<(PipelineKey, wgpu::RenderPipeline)>,
    /// Which of those serves each key.
    chosen: FxHashMap<PipelineKey, usize>,
    is_warm: bool,
}

impl PipelineKey {
    fn is_dual_source(self) -> bool {
        self.variant.features.contains(Features::SUBPIXEL)
    }

    fn general(self) -> Self {
        Self {
            variant: self.variant | Variant::GENERAL,
            ..self
        }
    }

    fn can_serve(self, wanted: Self) -> bool {
        self.general() == wanted.general() && self.variant.contains(wanted.variant)
    }
}

impl Pipelines {
    pub(crate) fn created(&self) -> u64 {
        self.compiled.len() as u64
    }

    pub(crate) fn get(
        &mut self,
        compiler: Compiler<'_>,
        key: PipelineKey,
    ) -> Result<&wgpu::RenderPipeline, RenderError> {
        if let Some(&index) = self.chosen.get(&key) {
            return Ok(&self.compiled[index].1);
        }
        let may_specialise = !self.is_warm && self.compiled.len() < MOST_SPECIALISED;
        let index = match self.closest(key) {
            Some(index) if !may_specialise || self.compiled[index].0 == key => index,
            _ => self.compile(compiler, if may_specialise { key } else { key.general() })?,
        };
        self.chosen.insert(key, index);
        Ok(&self.compiled[index].1)
    }

    /// Compiles the general pipeline for each blend state, and lean ones for what most
    /// frames draw.
    pub(crate) fn warm_up(
        &mut self,
        compiler: Compiler<'_>,
        format: wgpu::TextureFormat,
        depth: bool,
    ) -> Result<(), RenderError> {
        self.is_warm = true;
        let general = [
            Blend::Replace,
            Blend::Over,
            Blend::Add,
            Blend::Screen,
            Blend::Exclusion,
            Blend::Multiply,
            Blend::Darken,
        ]
        .map(|blend| (blend, Variant::GENERAL));
        let copies = Variant::new(Features::empty(), &[PaintKind::Image, PaintKind::View]);
        let blurs = Variant::new(Features::FILTERED, &[PaintKind::Step]);
        let edges = Features::PLACED | Features::OUTLINE | Features::FILTERED;
        let sprites = copies | Variant::new(edges, &[PaintKind::Alpha]);
        let lean = [
            (Blend::Replace, copies),
            (Blend::Replace, blurs),
            (Blend::Over, sprites),
        ];
        let device_features = compiler.device.features();
        let subpixel = device_features
            .contains(wgpu::Features::DUAL_SOURCE_BLENDING)
            .then_some((
                Blend::Over,
                Variant::GENERAL | Variant::new(Features::SUBPIXEL, &[]),
            ));
        for (blend, variant) in general.into_iter().chain(lean).chain(subpixel) {
            let depth_write = depth.then_some(blend == Blend::Replace);
            let key = PipelineKey {
                blend,
                variant,
                format,
                depth_write,
                constants: compiler.constants.form(),
                shader: None,
            };
            if !self.compiled.iter().any(|(compiled, _)| *compiled == key) {
                self.compile(compiler, key)?;
            }
        }
        Ok(())
    }

    fn closest(&self, wanted: PipelineKey) -> Option<usize> {
        let able = self
            .compiled
            .iter()
            .enumerate()
            .filter(|(_, (key, _))| key.can_serve(wanted));
        able.min_by_key(|(_, (key, _))| key.variant.size())
            .map(|(index, _)| index)
    }

    fn compile(&mut self, compiler: Compiler<'_>, key: PipelineKey) -> Result<usize, RenderError> {
        puffin::profile_function!(format!("{:?}", key.variant));
        let module = match self
            .modules
            .entry((key.constants, key.is_dual_source(), key.shader))
        {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(compiler.module(key)?),
        };
        let pipeline = guarded(compiler.device, || Ok(compiler.pipeline(module, key)))?;
        if compiler.binds_by_name && !old_gl::bind_by_name(compiler.device, key.constants) {
            return Err(RenderError::Unlabelled);
        }
        self.compiled.push((key, pipeline));
        Ok(self.compiled.len() - 1)
    }
}

impl Compiler<'_> {
    fn module(self, key: PipelineKey) -> Result<wgpu::ShaderModule, RenderError> {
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
        let Some(error) = pollster::block_on(errors.pop()) else {
            return Ok(module);
        };
        let details = pollster::block_on(module.get_compilation_info())
            .messages
            .into_iter()
            .next();
        Err(RenderError::Shader(details.map_or_else(
            || error.to_string(),
            |first| first.message.trim().to_owned(),
        )))
    }

    fn pipeline(self, module: &wgpu::ShaderModule, key: PipelineKey) -> wgpu::RenderPipeline {
        let Self {
            device,
            constants,
            textures,
            ..
        } = self;
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: Some("items"),
            bind_group_layouts: &[Some(constants.layout()), Some(textures)],
            immediate_size: 0,
        });
        let overrides = key.variant.overrides();
        let compilation_options = wgpu::PipelineCompilationOptions {
            constants: &overrides,
            ..Default::default()
        };
        device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(&old_gl::label(key.constants)),
            layout: Some(&layout),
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
                    blend: blend_state(key),
                    ..key.format.into()
                })],
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}

fn blend_state(key: PipelineKey) -> Option<BlendState> {
    let (src_factor, dst_factor, alpha_dst_factor) = match key.blend {
        Blend::Replace => return None,
        Blend::Over if key.is_dual_source() => (
            BlendFactor::One,
            BlendFactor::OneMinusSrc1,
            BlendFactor::OneMinusSrc1Alpha,
        ),
        Blend::Over => (
            BlendFactor::One,
            BlendFactor::OneMinusSrcAlpha,
            BlendFactor::OneMinusSrcAlpha,
        ),
        Blend::Add => (BlendFactor::One, BlendFactor::One, BlendFactor::One),
        Blend::Screen => (
            BlendFactor::One,
            BlendFactor::OneMinusSrc,
            BlendFactor::OneMinusSrcAlpha,
        ),
        Blend::Exclusion => (
            BlendFactor::OneMinusDst,
            BlendFactor::OneMinusSrc,
            BlendFactor::OneMinusSrcAlpha,
        ),
        Blend::Multiply => (
            BlendFactor::Dst,
            BlendFactor::OneMinusSrcAlpha,
            BlendFactor::OneMinusSrcAlpha,
        ),
        Blend::Darken => (
            BlendFactor::Zero,
            BlendFactor::OneMinusSrc,
            BlendFactor::OneMinusSrcAlpha,
        ),
    };
    let color = wgpu::BlendComponent {
        src_factor,
        dst_factor,
        operation: wgpu::BlendOperation::Add,
    };
    let src_factor = if key.blend == Blend::Darken {
        BlendFactor::Zero
    } else {
        BlendFactor::One
    };
    Some(BlendState {
        color,
        alpha: wgpu::BlendComponent {
            src_factor,
            dst_factor: alpha_dst_factor,
            ..color
        },
    })
}
