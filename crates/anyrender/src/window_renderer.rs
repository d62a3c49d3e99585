//! Drawing into a window of any toolkit.
//!
//! Blitz has a winit of its own, so this takes a raw window handle and not a `Presenter`.

use std::sync::Arc;

use anyrender::{RenderContext, WindowHandle, WindowRenderer};
use plyfold::wgpu::rwh::{self, HandleError, HasDisplayHandle, HasWindowHandle};
use plyfold::{Gpu, Options, PixelSize, Report, SurfacePresenter};

use crate::{Canvas, Error};

/// A [`WindowRenderer`], over white. Only what differs from the last frame is drawn, and then the
/// picture is copied to the window.
pub struct PlyfoldWindowRenderer {
    canvas: Canvas,
    options: Options,
    size: PixelSize,
    window: Option<Window>,
    /// There is none after a failure. The next frame opens another.
    output: Option<SurfacePresenter>,
    report: Option<Report>,
    error: Option<Error>,
}

/// wgpu wants a window that it can print.
#[derive(Clone)]
struct Window(Arc<dyn WindowHandle>);

impl std::fmt::Debug for Window {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Window")
    }
}

impl HasWindowHandle for Window {
    fn window_handle(&self) -> Result<rwh::WindowHandle<'_>, HandleError> {
        self.0.window_handle()
    }
}

impl HasDisplayHandle for Window {
    fn display_handle(&self) -> Result<rwh::DisplayHandle<'_>, HandleError> {
        self.0.display_handle()
    }
}

impl Default for PlyfoldWindowRenderer {
    fn default() -> Self {
        Self::new(Options::default())
    }
}

impl PlyfoldWindowRenderer {
    /// It opens a device once it is given a window.
    pub fn new(options: Options) -> Self {
        let mut canvas = Canvas::new();
        canvas.set_background(peniko::Color::WHITE);
        Self {
            canvas,
            options,
            size: PixelSize::zero(),
            window: None,
            output: None,
            report: None,
            error: None,
        }
    }

    /// What holds the layers, and the warnings.
    pub fn canvas(&self) -> &Canvas {
        &self.canvas
    }

    /// The same, to set its background.
    pub fn canvas_mut(&mut self) -> &mut Canvas {
        &mut self.canvas
    }

    /// What the last frame cost, without its copy to the window.
    pub fn report(&self) -> Option<&Report> {
        self.report.as_ref()
    }

    /// Why opening the window or a frame has failed since the last call.
    pub fn take_error(&mut self) -> Option<Error> {
        self.error.take()
    }

    fn open(&mut self) -> Result<(), plyfold::Error> {
        if let (None, Some(window)) = (&self.output, &self.window) {
            let (gpu, surface) = Gpu::for_window(window.clone())?;
            self.output = Some(SurfacePresenter::new(gpu, surface, self.options.clone())?);
        }
        Ok(())
    }

    fn frame(&mut self, draw: impl FnOnce(&mut Canvas)) -> Result<Option<Report>, Error> {
        self.canvas.paint(draw)?;
        self.open()?;
        let Some(output) = self.output.as_mut().filter(|_| !self.size.is_empty()) else {
            return Ok(None);
        };
        // A client paints when the system asks for the window's pixels too.
        output.expose();
        let shown = output.draw(self.canvas.tree(), self.size);
        if matches!(&shown, Err(error) if error.is_device_lost() || matches!(error, plyfold::Error::Present(_)))
        {
            self.output = None;
        }
        Ok(Some(shown?))
    }
}

impl RenderContext for PlyfoldWindowRenderer {}

impl WindowRenderer for PlyfoldWindowRenderer {
    type ScenePainter<'a> = Canvas;

    fn resume<F: FnOnce() + 'static>(
        &mut self,
        window: Arc<dyn WindowHandle>,
        width: u32,
        height: u32,
        on_ready: F,
    ) {
        self.suspend();
        self.window = Some(Window(window));
        self.set_size(width, height);
        if let Err(error) = self.open() {
            self.error = Some(error.into());
        }
        on_ready();
    }

    fn complete_resume(&mut self) -> bool {
        self.output.is_some()
    }

    fn suspend(&mut self) {
        self.output = None;
        self.window = None;
    }

    fn is_active(&self) -> bool {
        self.window.is_some()
    }

    fn set_size(&mut self, width: u32, height: u32) {
        self.size = PixelSize::new(width, height);
    }

    fn render<F: FnOnce(&mut Canvas)>(&mut self, draw: F) {
        self.report = self.frame(draw).unwrap_or_else(|error| {
            self.error = Some(error);
            None
        });
    }
}
