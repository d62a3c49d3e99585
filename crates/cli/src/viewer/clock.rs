//! When a window's frames are due, and how far each moves on.

use std::time::{Duration, Instant};

/// A demo that falls further behind than this slows down instead of jumping.
const LONGEST_STEP_SECONDS: f64 = 0.1;

pub(super) struct Clock {
    period: Duration,
    /// Nothing before the first frame.
    last: Option<Tick>,
}

#[derive(Clone, Copy)]
struct Tick {
    began: Instant,
    next_due: Instant,
}

impl Clock {
    pub(super) fn new(period: Duration) -> Self {
        Self { period, last: None }
    }

    /// When the next frame is due. The first is due at any time.
    pub(super) fn due(&self) -> Option<Instant> {
        self.last.map(|tick| tick.next_due)
    }

    /// Begins a frame, and gives the seconds since the one before, if there was one.
    pub(super) fn tick(&mut self, now: Instant) -> Option<f64> {
        let next_due = now.max(self.due().unwrap_or(now) + self.period);
        let last = self.last.replace(Tick {
            began: now,
            next_due,
        })?;
        Some((now - last.began).as_secs_f64().min(LONGEST_STEP_SECONDS))
    }

    /// Makes the next frame a first one, so that the time until then does not count.
    pub(super) fn stop(&mut self) {
        self.last = None;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_late_frame_keeps_the_beat_and_a_stall_is_not_made_up_for() {
        let (start, mut clock) = (Instant::now(), Clock::new(Duration::from_millis(20)));
        let at = |ms| start + Duration::from_millis(ms);
        assert_eq!((clock.tick(at(0)), clock.due()), (None, Some(at(20))));
        assert_eq!(
            (clock.tick(at(25)), clock.due()),
            (Some(0.025), Some(at(40)))
        );
        assert_eq!(
            (clock.tick(at(900)), clock.due()),
            (Some(LONGEST_STEP_SECONDS), Some(at(900)))
        );
        clock.stop();
        assert_eq!(clock.tick(at(950)), None);
    }
}
