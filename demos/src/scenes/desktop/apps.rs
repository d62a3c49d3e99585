//! The desktop's windows.

use plyfold::{Color, LayerId, Point, Rect};

use super::{editor, pictures, player};
use crate::art::white;
use crate::{Canvas, Result};

pub(super) struct App {
    pub(super) title: &'static str,
    /// Where it starts, on a desktop the size of the stage.
    pub(super) frame: Rect,
    /// A translucent one makes the window of glass.
    pub(super) color: Color,
    pub(super) ink: Color,
    /// Its place in the dock.
    pub(super) icon: usize,
    /// Fills its body, and returns its scrollers.
    pub(super) fill: fn(&mut Canvas, LayerId) -> Result<Vec<LayerId>>,
}

const fn frame(x: f64, y: f64, width: f64, height: f64) -> Rect {
    Rect::new(Point::new(x, y), Point::new(x + width, y + height))
}

pub(super) static APPS: [App; 3] = [
    App {
        title: "main.rs",
        frame: frame(56.0, 72.0, 560.0, 350.0),
        color: Color::hex(0x1a1b2e),
        ink: white(190),
        icon: 2,
        fill: |canvas, body| editor::fill(canvas, body).map(|()| Vec::new()),
    },
    App {
        title: "Pictures",
        frame: frame(196.0, 372.0, 452.0, 240.0),
        color: pictures::PAPER,
        ink: pictures::INK,
        icon: 1,
        fill: pictures::fill,
    },
    App {
        title: "Now playing",
        frame: frame(548.0, 262.0, 340.0, 270.0),
        color: Color::rgba(70, 50, 120, 84),
        ink: Color::WHITE,
        icon: 0,
        fill: |canvas, body| player::fill(canvas, body).map(|()| Vec::new()),
    },
];
