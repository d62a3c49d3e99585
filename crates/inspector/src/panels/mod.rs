//! The panels, and the widgets that several of them use.

pub(crate) mod costs;
pub(crate) mod draws;
mod editors;
pub(crate) mod flame;
pub(crate) mod layer;
pub(crate) mod layers;
mod loupe;
pub(crate) mod pages;
pub(crate) mod picture;
pub(crate) mod space;
pub(crate) mod timeline;

use egui::{Button, IntoAtoms, Response, RichText, ScrollArea, Ui};
use plyfold_figures::number;

use crate::look;

const ROW_HEIGHT: f32 = 18.0;

pub(crate) fn tabs<T: Copy + PartialEq>(ui: &mut Ui, current: &mut T, tabs: &[(T, &str)]) {
    for &(tab, name) in tabs {
        ui.selectable_value(current, tab, name);
    }
}

fn count(value: u64) -> String {
    number(value as f64)
}

/// A list of rows of [`ROW_HEIGHT`], of which only those in sight are made. If `reveal` is not among
/// them, the list scrolls to it.
fn list(
    ui: &mut Ui,
    id: &str,
    length: usize,
    reveal: Option<usize>,
    mut row: impl FnMut(&mut Ui, usize),
) {
    ui.spacing_mut().item_spacing.y = 0.0;
    let area = ScrollArea::vertical().id_salt(id).auto_shrink(false);
    area.show_rows(ui, ROW_HEIGHT, length, |ui, rows| {
        if let Some(index) = reveal {
            let down = (index as f32 - rows.start as f32) * ROW_HEIGHT;
            let corner = ui.max_rect().min + egui::vec2(0.0, down);
            let place = egui::Rect::from_min_size(corner, egui::vec2(1.0, ROW_HEIGHT));
            ui.scroll_to_rect(place.expand2(egui::vec2(0.0, ROW_HEIGHT)), None);
        }
        rows.for_each(|index| row(ui, index));
    });
}

/// Whether `value` differs from that of the last call with this `id`.
fn is_new<T: Copy + PartialEq + Send + Sync + 'static>(
    ui: &Ui,
    id: &str,
    value: Option<T>,
) -> bool {
    let id = ui.scope_id().with(id);
    ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or_default(id), value) != value)
}

/// A row as wide as there is room, with `figure` at its right, over a bar for `share` of the width.
fn row<'a>(
    ui: &mut Ui,
    is_selected: bool,
    label: impl IntoAtoms<'a>,
    figure: &str,
    share: f32,
) -> Response {
    let size = egui::vec2(ui.available_width(), ROW_HEIGHT);
    let mut bar = egui::Rect::from_min_size(ui.cursor().min, size).shrink(1.0);
    bar.min.x = bar.max.x - share.min(1.0) * bar.width();
    ui.painter().rect_filled(bar, 2.0, look::SHARE);
    let button = Button::selectable(is_selected, label)
        .right_text(RichText::new(figure).monospace())
        .truncate();
    ui.add(button.min_size(size))
}

/// `part` of `whole`, from 0 to 1.
fn share(part: u64, whole: u64) -> f32 {
    part as f32 / whole.max(1) as f32
}
