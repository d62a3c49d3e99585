//! The pages of views and of atlases, with what is on them and whose it is.

use egui::{ComboBox, Stroke, Ui};
use plyfold::inspection::{Inspection, Page, Place};

use super::loupe::{self, Cached, Loupe};
use crate::focus::Subject;
use crate::look;

pub(crate) struct Pages {
    /// The name of the page that was chosen. A frame that lacks it shows its first.
    chosen: String,
    has_outlines: bool,
    loupe: Loupe,
    texture: Cached<Key>,
}

#[derive(PartialEq)]
struct Key {
    serial: u64,
    page: String,
    draws: usize,
}

impl Default for Pages {
    fn default() -> Self {
        Self {
            chosen: String::new(),
            has_outlines: true,
            loupe: Loupe::default(),
            texture: Cached::default(),
        }
    }
}

impl Pages {
    pub(crate) fn forget_textures(&mut self) {
        self.texture = Cached::default();
        self.loupe.forget_textures();
    }

    pub(crate) fn choose(&mut self, page: &Page) {
        if self.chosen != page.name {
            self.chosen.clone_from(&page.name);
            self.loupe.fit();
        }
    }

    fn page<'a>(&self, frame: &'a Inspection) -> Option<&'a Page> {
        let pages = &frame.pages[1..];
        let chosen = pages.iter().find(|page| page.name == self.chosen);
        chosen.or(pages.first())
    }

    pub(crate) fn tools(&mut self, ui: &mut Ui, frame: &Inspection) {
        let Some(current) = self.page(frame) else {
            return;
        };
        self.loupe.tools(ui);
        ui.toggle_value(&mut self.has_outlines, "Outlines");
        if ui.available_size_before_wrap().x < 190.0 {
            ui.end_row();
        }
        ComboBox::from_id_salt("page")
            .selected_text(&current.name)
            .show_ui(ui, |ui| {
                for page in &frame.pages[1..] {
                    let is_current = page.name == current.name;
                    if ui.selectable_label(is_current, &page.name).clicked() {
                        self.choose(page);
                    }
                }
            });
    }

    pub(crate) fn show(&mut self, ui: &mut Ui, subject: &mut Subject<'_>) {
        let Some(page) = self.page(subject.frame) else {
            ui.weak("This frame has no view and no image.");
            return;
        };
        let draws = subject.draws_done();
        let pixels = page.after(draws);
        let key = Key {
            serial: subject.serial,
            page: page.name.clone(),
            draws,
        };
        let texture = self
            .texture
            .get(ui, key, pixels.size(), || pixels.to_bytes());
        let shown = self.loupe.show(ui, texture, true);

        for place in page
            .places
            .iter()
            .filter(|place| place.is_taken_after(draws))
        {
            if place.layer.is_some() && place.layer == subject.focus.layer {
                shown.outline(place.pixels, Stroke::new(2.0, look::SELECTED));
            } else if self.has_outlines {
                let color = if place.is_new {
                    look::DRAWN
                } else {
                    look::KEPT
                };
                shown.outline(place.pixels, Stroke::new(1.0, color));
            }
        }
        let under = shown.pixel().and_then(|[x, y]| page.place_at(x, y, draws));
        let hint = match under {
            Some(place) => {
                shown.outline(place.pixels, Stroke::new(2.0, look::HOVERED));
                if let Some(layer) = place.layer {
                    subject.focus.follow(&shown.response, layer);
                }
                let owner = owner(subject, place);
                let response = shown.response.clone();
                response.on_hover_text_at_pointer(format!("{owner}\n{}", place.about));
                owner
            }
            None => "new in this frame is orange, older is green".to_owned(),
        };
        loupe::status(ui, format!("{} · {hint}", shown.describe(pixels)));
    }
}

fn owner(subject: &Subject<'_>, place: &Place) -> String {
    let layer = place.layer.filter(|&it| subject.outline.find(it).is_some());
    let name = layer.map_or("no layer now".to_owned(), |it| subject.name_of(it));
    format!(
        "{name}, {} × {}",
        place.pixels.width(),
        place.pixels.height()
    )
}
