//! The frame's puffin scopes as a flame graph: time runs to the right, and callees hang below.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::Range;

use egui::ecolor::Hsva;
use egui::{Align2, Color32, FontId, Painter, Rect, Ui, pos2, vec2};
use plyfold_figures::number;

use super::loupe;
use crate::scopes::{Bar, Lane};

const BAR_HEIGHT: f32 = 18.0;
/// A narrower bar has no label.
const WIDTH_FOR_LABEL: f32 = 22.0;

#[derive(Default)]
pub(crate) struct Flame {
    /// The milliseconds that show, unless all do.
    window: Option<Range<f64>>,
    /// How far the lanes are dragged up.
    scrolled: f32,
}

impl Flame {
    pub(crate) fn tools(&mut self, ui: &mut Ui, lanes: &[Lane]) {
        if ui.selectable_label(self.window.is_none(), "Fit").clicked() {
            *self = Self::default();
        }
        // The wait for the GPU may dwarf the stages.
        let mut bars = lanes.iter().take(1).flat_map(|lane| &lane.bars);
        if let Some(submit) = bars.find(|bar| bar.name == "submit") {
            let button = ui
                .button("CPU")
                .on_hover_text("Until the frame is submitted");
            if button.clicked() {
                self.window = Some(0.0..submit.end_ms.max(1e-3));
            }
        }
    }

    pub(crate) fn show(&mut self, ui: &mut Ui, lanes: &[Lane]) {
        let bars = lanes.iter().flat_map(|lane| &lane.bars);
        let Some(end_ms) = bars.map(|bar| bar.end_ms).reduce(f64::max) else {
            ui.weak("No scopes were recorded for this frame.");
            return;
        };
        let (response, painter) = loupe::allocate(ui);
        let area = response.rect;
        let mut window = self.window.clone().unwrap_or(0.0..end_ms.max(1e-3));
        let zoom = f64::from(loupe::zoom_over(ui, &response));
        if zoom != 1.0 || response.dragged() {
            let across = |x: f32| f64::from(x / area.width());
            let held = across(response.hover_pos().unwrap_or(area.center()).x - area.left());
            let held_ms = window.start + held * (window.end - window.start);
            let length = ((window.end - window.start) / zoom).clamp(1e-3, 2.0 * end_ms + 1e-3);
            let start = held_ms - (held + across(response.drag_delta().x)) * length;
            window = start..start + length;
            self.window = Some(window.clone());
            self.scrolled = (self.scrolled - response.drag_delta().y).max(0.0);
        }
        let x_of = |ms: f64| {
            let share = (ms - window.start) / (window.end - window.start);
            area.left() + area.width() * share.clamp(-1.0, 2.0) as f32
        };

        let (mut top, mut under) = (area.top() - self.scrolled, None);
        for lane in lanes {
            let corner = pos2(area.left() + 4.0, top + BAR_HEIGHT / 2.0);
            label(&painter, corner, &lane.thread, ui.visuals().text_color());
            for bar in &lane.bars {
                let (left, right) = (x_of(bar.start_ms), x_of(bar.end_ms));
                let corner = pos2(left, top + BAR_HEIGHT * (1 + bar.depth) as f32);
                let size = vec2((right - left - 0.5).max(1.0), BAR_HEIGHT - 1.0);
                let shape = Rect::from_min_size(corner, size);
                paint_bar(&painter, shape, bar);
                if response.hover_pos().is_some_and(|it| shape.contains(it)) {
                    under = Some(bar);
                }
            }
            let depth = lane.bars.iter().map(|bar| bar.depth).max().unwrap_or(0);
            top += BAR_HEIGHT * (depth as f32 + 2.5);
        }
        if let Some(bar) = under {
            if response.clicked() {
                self.window = Some(bar.start_ms..bar.end_ms.max(bar.start_ms + 1e-3));
                ui.ctx().request_repaint();
            }
            response.on_hover_text_at_pointer(describe(bar));
        }
        let length = number(window.end - window.start);
        loupe::status(
            ui,
            format!("{length} ms · click a scope or use the wheel to zoom"),
        );
    }
}

fn paint_bar(painter: &Painter, shape: Rect, bar: &Bar) {
    // A scope has one colour in every frame.
    let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(&bar.name);
    let hue = (hash % 360) as f32 / 360.0;
    painter.rect_filled(shape, 2.0, Hsva::new(hue, 0.65, 0.75, 1.0));
    let in_sight = shape.intersect(painter.clip_rect());
    if in_sight.width() >= WIDTH_FOR_LABEL {
        let (clipped, start) = (painter.with_clip_rect(in_sight), in_sight.left_center());
        label(
            &clipped,
            start + vec2(3.0, 0.0),
            &describe(bar),
            Color32::BLACK,
        );
    }
}

fn label(painter: &Painter, start: egui::Pos2, text: &str, color: Color32) {
    painter.text(
        start,
        Align2::LEFT_CENTER,
        text,
        FontId::proportional(12.0),
        color,
    );
}

fn describe(bar: &Bar) -> String {
    let (name, ms) = (&bar.name, number(bar.end_ms - bar.start_ms));
    plyfold_figures::printable(format!("{name}  {ms} ms  {}", bar.data).trim_end())
}
