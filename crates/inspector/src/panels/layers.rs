//! The tree of layers, and its search.

use std::collections::HashMap;

use egui::{RichText, Sense, TextEdit, Ui};
use plyfold::LayerId;
use plyfold_figures::printable;

use super::{ROW_HEIGHT, count, list, row, share};
use crate::focus::Subject;
use crate::outline::Outline;

const INDENT: f32 = 9.0;
/// Rows start open down to this depth, unless they have more descendants than `MANY`.
const OPEN_DEPTH: usize = 2;
const MANY: usize = 5000;

#[derive(Default)]
pub(crate) struct LayerList {
    /// Whether each layer that the user opened or closed is open.
    opened: HashMap<LayerId, bool>,
    query: String,
    must_take_keys: bool,
    /// The rows that match a query in the frame with a serial.
    found: Option<Found>,
}

struct Found {
    serial: u64,
    query: String,
    rows: Vec<usize>,
}

impl LayerList {
    pub(crate) fn start_search(&mut self) {
        self.must_take_keys = true;
    }

    pub(crate) fn show(&mut self, ui: &mut Ui, subject: &mut Subject<'_>) {
        let id = ui.scope_id().with("search");
        if std::mem::take(&mut self.must_take_keys) {
            self.query.clear();
            ui.memory_mut(|memory| memory.request_focus(id));
        }
        let field = TextEdit::singleline(&mut self.query)
            .id(id)
            .hint_text("Search by name, kind or path (/)")
            .desired_width(f32::INFINITY);
        let field = ui.add(field);
        let is_search = !self.query.trim().is_empty();
        if is_search && field.lost_focus() && ui.input(|it| it.key_pressed(egui::Key::Enter)) {
            let first = self.matches(subject).first().copied();
            let layer = first.map(|row| subject.outline.rows[row].layer);
            subject.focus.select(layer);
        }

        let must_reveal = std::mem::take(&mut subject.focus.must_reveal);
        let revealed = subject.selected_row().filter(|_| must_reveal);
        for ancestor in revealed
            .iter()
            .flat_map(|&row| subject.outline.ancestors(row))
        {
            self.opened
                .insert(subject.outline.rows[ancestor].layer, true);
        }
        let rows = if is_search {
            self.matches(subject).to_vec()
        } else {
            self.open_rows(subject.outline)
        };
        if rows.is_empty() {
            ui.weak("No layer matches.");
        }
        let reveal = revealed.and_then(|row| rows.binary_search(&row).ok());
        list(ui, "layers", rows.len(), reveal, |ui, index| {
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = 0.0;
                if !is_search {
                    self.show_handle(ui, subject.outline, rows[index]);
                }
                show_row(ui, subject, rows[index], is_search);
            });
        });
    }

    fn is_open(&self, outline: &Outline, index: usize) -> bool {
        let row = &outline.rows[index];
        let by_default = row.depth == 0 || row.depth < OPEN_DEPTH && row.end - index <= MANY;
        self.opened.get(&row.layer).copied().unwrap_or(by_default)
    }

    fn open_rows(&self, outline: &Outline) -> Vec<usize> {
        let next = |&index: &usize| {
            let is_open = self.is_open(outline, index);
            let next = if is_open {
                index + 1
            } else {
                outline.rows[index].end
            };
            (next < outline.rows.len()).then_some(next)
        };
        std::iter::successors(Some(0), next).collect()
    }

    fn matches(&mut self, subject: &Subject<'_>) -> &[usize] {
        let query = self.query.trim().to_lowercase();
        self.found
            .take_if(|found| found.serial != subject.serial || found.query != query);
        let found = self.found.get_or_insert_with(|| {
            let is_match = |&index: &usize| {
                let row = &subject.outline.rows[index];
                if query.contains('/') {
                    return subject
                        .name_of(row.layer)
                        .to_lowercase()
                        .starts_with(&query);
                }
                let name = own_name(subject, row.layer);
                row.kind == query || name.is_some_and(|name| name.to_lowercase().contains(&query))
            };
            Found {
                serial: subject.serial,
                rows: (0..subject.outline.rows.len()).filter(is_match).collect(),
                query: query.clone(),
            }
        });
        &found.rows
    }

    /// The indent, and the triangle that opens a row.
    fn show_handle(&mut self, ui: &mut Ui, outline: &Outline, index: usize) {
        let row = &outline.rows[index];
        ui.add_space((INDENT * row.depth as f32).min(ui.available_width() / 2.0));
        let (_, handle) = ui.allocate_exact_size(egui::vec2(13.0, ROW_HEIGHT), Sense::click());
        if row.end > index + 1 {
            let is_open = self.is_open(outline, index);
            let icon = egui::Rect::from_center_size(handle.rect.center(), egui::Vec2::splat(11.0));
            let openness = f32::from(u8::from(is_open));
            egui::collapsing_header::paint_default_icon(
                ui,
                openness,
                &handle.clone().with_new_rect(icon),
            );
            if handle.clicked() {
                self.opened.insert(row.layer, !is_open);
            }
        }
    }
}

fn own_name<'a>(subject: &Subject<'a>, layer: LayerId) -> Option<&'a str> {
    subject.frame.any_tree(layer.tree())?.name(layer)
}

/// A layer, with the pixels that it and all in it shade.
fn show_row(ui: &mut Ui, subject: &mut Subject<'_>, index: usize, with_path: bool) {
    let (frame, it) = (subject.frame, &subject.outline.rows[index]);
    let tree = frame.any_tree(it.layer.tree());
    let place = tree.and_then(|tree| tree.index_in_parent(it.layer));
    let name = match (own_name(subject, it.layer), place) {
        (Some(name), _) => printable(name),
        (None, Some(place)) if !with_path => place.to_string(),
        (None, _) => subject.name_of(it.layer),
    };
    let cost = subject.outline.cost(frame, it.layer);
    let pixels = cost.map_or(0, |cost| cost.subtree_pixels);
    let figure = cost.map_or(String::new(), |_| count(pixels));
    let is_selected = subject.focus.layer == Some(it.layer);
    let label = (RichText::new(name), RichText::new(it.kind).weak());
    let of_frame = share(pixels, frame.explanation.report.pixels_shaded);
    let response = row(ui, is_selected, label, &figure, of_frame);
    subject.focus.follow(&response, it.layer);
}
