//! What a window has yet to show, and when to try.

use std::time::Duration;

use web_time::Instant;

use crate::PixelRect;

const SHORTEST_PAUSE: Duration = Duration::from_millis(8);
const LONGEST_PAUSE: Duration = Duration::from_millis(500);
/// More rectangles than this are of no use as a hint.
const MOST_RECTS: usize = 32;

#[derive(Debug, Default)]
pub(super) struct Backlog {
    everything: bool,
    rects: Vec<PixelRect>,
    /// When the pause after a refused frame ends, and how long it is.
    pause: Option<(Instant, Duration)>,
}

impl Backlog {
    pub(super) fn add(&mut self, damage: &[PixelRect]) {
        self.rects.extend_from_slice(damage);
        if self.rects.len() > MOST_RECTS {
            self.add_everything();
        }
    }

    pub(super) fn add_everything(&mut self) {
        self.everything = true;
        self.rects.clear();
    }

    /// The window system wants the whole picture, so it will probably take a frame now.
    pub(super) fn expose(&mut self) {
        self.add_everything();
        self.pause = None;
    }

    pub(super) fn is_paused(&self, now: Instant) -> bool {
        self.retry_at().is_some_and(|due| now < due)
    }

    pub(super) fn is_empty(&self) -> bool {
        !self.everything && self.rects.is_empty()
    }

    /// What changed since the last frame that showed. As in wgpu, no rectangles means everything.
    pub(super) fn hint(&self) -> &[PixelRect] {
        if self.everything { &[] } else { &self.rects }
    }

    pub(super) fn retry_at(&self) -> Option<Instant> {
        self.pause.map(|(due, _)| due)
    }

    /// Each refusal in a row doubles the pause.
    pub(super) fn refused(&mut self, now: Instant) {
        let length = self
            .pause
            .map_or(SHORTEST_PAUSE, |(_, last)| LONGEST_PAUSE.min(last * 2));
        self.pause = Some((now + length, length));
    }

    pub(super) fn shown(&mut self) {
        self.everything = false;
        self.pause = None;
        self.rects.clear();
    }
}
