//! For how long failures are taken for passing ones.

use std::time::Duration;

use web_time::Instant;

/// Long enough for a driver to restart.
const LEAST_TIME: Duration = Duration::from_millis(4500);
/// The pauses between this many attempts take about that time. Both must run out: events may bring
/// attempts sooner, and a hidden window makes none.
const LEAST_FAILURES: u32 = 15;

/// The failures since the last frame that showed.
#[derive(Debug, Default)]
pub(super) struct Patience {
    failures: u32,
    first_failure: Option<Instant>,
}

impl Patience {
    pub(super) fn failures(&self) -> u32 {
        self.failures
    }

    pub(super) fn add_failure(&mut self, now: Instant) {
        self.failures = self.failures.saturating_add(1);
        self.first_failure.get_or_insert(now);
    }

    /// Whether an attempt at this time is the last before giving up.
    pub(super) fn is_spent(&self, now: Instant) -> bool {
        let is_long = |first: Instant| first + LEAST_TIME <= now;
        self.failures >= LEAST_FAILURES && self.first_failure.is_some_and(is_long)
    }
}
