//! `plyfold render`: plays a scene with no display, and writes its last frame.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use plyfold::{AlphaMode, Compositor, Report};
use plyfold_scene::{Picture, Scene, write_file};

use crate::outputs;
use crate::profiling::ProfileFlags;
use crate::switches::Switches;

#[derive(clap::Args)]
pub(crate) struct Render {
    /// The scene file
    scene: PathBuf,
    /// The PNG file to write
    #[arg(short, long, value_name = "OUT.png")]
    output: PathBuf,
    /// Play frames 0 to N, and write the last
    #[arg(long, value_name = "N", default_value_t = 0, allow_negative_numbers = true)]
    frame: usize,
    /// Write the figures of each frame as JSON
    #[arg(long, value_name = "FILE")]
    stats: Option<PathBuf>,
    /// What draws the picture
    #[arg(long, value_enum, ignore_case = true, default_value_t = Renderer::Gpu)]
    renderer: Renderer,
    #[command(flatten)]
    switches: Switches,
    #[command(flatten)]
    profile: ProfileFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Renderer {
    /// The compositor; WGPU_BACKEND chooses the back end
    Gpu,
    /// The CPU renderer that says what the right picture is
    Reference,
}

/// The premultiplied pixels of the last frame, and the figures of every frame.
type Played = (Vec<u8>, Vec<Report>);

impl Render {
    pub(crate) fn run(self) -> Result<()> {
        let mut scene = Scene::load(&self.scene)?;
        scene.check_frame(self.frame)?;
        outputs::check(self.stats.iter().chain([&self.output]), scene.files().iter().chain([&self.scene]))?;
        let (pixels, reports) = match self.renderer {
            Renderer::Gpu => self.play_on_gpu(&mut scene)?,
            Renderer::Reference => self.play_on_cpu(&mut scene)?,
        };
        Picture::new(scene.size(), pixels, AlphaMode::Premultiplied)?.write_png(&self.output)?;
        if let Some(path) = &self.stats {
            write_file(path, (serde_json::to_string_pretty(&reports)? + "\n").as_bytes())?;
        }
        Ok(())
    }

    fn play_on_gpu(&self, scene: &mut Scene) -> Result<Played> {
        let mut compositor = Compositor::new(self.switches.0.clone())?;
        let (mut profiler, mut reports) = (self.profile.start()?, Vec::new());
        profiler.await_viewer();
        for frame in 0..=self.frame {
            reports.push(profiler.frame(|| {
                let start = Instant::now();
                scene.seek(frame)?;
                let mut report = compositor.render(scene.tree(), scene.size())?;
                report.cpu_ms = milliseconds_since(start);
                compositor.wait()?;
                report.frame_ms = milliseconds_since(start);
                Ok(report)
            })?);
        }
        Ok((compositor.read_pixels()?, reports))
    }

    fn play_on_cpu(&self, scene: &mut Scene) -> Result<Played> {
        // Nothing is kept between frames, so the earlier ones are drawn only to be timed.
        let first = if self.stats.is_some() { 0 } else { self.frame };
        let (mut pixels, mut reports) = Played::default();
        for frame in first..=self.frame {
            let start = Instant::now();
            scene.seek(frame)?;
            pixels = plyfold_reference::render(scene.tree(), scene.size());
            let mut report = Report::default();
            report.damaged_pixels = scene.size().area().into();
            report.cpu_ms = milliseconds_since(start);
            report.frame_ms = report.cpu_ms;
            reports.push(report);
        }
        Ok((pixels, reports))
    }
}

fn milliseconds_since(start: Instant) -> f64 {
    start.elapsed().as_secs_f64() * 1000.0
}
