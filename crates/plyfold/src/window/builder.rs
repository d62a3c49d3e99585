//! The choices that are made when a window is opened.

use std::sync::Arc;

use winit::window::Window;

use super::Presenter;
use super::screen::Screen;
use super::swapchain::{Swapchain, Wishes};
use crate::{Compositor, Error, Gpu, Options};

/// Opens a [`Presenter`].
///
/// ```no_run
/// # fn open(first: std::sync::Arc<plyfold::winit::window::Window>, second: std::sync::Arc<plyfold::winit::window::Window>) -> Result<(), plyfold::Error> {
/// use plyfold::{Presenter, wgpu};
///
/// let main = Presenter::builder(first).with_present_mode(wgpu::PresentMode::Mailbox).open()?;
/// let palette = Presenter::builder(second).beside(&main).with_transparency(true).open()?;
/// # Ok(())
/// # }
/// ```
#[derive(Debug)]
#[must_use]
pub struct PresenterBuilder<'a> {
    window: Arc<Window>,
    options: Option<Options>,
    gpu: Option<Gpu>,
    sibling: Option<&'a Compositor>,
    wishes: Wishes,
}

impl Presenter {
    /// For more choices than [`new`](Self::new) has.
    pub fn builder<'a>(window: Arc<Window>) -> PresenterBuilder<'a> {
        PresenterBuilder {
            window,
            options: None,
            gpu: None,
            sibling: None,
            wishes: Wishes::default(),
        }
    }
}

impl<'a> PresenterBuilder<'a> {
    /// Those of its compositor. Default: the default ones, or those of the presenter that it is
    /// [beside](Self::beside).
    pub fn with_options(self, options: Options) -> Self {
        Self {
            options: Some(options),
            ..self
        }
    }

    /// Draws with the caller's device, whose adapter must be able to present to the window. If that
    /// device is lost, the presenter opens one of its own. Default: it does so from the start.
    pub fn with_gpu(self, gpu: Gpu) -> Self {
        Self {
            gpu: Some(gpu),
            sibling: None,
            ..self
        }
    }

    /// Shares the device, the pipelines, the images and the glyphs of another window: the two
    /// compositors are [siblings](Compositor::sibling). That ends if the device is lost.
    pub fn beside(self, other: &'a Presenter) -> Self {
        self.beside_compositor(other.gpu().clone(), other.compositor())
    }

    /// The same, with any compositor that draws with `gpu`. Before a presenter goes to a
    /// [`RenderThread`](crate::RenderThread), keep its `Gpu` and a sibling of its compositor for this.
    pub fn beside_compositor(self, gpu: Gpu, other: &'a Compositor) -> Self {
        Self {
            gpu: Some(gpu),
            sibling: Some(other),
            ..self
        }
    }

    /// How frames wait for the display. A window that lacks this mode gets the default, `Fifo`.
    pub fn with_present_mode(mut self, mode: wgpu::PresentMode) -> Self {
        self.wishes.present_mode = mode;
        self
    }

    /// Whether the desktop shows through a translucent background, where the system allows that.
    /// The window must have been made `with_transparent`. Default: false.
    pub fn with_transparency(mut self, is_transparent: bool) -> Self {
        self.wishes.is_transparent = is_transparent;
        self
    }

    /// Opens it.
    pub fn open(self) -> Result<Presenter, Error> {
        let swapchain = Swapchain::open(self.window.clone(), self.gpu, self.wishes)?;
        let compositor = match (self.sibling, self.options) {
            (Some(other), options) => {
                let mut sibling = other.sibling()?;
                if let Some(options) = options.filter(|it| it != other.options()) {
                    sibling.set_options(options)?;
                }
                sibling
            }
            (None, options) => {
                let gpu = swapchain.gpu();
                Compositor::with_device(gpu.device(), gpu.queue(), options.unwrap_or_default())?
            }
        };
        Ok(Presenter::with(self.window, swapchain, compositor))
    }
}
