//! What an output needs of a window's surface.

use web_time::Instant;

use crate::{Error, Gpu, PixelRect, PixelSize};

/// The answer to asking a screen for a frame.
#[derive(Clone, Copy, Debug)]
pub(super) enum Acquired<Frame> {
    Ready(Frame),
    /// It will do, but the next should come from a screen that is configured again.
    Suboptimal(Frame),
    Timeout,
    Occluded,
    Outdated,
    Lost,
}

/// A window's surface, or what a test puts in its place.
pub(super) trait Screen {
    type Frame;

    fn gpu(&self) -> &Gpu;
    /// Lets go of the device, and takes another.
    fn set_gpu(&mut self, gpu: Gpu);
    /// Opens a new device that can present to the window.
    fn open_gpu(&mut self) -> Result<Gpu, Error>;
    /// The adapter that a device is on.
    fn adapter_of(&self, gpu: &Gpu) -> wgpu::AdapterInfo;
    /// Asks the window system, where no event says so.
    fn is_minimized(&self) -> bool;
    /// Whether it takes a frame only after the callback for the one before, as on Wayland.
    fn sends_callbacks(&self) -> bool;
    /// Has `RedrawRequested` sent, once no callback is outstanding.
    fn request_redraw(&mut self);
    /// The time. A frame may take so long that the time of its start would mislead.
    fn now(&self) -> Instant;
    /// Makes a surface, if there is none, and gives it a size.
    fn configure(&mut self, size: PixelSize) -> Result<(), Error>;
    /// Drops the surface.
    fn release(&mut self);
    fn acquire(&mut self) -> Result<Acquired<Self::Frame>, Error>;
    fn view(&self, frame: &Self::Frame) -> Result<wgpu::TextureView, Error>;
    fn present(&mut self, frame: Self::Frame, damage: &[PixelRect]) -> Result<(), Error>;
}
