//! Records the render passes of a plan, and their draw calls.

use plyfold_batch::{Blend, Plan, Surface};

use crate::pipelines::{Compiler, PipelineKey};
use crate::split::{self, PassPart};
use crate::{Output, RenderError, Renderer, VIEW_FORMAT, target};

impl Renderer {
    pub(crate) fn encode_passes(
        &mut self,
        plan: &Plan,
        output: Output<'_>,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<(), RenderError> {
        let (mut render_passes, mut draw_calls) = (0, 0);
        for (number, pass) in plan.render_passes.iter().enumerate() {
            for part in split::parts(pass, &plan.draws, self.options.max_pass_instances) {
                self.encode_part(plan, number, &part, output, encoder)?;
                render_passes += 1;
                draw_calls += part.draws.len();
            }
        }
        self.extra_render_passes += (render_passes - plan.render_passes.len()) as u64;
        self.extra_draw_calls += (draw_calls - plan.draws.len()) as u64;
        Ok(())
    }

    /// Records one part of the plan's render pass `number`. A later part goes on where the one
    /// before left off.
    fn encode_part(
        &mut self,
        plan: &Plan,
        number: usize,
        part: &PassPart,
        output: Output<'_>,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<(), RenderError> {
        let pass = &plan.render_passes[number];
        let (view, size, format) = match (pass.surface, output, self.textures.surface(pass.surface))
        {
            (Surface::Output, Output::Direct(target), _) => {
                (target.view.clone(), target.size, target.format)
            }
            (.., Some(pages)) => (
                pages.page_views[pass.page as usize].clone(),
                pages.size(),
                VIEW_FORMAT,
            ),
            _ => return Ok(()),
        };
        let depth = self
            .options
            .depth
            .then(|| self.textures.depth(&self.device, pass.surface, size));
        let color_load = if part.is_first {
            target::load(pass)
        } else {
            wgpu::LoadOp::Load
        };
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
        let mut commands = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(target::attachment(&view, color_load))],
            depth_stencil_attachment: depth.as_ref().map(|view| {
                wgpu::RenderPassDepthStencilAttachment {
                    view,
                    depth_ops: Some(depth_ops),
                    stencil_ops: None,
                }
            }),
            timestamp_writes: self
                .timer
                .as_ref()
                .and_then(|timer| timer.writes(number, part.is_first, part.is_last)),
            ..Default::default()
        });

        let mut first_row = None;
        for (index, draw) in part.draws.clone().zip(&plan.draws[part.draws.clone()]) {
            let depth_write = self.options.depth.then_some(draw.blend == Blend::Replace);
            let (constants, textures, shader) = (
                self.streams.constants(),
                self.bind_groups.layout(),
                draw.bindings.shader,
            );
            let key = PipelineKey {
                blend: draw.blend,
                variant: draw.variant(),
                format,
                depth_write,
                constants: constants.form(),
                shader,
            };
            let compiler = Compiler {
                device: &self.device,
                constants,
                textures,
                shaders: &plan.shaders,
                binds_by_name: self.options.binds_by_name,
            };
            commands.set_pipeline(self.pipelines.get(compiler, key)?);
            if first_row.replace(draw.first_row) != Some(draw.first_row) {
                constants.bind(&mut commands, 0, draw.first_row);
            }
            commands.set_bind_group(
                1,
                self.bind_groups
                    .get(&self.device, &self.textures, draw, size),
                &[],
            );
            let first_bound =
                self.streams
                    .bind(&mut commands, index, index == part.draws.start, draw);
            let instances = part.instances_of(draw);
            commands.draw(
                0..4,
                instances.start - first_bound..instances.end - first_bound,
            );
        }
        Ok(())
    }
}
