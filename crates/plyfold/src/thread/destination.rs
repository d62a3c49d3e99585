//! Where a render thread's frames go.

use std::time::Duration;

use web_time::Instant;

use crate::{Compositor, Error, Hit, PixelPoint, PixelSize, Report, Tree};

/// What a [`RenderThread`](crate::RenderThread) draws with. All methods are called on that thread.
pub trait Destination: Send + 'static {
    /// Draws a frame of a tree that is laid out for `size`. The report's
    /// [`next_frame`](Report::next_frame) says when the next is due.
    fn draw(&mut self, tree: &Tree, size: PixelSize) -> Result<Report, Error>;

    /// The layers under a point, front first, as [`Compositor::hit_test`] gives them.
    fn hit_test(&mut self, tree: &Tree, point: PixelPoint) -> Vec<Hit>;

    /// The size that it must be drawn at, if something else than the commits decides that.
    fn size(&self) -> Option<PixelSize> {
        None
    }

    /// The least time from the start of a frame to that of the next.
    fn frame_interval(&self) -> Duration {
        Duration::from_secs(1) / 60
    }

    /// When it wants to draw again although nothing changes, as after a frame that was refused.
    fn wake_at(&self) -> Option<Instant> {
        None
    }

    /// How far the tree's time moves on, when so much has really passed since the last frame. A
    /// recording or a test can give a fixed step.
    fn seconds_for(&mut self, elapsed: Duration) -> f64 {
        elapsed.as_secs_f64()
    }

    /// Called before the first frame.
    fn started(&mut self) {}

    /// Called after the last, with [`Error::Stopped`] or [`Error::ApplicationPanicked`].
    fn stopped(&mut self, _cause: &Error) {}
}

/// Draws into the compositor's own texture.
impl Destination for Compositor {
    fn draw(&mut self, tree: &Tree, size: PixelSize) -> Result<Report, Error> {
        self.render(tree, size)
    }

    fn hit_test(&mut self, tree: &Tree, point: PixelPoint) -> Vec<Hit> {
        Self::hit_test(self, tree, point)
    }
}
