//! Dragging a scroller with the pointer, and letting it fly.

use plyfold::LayerId;
use plyfold::scrolling::{Gesture, PixelOffset};

use crate::{Canvas, Result};

/// A press that moves less than this is a click.
const SLACK: f64 = 4.0;
/// The speed at the end is that of so many seconds before.
const MEMORY: f64 = 0.1;

pub(super) struct Fling {
    scroller: LayerId,
    /// How far the pointer has gone, there and back.
    travelled: f64,
    /// The time and the distance of each recent move.
    moves: Vec<(f64, f64)>,
}

impl Fling {
    /// Stops the scroller, if it is still flying.
    pub(super) fn catch(canvas: &mut Canvas, scroller: LayerId) -> Result<Self> {
        canvas.scroll_by(scroller, 0.0)?;
        Ok(Self {
            scroller,
            travelled: 0.0,
            moves: Vec::new(),
        })
    }

    /// Tells whether the scroller has followed.
    pub(super) fn drag(&mut self, canvas: &mut Canvas, distance: f64) -> Result<bool> {
        self.travelled += distance.abs();
        if self.travelled < SLACK {
            return Ok(false);
        }
        let now = canvas.tree.time();
        self.moves.retain(|&(time, _)| now - time < MEMORY);
        self.moves.push((now, distance));
        canvas.scroll_by(self.scroller, distance)?;
        Ok(true)
    }

    pub(super) fn let_go(self, canvas: &mut Canvas) -> Result {
        let now = canvas.tree.time();
        let recent = self.moves.iter().filter(|&&(time, _)| now - time < MEMORY);
        let speed = recent.map(|&(_, distance)| distance).sum::<f64>() / MEMORY.max(canvas.step);
        let fling = Gesture::Fling(PixelOffset::new(0.0, speed * canvas.scale()));
        Ok(canvas.tree.scroll(self.scroller, fling).map(drop)?)
    }
}
