//! Showing a tree in a winit window.
//!
//! A frame is drawn into the compositor's own texture, and only then copied to the window. So a
//! frame that the window refuses is not lost: it is owed, and shown at the next chance. The price
//! is one copy of the whole picture for each frame that shows a change.

mod backlog;
mod builder;
mod output;
mod overlay;
mod patience;
mod screen;
mod swapchain;
#[cfg(test)]
mod tests;
mod threaded;
mod throttle;
mod visibility;

use std::sync::Arc;
use std::time::Duration;

use web_time::Instant;
use winit::event::WindowEvent;
use winit::event_loop::ControlFlow;
use winit::window::Window;

pub use self::builder::PresenterBuilder;
use self::output::Output;
use self::screen::Screen;
use self::swapchain::Swapchain;
use crate::{Compositor, Error, Gpu, Options, PixelSize, Report, Tree, WindowCopy};

/// A compositor that draws in a winit window. The event loop stays the caller's.
///
/// Give it the window's events, [`draw`](Self::draw) in `about_to_wait` and on `RedrawRequested`,
/// and wait as [`control_flow`](Self::control_flow) says. Drawing a tree that did not change does
/// no GPU work, and a window that cannot be seen never blocks the loop.
///
/// A surface or a device that is lost is replaced, and the same tree drawn again. That fails only
/// if five seconds of trying do not help. Unless the window is
/// [transparent](PresenterBuilder::with_transparency), a translucent background shows over black.
pub struct Presenter {
    window: Arc<Window>,
    output: Output<Swapchain>,
}

impl Presenter {
    /// Opens a device that can present to `window`.
    pub fn new(window: Arc<Window>, options: Options) -> Result<Self, Error> {
        Self::builder(window).with_options(options).open()
    }

    fn with(window: Arc<Window>, swapchain: Swapchain, compositor: Compositor) -> Self {
        let mut output = Output::new(swapchain, compositor);
        output.resize(pixel_size(window.inner_size()));
        let monitor = window.current_monitor();
        let refresh = monitor.and_then(|monitor| monitor.refresh_rate_millihertz());
        if let Some(millihertz @ 20_000..) = refresh {
            // A little less, so that it is the display which sets the pace.
            output.frame_interval = Duration::from_secs(900) / millihertz;
        }
        Self { window, output }
    }

    /// Follows the window's size and visibility. After `RedrawRequested` the whole picture is shown
    /// again, unless the presenter asked for that event itself, as it does on Wayland to learn when
    /// the window takes another frame.
    pub fn handle_event(&mut self, event: &WindowEvent) {
        match *event {
            WindowEvent::Resized(size) => self.output.resize(pixel_size(size)),
            WindowEvent::Occluded(occluded) => self.output.set_occluded(occluded),
            // On Wayland, `request_inner_size` is followed by this event alone.
            WindowEvent::RedrawRequested => self
                .output
                .redraw_requested(pixel_size(self.window.inner_size())),
            WindowEvent::Focused(true)
            | WindowEvent::CursorMoved { .. }
            | WindowEvent::KeyboardInput { .. }
            | WindowEvent::Touch(_) => self.output.user_sees_window(Instant::now()),
            _ => {}
        }
    }

    /// Lets go of the window's surface, as Android demands in winit's `suspended`. Nothing is drawn
    /// until [`resume`](Self::resume).
    pub fn suspend(&mut self) {
        self.output.set_suspended(true);
    }

    /// Undoes [`suspend`](Self::suspend), in winit's `resumed`.
    pub fn resume(&mut self) {
        self.output.set_suspended(false);
        self.output.resize(pixel_size(self.window.inner_size()));
    }

    /// [`render`](Self::render), then [`present`](Self::present). Unless the window [is
    /// ready](Self::is_ready), the changes wait in the tree for a later call.
    pub fn draw(&mut self, tree: &Tree) -> Result<Report, Error> {
        self.output.draw(tree, Instant::now())
    }

