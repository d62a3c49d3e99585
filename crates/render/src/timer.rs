//! Times render passes with timestamp queries, and tells puffin.

use std::time::Duration;

use plyfold_batch::{Plan, Surface};
use puffin::{GlobalProfiler, ScopeDetails, Stream, StreamInfo, ThreadInfo};
use wgpu::BufferUsages;

use crate::RenderError;

/// Later render passes of a frame are not timed.
const MOST_PASSES: usize = 256;
const BYTES: u64 = 2 * MOST_PASSES as u64 * wgpu::QUERY_SIZE as u64;

pub(crate) struct Timer {
    queries: wgpu::QuerySet,
    resolved: wgpu::Buffer,
    readable: wgpu::Buffer,
    nanoseconds_per_tick: f64,
}

impl Timer {
    /// Unless the device has no timestamps.
    pub(crate) fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Option<Self> {
        let label = Some("timestamps");
        let buffer = |usage| {
            device.create_buffer(&wgpu::BufferDescriptor { label, size: BYTES, usage, mapped_at_creation: false })
        };
        let queries = wgpu::QuerySetDescriptor { label, ty: wgpu::QueryType::Timestamp, count: 2 * MOST_PASSES as u32 };
        device.features().contains(wgpu::Features::TIMESTAMP_QUERY).then(|| Self {
            queries: device.create_query_set(&queries),
            resolved: buffer(BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC),
            readable: buffer(BufferUsages::MAP_READ | BufferUsages::COPY_DST),
            nanoseconds_per_tick: queue.get_timestamp_period().into(),
        })
    }

    pub(crate) fn around(&self, pass: usize) -> Option<wgpu::RenderPassTimestampWrites<'_>> {
        (pass < MOST_PASSES).then(|| wgpu::RenderPassTimestampWrites {
            query_set: &self.queries,
            beginning_of_pass_write_index: Some(2 * pass as u32),
            end_of_pass_write_index: Some(2 * pass as u32 + 1),
        })
    }

    pub(crate) fn resolve(&self, plan: &Plan, encoder: &mut wgpu::CommandEncoder) {
        let count = 2 * plan.render_passes.len().min(MOST_PASSES) as u32;
        encoder.resolve_query_set(&self.queries, 0..count, &self.resolved, 0);
        encoder.copy_buffer_to_buffer(&self.resolved, 0, &self.readable, 0, BYTES);
    }

    /// Waits for the frame that was just submitted, and gives the time from its first render pass to its last.
    pub(crate) fn read(&self, device: &wgpu::Device, plan: &Plan) -> Result<Duration, RenderError> {
        puffin::profile_scope!("wait for the GPU");
        let submitted = puffin::now_ns();
        self.readable.map_async(wgpu::MapMode::Read, .., drop);
        plyfold_buffers::wait(device, None)?;
        let mapped = self.readable.get_mapped_range(..).map_err(|error| RenderError::Refused(error.to_string()))?;
        let ticks =
            mapped.as_chunks().0.iter().take(2 * plan.render_passes.len()).map(|&bytes| u64::from_ne_bytes(bytes));
        let first = ticks.clone().next().unwrap_or(0);
        // Passes may overlap on the GPU, and scopes must not.
        let since_first = ticks.scan(0, |latest, tick| {
            *latest = ((tick.saturating_sub(first) as f64 * self.nanoseconds_per_tick) as i64).max(*latest);
            Some(*latest)
        });
        let times: Vec<_> = since_first.collect();
        drop(mapped);
        self.readable.unmap();
        if puffin::are_scopes_on() {
            report(plan, submitted, &times);
        }
        Ok(Duration::from_nanos(times.last().copied().unwrap_or(0) as u64))
    }
}

/// The GPU's clock is not puffin's, so its first pass is taken to start at the submit.
fn report(plan: &Plan, submitted: i64, times: &[i64]) {
    let mut profiler = GlobalProfiler::lock();
    let ids = profiler.register_user_scopes(&["gpu: output", "gpu: views"].map(ScopeDetails::from_scope_name));
    let mut stream = Stream::default();
    for (pass, [start, end]) in plan.render_passes.iter().zip(times.as_chunks().0) {
        let (id, draws) =
            (ids[usize::from(pass.surface != Surface::Output)], format!("{} draw calls", pass.draws.len()));
        let (offset, _) = stream.begin_scope(|| submitted + start, id, &draws);
        stream.end_scope(offset, submitted + end);
    }
    if let Ok(scopes) = StreamInfo::parse(stream) {
        profiler.report_user_scopes(
            ThreadInfo { start_time_ns: None, name: "GPU".to_owned() },
            &scopes.as_stream_into_ref(),
        );
    }
}
