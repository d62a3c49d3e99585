//! The keys.

use egui::{Grid, RichText, Ui};

use super::MARKED;
use crate::viewer::input::{DEMO_HELP, HELP};

/// `controls` are those of a demo.
pub(super) fn show(ui: &mut Ui, controls: Option<&str>) {
    let own = controls.map(|controls| [("This demo", controls), DEMO_HELP]);
    ui.spacing_mut().interact_size.y = 0.0;
    Grid::new("keys").show(ui, |ui| {
        for (key, what) in own.into_iter().flatten().chain(HELP) {
            ui.label(RichText::new(key).color(MARKED));
            ui.label(what);
            ui.end_row();
        }
    });
}