    /// Redraws what changed, without showing it yet. While the window cannot be seen it does
    /// nothing, and the changes wait in the tree.
    pub fn render(&mut self, tree: &Tree) -> Result<Report, Error> {
        self.output.render(tree, Instant::now())
    }

    /// Shows what was rendered, unless the window has it already or is not [ready](Self::is_ready)
    /// for it.
    ///
    /// `overlay`, a tree with a transparent background, is blended on top. A second compositor
    /// draws it, so it counts in no report and damages nothing under it.
    pub fn present(&mut self, overlay: Option<&Tree>) -> Result<(), Error> {
        self.output.present(overlay, Instant::now())
    }

    /// As [`present`](Self::present), with what `paint` draws over the picture: the panels of a
    /// GUI library, say. It is given the window's texture, and submits its own commands.
    ///
    /// It is called only if the window is shown anew, and must then draw all of the overlay.
    /// `has_changed` says that this differs from that of the last call.
    pub fn present_with(
        &mut self,
        has_changed: bool,
        paint: &mut dyn FnMut(&wgpu::TextureView),
    ) -> Result<(), Error> {
        self.output.present_with(has_changed, paint, Instant::now())
    }

    /// What it cost to show the last frame that the window took.
    pub fn last_copy(&self) -> Option<WindowCopy> {
        self.output.last_copy
    }

    /// How its frames wait for the display: the mode that was asked for, if the window has that.
    pub fn present_mode(&self) -> wgpu::PresentMode {
        self.output.screen.granted().present_mode
    }

    /// Whether transparency was asked for, and the window has it.
    pub fn is_transparent(&self) -> bool {
        self.output.screen.granted().is_transparent
    }

    /// How long the event loop may sleep: until the next event, until the [next
    /// frame](Report::next_frame) of an animation, until a frame that the window refused is due
    /// again, or until it is time to see whether the window is hidden, or back.
    ///
    /// A tree whose [time](Tree::set_time) stands still from frame to frame counts as paused.
    pub fn control_flow(&self) -> ControlFlow {
        self.output
            .wake_at(Instant::now())
            .map_or(ControlFlow::Wait, ControlFlow::WaitUntil)
    }

    /// Whether the window is known to be covered, minimised, empty or suspended. An animation may
    /// as well stop.
    ///
    /// Wayland does not tell. There, a window is hidden once it has taken no frame for half a
    /// second.
    pub fn is_hidden(&self) -> bool {
        self.output.is_hidden(Instant::now())
    }

    /// Whether the window would take a frame now. It does not while it is hidden, for a while after
    /// it refused one, and on Wayland until the display asks for the next. Waiting as
    /// [`control_flow`](Self::control_flow) says brings a turn when it does.
    pub fn is_ready(&self) -> bool {
        self.output.is_ready(Instant::now())
    }

    /// The size of the picture: the window's, as far as the device's largest texture reaches.
    pub fn size(&self) -> PixelSize {
        self.output.size()
    }

    /// The window.
    pub fn window(&self) -> &Arc<Window> {
        &self.window
    }

    /// The device, for textures of the caller's that layers are to show.
    ///
    /// After a loss it is another. Compare it with the one that made those textures, then drop all
    /// that you hold of the old device, and make and bind them again. Until a new device can be
    /// opened, this is one that draws nothing.
    pub fn gpu(&self) -> &Gpu {
        self.output.screen.gpu()
    }

    /// The compositor.
    pub fn compositor(&self) -> &Compositor {
        &self.output.compositor
    }

    /// The compositor: to change its options, test hits or read the picture. Draw through the
    /// presenter only.
    pub fn compositor_mut(&mut self) -> &mut Compositor {
        &mut self.output.compositor
    }
}

impl std::fmt::Debug for Presenter {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Presenter")
            .field("window", &self.window)
            .finish_non_exhaustive()
    }
}

fn pixel_size(size: winit::dpi::PhysicalSize<u32>) -> PixelSize {
    PixelSize::new(size.width, size.height)
}
