//! What the panels share: the frame that shows, the user's choices in it, and their wishes.

use plyfold::inspection::Inspection;
use plyfold::{LayerId, PixelPoint, layer_name, layers_named};

use crate::outline::Outline;

/// What the user wants of the scene.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Request {
    /// Let it run.
    Play,
    /// Stop it.
    Pause,
    /// Stop it, and move on by one frame.
    Step,
    /// Draw all of the picture in the next frame.
    Redraw,
    /// Tell it that the pointer is at this place of the output.
    Pointer(PixelPoint),
    /// Tell it that the main button went down, or up.
    Button(bool),
    /// Tell it that the wheel asks to go this many pixels further down.
    Scroll(f64),
}

#[derive(Default)]
pub(crate) struct Focus {
    pub(crate) layer: Option<LayerId>,
    /// What the last frame that had it called it.
    name: Option<String>,
    /// Set until the list of layers has shown the one that is selected.
    pub(crate) must_reveal: bool,
    /// The layer that the pointer is over, in any list.
    pub(crate) hovered: Option<LayerId>,
    /// How many draw calls show, unless all do.
    pub(crate) draws: Option<usize>,
}

impl Focus {
    pub(crate) fn select(&mut self, layer: Option<LayerId>) {
        if layer != self.layer {
            self.name = None;
        }
        (self.layer, self.must_reveal) = (layer, true);
    }

    /// Notes the name of the selected layer, or in a frame without it selects its namesake: a scene
    /// that starts over has new layers.
    pub(crate) fn follow_name(
        &mut self,
        frame: &Inspection,
        outline: &Outline,
        is_new_frame: bool,
    ) {
        let Some(layer) = self.layer else { return };
        if !is_new_frame && self.name.is_some() {
            return;
        }
        if outline.find(layer).is_some() {
            self.name = Some(layer_name(frame.tree(), layer));
        } else if let Some(name) = &self.name
            && let [namesake] = layers_named(frame.tree(), name)[..]
        {
            (self.layer, self.must_reveal) = (Some(namesake), true);
        }
    }

    /// Lets a widget that stands for a layer point at it, and select it.
    pub(crate) fn follow(&mut self, response: &egui::Response, layer: LayerId) {
        if response.hovered() {
            self.hovered = Some(layer);
        }
        if response.clicked() {
            self.select(Some(layer));
        }
    }
}

/// What each panel is given.
pub(crate) struct Subject<'a> {
    /// Changes with `frame`.
    pub(crate) serial: u64,
    pub(crate) frame: &'a Inspection,
    /// Whether that is the scene as it is now.
    pub(crate) is_newest: bool,
    pub(crate) outline: &'a Outline,
    pub(crate) focus: &'a mut Focus,
    pub(crate) requests: &'a mut Vec<Request>,
}

impl Subject<'_> {
    /// What explanations call a layer.
    pub(crate) fn name_of(&self, layer: LayerId) -> String {
        name_of(self.frame, layer)
    }

    /// The row of the selected layer, if this frame has it.
    pub(crate) fn selected_row(&self) -> Option<usize> {
        self.outline.find(self.focus.layer?)
    }

    /// How many of the frame's draw calls show.
    pub(crate) fn draws_done(&self) -> usize {
        let count = self.frame.explanation.draws.len();
        self.focus.draws.map_or(count, |done| done.min(count))
    }
}

pub(crate) fn name_of(frame: &Inspection, layer: LayerId) -> String {
    plyfold_figures::printable(&layer_name(frame.tree(), layer))
}
