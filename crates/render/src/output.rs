//! What an output owns, and the course of its frames.
//!
//! An output keeps the pixels that its next frame builds on: its picture and its views. A frame
//! first *uploads*, which brings textures and buffers up to date with the plan. Then it *encodes*
//! the plan's render passes, or the one copy that stands for them, and submits both together.

use std::time::Duration;

use plyfold_batch::{Blit, Plan};
use plyfold_geometry::PixelRect;
use web_time::Instant;

use crate::bind_groups::BindGroups;
use crate::copy::Source;
use crate::error::guarded;
use crate::formats::VIEW_FORMAT;
use crate::pacer::Pacer;
use crate::passes::{ExtraWork, PassEncoder};
use crate::shared::SharedState;
use crate::surfaces::Surfaces;
use crate::timer::{PassTime, Timer};
use crate::{Output, RenderError, Target, blit};

#[derive(Default)]
pub(crate) struct OutputState {
    pub(crate) surfaces: Surfaces,
    pub(crate) bind_groups: BindGroups,
    pub(crate) counters: Counters,
    pacer: Pacer,
    timer: Option<Timer>,
}

/// Sums over all frames of an output.
#[derive(Clone, Copy, Default)]
pub(crate) struct Counters {
    pub(crate) extra: ExtraWork,
    pub(crate) upload_time: Duration,
    pub(crate) encode_time: Duration,
}

impl OutputState {
    /// Drops all that earlier plans left.
    pub(crate) fn restart(&mut self) {
        self.surfaces.clear();
        self.bind_groups.clear();
    }

    /// Starts to time frames, if the device can, or stops.
    pub(crate) fn set_timing(&mut self, shared: &SharedState, is_on: bool) {
        if !is_on {
            self.timer = None;
        } else if self.timer.is_none() {
            let timer = guarded(&shared.device, || {
                Ok(Timer::new(&shared.device, &shared.queue))
            });
            self.timer = timer.ok().flatten();
        }
    }

    pub(crate) fn is_timing(&self) -> bool {
        self.timer.is_some()
    }

    pub(crate) fn pass_times(&self) -> &[PassTime] {
        self.timer.as_ref().map_or(&[], |timer| &timer.times)
    }

    /// Draws a frame, and gives the GPU's time if that was measured.
    pub(crate) fn execute(
        &mut self,
        shared: &mut SharedState,
        plan: &Plan,
        output: Output<'_>,
    ) -> Result<Option<Duration>, RenderError> {
        let start = Instant::now();
        shared.pipelines.collect();
        let mut encoder = shared.encoder("plyfold frame");
        let blit = plan
            .as_blit()
            .filter(|_| shared.options.blit && matches!(output, Output::Kept(_)));
        {
            puffin::profile_scope!("upload");
            self.update_textures(shared, plan, output, &mut encoder)?;
            shared.streams.upload(plan, blit.is_none(), &mut encoder)?;
        }
        let uploaded = Instant::now();

        let submission = self.encode_and_submit(shared, plan, output, blit.as_ref(), encoder)?;
        if plan.draws.is_empty() || blit.is_some() {
            self.pacer.follow(&shared.device, submission)?;
        }
        shared.compile_ahead(match output {
            Output::Kept(_) => VIEW_FORMAT,
            Output::Direct(target) => target.format,
        })?;
        self.counters.upload_time += uploaded - start;
        self.counters.encode_time += uploaded.elapsed();
        match &mut self.timer {
            Some(timer) => timer.read(&shared.device, &shared.queue, plan),
            None => Ok(None),
        }
    }

    /// Copies the picture, or its substitute, onto the caller's view.
    pub(crate) fn copy_to(
        &mut self,
        shared: &mut SharedState,
        target: &Target<'_>,
    ) -> Result<(), RenderError> {
        let picture = self.surfaces.shown()?;
        shared.guarded(|shared| {
            let mut encoder = shared.encoder("plyfold copy");
            let source = Source::Page(0);
            let label = shared.label("copy of the picture");
            shared
                .copier
                .encode(&shared.device, label, picture, source, target, &mut encoder);
            let submission = shared.queue.submit([encoder.finish()]);
            self.pacer.follow(&shared.device, submission)
        })
    }

    /// Copies some rectangles of it, of which there is one at least.
    pub(crate) fn copy_parts_to(
        &mut self,
        shared: &mut SharedState,
        target: &Target<'_>,
        parts: &[PixelRect],
    ) -> Result<(), RenderError> {
        let picture = self.surfaces.shown()?;
        shared.guarded(|shared| {
            let mut encoder = shared.encoder("plyfold copy");
            let section = shared
                .streams
                .upload_parts(parts, target.size, &mut encoder)?;
            let source = Source::Parts(&section);
            let label = shared.label("copy of the picture");
            shared
                .copier
                .encode(&shared.device, label, picture, source, target, &mut encoder);
            // The ring paces this, as it does a frame that draws.
            shared.submit(encoder);
            Ok(())
        })
    }

    /// Resizes, moves and uploads, and drops the bind groups that this leaves out of date.
    fn update_textures(
        &mut self,
        shared: &mut SharedState,
        plan: &Plan,
        output: Output<'_>,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<(), RenderError> {
        puffin::profile_scope!(
            "update textures",
            format!("{} uploads, {} moves", plan.uploads.len(), plan.moves.len())
        );
        self.surfaces.substitute = None;
        let device = &shared.device;
        let lifted = shared.atlases.lift(device, plan, encoder);
        shared.atlases.resize(device, plan, encoder);
        if self
            .surfaces
            .resize(device, plan, output.kept_size(), encoder)
        {
            self.bind_groups.clear();
        }
        shared.atlases.put_down(lifted, plan, encoder);
        shared.atlases.upload(plan, encoder)?;
        self.bind_groups.forget_stale(shared);
        self.bind_groups.trim();
        Ok(())
    }

    fn encode_and_submit(
        &mut self,
        shared: &mut SharedState,
        plan: &Plan,
        output: Output<'_>,
        blit: Option<&Blit>,
        mut encoder: wgpu::CommandEncoder,
    ) -> Result<Option<wgpu::SubmissionIndex>, RenderError> {
        puffin::profile_scope!(
            "encode",
            format!(
                "{} draw calls in {} render passes",
                plan.draws.len(),
                plan.render_passes.len()
            )
        );
        let timer = self.timer.as_ref();
        if let Some(blit) = blit {
            blit::encode(
                blit,
                &plan.render_passes[0],
                &self.surfaces,
                timer,
                shared.labels.as_ref().and_then(|it| it.render_pass(0)),
                &mut encoder,
            );
        } else {
            let mut passes = PassEncoder {
                shared,
                surfaces: &mut self.surfaces,
                bind_groups: &mut self.bind_groups,
                timer,
                plan,
                output,
            };
            self.counters.extra += passes.encode(&mut encoder)?;
        }
        Ok(shared.submit(encoder))
    }
}
