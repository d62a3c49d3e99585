//! The panels that float over the picture: the figures, the switches, the help and messages.

mod figures;
mod help;
mod switches;

use egui::{Align2, Area, Color32, Context, Frame, Id, Order, RichText, ScrollArea, Ui, vec2};
use plyfold::{Options, Report, Switch};

use self::figures::Figures;
pub(super) use self::figures::counts;
use self::switches::SwitchList;

const MARGIN: f32 = 8.0;
const PADDING: i8 = 10;
const MARKED: Color32 = Color32::from_rgb(0xff, 0xd9, 0x5a);
const ALARM: Color32 = Color32::from_rgb(0x9c, 0x1c, 0x34);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Panel {
    Figures,
    Switches,
    Help,
}

/// What the panels show of the window.
pub(super) struct State<'a> {
    pub(super) options: &'a Options,
    /// Those of a demo.
    pub(super) controls: Option<&'a str>,
    /// Whether more frames will follow.
    pub(super) is_running: bool,
    /// What the colours of a debug view mean.
    pub(super) legend: Option<String>,
}

pub(super) struct Overlay {
    open: Vec<Panel>,
    figures: Figures,
    switches: SwitchList,
    pub(super) notice: Option<String>,
    pub(super) error: Option<String>,
}

impl Overlay {
    pub(super) fn new(adapter: String) -> Self {
        Self {
            open: Vec::new(),
            figures: Figures::new(adapter),
            switches: SwitchList::default(),
            notice: None,
            error: None,
        }
    }

    pub(super) fn is_visible(&self) -> bool {
        !self.open.is_empty() || self.notice.is_some() || self.error.is_some()
    }

    pub(super) fn shows(&self, panel: Panel) -> bool {
        self.open.contains(&panel)
    }

    pub(super) fn toggle(&mut self, panel: Panel) {
        match self.open.iter().position(|&open| open == panel) {
            Some(index) => _ = self.open.remove(index),
            None => self.open.push(panel),
        }
    }

    pub(super) fn select(&mut self, step: isize) {
        self.switches.select(step);
    }

    pub(super) fn selected(&self) -> &'static Switch {
        self.switches.selected()
    }

    pub(super) fn record(&mut self, report: Report) {
        self.figures.record(report);
    }

    /// Tells whether the user clicked for the next value of the selected switch.
    pub(super) fn show(&mut self, context: &Context, state: &State<'_>) -> bool {
        let mut must_flip = false;
        for panel in &self.open {
            match panel {
                Panel::Figures => float(context, "figures", Align2::RIGHT_TOP, |ui| {
                    scrolling(ui, |ui| self.figures.show(ui, state.is_running));
                }),
                Panel::Switches => float(context, "switches", Align2::LEFT_TOP, |ui| {
                    must_flip = self.switches.show(ui, state.options);
                }),
                Panel::Help => float(context, "help", Align2::CENTER_CENTER, |ui| {
                    scrolling(ui, |ui| help::show(ui, state.controls));
                }),
            }
        }
        let messages = [
            (&self.notice, None),
            (&self.error, Some(ALARM)),
            (&state.legend, None),
        ];
        let first = messages
            .into_iter()
            .find_map(|(text, color)| Some((text.as_ref()?, color)));
        if let Some((message, color)) = first {
            banner(context, message, color);
        }
        must_flip
    }
}

/// The most that a panel's content may take.
fn room(context: &Context) -> egui::Vec2 {
    let edges = 2.0 * (MARGIN + f32::from(PADDING) + 1.0);
    (context.content_rect().size() - vec2(edges, edges)).max(vec2(1.0, 1.0))
}

fn area(id: &str, corner: Align2) -> Area {
    Area::new(Id::unique(id))
        .order(Order::Foreground)
        .anchor(corner, -MARGIN * corner.to_sign())
}

fn plate(ui: &Ui) -> Frame {
    Frame::popup(ui.style()).inner_margin(PADDING)
}

fn float(context: &Context, id: &str, corner: Align2, content: impl FnOnce(&mut Ui)) {
    area(id, corner).show(context, |ui| plate(ui).show(ui, content));
}

/// What the window is too small for can be scrolled to.
fn scrolling(ui: &mut Ui, content: impl FnOnce(&mut Ui)) {
    let room = room(ui.ctx());
    ui.set_max_size(room);
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
    ScrollArea::both().show(ui, content);
}

fn banner(context: &Context, message: &str, color: Option<Color32>) {
    const MOST_ROWS: usize = 8;
    let area = area("message", Align2::CENTER_BOTTOM).interactable(false);
    area.show(context, |ui| {
        let plate = plate(ui);
        plate.fill(color.unwrap_or(plate.fill)).show(ui, |ui| {
            let text = RichText::new(message).monospace().color(Color32::WHITE);
            let mut job = egui::text::LayoutJob::default();
            text.append_to(&mut job, ui.style(), Default::default(), egui::Align::Min);
            (job.wrap.max_width, job.wrap.max_rows) = (room(context).x, MOST_ROWS);
            let galley = ui.painter().layout_job(job);
            ui.label(galley);
        });
    });
}
