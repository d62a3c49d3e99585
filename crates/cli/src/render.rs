//! `plyfold render`: plays a scene with no display, and writes its last frame.

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use plyfold::{AlphaMode, Compositor, DebugView, Report};
use plyfold_scene::{Picture, Scene, write_file};

use crate::outputs;
use crate::profiling::{ProfileFlags, complete_times};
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
    /// Write a picture of how the last frame was drawn, in its place
    #[arg(long, value_name = "VIEW", ignore_case = true, value_parser = debug_views())]
    debug: Option<DebugView>,
    /// Write the atlas pages after the last frame, as PNG and SVG
    #[arg(long, value_name = "DIR")]
    dump_atlas: Option<PathBuf>,
    /// Write the atlas entries that each frame reads, for `plyfold atlas replay`
    #[arg(long, value_name = "FILE")]
    record_trace: Option<PathBuf>,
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

/// Takes the name of a debug view.
pub(crate) fn debug_views() -> impl TypedValueParser<Value = DebugView> {
    PossibleValuesParser::new(DebugView::NAMED.iter().map(|&(name, _)| name)).try_map(|given| {
        let named = DebugView::NAMED.iter().find(|(name, _)| name.eq_ignore_ascii_case(&given));
        named.map(|&(_, view)| view).ok_or("no such debug view")
    })
}

/// The premultiplied pixels of the last frame, and the figures of every frame.
type Played = (Vec<u8>, Vec<Report>);

impl Render {
    pub(crate) fn run(self) -> Result<()> {
        let mut scene = Scene::load(&self.scene)?;
        scene.check_frame(self.frame)?;
        let written = self.stats.iter().chain(&self.record_trace).chain([&self.output]);
        outputs::check(written, scene.files().iter().chain([&self.scene]))?;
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
        compositor.set_debug_view(self.debug);
        compositor.set_gpu_timing(puffin::are_scopes_on());
        if self.record_trace.is_some() {
            compositor.start_atlas_trace();
        }
        profiler.await_viewer();
        for frame in 0..=self.frame {
            reports.push(profiler.frame(|| {
                let start = Instant::now();
                scene.seek(frame)?;
                let editing = start.elapsed();
                let mut report = compositor.render(scene.tree(), scene.size())?;
                complete_times(&mut report, editing, &compositor)?;
                Ok(report)
            })?);
        }
        if let Some((path, trace)) = self.record_trace.as_ref().zip(compositor.finish_atlas_trace()) {
            write_file(path, trace.to_string().as_bytes())?;
        }
        self.dump_atlas.iter().try_for_each(|folder| dump_atlas(&mut compositor, folder, scene))?;
        Ok((compositor.read_pixels()?, reports))
    }

    fn play_on_cpu(&self, scene: &mut Scene) -> Result<Played> {
        let needs_gpu = self.debug.is_some() || self.dump_atlas.is_some() || self.record_trace.is_some();
        ensure!(
            !needs_gpu,
            "--debug, --dump-atlas and --record-trace look into the compositor: they need --renderer gpu"
        );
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

fn dump_atlas(compositor: &mut Compositor, folder: &Path, scene: &Scene) -> Result<()> {
    std::fs::create_dir_all(folder).with_context(|| format!("{}: cannot be made a folder", folder.display()))?;
    for page in compositor.atlas_pages()? {
        let files @ [png, svg] = &["png", "svg"].map(|kind| folder.join(format!("atlas-{}.{kind}", page.name)));
        outputs::check(files, scene.files())?;
        let alpha = if page.premultiplied { AlphaMode::Premultiplied } else { AlphaMode::Straight };
        Picture::new(page.size, page.texels, alpha)?.write_png(png)?;
        write_file(svg, page.svg.as_bytes())?;
    }
    Ok(())
}

fn milliseconds_since(start: Instant) -> f64 {
    start.elapsed().as_secs_f64() * 1000.0
}
