//! Pipelines, compiled when a draw call first needs them and for just its variant.
//!
//! There is one shader for all items. A pipeline fixes its overrides to the paints and features of
//! one draw call, and the driver drops the other code. Compiling stalls a frame, so after a
//! warm-up, or once there are many, a draw call takes the smallest pipeline that can do all it
//! needs.

use std::collections::hash_map::Entry;

use plyfold_batch::{Blend, Channel, Features, Operator, PaintKind, Variant};
use plyfold_buffers::blocking::{answer, caught_error};
use plyfold_buffers::{Constants, ConstantsForm};
use plyfold_tree::Shader;
use rustc_hash::FxHashMap;
use wgpu::{BlendFactor, BlendState, ColorWrites};

use crate::error::guarded;
use crate::formats::DEPTH_FORMAT;
use crate::vertices::VERTEX_BUFFERS;
use crate::{RenderError, old_gl};

/// Past this many, a new variant makes do with a pipeline that can do more, rather than stall
/// a frame.
const MOST_SPECIALISED: usize = 48;

/// OpenGL may refuse a longer one.
const LONGEST_LABEL: usize = 255;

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

/// The part of a [`PipelineKey`] that the text of its shader depends on.
#[derive(PartialEq, Eq, Hash)]
struct ModuleKey {
    constants: ConstantsForm,
    is_dual_source: bool,
    shader: Option<u64>,
}

struct Compiled {
    key: PipelineKey,
    pipeline: wgpu::RenderPipeline,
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
    modules: FxHashMap<ModuleKey, wgpu::ShaderModule>,
    compiled: Vec<Compiled>,
    /// Which of those serves each key.
    chosen: FxHashMap<PipelineKey, usize>,
    is_warm: bool,
}

impl PipelineKey {
    /// What graphics debuggers call its pipeline.
    fn label(self) -> String {
        let features = self.variant.features.iter_names();
        let features = features.map(|(name, _)| name.to_lowercase());
        let paints = self.variant.paints.iter().map(PaintKind::name);
        let all: Vec<_> = ["colour".to_owned()]
            .into_iter()
            .chain(paints)
            .chain(features)
            .collect();
        let start = old_gl::label(self.constants);
        let mut label = format!(
            "{start}: {:?}, {:?}; {}",
            self.blend,
            self.format,
            all.join(", ")
        );
        label.truncate(LONGEST_LABEL);
        label
    }

    fn is_dual_source(self) -> bool {
        self.variant.features.contains(Features::SUBPIXEL)
    }

    fn module(self) -> ModuleKey {
        ModuleKey {
            constants: self.constants,
            is_dual_source: self.is_dual_source(),
            shader: self.shader,
        }
    }

    fn general(self) -> Self {
        Self {
            variant: self.variant | Variant::GENERAL,
            ..self
        }
    }

