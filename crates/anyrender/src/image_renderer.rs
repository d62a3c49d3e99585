//! Drawing into a buffer.

use anyrender::{ImageRenderer, RenderContext};
use plyfold::{Compositor, Options, PixelSize, Report};

use crate::{Canvas, Error};

/// An [`ImageRenderer`] that gives premultiplied RGBA. Without a graphics device, the CPU draws.
///
/// Each frame starts empty, and only what differs from the last is drawn.
pub struct PlyfoldImageRenderer {
    canvas: Canvas,
    compositor: Option<Compositor>,
    size: PixelSize,
    report: Option<Report>,
    error: Option<Error>,
}

impl PlyfoldImageRenderer {
    /// What holds the layers, and the warnings.
    pub fn canvas(&self) -> &Canvas {
        &self.canvas
    }

    /// The same, to set its background.
    pub fn canvas_mut(&mut self) -> &mut Canvas {
        &mut self.canvas
    }

    /// What the last frame cost, if a device drew it.
    pub fn report(&self) -> Option<&Report> {
        self.report.as_ref()
    }

    /// Why a frame has failed since the last call, and left its buffer as it was.
    pub fn take_error(&mut self) -> Option<Error> {
        self.error.take()
    }

    fn frame(&mut self, draw: impl FnOnce(&mut Canvas), buffer: &mut [u8]) -> Result<(), Error> {
        let (needed, given) = (self.byte_count(), buffer.len());
        if needed != given {
            return Err(Error::BufferSize { needed, given });
        }
        self.canvas.paint(draw)?;
        if self.size.is_empty() {
            return Ok(());
        }
        let pixels = match &mut self.compositor {
            Some(compositor) => {
                self.report = Some(compositor.render(self.canvas.tree(), self.size)?);
                compositor.read_pixels()?
            }
            None => plyfold_reference::try_render(self.canvas.tree(), self.size, &[])?,
        };
        buffer.copy_from_slice(&pixels);
        Ok(())
    }

    fn byte_count(&self) -> usize {
        self.size.to_usize().area() * 4
    }
}

impl RenderContext for PlyfoldImageRenderer {}

impl ImageRenderer for PlyfoldImageRenderer {
    type ScenePainter<'a> = Canvas;

    fn new(width: u32, height: u32) -> Self {
        Self {
            canvas: Canvas::new(),
            compositor: Compositor::new(Options::default()).ok(),
            size: PixelSize::new(width, height),
            report: None,
            error: None,
        }
    }

    fn resize(&mut self, width: u32, height: u32) {
        self.size = PixelSize::new(width, height);
    }

    /// There is nothing to do, and the last frame is worth keeping.
    fn reset(&mut self) {}

    fn render_to_vec<F: FnOnce(&mut Canvas)>(&mut self, draw: F, buffer: &mut Vec<u8>) {
        buffer.resize(self.byte_count(), 0);
        self.render(draw, buffer);
    }

    fn render<F: FnOnce(&mut Canvas)>(&mut self, draw: F, buffer: &mut [u8]) {
        if let Err(error) = self.frame(draw, buffer) {
            if matches!(&error, Error::Compositor(error) if error.is_device_lost()) {
                self.compositor = Compositor::new(Options::default()).ok();
            }
            self.error = Some(error);
        }
    }
}
