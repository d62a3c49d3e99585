//! A texture of a frame: what it held after each draw call, and whose pixels those are.

use plyfold_geometry::PixelRect;
use plyfold_tree::LayerId;

use super::Pixmap;

/// The output, a page of views, or a page of an atlas.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Page {
    /// What it is called. It keeps its name from frame to frame.
    pub name: String,
    /// What it is for.
    pub kind: PageKind,
    /// The views or the patches of images on it.
    pub places: Vec<Place>,
    /// The first is before any draw call.
    pub(super) states: Vec<State>,
}

/// What a [`Page`] is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PageKind {
    /// It is the picture.
    Output,
    /// Views are drawn into it.
    Views,
    /// Images, glyphs and the edges of paths are uploaded to it.
    Atlas,
}

/// A rectangle of a [`Page`] that is taken.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Place {
    /// Its pixels.
    pub pixels: PixelRect,
    /// The layer that needs the view, or one that shows the image.
    pub layer: Option<LayerId>,
    /// What it holds, or why it exists.
    pub about: &'static str,
    /// Whether this frame drew or uploaded into it.
    pub is_new: bool,
    /// How many draw calls come before it is taken. Views of one frame may take the same pixels,
    /// one after another.
    pub draws_before: usize,
}

#[derive(Clone, Debug)]
pub(super) struct State {
    pub(super) draws_done: usize,
    pub(super) pixels: Pixmap,
}

impl Place {
    /// Whether it is taken once so many draw calls are done.
    pub fn is_taken_after(&self, draws: usize) -> bool {
        self.draws_before < draws || self.draws_before == 0
    }
}

impl Page {
    pub(super) fn new(name: String, kind: PageKind, before_frame: &Pixmap) -> Self {
        Self {
            name,
            kind,
            places: Vec::new(),
            states: vec![State {
                draws_done: 0,
                pixels: before_frame.clone(),
            }],
        }
    }

    /// Its pixels once so many of the frame's draw calls are done.
    pub fn after(&self, draws: usize) -> &Pixmap {
        let count = self
            .states
            .partition_point(|state| state.draws_done <= draws);
        &self.states[count - 1].pixels
    }

    /// Its pixels at the end of the frame.
    pub fn at_end(&self) -> &Pixmap {
        self.after(usize::MAX)
    }

    /// What holds a pixel once so many draw calls are done.
    pub fn place_at(&self, x: i32, y: i32, draws: usize) -> Option<&Place> {
        let places = self.places.iter().filter(|it| it.is_taken_after(draws));
        places
            .filter(|place| place.pixels.contains((x, y).into()))
            .max_by_key(|place| place.draws_before)
    }
}
