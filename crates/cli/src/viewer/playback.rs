//! Whether a window's scene runs, rests or steps, and how far each turn moves it on.

use std::time::{Duration, Instant};

use plyfold_demos::Demo;

use super::clock::Clock;

pub(super) struct Playback {
    pub(super) is_paused: bool,
    /// Single steps that were asked for and not yet taken. Each is a frame of its own.
    steps: u64,
    /// Of a run that ends by itself.
    frames_left: Option<u64>,
    /// Steps wait until the first frame is drawn.
    has_begun: bool,
    clock: Clock,
}

/// What one turn of the event loop does to the scene.
#[derive(Clone, Copy)]
pub(super) struct Turn {
    /// How far it moves on, unless it stays.
    pub(super) seconds: Option<f64>,
    /// Whether it counts as a frame, though nothing may change.
    pub(super) is_frame: bool,
}

impl Playback {
    /// It takes `steps` first, paused or not.
    pub(super) fn new(period: Duration, is_paused: bool, steps: u64, frames: Option<u64>) -> Self {
        Self {
            is_paused,
            steps,
            frames_left: frames,
            has_begun: false,
            clock: Clock::new(period),
        }
    }

    pub(super) fn step(&mut self) {
        (self.is_paused, self.steps) = (true, self.steps + 1);
    }

    pub(super) fn steps_left(&self) -> u64 {
        self.steps
    }

    pub(super) fn is_over(&self) -> bool {
        self.frames_left == Some(0)
    }

    /// `has_reason` says that the scene moves, and can be seen.
    pub(super) fn is_running(&self, has_reason: bool) -> bool {
        !self.is_paused && (self.frames_left.is_some() || has_reason)
    }

    /// When the next frame of a run is due. The first is due at any time.
    pub(super) fn due(&self) -> Option<Instant> {
        self.clock.due()
    }

    /// Begins a turn. Steps are taken only if the window `can_draw` them.
    pub(super) fn begin_turn(&mut self, now: Instant, is_running: bool, can_draw: bool) -> Turn {
        let is_first = can_draw && !std::mem::replace(&mut self.has_begun, true);
        if self.steps > 0 {
            self.clock.stop();
            let takes_step = can_draw && !is_first;
            self.steps -= u64::from(takes_step);
            return Turn {
                seconds: takes_step.then_some(Demo::FRAME_SECONDS),
                is_frame: can_draw,
            };
        }
        if !is_running {
            self.clock.stop();
            return Turn {
                seconds: None,
                is_frame: is_first,
            };
        }
        self.frames_left = self.frames_left.map(|left| left.saturating_sub(1));
        let seconds = self.clock.tick(now);
        Turn {
            seconds,
            is_frame: is_first || seconds.is_some(),
        }
    }
}
