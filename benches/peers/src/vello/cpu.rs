//! Vello CPU on two worker threads. It is its own rasteriser, so its CPU time is that of the whole
//! process.

use std::sync::Arc;

use anyhow::Result;
use plyfold_player::{Player, Stopwatch, Work};
use vello_cpu::kurbo::{Affine, BezPath, Rect};
use vello_cpu::peniko::ImageAlphaType;
use vello_cpu::{
    ImageSource, PixelMetadata, Pixmap, RasterizerSettings, RenderContext, RenderSettings,
    Resources, TargetInit,
};

use super::canvas::{Shadows, impl_canvas};
use super::glyphs::Glyphs;
use super::record::{color, record, record_layers};
use crate::scene::{Blur, Image, Scene};

struct Recorder {
    canvas: RenderContext,
    resources: Resources,
    images: Vec<ImageSource>,
    glyphs: Glyphs,
}

impl Recorder {
    fn new([width, height]: [u16; 2], num_threads: u16, glyphs: Glyphs) -> Self {
        let settings = RenderSettings {
            num_threads,
            ..Default::default()
        };
        Self {
            canvas: RenderContext::new_with(width, height, settings),
            resources: Resources::new(),
            images: Vec::new(),
            glyphs,
        }
    }
}

impl_canvas!(Recorder, vello_cpu, vello_cpu::Glyph);

impl Shadows for Recorder {
    fn fill_shadow(&mut self, transform: Affine, blur: &Blur) {
        self.canvas.set_transform(transform);
        self.canvas
            .fill_blurred_rounded_rect(&blur.rect, blur.radius, blur.std_dev);
    }

    fn fill_inset_shadow(
        &mut self,
        transform: Affine,
        blur: &Blur,
        inside: &BezPath,
    ) -> Result<()> {
        self.canvas.set_transform(transform);
        self.canvas.fill_blurred_rounded_rect_in(
            inside,
            &blur.rect,
            blur.radius,
            blur.std_dev,
            true,
        );
        Ok(())
    }
}

/// An image of sibling layers that hold no images, for a peer that cannot draw them itself.
pub fn rasterise(scene: &Scene, layers: &[usize], parent: Affine, size: [u16; 2]) -> Result<Image> {
    let mut recorder = Recorder::new(size, 0, Glyphs::Outlines);
    let viewport = Rect::new(0.0, 0.0, size[0].into(), size[1].into());
    record_layers(scene, layers, parent, viewport, &mut recorder)?;
    recorder.canvas.flush();
    let mut target = Pixmap::new(size[0], size[1]);
    let resources = &mut recorder.resources;
    recorder
        .canvas
        .render_with(&mut target, resources, RasterizerSettings::default());
    Ok(Image {
        size,
        rgba: target.data_as_u8_slice().to_vec(),
        opaque: false,
    })
}

pub struct VelloCpu {
    scene: Scene,
    recorder: Recorder,
    target: Pixmap,
}

impl VelloCpu {
    pub fn new(scene: Scene, glyphs: Glyphs) -> Self {
        Self {
            recorder: Recorder::new(scene.size, 2, glyphs),
            target: Pixmap::new(scene.size[0], scene.size[1]),
            scene,
        }
    }
}

impl Player for VelloCpu {
    fn device(&self) -> String {
        "two worker threads".to_owned()
    }

    fn draw(&mut self, frame: usize) -> Result<Work> {
        let mut process = Stopwatch::process();
        let Self {
            scene,
            recorder,
            target,
        } = self;
        for image in &scene.images[recorder.images.len()..] {
            let metadata = PixelMetadata::new(ImageAlphaType::AlphaPremultiplied, !image.opaque);
            let pixmap =
                Pixmap::from_parts(image.rgba.clone(), image.size[0], image.size[1], metadata);
            recorder.images.push(ImageSource::Pixmap(Arc::new(pixmap)));
        }
        scene.advance(frame);
        recorder.canvas.reset();
        let recorded = record(scene, recorder);
        recorder.canvas.flush();
        recorded?;

        let target_init = TargetInit::Clear(color(scene.background));
        recorder.canvas.render_with(
            target,
            &mut recorder.resources,
            RasterizerSettings {
                target_init,
                ..Default::default()
            },
        );
        Ok(Work {
            cpu_ms: process.lap(),
            draw_calls: None,
        })
    }

    fn skip(&mut self, frame: usize) -> Result<()> {
        self.scene.advance(frame);
        Ok(())
    }

    fn gpu_bytes(&self) -> Option<u64> {
        None
    }

    fn pixels(&mut self) -> Result<Vec<u8>> {
        Ok(self.target.data_as_u8_slice().to_vec())
    }
}
