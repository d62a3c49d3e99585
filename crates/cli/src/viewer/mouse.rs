//! Which of the mouse's doings reach a demo.

use plyfold::PixelPoint;
use plyfold_demos::Input;

/// A press and the wheel belong to the panel under the pointer. A drag belongs to where it began.
#[derive(Default)]
pub(super) struct Mouse {
    /// Where a demo was last told that the pointer is.
    position: Option<PixelPoint>,
    /// Whether it has been told of a press, and not of its release.
    is_dragging: bool,
}

impl Mouse {
    pub(super) fn position(&self) -> Option<PixelPoint> {
        self.position
    }

    /// Whether a demo is to get this. `is_covered` tells whether a panel is at a place.
    pub(super) fn admits(&mut self, input: Input, is_covered: impl Fn(PixelPoint) -> bool) -> bool {
        let is_over_panel = self.position.is_some_and(is_covered);
        match input {
            Input::Pointer(at) => self.position = Some(at),
            Input::Button(true) if !is_over_panel => self.is_dragging = true,
            Input::Button(false) => return std::mem::take(&mut self.is_dragging),
            _ => return !is_over_panel,
        }
        true
    }

    /// What a new demo must be told first, so that its first drag starts at the pointer.
    pub(super) fn introduce(&mut self) -> Option<Input> {
        self.is_dragging = false;
        self.position.map(Input::Pointer)
    }
}
