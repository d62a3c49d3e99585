//! Vello CPU on two worker threads. It is its own rasteriser, so its CPU time is that of the whole
//! process.

use std::sync::Arc;

use anyhow::Result;
use plyfold_player::{Player, Stopwatch, Work};
use vello_cpu::peniko::ImageAlphaType;
use vello_cpu::{
    ImageSource, PixelMetadata, Pixmap, RasterizerSettings, RenderContext, RenderSettings,
    Resources, TargetInit,
};

use super::canvas::impl_canvas;
use super::record::{color, record};
use crate::scene::Scene;

struct Recorder {
    canvas: RenderContext,
    images: Vec<ImageSource>,
}

impl_canvas!(Recorder, vello_cpu);

pub struct VelloCpu {
    scene: Scene,
    recorder: Recorder,
    resources: Resources,
    target: Pixmap,
}

impl VelloCpu {
    pub fn new(scene: Scene) -> Self {
        let [width, height] = scene.size;
        let canvas = RenderContext::new_with(
            width,
            height,
            RenderSettings {
                num_threads: 2,
                ..Default::default()
            },
        );
        let recorder = Recorder {
            canvas,
            images: Vec::new(),
        };
        Self {
            scene,
            recorder,
            resources: Resources::new(),
            target: Pixmap::new(width, height),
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
            resources,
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
            resources,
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
