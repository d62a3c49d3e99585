//! The figures of the last frames: a graph of their times, and the counts of the latest.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use egui::{Align2, Color32, FontId, Grid, Rect, RichText, Sense, Ui, vec2};
use plyfold::Report;
use plyfold_figures::number;
use plyfold_inspector::stage_times;

/// How many frames the graph shows.
const FRAMES: usize = 80;
const BAR: f32 = 4.0;
const GRAPH_HEIGHT: f32 = 56.0;
/// The times are means of this many frames.
const SMOOTHING: usize = 12;
/// Figures that change faster cannot be read.
const REFRESH: Duration = Duration::from_millis(200);

pub(super) struct Figures {
    adapter: String,
    /// The last frames that drew anything, oldest first.
    history: VecDeque<Report>,
    /// What that was when the panel last changed.
    shown: Vec<Report>,
    refreshed: Instant,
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

impl Figures {
    pub(super) fn new(adapter: String) -> Self {
        Self {
            adapter,
            history: VecDeque::new(),
            shown: Vec::new(),
            refreshed: Instant::now(),
        }
    }

    pub(super) fn record(&mut self, report: Report) {
        if self.history.len() == FRAMES {
            self.history.pop_front();
        }
        self.history.push_back(report);
    }

    pub(super) fn show(&mut self, ui: &mut Ui, is_running: bool) {
        if !is_running || self.shown.is_empty() || self.refreshed.elapsed() >= REFRESH {
            self.shown = self.history.iter().cloned().collect();
            self.refreshed = Instant::now();
        }
        if is_running {
            ui.ctx().request_repaint_after(REFRESH);
        }
        let Some(latest) = self.shown.last() else {
            return;
        };
        graph(ui, &self.shown);
        ui.spacing_mut().interact_size.y = 0.0;
        let lines = self
            .times()
            .into_iter()
            .map(Some)
            .chain(std::iter::repeat(None));
        Grid::new("figures").show(ui, |ui| {
            for (time, (name, count)) in lines.zip(counts(latest)) {
                let (stage, ms) = time.unwrap_or_default();
                ui.label(stage);
                ui.monospace(format!("{ms:>11}"));
                ui.weak(name);
                ui.monospace(format!("{count:>11}"));
                ui.end_row();
            }
        });
        ui.weak(&self.adapter);
    }

    /// By name, in the colours of the graph.
    fn times(&self) -> Vec<(RichText, String)> {
        let recent = &self.shown[self.shown.len().saturating_sub(SMOOTHING)..];
        let mean = |time: &dyn Fn(&Report) -> Option<f64>| {
            let times: Vec<_> = recent.iter().filter_map(time).collect();
            match times.len() {
                0 => "not timed".to_owned(),
                count => format!("{:.2} ms", times.iter().sum::<f64>() / count as f64),
            }
        };
        let mut times = vec![("frame".into(), mean(&|it| Some(it.frame_ms)))];
        for (index, (name, color, _)) in stage_times(&Report::default()).into_iter().enumerate() {
            let ms = mean(&|it| Some(stage_times(it)[index].2));
            times.push((RichText::new(name).color(color), ms));
        }
        times.push(("GPU time".into(), mean(&|it| it.gpu_ms)));
        times
    }
}

fn graph(ui: &mut Ui, history: &[Report]) {
    let size = vec2(BAR * FRAMES as f32, GRAPH_HEIGHT);
    let (response, painter) = ui.allocate_painter(size, Sense::hover());
    let area = response.rect;
    painter.rect_filled(area, 0.0, ui.visuals().extreme_bg_color);
    // One slow frame, such as the first, is cut off rather than let it flatten the rest.
    let mut times: Vec<_> = history.iter().map(|report| report.frame_ms).collect();
    times.sort_by(f64::total_cmp);
    let usual_ms = 1.25 * times[(times.len() - 1) * 9 / 10];
    let top_ms = usual_ms.max(1.0).log2().ceil().exp2();
    for (slot, report) in (FRAMES - history.len()..).zip(history) {
        let (left, mut bottom) = (area.left() + BAR * slot as f32, area.bottom());
        for (_, color, ms) in stage_times(report) {
            let top = (bottom - GRAPH_HEIGHT * (ms / top_ms) as f32).max(area.top());
            let bar = Rect::from_x_y_ranges(left..=left + BAR - 1.0, top..=bottom);
            painter.rect_filled(bar, 0.0, color);
            bottom = top;
        }
    }
    let (corner, font) = (area.min + vec2(3.0, 2.0), FontId::monospace(11.0));
    painter.text(
        corner,
        Align2::LEFT_TOP,
        format!("{top_ms} ms"),
        font,
        Color32::WHITE,
    );
}
