//! The selected layer: what it costs, why it is drawn as it is, and its properties.

use egui::{Button, Frame, Grid, Id, Panel, RichText, ScrollArea, Ui, UiBuilder};
use plyfold::LayerId;
use plyfold_figures::{counted, printable};

use super::{count, draws, editors, share};
use crate::edits::Edits;
use crate::focus::Subject;
use crate::outline::properties;

/// More of a layer's draw calls are only counted.
const MOST_DRAWS: usize = 40;

#[derive(Default)]
pub(crate) struct LayerPanel {
    reasons: Option<Reasons>,
    wants_newest: bool,
}

/// They take a search of the whole explanation, so they are kept.
struct Reasons {
    serial: u64,
    layer: LayerId,
    sentences: Vec<String>,
}

impl LayerPanel {
    pub(crate) fn show(&mut self, ui: &mut Ui, subject: &mut Subject<'_>, edits: &mut Edits) {
        // An edit changes the reasons, so the properties have room of their own, in which they stay
        // under the pointer.
        let height = ui.available_height();
        Panel::bottom("properties")
            .frame(Frame::NONE)
            .exact_size(0.45 * height)
            .show(ui, |ui| self.show_properties(ui, subject, edits));
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.add_space(3.0);
            match (subject.focus.layer, subject.selected_row()) {
                (_, Some(row)) => self.show_layer(ui, subject, row),
                (Some(_), None) => _ = ui.weak("The selected layer is not in this frame."),
                (None, _) => _ = ui.weak("Click in the picture or in a list to select a layer."),
            }
        });
    }

    /// Whether the user has asked for the newest frame, to edit there.
    pub(crate) fn take_wish_for_newest(&mut self) -> bool {
        std::mem::take(&mut self.wants_newest)
    }

    fn show_properties(&mut self, ui: &mut Ui, subject: &Subject<'_>, edits: &mut Edits) {
        ui.add_space(3.0);
        ui.horizontal(|ui| {
            ui.strong("Properties");
            if !subject.is_newest {
                let button = ui.add(Button::new("Edit in the newest frame").small());
                self.wants_newest |= button.clicked();
            } else if edits.count() > 0 {
                let undo = format!("Undo {}", counted(edits.count(), "edit"));
                if ui.add(Button::new(undo).small()).clicked() {
                    edits.ask_to_undo();
                    ui.ctx().request_repaint();
                }
            }
        });
        if let Some(refusal) = edits.refusal() {
            Panel::bottom("refusal").frame(Frame::NONE).show(ui, |ui| {
                ui.colored_label(ui.visuals().error_fg_color, printable(refusal));
            });
        }
        let selected = subject.focus.layer;
        let Some((layer, before)) =
            selected.and_then(|it| Some((it, properties(subject.frame, it)?)))
        else {
            return;
        };
        let mut before = before.into_owned();
        // With an id of their own, the editors keep the keys and the drag whatever comes before them.
        let mut editors = UiBuilder::new().scope_id(Id::unique(("editors", layer)));
        if subject.is_newest {
            edits.lay_over(layer, &mut before);
        } else {
            editors = editors.disabled();
        }
        let mut after = before.clone();
        ui.scope_builder(editors, |ui| {
            let area = ScrollArea::vertical().auto_shrink(false);
            area.show(ui, |ui| editors::layer(ui, &mut after));
        });
        if after != before {
            edits.ask(layer, before, after);
            ui.ctx().request_repaint();
        }
    }

    fn show_layer(&mut self, ui: &mut Ui, subject: &mut Subject<'_>, row: usize) {
        let (frame, outline) = (subject.frame, subject.outline);
        let layer = outline.rows[row].layer;
        ui.label(RichText::new(subject.name_of(layer)).strong().size(15.0));
        ui.horizontal(|ui| {
            let inside = outline.rows[row].end - row - 1;
            let kind = outline.rows[row].kind;
            ui.weak(match inside {
                0 => kind.to_owned(),
                _ => format!("{kind}, with {} in it", counted(inside, "layer")),
            });
            if let Some(parent) = outline.rows[row].parent {
                let button = ui.add(Button::new("Parent").small());
                subject.focus.follow(&button, outline.rows[parent].layer);
            }
        });

        heading(ui, "Cost");
        show_cost(ui, subject, layer);

        heading(ui, "Why");
        let is_stale = |it: &mut Reasons| (it.serial, it.layer) != (subject.serial, layer);
        self.reasons.take_if(is_stale);
        let reasons = self.reasons.get_or_insert_with(|| Reasons {
            serial: subject.serial,
            layer,
            sentences: frame.explanation.about(frame.tree(), layer),
        });
        for sentence in &reasons.sentences {
            ui.label(printable(sentence));
        }
    }
}

fn heading(ui: &mut Ui, text: &str) {
    ui.separator();
    ui.strong(text);
}

fn show_cost(ui: &mut Ui, subject: &mut Subject<'_>, layer: LayerId) {
    let Some(cost) = subject.outline.cost(subject.frame, layer) else {
        ui.weak("Nothing, in this frame.");
        return;
    };
    let total = subject.frame.explanation.report.pixels_shaded;
    let pixels = |part| format!("{} ({:.0}%)", count(part), 100.0 * share(part, total));
    Grid::new("cost").show(ui, |ui| {
        let lines = [
            [
                "".to_owned(),
                "itself".to_owned(),
                "with all in it".to_owned(),
            ],
            [
                "pixels".to_owned(),
                pixels(cost.pixels),
                pixels(cost.subtree_pixels),
            ],
            [
                "items".to_owned(),
                count(cost.items),
                count(cost.subtree_items),
            ],
        ];
        for [name, own, all] in lines {
            ui.weak(name);
            ui.label(own);
            ui.label(all);
            ui.end_row();
        }
    });
    ui.horizontal_wrapped(|ui| {
        ui.weak("draw calls");
        for &draw in cost.draws.iter().take(MOST_DRAWS) {
            let is_current = subject.focus.draws == Some(draw + 1);
            let button = Button::new((draw + 1).to_string()).selected(is_current);
            if ui.add(button.small()).clicked() {
                draws::go_to(subject, Some(draw + 1));
            }
        }
        if cost.draws.is_empty() {
            ui.label("none of its own");
        } else if cost.draws.len() > MOST_DRAWS {
            ui.label(format!("and {} more", cost.draws.len() - MOST_DRAWS));
        }
    });
}
