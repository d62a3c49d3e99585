//! The renderers that a page is painted on.

use anyhow::Result;
use anyrender::{ImageRenderer, NullScenePainter, PaintScene, Scene};
use anyrender_vello_cpu::{VelloCpuImageRenderer, VelloCpuScenePainter};
use peniko::kurbo::{Affine, Rect};
use peniko::{Color, Fill};
use plyfold::{Compositor, Options, PixelSize};
use plyfold_anyrender::Canvas;
use plyfold_html::Page;
use plyfold_player::Stopwatch;

/// Of one frame, from the first command to the submission.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cost {
    /// Of the calling thread, so without the threads on which a software driver draws.
    pub(crate) cpu_ms: f64,
    pub(crate) draw_calls: Option<f64>,
    /// Those of the output that it draws again.
    pub(crate) pixels: Option<f64>,
}

impl Cost {
    pub(crate) fn mean(frames: &[Self]) -> Self {
        let mean = |figure: fn(&Self) -> Option<f64>| {
            let sum: Option<f64> = frames.iter().map(figure).sum();
            sum.map(|sum| sum / frames.len() as f64)
        };
        Self {
            cpu_ms: mean(|it| Some(it.cpu_ms)).unwrap_or_default(),
            draw_calls: mean(|it| it.draw_calls),
            pixels: mean(|it| it.pixels),
        }
    }
}

pub(crate) trait BackEnd {
    /// Drops the glyphs, images and pixels that it has kept, so that the next frame is a first one.
    fn forget(&mut self);
    fn draw(&mut self, page: &mut Page) -> Result<Cost>;
}

/// Vello has no background of its own.
pub(crate) fn paint_over_white(page: &mut Page, scene: &mut impl PaintScene) {
    let all = Rect::new(
        0.0,
        0.0,
        page.size().width.into(),
        page.size().height.into(),
    );
    scene.fill(Fill::NonZero, Affine::IDENTITY, Color::WHITE, None, &all);
    page.paint(scene);
}

/// Takes Blitz's commands and does nothing. Each other back end's time includes this one's.
pub(crate) struct NoBackEnd;

impl BackEnd for NoBackEnd {
    fn forget(&mut self) {}

    fn draw(&mut self, page: &mut Page) -> Result<Cost> {
        let mut watch = Stopwatch::this_thread();
        page.paint(&mut NullScenePainter);
        Ok(Cost {
            cpu_ms: watch.lap(),
            ..Cost::default()
        })
    }
}

pub(crate) struct Plyfold {
    canvas: Canvas,
    compositor: Compositor,
    size: PixelSize,
}

impl Plyfold {
    pub(crate) fn new(size: PixelSize) -> Result<Self> {
        let mut plyfold = Self {
            canvas: Canvas::new(),
            compositor: Compositor::new(Options::default())?,
            size,
        };
        plyfold.forget();
        Ok(plyfold)
    }

    pub(crate) fn replay(&mut self, recording: Scene) -> Result<Vec<u8>> {
        self.canvas
            .paint(|scene| scene.append_scene(recording, Affine::IDENTITY))?;
        self.compositor.render(self.canvas.tree(), self.size)?;
        Ok(self.compositor.read_pixels()?)
    }
}

impl BackEnd for Plyfold {
    /// A new canvas has new fonts, images and layers, of which the compositor knows nothing.
    fn forget(&mut self) {
        self.canvas = Canvas::new();
        self.canvas.set_background(Color::WHITE);
    }

    fn draw(&mut self, page: &mut Page) -> Result<Cost> {
        let mut watch = Stopwatch::this_thread();
        self.canvas.paint(|scene| page.paint(scene))?;
        let report = self.compositor.render(self.canvas.tree(), self.size)?;
        let cpu_ms = watch.lap();
        self.compositor.wait()?;
        Ok(Cost {
            cpu_ms,
            draw_calls: Some(report.draw_calls as f64),
            pixels: Some(report.damaged_pixels as f64),
        })
    }
}

pub(crate) struct VelloOnCpu {
    renderer: VelloCpuImageRenderer,
    pixels: Vec<u8>,
    size: PixelSize,
}

impl VelloOnCpu {
    pub(crate) fn new(size: PixelSize) -> Self {
        Self {
            renderer: VelloCpuImageRenderer::new(size.width, size.height),
            pixels: vec![u8::MAX; 4 * size.area() as usize],
            size,
        }
    }

    pub(crate) fn replay(&mut self, recording: Scene) -> Vec<u8> {
        self.renderer.reset();
        let replay =
            |scene: &mut VelloCpuScenePainter| scene.append_scene(recording, Affine::IDENTITY);
        self.renderer.render(replay, &mut self.pixels);
        self.pixels.clone()
    }
}

impl BackEnd for VelloOnCpu {
    fn forget(&mut self) {
        *self = Self::new(self.size);
    }

    fn draw(&mut self, page: &mut Page) -> Result<Cost> {
        let mut watch = Stopwatch::this_thread();
        self.renderer.reset();
        self.renderer
            .render(|scene| paint_over_white(page, scene), &mut self.pixels);
        Ok(Cost {
            cpu_ms: watch.lap(),
            draw_calls: None,
            pixels: Some(self.size.area().into()),
        })
    }
}
