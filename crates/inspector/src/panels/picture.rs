//! The picture: after any draw call or as a debug view, with the selected layer marked.

use egui::{Color32, ComboBox, PointerButton, Rect, Stroke, TextureHandle, Ui};
use plyfold::inspection::{Inspection, OutputQuad};
use plyfold::{DebugView, LayerId, PixelPoint};

use super::loupe::{self, Cached, Loupe, Shown};
use crate::focus::{Request, Subject};
use crate::look::{self, debug_view_legend, debug_view_name};

/// More outlines of quads than this would hide the picture.
const MOST_QUADS: usize = 3000;

#[derive(Default)]
pub(crate) struct Picture {
    pub(crate) debug_view: Option<DebugView>,
    /// Whether the mouse goes to the scene.
    is_live: bool,
    /// What the scene was last told.
    pointer: Option<PixelPoint>,
    is_pressed: bool,
    loupe: Loupe,
    texture: Cached<Key>,
}

#[derive(PartialEq)]
struct Key {
    serial: u64,
    draws: Option<usize>,
    debug_view: Option<DebugView>,
}

impl Picture {
    pub(crate) fn forget_textures(&mut self) {
        self.texture = Cached::default();
        self.loupe.forget_textures();
    }

    pub(crate) fn tools(&mut self, ui: &mut Ui) {
        const PLAIN: &str = "plain";
        ComboBox::from_id_salt("debug view")
            .width(76.0)
            .selected_text(self.debug_view.map_or(PLAIN, debug_view_name))
            .show_ui(ui, |ui| {
                ui.selectable_value(&mut self.debug_view, None, PLAIN);
                for &(name, view) in DebugView::NAMED {
                    ui.selectable_value(&mut self.debug_view, Some(view), name);
                }
            });
        self.loupe.tools(ui);
        ui.toggle_value(&mut self.is_live, "Use")
            .on_hover_text("Give the mouse to the scene. The other buttons still pan.");
    }

    /// Only the debug view, pixel for pixel.
    pub(crate) fn show_alone(&mut self, ui: &mut Ui, serial: u64, frame: &Inspection) {
        if self.debug_view.is_some() {
            let size = egui::Vec2::from(frame.size().to_f32().to_array()) / ui.pixels_per_point();
            let texture = self.texture(ui, serial, frame, None);
            loupe::paint_texture(
                ui.painter(),
                &texture,
                Rect::from_min_size(egui::Pos2::ZERO, size),
            );
        }
    }

    pub(crate) fn show(&mut self, ui: &mut Ui, subject: &mut Subject<'_>) {
        let (frame, draws) = (subject.frame, subject.focus.draws);
        let texture = self.texture(ui, subject.serial, frame, draws);
        let shown = self.loupe.show(ui, &texture, !self.is_live);
        if self.is_live {
            self.forward_mouse(ui, &shown, subject.requests);
        } else if let Some(point) = shown.pointer().filter(|_| shown.response.clicked()) {
            select_at(subject, point);
        }

        if let Some(last) = draws.and_then(|done| done.checked_sub(1)) {
            outline_quads(&shown, frame, look::DRAWN, |quad| quad.draw == Some(last));
        }
        if let Some(layer) = subject.focus.hovered {
            mark_layer(&shown, subject, layer, look::HOVERED);
        }
        if let Some(layer) = subject.focus.layer {
            let faint = look::SELECTED.gamma_multiply(0.5);
            outline_quads(&shown, frame, faint, |quad| quad.layer == layer);
            mark_layer(&shown, subject, layer, look::SELECTED);
        }

        let pixel = shown.describe(frame.output().after(subject.draws_done()));
        let hint = match self.debug_view {
            Some(view) if draws.is_none() => debug_view_legend(view),
            _ if self.is_live => "the mouse goes to the scene".to_owned(),
            _ => "click to select, and again for what is behind".to_owned(),
        };
        loupe::status(ui, format!("{pixel} · {hint}"));
    }

    /// A debug view is of the whole frame, so it gives way to a single draw call.
    pub(crate) fn pixels(&self, frame: &Inspection, draws: Option<usize>) -> Vec<u8> {
        match (draws, self.debug_view) {
            (Some(draws), _) => frame.output().after(draws).to_bytes(),
            (None, Some(view)) => frame.debug_picture(view),
            (None, None) => frame.output().at_end().to_bytes(),
        }
    }

    fn texture(
        &mut self,
        ui: &Ui,
        serial: u64,
        frame: &Inspection,
        draws: Option<usize>,
    ) -> TextureHandle {
        let key = Key {
            serial,
            draws,
            debug_view: self.debug_view,
        };
        let mut cached = std::mem::take(&mut self.texture);
        let texture = cached
            .get(ui, key, frame.size(), || self.pixels(frame, draws))
            .clone();
        self.texture = cached;
        texture
    }

    fn forward_mouse(&mut self, ui: &Ui, shown: &Shown, requests: &mut Vec<Request>) {
        let response = &shown.response;
        if let Some(point) = shown.pointer().filter(|&it| self.pointer != Some(it)) {
            self.pointer = Some(point);
            requests.push(Request::Pointer(point));
        }
        let is_down = ui.input(|it| it.pointer.button_down(PointerButton::Primary));
        // A quick click is over within one pass.
        let is_pressed = is_down && response.is_pointer_button_down_on();
        if response.clicked() && !self.is_pressed {
            requests.extend([Request::Button(true), Request::Button(false)]);
        } else if std::mem::replace(&mut self.is_pressed, is_pressed) != is_pressed {
            requests.push(Request::Button(is_pressed));
        }
        let wheel = ui.input(|it| it.smooth_scroll_delta().y * it.pixels_per_point());
        if response.hovered() && wheel != 0.0 {
            requests.push(Request::Scroll(-f64::from(wheel)));
        }
    }
}

/// Selects the foremost layer there, or the one behind the selected one.
fn select_at(subject: &mut Subject<'_>, point: PixelPoint) {
    let center = point.floor() + plyfold::euclid::vec2(0.5, 0.5);
    let layers = subject.outline.layers_at(subject.frame, center);
    let selected = layers
        .iter()
        .position(|&it| Some(it) == subject.focus.layer);
    let next = selected.map_or(0, |index| (index + 1) % layers.len());
    subject.focus.select(layers.get(next).copied());
}

fn outline_quads(
    shown: &Shown,
    frame: &Inspection,
    color: Color32,
    is_wanted: impl Fn(&OutputQuad) -> bool,
) {
    for quad in frame
        .quads()
        .iter()
        .filter(|it| is_wanted(it))
        .take(MOST_QUADS)
    {
        shown.polygon(quad.corners.map(Into::into), Stroke::new(1.0, color));
    }
}

/// Outlines a layer's content, and the box around all that is in it.
fn mark_layer(shown: &Shown, subject: &Subject<'_>, layer: LayerId, color: Color32) {
    let Some(row) = subject.outline.find(layer) else {
        return;
    };
    let row = &subject.outline.rows[row];
    let stroke = Stroke::new(2.0, color);
    let corners = row.bounds.corners().map(|it| row.to_output.map_point(it));
    if let ([Some(a), Some(b), Some(c), Some(d)], false) = (corners, row.bounds.is_empty()) {
        shown.polygon([a, b, c, d].map(|it| it.as_vec2().into()), stroke);
    }
    if row.all_shown != row.shown && !row.all_shown.is_empty() {
        shown.outline(row.all_shown.round_out(), stroke);
    }
}
