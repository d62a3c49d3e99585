//! What a compositor offers to those who study it: explanations, debug views, atlas dumps, timing
//! and experiments.

mod about;
mod advice;
mod atlases;
mod costs;
mod debug;
mod experiment;
mod explain;
mod explain_text;
mod explanation;
mod lineage;
mod names;
mod profile;
mod reasons;
mod sketch;

use plyfold_geometry::{PixelRect, PixelSize};
use plyfold_tree::Tree;

pub use self::atlases::AtlasPage;
use self::atlases::TraceRecorder;
pub use self::debug::DebugView;
pub use self::experiment::Experiment;
pub use self::explanation::{
    ExplainedDirect, ExplainedDraw, ExplainedLayer, ExplainedPass, ExplainedView, Explanation,
    LayerCost,
};
pub use self::names::{layer_name, layers_named};
use crate::{Compositor, Error, Report};

#[derive(Default)]
pub(crate) struct Workbench {
    pub(crate) experiment: Experiment,
    debug_view: Option<DebugView>,
    recorder: Option<TraceRecorder>,
    is_explaining: bool,
}

impl Workbench {
    /// Whether the stages must record what they cull and shade.
    pub(crate) fn takes_notes(&self) -> bool {
        self.is_explaining || self.debug_view.is_some()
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

    /// Looks at the frame that was just drawn.
    pub(crate) fn observe(
        &mut self,
        tree: &Tree,
        size: PixelSize,
        report: &mut Report,
    ) -> Result<(), Error> {
        if self.profiles_gpu() {
            self.report_gpu_scopes(tree);
        }
        if self.workbench.takes_notes() {
            puffin::profile_scope!("finish notes");
            self.culler.finish_notes(&self.model);
            self.batcher.finish_notes(self.culler.visible());
        }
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
