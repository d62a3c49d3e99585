//! What an output needs of a window's surface.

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

/// When a screen takes the frame after the one that it was just given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum NextFrame {
    /// At any time: presenting it blocks until the next vertical sync at most.
    #[default]
    AnyTime,
    /// After `RedrawRequested`. Until then, presenting it might block without end.
    AfterRedrawRequest,
}

/// A window's surface, or what a test puts in its place.
pub(super) trait Screen {
    type Frame;

    fn gpu(&self) -> &Gpu;
    /// Lets go of the device, and takes another.
    fn set_gpu(&mut self, gpu: Gpu);
    /// Opens a new device that can present to the window.
    fn open_gpu(&mut self) -> Result<Gpu, Error>;
    /// Whether a device draws on the CPU.
    fn is_software(&self, gpu: &Gpu) -> bool;
    /// Asks the window system, where no event says so.
    fn is_minimized(&self) -> bool;
    /// Makes a surface, if there is none, and gives it a size.
    fn configure(&mut self, size: PixelSize) -> Result<(), Error>;
    /// Drops the surface.
    fn release(&mut self);
    fn acquire(&mut self) -> Result<Acquired<Self::Frame>, Error>;
    fn view(&self, frame: &Self::Frame) -> Result<wgpu::TextureView, Error>;
    fn present(&mut self, frame: Self::Frame, damage: &[PixelRect]) -> Result<NextFrame, Error>;
}
