//! Whether a window can be seen.
//!
//! On X11 no event says that a window was minimised or restored, and asking is a round trip to the
//! server. So it is asked now and then: while frames are presented, and for as long as it is
//! minimised.

use std::time::Duration;

use web_time::Instant;

const BETWEEN_LOOKS: Duration = Duration::from_millis(500);

#[derive(Debug, Default)]
pub(super) struct Visibility {
    pub(super) occluded: bool,
    pub(super) suspended: bool,
    minimized: bool,
    /// Until when `minimized` is believed.
    trusted_until: Option<Instant>,
}

impl Visibility {
    pub(super) fn is_hidden(&self) -> bool {
        self.occluded || self.suspended || self.minimized
    }

    pub(super) fn is_minimized(&self) -> bool {
        self.minimized
    }

    /// Asks whether the window is minimised, unless the last answer is recent.
    pub(super) fn look(&mut self, now: Instant, is_minimized: impl FnOnce() -> bool) {
        if self.trusted_until.is_none_or(|end| end <= now) {
            self.minimized = is_minimized();
            self.trusted_until = Some(now + BETWEEN_LOOKS);
        }
    }

    /// An event hints that the window is back. If it is not, the next frame that is presented finds
    /// that out.
    pub(super) fn doubt(&mut self) {
        self.minimized = false;
        self.trusted_until = None;
    }

    /// When to look again at a minimised window.
    pub(super) fn wake_at(&self) -> Option<Instant> {
        self.trusted_until.filter(|_| self.minimized)
    }
}
