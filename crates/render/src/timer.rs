//! Times render passes with timestamp queries.

use std::ops::Range;
use std::time::Duration;

use plyfold_batch::Plan;
use wgpu::BufferUsages;

use crate::RenderError;

/// Later render passes of a frame are not timed.
const MOST_PASSES: usize = 256;
const BYTES: u64 = 2 * MOST_PASSES as u64 * wgpu::QUERY_SIZE as u64;
/// An hour. A timestamp that lies further from the first is not from the same clock.
const LONGEST_FRAME_NANOSECONDS: u64 = 3_600_000_000_000;

pub(crate) struct Timer {
    queries: wgpu::QuerySet,
    resolved: wgpu::Buffer,
    readable: wgpu::Buffer,
    nanoseconds_per_tick: f64,
    /// Of the last frame.
    pub(crate) times: Vec<PassTime>,
}

/// When one render pass ran, by puffin's clock.
///
/// The GPU's clock is another, so the first pass is taken to start at the submit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PassTime {
    /// Its number in the plan.
    pub pass: usize,
    /// Its start and its end.
    pub nanoseconds: Range<i64>,
}

impl Timer {
    /// Unless the device has no timestamps.
    pub(crate) fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Option<Self> {
        let label = Some("timestamps");
        let buffer = |usage| {
            device.create_buffer(&wgpu::BufferDescriptor {
                label,
                size: BYTES,
                usage,
                mapped_at_creation: false,
            })
        };
        let queries = wgpu::QuerySetDescriptor {
            label,
            ty: wgpu::QueryType::Timestamp,
            count: 2 * MOST_PASSES as u32,
        };
        device
            .features()
            .contains(wgpu::Features::TIMESTAMP_QUERY)
            .then(|| Self {
                queries: device.create_query_set(&queries),
                resolved: buffer(BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC),
                readable: buffer(BufferUsages::MAP_READ | BufferUsages::COPY_DST),
                nanoseconds_per_tick: queue.get_timestamp_period().into(),
                times: Vec::new(),
            })
    }

    /// What a render pass of wgpu must write, if it is where the plan's pass `number` starts, or
    /// ends, or both.
    pub(crate) fn writes(
        &self,
        number: usize,
        starts: bool,
        ends: bool,
    ) -> Option<wgpu::RenderPassTimestampWrites<'_>> {
        (number < MOST_PASSES && (starts || ends)).then(|| wgpu::RenderPassTimestampWrites {
            query_set: &self.queries,
            beginning_of_pass_write_index: starts.then_some(2 * number as u32),
            end_of_pass_write_index: ends.then_some(2 * number as u32 + 1),
        })
    }

    /// Waits for the frame that was just submitted, and gives the time from its first render pass
    /// to its last, unless the driver timed none of them.
    pub(crate) fn read(
        &mut self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        plan: &Plan,
    ) -> Result<Option<Duration>, RenderError> {
        puffin::profile_scope!("wait for the GPU");
        let submitted = puffin::now_ns();
        self.times.clear();
        // Metal resolves a timestamp without waiting for the pass that writes it, so the frame must
        // be done first.
        plyfold_buffers::wait(device, None)?;
        if plan.render_passes.is_empty() {
            return Ok(Some(Duration::ZERO));
        }
        let ticks = self.read_ticks(device, queue, plan.render_passes.len().min(MOST_PASSES))?;
        let spans = spans(&ticks, self.nanoseconds_per_tick);
        let at = |nanoseconds| submitted.saturating_add_unsigned(nanoseconds);
        self.times.extend(spans.iter().map(|span| PassTime {
            pass: span.pass,
            nanoseconds: at(span.nanoseconds.start)..at(span.nanoseconds.end),
        }));
        Ok(spans
            .last()
            .map(|last| Duration::from_nanos(last.nanoseconds.end)))
    }

    /// The GPU's clock at the start and the end of each of the first `passes`.
    fn read_ticks(
        &self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        passes: usize,
    ) -> Result<Vec<Range<u64>>, RenderError> {
        let mut encoder = device.create_command_encoder(&Default::default());
        encoder.resolve_query_set(&self.queries, 0..2 * passes as u32, &self.resolved, 0);
        encoder.copy_buffer_to_buffer(&self.resolved, 0, &self.readable, 0, BYTES);
        queue.submit([encoder.finish()]);
        self.readable.map_async(wgpu::MapMode::Read, .., drop);
        plyfold_buffers::wait(device, None)?;

        let mapped = self
            .readable
            .get_mapped_range(..)
            .map_err(|error| RenderError::Refused(error.to_string()))?;
        let (pairs, _) = mapped.as_chunks::<8>().0.as_chunks::<2>();
        let ticks = pairs[..passes]
            .iter()
            .map(|&[start, end]| u64::from_ne_bytes(start)..u64::from_ne_bytes(end));
        let ticks = ticks.collect();
        drop(mapped);
        self.readable.unmap();
        Ok(ticks)
    }
}

