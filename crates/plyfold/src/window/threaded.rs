//! A presenter on a render thread.

use std::time::Duration;

use web_time::Instant;
use winit::event::WindowEvent;

use super::Presenter;
use crate::{Destination, Error, Hit, PixelPoint, PixelSize, Remote, Report, Tree};

/// Give the window's events to [`Remote::handle_event`].
impl Destination for Presenter {
    fn draw(&mut self, tree: &Tree, _: PixelSize) -> Result<Report, Error> {
        Self::draw(self, tree)
    }

    fn hit_test(&mut self, tree: &Tree, point: PixelPoint) -> Vec<Hit> {
        self.compositor_mut().hit_test(tree, point)
    }

    fn size(&self) -> Option<PixelSize> {
        Some(self.output.window_size())
    }

    fn frame_interval(&self) -> Duration {
        self.output.frame_interval
    }

    fn wake_at(&self) -> Option<Instant> {
        self.output.wake_at(Instant::now())
    }

    /// On Wayland, leave to draw the next frame comes through the event loop, whose thread may be
    /// the one that is busy. So frames go on without it for a while, in a mode that never blocks.
    fn started(&mut self) {
        if self.output.screen.stop_waiting_for_callbacks() {
            self.output.run_ahead_of_callbacks();
        }
    }
}

impl Remote<Presenter> {
    /// As [`Presenter::handle_event`].
    pub fn handle_event(&self, event: &WindowEvent) -> Result<(), Error> {
        let event = event.clone();
        self.run(move |presenter| presenter.handle_event(&event))
    }
}
