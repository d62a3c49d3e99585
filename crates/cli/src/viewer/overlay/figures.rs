//! The figures of the last frames: a graph of their times, and the counts of the latest.

use std::collections::VecDeque;

use anyhow::Result;
use plyfold::{Color, LayerId, Report, Size, rect};
use plyfold_demos::Canvas;
use plyfold_figures::number;

use super::panels::{BACKGROUND, DIM, LINE, TEXT, baseline, panel};

/// How many frames the graph shows.
pub(super) const FRAMES: usize = 80;
const BAR: f64 = 3.0;
const WIDTH: f64 = BAR * FRAMES as f64;
/// The graph's height, in lines of text.
const GRAPH_LINES: usize = 4;
/// The times are means of this many frames.
const SMOOTHING: usize = 12;

/// The parts of a frame's time, and their colours.
fn stages(report: &Report) -> [(&'static str, Color, f64); 6] {
    let Report {
        cull_ms,
        batch_ms,
        upload_ms,
        encode_ms,
        cpu_ms,
        frame_ms,
        ..
    } = *report;
    [
        (
            "edits, other",
            0x959cbd,
            cpu_ms - cull_ms - batch_ms - upload_ms - encode_ms,
        ),
        ("cull", 0x4fe0a0, cull_ms),
        ("batch", 0xffd95a, batch_ms),
        ("upload", 0xff9f45, upload_ms),
        ("encode", 0xff5c7a, encode_ms),
        ("wait for GPU", 0x6d83ff, frame_ms - cpu_ms),
    ]
    .map(|(name, color, ms)| (name, Color::hex(color), ms.max(0.0)))
}

/// The figures that hold on any hardware, by name.
pub(crate) fn counts(report: &Report) -> [(&'static str, String); 9] {
    let grouped = |count: u64| number(count as f64);
    [
        ("draw calls", grouped(report.draw_calls)),
        ("render passes", grouped(report.render_passes)),
        ("views", grouped(report.views)),
        ("items", grouped(report.items)),
        ("layers visited", grouped(report.layers_visited)),
        ("pixels damaged", grouped(report.damaged_pixels)),
        ("pixels shaded", grouped(report.pixels_shaded)),
        (
            "uploaded",
            format!("{} KiB", grouped(report.uploaded_bytes.div_ceil(1024))),
        ),
        (
            "GPU memory",
            format!("{} KiB", grouped(report.gpu_bytes.div_ceil(1024))),
        ),
    ]
}

pub(super) fn draw(canvas: &mut Canvas, history: &VecDeque<Report>, adapter: &str) -> Result<()> {
    let Some(latest) = history.back() else {
        return Ok(());
    };
    let recent = history.iter().rev().take(SMOOTHING);
    let mean = |time: &dyn Fn(&Report) -> f64| {
        format!(
            "{:.2} ms",
            recent.clone().map(time).sum::<f64>() / recent.len() as f64
        )
    };
    let (times, counts) = (stages(latest), counts(latest));
    let first_time = 1 + GRAPH_LINES;
    let first_count = first_time + times.len() + 2;
    let last = first_count + counts.len();
    let panel = panel(
        canvas,
        Size::new(WIDTH, LINE * (last + 1) as f64),
        [1.0, 0.0],
        BACKGROUND,
    )?;

    let row = |canvas: &mut Canvas, line, indent, name: &str, value: &str| {
        canvas.text(panel, indent, baseline(line), DIM, name)?;
        canvas
            .text(panel, WIDTH, baseline(line), TEXT.right_aligned(), value)
            .map(drop)
    };
    row(canvas, 0, 0.0, "frame", &mean(&|report| report.frame_ms))?;
    graph(canvas, panel, history)?;
    for (index, (name, color, _)) in times.into_iter().enumerate() {
        canvas.rounded_box(
            panel,
            rect(0.0, baseline(first_time + index) - 8.0, 8.0, 8.0),
            2.0,
            color,
        )?;
        row(
            canvas,
            first_time + index,
            14.0,
            name,
            &mean(&|report| stages(report)[index].2),
        )?;
    }
    let gpu_time = latest.gpu_ms.map_or("not offered".to_owned(), |_| {
        mean(&|report| report.gpu_ms.unwrap_or(0.0))
    });
    row(canvas, first_time + times.len(), 0.0, "GPU time", &gpu_time)?;
    for (line, (name, value)) in (first_count..).zip(&counts) {
        row(canvas, line, 0.0, name, value)?;
    }
    canvas.text(
        panel,
        0.0,
        baseline(last),
        DIM,
        DIM.wrap(adapter, WIDTH).first().unwrap_or(&""),
    )?;
    Ok(())
}

fn graph(canvas: &mut Canvas, panel: LayerId, history: &VecDeque<Report>) -> Result<()> {
    let area = rect(0.0, LINE + 2.0, WIDTH, LINE * GRAPH_LINES as f64 - 8.0);
    canvas.fill(panel, area, Color::WHITE.with_alpha(14))?;
    // One slow frame, such as the first, is cut off rather than let it flatten the rest.
    let mut times: Vec<_> = history.iter().map(|report| report.frame_ms).collect();
    times.sort_by(f64::total_cmp);
    let top_ms = (1.25 * times[(times.len() - 1) * 9 / 10])
        .max(1.0)
        .log2()
        .ceil()
        .exp2();
    for (slot, report) in (FRAMES - history.len()..).zip(history) {
        let mut bottom = area.max.y;
        for (_, color, ms) in stages(report) {
            let top = (bottom - area.height() * ms / top_ms).max(area.min.y);
            canvas.fill(
                panel,
                rect(BAR * slot as f64, top, BAR - 1.0, bottom - top),
                color,
            )?;
            bottom = top;
        }
    }
    canvas.text(panel, 3.0, area.min.y + 12.0, TEXT, &format!("{top_ms} ms"))?;
    Ok(())
}