    /// What is compiled for it once no more are specialised. Frames without boxes and gradients
    /// should not pay for their code.
    fn broad(self) -> Self {
        let variant = self.variant | Variant::WITHOUT_INTERFACES;
        let needs_no_more = variant.size() == Variant::WITHOUT_INTERFACES.size();
        if needs_no_more {
            Self { variant, ..self }
        } else {
            self.general()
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
            return Ok(&self.compiled[index].pipeline);
        }
        let may_specialise = !self.is_warm && self.compiled.len() < MOST_SPECIALISED;
        let wanted = if may_specialise { key } else { key.broad() };
        let size = |index: usize| self.compiled[index].key.variant.size();
        let index = match self.closest(key) {
            Some(index) if self.is_warm || size(index) <= wanted.variant.size() => index,
            _ => self.compile(compiler, wanted)?,
        };
        self.chosen.insert(key, index);
        Ok(&self.compiled[index].pipeline)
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
            Blend::OverIn(Channel::Red),
            Blend::OverIn(Channel::Green),
            Blend::OverIn(Channel::Blue),
            Blend::Operator(Operator::DestinationOver),
            Blend::Operator(Operator::DestinationOut),
            Blend::Operator(Operator::SourceAtop),
            Blend::Operator(Operator::Xor),
        ]
        .map(|blend| (blend, Variant::GENERAL));
        let copies = Variant::new(Features::empty(), &[PaintKind::Image, PaintKind::View]);
        let blurs = Variant::new(Features::FILTERED, &[PaintKind::Step]);
        let edges = Features::PLACED | Features::OUTLINE | Features::FILTERED;
        let sprites = copies | Variant::new(edges, &[PaintKind::Alpha]);
        // An operator that clears only ever shows a view.
        let cut = Features::CLIPS | Features::CUTS | Features::MASK;
        let shown = |features| Variant::new(features, &[PaintKind::View]);
        let lean = [
            (
                Blend::Operator(Operator::Copy),
                shown(cut | Features::BLEND),
            ),
            (
                Blend::Operator(Operator::DestinationIn),
                shown(cut | Features::LUMINANCE),
            ),
            (Blend::Operator(Operator::SourceIn), shown(Features::CUTS)),
            (Blend::Operator(Operator::SourceOut), shown(Features::CUTS)),
            (
                Blend::Operator(Operator::DestinationAtop),
                shown(Features::CUTS),
            ),
            (Blend::Replace, Variant::WITHOUT_INTERFACES),
            (Blend::Over, Variant::WITHOUT_INTERFACES),
            (Blend::Replace, copies),
            (Blend::Replace, blurs),
            (Blend::Over, sprites),
            (Blend::AddWhite, Variant::default()),
            (Blend::RemoveWhite, Variant::default()),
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
            if !self.compiled.iter().any(|compiled| compiled.key == key) {
                self.compile(compiler, key)?;
            }
        }
        Ok(())
    }

    fn closest(&self, wanted: PipelineKey) -> Option<usize> {
        let key = |index: &usize| self.compiled[*index].key;
        let able = (0..self.compiled.len()).filter(|index| key(index).can_serve(wanted));
        able.min_by_key(|index| key(index).variant.size())
    }

    fn compile(&mut self, compiler: Compiler<'_>, key: PipelineKey) -> Result<usize, RenderError> {
        puffin::profile_scope!("compile pipeline", key.label());
        let module = match self.modules.entry(key.module()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(compiler.module(key)?),
        };
        let pipeline = guarded(compiler.device, || Ok(compiler.pipeline(module, key)))?;
        if compiler.binds_by_name && !old_gl::bind_by_name(compiler.device, key.constants) {
            return Err(RenderError::Unlabelled);
        }
        self.compiled.push(Compiled { key, pipeline });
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
            label: Some(&key.label()),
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

fn write_mask(blend: Blend) -> ColorWrites {
    match blend {
        Blend::OverIn(Channel::Red) => ColorWrites::RED,
        Blend::OverIn(Channel::Green) => ColorWrites::GREEN | ColorWrites::ALPHA,
        Blend::OverIn(Channel::Blue) => ColorWrites::BLUE,
        _ => ColorWrites::ALL,
    }
}

fn blend_state(key: PipelineKey) -> Option<BlendState> {
    use BlendFactor::{
        Dst, One, OneMinusDst, OneMinusDstAlpha, OneMinusSrc, OneMinusSrc1, OneMinusSrc1Alpha,
        OneMinusSrcAlpha, Zero,
    };
    // The shader's output times the first factor, plus the target times the second.
    let sum = |src_factor, dst_factor| wgpu::BlendComponent {
        src_factor,
        dst_factor,
        operation: wgpu::BlendOperation::Add,
    };
    let over = sum(One, OneMinusSrcAlpha);
    let (color, alpha) = match key.blend {
        Blend::Replace => return None,
        Blend::Over if key.is_dual_source() => {
            (sum(One, OneMinusSrc1), sum(One, OneMinusSrc1Alpha))
        }
        Blend::Over | Blend::OverIn(_) => (over, over),
        Blend::Add => (sum(One, One), sum(One, One)),
        Blend::Screen => (sum(One, OneMinusSrc), over),
        Blend::Exclusion => (sum(OneMinusDst, OneMinusSrc), over),
        Blend::Multiply => (sum(Dst, OneMinusSrcAlpha), over),
        Blend::AddWhite => (sum(OneMinusDstAlpha, One), sum(Zero, One)),
        Blend::RemoveWhite => {
            let difference = wgpu::BlendComponent {
                operation: wgpu::BlendOperation::ReverseSubtract,
                ..sum(OneMinusDstAlpha, One)
            };
            (difference, sum(Zero, One))
        }
        Blend::Operator(operator) => {
            let (of_source, of_target) = factors(operator);
            (sum(of_source, of_target), sum(of_source, of_target))
        }
    };
    Some(BlendState { color, alpha })
}

/// How much an operator keeps of the shader's output, and of the target.
fn factors(operator: Operator) -> (BlendFactor, BlendFactor) {
    use BlendFactor::{DstAlpha, One, OneMinusDstAlpha, OneMinusSrcAlpha, SrcAlpha, Zero};
    match operator {
        Operator::Copy => (One, Zero),
        Operator::DestinationOver => (OneMinusDstAlpha, One),
        Operator::SourceIn => (DstAlpha, Zero),
        Operator::DestinationIn => (Zero, SrcAlpha),
        Operator::SourceOut => (OneMinusDstAlpha, Zero),
        Operator::DestinationOut => (Zero, OneMinusSrcAlpha),
        Operator::SourceAtop => (DstAlpha, OneMinusSrcAlpha),
        Operator::DestinationAtop => (OneMinusDstAlpha, SrcAlpha),
        Operator::Xor => (OneMinusDstAlpha, OneMinusSrcAlpha),
    }
}
