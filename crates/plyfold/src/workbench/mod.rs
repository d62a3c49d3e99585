//! What a compositor offers to those who study it: explanations, debug views, atlas dumps, timing
//! and experiments.

mod about;
mod advice;
mod atlases;
mod checked_allocator;
mod costs;
mod debug;
mod experiment;
mod explain;
mod explain_text;
mod explanation;
pub mod inspection;
mod lineage;
mod marks;
mod names;
mod plans;
mod profile;
mod reasons;
mod sketch;

use plyfold_geometry::{PixelRect, PixelSize};
use plyfold_tree::Tree;
use web_time::Instant;

pub use self::atlases::AtlasPage;
use self::atlases::TraceRecorder;
pub use self::debug::DebugView;
pub use self::experiment::Experiment;
pub use self::explanation::{
    ExplainedDirect, ExplainedDraw, ExplainedLayer, ExplainedPass, ExplainedView, Explanation,
    LayerCost,
};
use self::inspection::Recorder;
pub use self::names::{layer_name, layers_named};
use crate::report::milliseconds;
use crate::{Compositor, Error, Report};

#[derive(Default)]
pub(crate) struct Workbench {
    pub(crate) experiment: Experiment,
    debug_view: Option<DebugView>,
    recorder: Option<TraceRecorder>,
    inspector: Option<Recorder>,
    plans: plans::PlanKeeper,
    is_explaining: bool,
}

impl Workbench {
    pub(crate) fn with(experiment: Experiment) -> Self {
        Self {
            experiment,
            ..Self::default()
        }
    }

    /// Whether the stages must record what they cull and shade.
    pub(crate) fn takes_notes(&self) -> bool {
        self.is_explaining || self.reads_picture()
    }

    /// Whether frames must go into the compositor's own texture.
    pub(crate) fn reads_picture(&self) -> bool {
        self.debug_view.is_some() || self.inspector.is_some()
    }

    /// Drops all that counts on earlier frames, or on their device.
    pub(crate) fn restart(&mut self) {
        self.inspector.iter_mut().for_each(Recorder::restart);
    }
}

impl Compositor {
    /// Times each frame's render passes on the GPU, for [`Report::gpu_ms`] and for puffin, or stops
    /// that. A timed frame waits until the GPU is done.
    ///
    /// Tells whether frames are now timed, which takes a device with `TIMESTAMP_QUERY`.
    pub fn set_gpu_timing(&mut self, on: bool) -> bool {
        self.renderer.set_timing(on)
    }

    /// Looks at what the next frame starts from.
    pub(crate) fn prepare_to_observe(&mut self) -> Result<(), Error> {
        match &mut self.workbench.inspector {
            Some(inspector) => inspector.begin_frame(&mut self.renderer),
            None => Ok(()),
        }
    }

    /// Looks at the frame that was just drawn.
    pub(crate) fn observe(
        &mut self,
        tree: &Tree,
        size: PixelSize,
        report: &mut Report,
    ) -> Result<(), Error> {
        let has_drawn = !report.damage.is_empty();
        if has_drawn && self.workbench.inspector.is_some() {
            // Afterwards, nobody could tell how long the frame itself took the GPU.
            let submitted = Instant::now();
            self.renderer.wait()?;
            report.frame_ms += milliseconds(submitted.elapsed());
        }
        if has_drawn && self.profiles_gpu() {
            self.report_gpu_scopes(tree);
        }
        if has_drawn && self.workbench.takes_notes() {
            puffin::profile_scope!("finish notes");
            self.culler.finish_notes(&self.model);
            self.batcher.finish_notes(self.culler.visible());
        }
        self.record_frame(tree, size, report)?;
        if !has_drawn {
            return Ok(());
        }
        self.keep_plan(size);
        if let Some(recorder) = &mut self.workbench.recorder {
            recorder.add_frame(self.batcher.patches_read());
        }
        if let Some(view) = self.workbench.debug_view {
            puffin::profile_scope!("debug view", format!("{view:?}"));
            let pixels = self.paint_debug_view(view, size)?;
            self.renderer.substitute(size, &pixels)?;
            report.damage = smallvec::smallvec![PixelRect::from_size(size.to_i32())];
        }
        Ok(())
    }
}
