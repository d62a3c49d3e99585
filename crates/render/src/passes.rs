//! Records the render passes of a plan, and their draw calls.
//!
//! A draw call takes a pipeline for its blend state and variant, the constants in bind group 0, and
//! its textures in group 1. It draws a strip of four vertices for each instance. On a device that
//! cannot hold all instances of a render pass at once, `split` cuts that into parts.

use std::ops::{AddAssign, Range};

use plyfold_batch::{Blend, Draw, Plan, RenderPass, Surface};
use plyfold_geometry::PixelSize;

use crate::bind_groups::BindGroups;
use crate::formats::VIEW_FORMAT;
use crate::pipelines::{Compiler, PipelineKey};
use crate::shared::SharedState;
use crate::split::{self, PassPart};
use crate::surfaces::Surfaces;
use crate::timer::Timer;
use crate::{Output, RenderError, target};

/// What recording one plan takes, once its textures and buffers are up to date.
pub(crate) struct PassEncoder<'a> {
    pub(crate) shared: &'a mut SharedState,
    pub(crate) surfaces: &'a mut Surfaces,
    pub(crate) bind_groups: &'a mut BindGroups,
    pub(crate) timer: Option<&'a Timer>,
    pub(crate) plan: &'a Plan,
    pub(crate) output: Output<'a>,
}

/// What was recorded beyond the plan, because render passes were split.
#[derive(Clone, Copy, Default)]
pub(crate) struct ExtraWork {
    pub(crate) render_passes: u64,
    pub(crate) draw_calls: u64,
}

impl AddAssign for ExtraWork {
    fn add_assign(&mut self, other: Self) {
        self.render_passes += other.render_passes;
        self.draw_calls += other.draw_calls;
    }
}

/// What a render pass draws into.
struct Destination {
    view: wgpu::TextureView,
    size: PixelSize,
    format: wgpu::TextureFormat,
}

