//! What puffin and graphics debuggers are told of a frame's render passes and draw calls.
//!
//! It is worked out from the batcher's notes before those are finished, so the sprites of a chunk
//! count for its parent, and take no time.

use plyfold_render::Labels;
use plyfold_tree::{Forest, Tree};
use puffin::{GlobalProfiler, ScopeDetails, Stream, StreamInfo, ThreadInfo};

use super::explanation::ExplainedPass;
use super::names::name;
use super::{costs, reasons};
use crate::Compositor;

impl Compositor {
    /// Whether the frame's render passes become scopes of puffin.
    pub(crate) fn profiles_gpu(&self) -> bool {
        puffin::are_scopes_on() && self.renderer.is_timing()
    }

    /// Names the commands of the plan that is about to be executed.
    pub(crate) fn label_commands(&mut self, tree: &Tree) {
        let forest = &Forest::new(tree);
        let passes = self.passes_of_last_plan(forest).into_iter().zip(1..);
        let passes = passes.map(|(pass, number)| {
            format!(
                "{}, into {}: {}",
                pass.purpose,
                pass.target,
                pass.figures(number)
            )
        });
        let draws = self.batcher.last_plan().draws.iter().zip(1..);
        let draws = draws.map(|(draw, number)| {
            let (layer, reason) = (name(forest, draw.layer), reasons::why_draw(draw.reason));
            format!("draw call {number}, from {layer:?} on: {reason}")
        });
        self.renderer.set_labels(Labels {
            render_passes: passes.collect(),
            draws: draws.collect(),
        });
    }

    /// Gives puffin a scope for each render pass that was just timed, on a thread called `GPU`.
    pub(super) fn report_gpu_scopes(&self, tree: &Tree) {
        puffin::profile_scope!("name GPU scopes");
        let passes = self.passes_of_last_plan(&Forest::new(tree));
        let times = self.renderer.pass_times();
        let names = times.iter().map(|time| match &*passes[time.pass].purpose {
            reasons::FOR_THE_OUTPUT => "gpu: output".to_owned(),
            purpose => format!("gpu: {purpose}"),
        });
        let details: Vec<_> = names.map(ScopeDetails::from_scope_name).collect();

        let mut profiler = GlobalProfiler::lock();
        let mut stream = Stream::default();
        for (time, id) in times.iter().zip(profiler.register_user_scopes(&details)) {
            let figures = passes[time.pass].figures(time.pass + 1);
            let (offset, _) = stream.begin_scope(|| time.nanoseconds.start, id, &figures);
            stream.end_scope(offset, time.nanoseconds.end);
        }
        let thread = ThreadInfo {
            start_time_ns: None,
            name: "GPU".to_owned(),
        };
        if let Ok(scopes) = StreamInfo::parse(stream)
            && scopes.num_scopes > 0
        {
            profiler.report_user_scopes(thread, &scopes.as_stream_into_ref());
        }
    }

    fn passes_of_last_plan(&self, forest: &Forest<'_>) -> Vec<ExplainedPass> {
        let (plan, shadings) = (self.batcher.last_plan(), self.batcher.shadings());
        costs::of_passes(forest, self.culler.visible(), plan, shadings)
    }
}

impl ExplainedPass {
    /// The name comes last, since puffin keeps only 127 bytes.
    fn figures(&self, number: usize) -> String {
        let (pixels, draws, layer) = (self.pixels, self.draws.len(), &self.largest_layer);
        let calls = if draws == 1 { "call" } else { "calls" };
        let figures = format!("pass {number}, {draws} draw {calls}, {pixels} pixels");
        if pixels == 0 {
            figures
        } else {
            format!("{figures}, most for {layer:?}")
        }
    }
}
