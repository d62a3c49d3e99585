//! The bar at the top: a column for each frame, the buttons that step, and the frame's figures.

use egui::{Button, ComboBox, Rect, Sense, Stroke, StrokeKind, Ui};
use plyfold::Report;
use plyfold_figures::{counted, number};

use super::count;
use crate::focus::Request;
use crate::look::{self, stage_times};
use crate::timeline::{Frame, Timeline};

const HEIGHT: f32 = 26.0;
const WIDEST_COLUMN: f32 = 12.0;

/// Where the user wants to go.
#[derive(Clone, Copy)]
pub(crate) enum Move {
    Back,
    Forward,
    /// To this place among the frames.
    To(usize),
}

pub(crate) struct State<'a> {
    pub(crate) timeline: &'a Timeline,
    pub(crate) is_running: bool,
    pub(crate) live_frame: u64,
}

/// What the height of a column stands for.
#[derive(Clone, Copy, Default, PartialEq)]
enum Measure {
    #[default]
    Pixels,
    Draws,
    Uploads,
    CpuTime,
    FrameTime,
}

const MEASURES: [(Measure, &str); 5] = [
    (Measure::Pixels, "pixels"),
    (Measure::Draws, "draw calls"),
    (Measure::Uploads, "uploads"),
    (Measure::CpuTime, "CPU time"),
    (Measure::FrameTime, "frame time"),
];

impl Measure {
    /// The parts of a frame's column, from the bottom.
    fn parts(self, report: &Report) -> Vec<(egui::Color32, f64)> {
        let times = stage_times(report).map(|(_, color, ms)| (color, ms));
        match self {
            Self::Pixels => vec![(look::DRAWN, report.pixels_shaded as f64)],
            Self::Draws => vec![(look::DRAWN, report.draw_calls as f64)],
            Self::Uploads => vec![(look::DRAWN, report.uploaded_bytes as f64)],
            // The last part is the wait for the GPU.
            Self::CpuTime => times[..times.len() - 1].to_vec(),
            Self::FrameTime => times.to_vec(),
        }
    }

    fn of(self, frame: &Frame) -> f64 {
        self.parts(frame.report()).iter().map(|part| part.1).sum()
    }
}

#[derive(Default)]
pub(crate) struct TimelineBar {
    measure: Measure,
}

impl TimelineBar {
    pub(crate) fn show(
        &mut self,
        ui: &mut Ui,
        state: &State<'_>,
        requests: &mut Vec<Request>,
    ) -> Option<Move> {
        let mut moved = None;
        ui.add_space(3.0);
        ui.horizontal(|ui| {
            ui.set_height(HEIGHT);
            let back = ui.add_enabled(state.timeline.index() > 0, Button::new("Back"));
            if back.on_hover_text("The frame before (B)").clicked() {
                moved = Some(Move::Back);
            }
            let (label, request) = if state.is_running {
                ("Pause", Request::Pause)
            } else {
                ("Play", Request::Play)
            };
            let play = ui.add(Button::new(label).min_size(egui::vec2(46.0, 0.0)));
            if play.on_hover_text("Space").clicked() {
                requests.push(request);
            }
            if ui
                .button("Next")
                .on_hover_text("The next frame (N)")
                .clicked()
            {
                moved = Some(Move::Forward);
            }
            let redraw = ui.button("Redraw");
            if redraw
                .on_hover_text("A frame that draws all of the picture")
                .clicked()
            {
                requests.push(Request::Redraw);
            }
            let name = MEASURES.iter().find(|it| it.0 == self.measure);
            ComboBox::from_id_salt("measure")
                .width(84.0)
                .selected_text(name.map_or("", |it| it.1))
                .show_ui(ui, |ui| super::tabs(ui, &mut self.measure, &MEASURES));
            moved = self.columns(ui, state.timeline).or(moved);
        });
        if let Some(frame) = state.timeline.shown() {
            let mut line = figures(frame);
            if state.timeline.shows_newest() && state.live_frame != frame.number {
                line = format!("Frame {} drew nothing.  {line}", state.live_frame);
            }
            ui.add(egui::Label::new(line).truncate());
        }
        moved
    }

    fn columns(&self, ui: &mut Ui, timeline: &Timeline) -> Option<Move> {
        let size = egui::vec2(ui.available_width(), HEIGHT);
        let (response, painter) = ui.allocate_painter(size, Sense::click_and_drag());
        let (area, frames) = (response.rect, timeline.frames());
        painter.rect_filled(area, 2.0, look::WELL);
        let step = (area.width() / frames.len() as f32).min(WIDEST_COLUMN);
        let column = |index: usize| {
            let left = area.left() + step * index as f32;
            Rect::from_x_y_ranges(left..=left + (step - 1.0).max(0.7 * step), area.y_range())
        };

        // One costly frame, such as the first, is cut off rather than let it flatten the rest.
        let mut totals: Vec<_> = frames.iter().map(|it| self.measure.of(it)).collect();
        totals.sort_by(f64::total_cmp);
        let usual = totals.get(totals.len() * 9 / 10)?;
        let top = totals.last()?.min(2.0 * usual).max(f64::MIN_POSITIVE);
        for (index, frame) in frames.iter().enumerate() {
            let mut part = column(index);
            for (color, value) in self.measure.parts(frame.report()) {
                part.min.y = (part.max.y - HEIGHT * (value / top) as f32).max(area.top());
                painter.rect_filled(part, 0.0, color);
                part.max.y = part.min.y;
            }
        }
        let marker = Stroke::new(1.5, look::SELECTED);
        painter.rect_stroke(column(timeline.index()), 0.0, marker, StrokeKind::Inside);

        let index_at = |x: f32| (((x - area.left()) / step) as usize).min(frames.len() - 1);
        let pressed = response.interact_pointer_pos();
        if let Some(pointer) = response.hover_pos() {
            response.on_hover_text_at_pointer(figures(&frames[index_at(pointer.x)]));
        }
        pressed.map(|pointer| Move::To(index_at(pointer.x)))
    }
}

fn figures(frame: &Frame) -> String {
    let report = frame.report();
    if report.damaged_pixels == 0 {
        return format!(
            "Frame {}: nothing changed, so nothing was drawn.",
            frame.number
        );
    }
    let gpu = report.gpu_ms.map(|ms| format!(" · GPU {} ms", number(ms)));
    format!(
        "Frame {}:  {} · {} pixels shaded, {} damaged · {} KiB uploaded · CPU {} ms{}",
        frame.number,
        counted(report.draw_calls as usize, "draw call"),
        count(report.pixels_shaded),
        count(report.damaged_pixels),
        count(report.uploaded_bytes.div_ceil(1024)),
        number(report.cpu_ms),
        gpu.unwrap_or_default()
    )
}