impl PassEncoder<'_> {
    pub(crate) fn encode(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<ExtraWork, RenderError> {
        let plan = self.plan;
        let (mut render_passes, mut draw_calls) = (0, 0);
        for (number, pass) in plan.render_passes.iter().enumerate() {
            for part in split::parts(pass, &plan.draws, self.shared.options.max_pass_instances) {
                if let Some(destination) = self.destination(pass) {
                    let mut commands = self.begin_part(number, &part, &destination, encoder);
                    self.draw_part(&part, &destination, &mut commands)?;
                }
                render_passes += 1;
                draw_calls += part.draws.len();
            }
        }
        Ok(ExtraWork {
            render_passes: (render_passes - plan.render_passes.len()) as u64,
            draw_calls: (draw_calls - plan.draws.len()) as u64,
        })
    }

    /// Records only some draw calls of render pass `number`, after those before them were recorded
    /// in the same way.
    pub(crate) fn encode_some(
        &mut self,
        number: usize,
        draws: Range<usize>,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<(), RenderError> {
        let plan = self.plan;
        let whole = &plan.render_passes[number];
        let Some(destination) = self.destination(whole) else {
            return Ok(());
        };
        let mut some = whole.clone();
        some.draws = draws;
        for mut part in split::parts(&some, &plan.draws, self.shared.options.max_pass_instances) {
            part.is_first &= some.draws.start == whole.draws.start;
            part.is_last &= some.draws.end == whole.draws.end;
            let mut commands = self.begin_part(number, &part, &destination, encoder);
            self.draw_part(&part, &destination, &mut commands)?;
        }
        Ok(())
    }

    fn destination(&self, pass: &RenderPass) -> Option<Destination> {
        if let (Surface::Output, Output::Direct(target)) = (pass.surface, self.output) {
            return Some(Destination {
                view: target.view.clone(),
                size: target.size,
                format: target.format,
            });
        }
        let pages = self.surfaces.get(pass.surface)?;
        Some(Destination {
            view: pages.page_views[pass.page as usize].clone(),
            size: pages.size(),
            format: VIEW_FORMAT,
        })
    }

    /// Begins one part of the plan's render pass `number`. A later part goes on where the one
    /// before left off.
    fn begin_part<'encoder>(
        &mut self,
        number: usize,
        part: &PassPart,
        destination: &Destination,
        encoder: &'encoder mut wgpu::CommandEncoder,
    ) -> wgpu::RenderPass<'encoder> {
        let pass = &self.plan.render_passes[number];
        let SharedState {
            device,
            options,
            labels,
            ..
        } = &*self.shared;
        let depth = options
            .depth
            .then(|| self.surfaces.depth(device, pass.surface, destination.size));
        let color_load = if part.is_first {
            target::load(pass)
        } else {
            wgpu::LoadOp::Load
        };
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: labels.as_ref().and_then(|it| it.render_pass(number)),
            color_attachments: &[Some(target::attachment(&destination.view, color_load))],
            depth_stencil_attachment: depth.as_ref().map(|view| depth_attachment(view, part)),
            timestamp_writes: self
                .timer
                .and_then(|timer| timer.writes(number, part.is_first, part.is_last)),
            ..Default::default()
        })
    }

    fn draw_part(
        &mut self,
        part: &PassPart,
        destination: &Destination,
        commands: &mut wgpu::RenderPass<'_>,
    ) -> Result<(), RenderError> {
        let mut first_row = None;
        for (index, draw) in part.draws.clone().zip(&self.plan.draws[part.draws.clone()]) {
            if let Some(label) = self
                .shared
                .labels
                .as_ref()
                .and_then(|it| it.draws.get(index))
            {
                commands.insert_debug_marker(label);
            }
            commands.set_pipeline(self.pipeline(draw, destination.format)?);
            let streams = &self.shared.streams;
            if first_row.replace(draw.first_row) != Some(draw.first_row) {
                streams.constants().bind(commands, 0, draw.first_row);
            }
            let textures = self
                .bind_groups
                .get(self.shared, self.surfaces, draw, destination.size);
            commands.set_bind_group(1, textures, &[]);
            let first_bound =
                streams
                    .vertices
                    .bind(commands, index, index == part.draws.start, draw);
            let instances = part.instances_of(draw);
            commands.draw(
                0..4,
                instances.start - first_bound..instances.end - first_bound,
            );
        }
        Ok(())
    }

    fn pipeline(
        &mut self,
        draw: &Draw,
        format: wgpu::TextureFormat,
    ) -> Result<&wgpu::RenderPipeline, RenderError> {
        let shared = &mut *self.shared;
        let constants = shared.streams.constants();
        let key = PipelineKey {
            blend: draw.blend,
            variant: draw.variant(),
            format,
            depth_write: shared.options.depth.then_some(draw.blend == Blend::Replace),
            constants: constants.form(),
            shader: draw.bindings.shader,
        };
        let compiler = Compiler {
            device: &shared.device,
            constants,
            textures: shared.layout.bind_group_layout(),
            shaders: &self.plan.shaders,
            binds_by_name: shared.options.binds_by_name,
        };
        shared
            .pipelines
            .get(compiler, key, shared.options.compiles_ahead)
    }
}

/// Depths last from the first part of a render pass to its last, and no longer.
fn depth_attachment<'a>(
    view: &'a wgpu::TextureView,
    part: &PassPart,
) -> wgpu::RenderPassDepthStencilAttachment<'a> {
    let depth_ops = wgpu::Operations {
        load: if part.is_first {
            wgpu::LoadOp::Clear(1.0)
        } else {
            wgpu::LoadOp::Load
        },
        store: if part.is_last {
            wgpu::StoreOp::Discard
        } else {
            wgpu::StoreOp::Store
        },
    };
    wgpu::RenderPassDepthStencilAttachment {
        view,
        depth_ops: Some(depth_ops),
        stencil_ops: None,
    }
}
