//! When a Wayland window takes its next frame.
//!
//! After each frame, the display server sends a *frame callback* when it wants another. It sends
//! none to a window that cannot be seen, and no other event says so. A driver that is given a
//! second frame blocks until the callback comes, which may be never. So no frame is presented while
//! one is outstanding.
//!
//! winit does not hand the callback on, but it holds `RedrawRequested` back until then. So each
//! frame asks for that event, and takes it for the callback.

use std::time::Duration;

use web_time::Instant;

/// A window whose callback is this late counts as hidden.
const LONGEST_WAIT: Duration = Duration::from_millis(500);
/// The same for one that runs ahead: an event loop may be busy for this long.
const LONGEST_STALL: Duration = Duration::from_secs(5);

#[derive(Debug, Default)]
pub(super) struct Throttle {
    /// Whether any `RedrawRequested` has come. A caller who keeps them from the presenter would
    /// else never see a second frame.
    hears_redraws: bool,
    has_listened: bool,
    has_given_up: bool,
    /// Whether frames cannot block, so that none is held back until the window counts as hidden.
    runs_ahead: bool,
    /// Set while a callback is outstanding.
    overdue_at: Option<Instant>,
}

impl Throttle {
    /// Whether to ask for `RedrawRequested` in place of presenting, which holds at most once. After
    /// a frame, a window that opened hidden would never send the first of them.
    pub(super) fn must_listen_first(&mut self) -> bool {
        let has_listened = std::mem::replace(&mut self.has_listened, true);
        !has_listened && !self.hears_redraws
    }

    /// A frame was presented, and its callback will come as `RedrawRequested`.
    pub(super) fn expect_callback(&mut self, now: Instant) {
        if self.runs_ahead {
            self.overdue_at.get_or_insert(now + LONGEST_STALL);
        } else {
            self.overdue_at = Some(now + LONGEST_WAIT);
        }
    }

    pub(super) fn run_ahead(&mut self) {
        (self.runs_ahead, self.has_listened) = (true, true);
    }

    /// Holds no frame back for the outstanding callback. It may still come in this turn of the
    /// loop, since winit hands on input first.
    pub(super) fn give_up(&mut self) {
        self.overdue_at = None;
        self.has_given_up = true;
    }

    /// Whether a callback was given up, and has not come since. It holds once.
    pub(super) fn take_given_up(&mut self) -> bool {
        std::mem::take(&mut self.has_given_up)
    }

    /// Takes `RedrawRequested`, and tells whether it stands for a callback.
    pub(super) fn redraw_requested(&mut self) -> bool {
        self.hears_redraws = true;
        self.has_given_up = false;
        self.overdue_at.take().is_some()
    }

    /// While frames are held back, from when on the window counts as hidden.
    pub(super) fn overdue_at(&self) -> Option<Instant> {
        self.overdue_at.filter(|_| self.hears_redraws)
    }

    pub(super) fn is_holding(&self) -> bool {
        self.overdue_at().is_some() && !self.runs_ahead
    }

    pub(super) fn is_overdue(&self, now: Instant) -> bool {
        self.overdue_at()
            .is_some_and(|overdue_at| overdue_at <= now)
    }
}
