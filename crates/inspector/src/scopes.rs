//! puffin's scopes, as plain bars.

use std::sync::{Arc, mpsc};

use puffin::{FrameData, FrameSinkId, GlobalProfiler, Reader, ScopeCollection, Stream};

/// The scope in which a compositor records a frame.
const RECORDING: &str = "inspect";
/// All from the first of these on is the work of looking.
const LOOKING: [&str; 2] = ["finish notes", RECORDING];

/// The scopes of one thread.
pub(crate) struct Lane {
    pub(crate) thread: String,
    pub(crate) bars: Vec<Bar>,
}

pub(crate) struct Bar {
    pub(crate) name: String,
    pub(crate) data: String,
    pub(crate) depth: usize,
    /// From the start of the frame.
    pub(crate) start_ms: f64,
    pub(crate) end_ms: f64,
}

/// Receives each frame that puffin ends.
pub(crate) struct Listener {
    sink: FrameSinkId,
    frames: mpsc::Receiver<Arc<FrameData>>,
    names: ScopeCollection,
}

impl Listener {
    pub(crate) fn new() -> Self {
        let (sender, frames) = mpsc::channel();
        let mut profiler = GlobalProfiler::lock();
        profiler.emit_scope_snapshot();
        Self {
            sink: profiler.add_sink(Box::new(move |frame| _ = sender.send(frame))),
            frames,
            names: ScopeCollection::default(),
        }
    }

    /// The scopes of the last frame that was inspected, if one has ended since the last call.
    pub(crate) fn take(&mut self) -> Option<Vec<Lane>> {
        let mut last = None;
        while let Ok(frame) = self.frames.try_recv() {
            for details in &frame.scope_delta {
                self.names.insert(details.clone());
            }
            last = self.lanes(&frame).or(last);
        }
        last
    }

    fn lanes(&self, frame: &FrameData) -> Option<Vec<Lane>> {
        let unpacked = frame.unpacked().ok()?;
        let mut lanes = Vec::new();
        for (thread, scopes) in &unpacked.thread_streams {
            let mut bars = Vec::new();
            self.add_bars(&scopes.stream, 0, 0, frame.range_ns().0, &mut bars)?;
            let thread = thread.name.clone();
            lanes.push(Lane { thread, bars });
        }
        let records = |lane: &Lane| lane.bars.iter().any(|bar| bar.name == RECORDING);
        let mut own = lanes.remove(lanes.iter().position(records)?);
        let looks = |bar: &Bar| LOOKING.contains(&bar.name.as_str());
        let end_ms = own.bars.iter().find(|bar| looks(bar))?.start_ms;
        own.bars.retain(|bar| bar.start_ms < end_ms);
        for bar in &mut own.bars {
            bar.end_ms = bar.end_ms.min(end_ms);
        }
        lanes.insert(0, own);
        Some(lanes)
    }

    /// Adds the scopes that start at `offset` of the stream, with all inside them.
    fn add_bars(
        &self,
        stream: &Stream,
        offset: u64,
        depth: usize,
        start_ns: i64,
        bars: &mut Vec<Bar>,
    ) -> Option<()> {
        let since_start = |ns: i64| (ns - start_ns) as f64 / 1e6;
        for scope in Reader::with_offset(stream, offset).ok()? {
            let scope = scope.ok()?;
            let details = self.names.fetch_by_id(&scope.id);
            bars.push(Bar {
                name: details.map_or(String::new(), |details| details.name().to_string()),
                data: scope.record.data.to_owned(),
                depth,
                start_ms: since_start(scope.record.start_ns),
                end_ms: since_start(scope.record.stop_ns()),
            });
            let children = scope.child_begin_position;
            self.add_bars(stream, children, depth + 1, start_ns, bars)?;
        }
        Some(())
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        GlobalProfiler::lock().remove_sink(self.sink);
    }
}
