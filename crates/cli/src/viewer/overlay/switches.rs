//! The compositor's switches and their values.

use egui::{Button, RichText, ScrollArea, Ui};
use plyfold::{Options, Switch};

use super::{MARKED, room};

const WIDTH: f32 = 220.0;
/// For what the selected switch does, in three lines.
const HELP_HEIGHT: f32 = 52.0;

#[derive(Default)]
pub(super) struct SwitchList {
    /// An index of [`Options::SWITCHES`].
    selected: usize,
    must_reveal: bool,
}

impl SwitchList {
    pub(super) fn select(&mut self, step: isize) {
        let count = Options::SWITCHES.len() as isize;
        self.selected = (self.selected as isize + step).rem_euclid(count) as usize;
        self.must_reveal = true;
    }

    pub(super) fn selected(&self) -> &'static Switch {
        &Options::SWITCHES[self.selected]
    }

    /// Tells whether the selected one was clicked.
    pub(super) fn show(&mut self, ui: &mut Ui, options: &Options) -> bool {
        let room = room(ui.ctx());
        ui.set_width(WIDTH.min(room.x));
        ui.set_max_height(room.y);
        let mut is_clicked = false;
        let list = ScrollArea::vertical().max_height(room.y - HELP_HEIGHT);
        list.show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for (index, switch) in Options::SWITCHES.iter().enumerate() {
                let row = Button::selectable(index == self.selected, switch.name)
                    .right_text(value_of(switch, options))
                    .min_size(egui::vec2(ui.available_width(), 0.0));
                let row = ui.add(row);
                if row.clicked() {
                    (self.selected, is_clicked) = (index, true);
                }
                if index == self.selected && std::mem::take(&mut self.must_reveal) {
                    row.scroll_to_me(Some(egui::Align::Center));
                }
            }
        });
        ui.weak(self.selected().help);
        is_clicked
    }
}

/// Marked, unless it is the default.
fn value_of(switch: &Switch, options: &Options) -> RichText {
    let value = options.get(switch.name).unwrap_or_default();
    let is_default = value == switch.values[0];
    let text = match switch.unit.filter(|_| value.parse::<u64>().is_ok()) {
        Some("passes") if value == "1" => RichText::new("1 pass"),
        Some(unit) => RichText::new(format!("{value} {unit}")),
        None => RichText::new(value),
    };
    if is_default { text } else { text.color(MARKED) }
}