/// When one render pass ran.
#[derive(Debug, PartialEq, Eq)]
struct PassSpan {
    /// Its number in the plan.
    pass: usize,
    /// Counted from the start of the first pass that was timed.
    nanoseconds: Range<u64>,
}

/// The passes whose timestamps can be believed, one after the other.
fn spans(ticks: &[Range<u64>], nanoseconds_per_tick: f64) -> Vec<PassSpan> {
    let mut spans: Vec<PassSpan> = Vec::new();
    let mut first_tick = None;
    for (pass, ticks) in ticks.iter().enumerate() {
        // Metal writes 0 where it took no sample, and all ones where it failed to. A counter may
        // also wrap around.
        if ticks.start == 0 || ticks.end == u64::MAX || ticks.end < ticks.start {
            continue;
        }
        let origin = first_tick.unwrap_or(ticks.start);
        let since_origin =
            |tick: u64| (tick.saturating_sub(origin) as f64 * nanoseconds_per_tick) as u64;
        if since_origin(ticks.end) > LONGEST_FRAME_NANOSECONDS {
            continue;
        }
        first_tick = Some(origin);
        // Passes may overlap on the GPU, and puffin's scopes must not.
        let start =
            since_origin(ticks.start).max(spans.last().map_or(0, |before| before.nanoseconds.end));
        spans.push(PassSpan {
            pass,
            nanoseconds: start..since_origin(ticks.end).max(start),
        });
    }
    spans
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each pass that is believed, with its start and its end, at two nanoseconds a tick.
    fn believed(ticks: &[(u64, u64)]) -> Vec<(usize, u64, u64)> {
        let ticks: Vec<_> = ticks.iter().map(|&(start, end)| start..end).collect();
        spans(&ticks, 2.0)
            .iter()
            .map(|span| (span.pass, span.nanoseconds.start, span.nanoseconds.end))
            .collect()
    }

    #[test]
    fn passes_that_overlap_are_laid_end_to_end() {
        assert_eq!(
            believed(&[(100, 150), (120, 170), (110, 130)]),
            [(0, 0, 100), (1, 100, 140), (2, 140, 140)]
        );
    }

    #[test]
    fn a_pass_with_a_bad_timestamp_is_left_out_wherever_it_stands() {
        const MAX: u64 = u64::MAX;
        for bad in [
            (0, 0),
            (0, 160),
            (160, 0),
            (MAX, MAX),
            (160, MAX),
            (MAX, 160),
            (0, MAX),
            (160, MAX - 1),
            (9, 8),
        ] {
            assert_eq!(believed(&[bad]), [], "{bad:?}");
            assert_eq!(
                believed(&[bad, (100, 150), (200, 210)]),
                [(1, 0, 100), (2, 200, 220)],
                "{bad:?}"
            );
            assert_eq!(
                believed(&[(100, 150), bad, (200, 210)]),
                [(0, 0, 100), (2, 200, 220)],
                "{bad:?}"
            );
            assert_eq!(
                believed(&[(100, 150), (200, 210), bad]),
                [(0, 0, 100), (1, 200, 220)],
                "{bad:?}"
            );
        }
    }
}
