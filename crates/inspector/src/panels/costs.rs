//! The layers that shade most pixels.

use egui::{RichText, Ui};
use plyfold_figures::printable;

use super::{count, is_new, list, row, share};
use crate::focus::Subject;

pub(crate) fn show(ui: &mut Ui, subject: &mut Subject<'_>) {
    let explanation = &subject.frame.explanation;
    let costs = &explanation.costs;
    let costs = &costs[..costs.partition_point(|cost| cost.pixels > 0)];
    if costs.is_empty() {
        ui.weak("This frame shaded nothing.");
        return;
    }
    ui.weak("The pixels of each layer itself, in all views");
    let selected = subject.focus.layer;
    let has_changed = is_new(ui, "selected cost", selected);
    let reveal = costs
        .iter()
        .position(|cost| has_changed && Some(cost.id) == selected);
    list(ui, "costs", costs.len(), reveal, |ui, index| {
        let cost = &costs[index];
        let of_frame = share(cost.pixels, explanation.report.pixels_shaded);
        let figure = format!("{} {:>3.0}%", count(cost.pixels), 100.0 * of_frame);
        let outline = subject.outline;
        let kind = outline
            .find(cost.id)
            .map_or("", |row| outline.rows[row].kind);
        let label = (printable(&cost.layer), RichText::new(kind).weak());
        let response = row(ui, selected == Some(cost.id), label, &figure, of_frame);
        subject.focus.follow(&response, cost.id);
    });
}
