//! `plyfold render`: plays a scene with no display, and writes its last frame.

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use plyfold::{AlphaMode, Compositor, DebugView, Report};
use plyfold_figures::milliseconds;
use plyfold_lab::Subject;
use plyfold_scene::{Picture, write_file};

use crate::profiling::{ProfileFlags, Profiler};
use crate::scenes::SceneArgument;
use crate::switches::Switches;
use crate::timing::complete_times;
use crate::{debug_views, outputs};

#[derive(clap::Args)]
pub(crate) struct Render {
    #[command(flatten)]
    scene: SceneArgument,
    /// The PNG file to write
    #[arg(short, long, value_name = "OUT.png")]
    output: PathBuf,
    /// Play frames 0 to N, and write the last
    #[arg(
        long,
        value_name = "N",
        default_value_t = 0,
        allow_negative_numbers = true
    )]
    frame: usize,
    /// Write the figures of each frame as JSON
    #[arg(long, value_name = "FILE")]
    stats: Option<PathBuf>,
    /// What draws the picture
    #[arg(long, value_enum, ignore_case = true, default_value_t = Renderer::Gpu)]
    renderer: Renderer,
    /// Write a picture of how the last frame was drawn, in its place
    #[arg(long, value_name = "VIEW", ignore_case = true, value_parser = debug_views::parser())]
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

struct Played {
    /// Of the last frame, premultiplied.
    pixels: Vec<u8>,
    /// Of every frame.
    reports: Vec<Report>,
}

impl Render {
    pub(crate) fn run(self) -> Result<()> {
        let mut scene = self.scene.open()?;
        scene.check_frame(self.frame)?;
        let written = self
            .stats
            .iter()
            .chain(&self.record_trace)
            .chain(self.profile.output())
            .chain([&self.output]);
        outputs::check(written, scene.files())?;
        self.dump_atlas
            .as_deref()
            .map_or(Ok(()), outputs::check_folder)?;
        let Played { pixels, reports } = match self.renderer {
            Renderer::Gpu => self.play_on_gpu(&mut scene)?,
            Renderer::Reference => self.play_on_cpu(&mut scene)?,
        };
        outputs::write_png(
            &Picture::new(scene.size(), pixels, AlphaMode::Premultiplied)?,
            &self.output,
        )?;
        if let Some(path) = &self.stats {
            outputs::write_stats(&reports, path)?;
        }
        Ok(())
    }

    fn play_on_gpu(&self, scene: &mut Subject) -> Result<Played> {
        let mut compositor = Compositor::new(self.switches.options.clone())?;
        let profiler = self.profile.start()?;
        compositor.set_debug_view(self.debug);
        compositor.set_gpu_timing(puffin::are_scopes_on());
        if self.record_trace.is_some() {
            compositor.start_atlas_trace();
        }
        let reports = self.play_from(0, profiler, |frame| {
            let start = Instant::now();
            scene.seek(frame)?;
            let editing = start.elapsed();
            let mut report = compositor.render(scene.tree(), scene.size())?;
            complete_times(&mut report, editing, &compositor)?;
            Ok(report)
        })?;
        if let Some((path, trace)) = self
            .record_trace
            .as_ref()
            .zip(compositor.finish_atlas_trace())
        {
            write_file(path, trace.to_string().as_bytes())?;
        }
        if let Some(folder) = &self.dump_atlas {
            dump_atlas(&mut compositor, folder, scene)?;
        }
        Ok(Played {
            pixels: compositor.read_pixels()?,
            reports,
        })
    }

    fn play_on_cpu(&self, scene: &mut Subject) -> Result<Played> {
        let needs_gpu =
            self.debug.is_some() || self.dump_atlas.is_some() || self.record_trace.is_some();
        ensure!(
            !needs_gpu,
            "--debug, --dump-atlas and --record-trace look into the compositor: they need --renderer gpu"
        );
        // Nothing is kept between frames, so the earlier ones are drawn only to be timed.
        let first = if self.stats.is_some() { 0 } else { self.frame };
        let mut pixels = Vec::new();
        let reports = self.play_from(first, self.profile.start()?, |frame| {
            let start = Instant::now();
            scene.seek(frame)?;
            pixels = plyfold_reference::try_render(scene.tree(), scene.size(), &[])?;
            let mut report = Report::default();
            report.damaged_pixels = scene.size().area().into();
            report.cpu_ms = milliseconds(start.elapsed());
            report.frame_ms = report.cpu_ms;
            Ok(report)
        })?;
        Ok(Played { pixels, reports })
    }

    /// Has `draw` draw each frame from `first` on. An error names the scene and the frame.
    fn play_from(
        &self,
        first: usize,
        mut profiler: Profiler,
        mut draw: impl FnMut(usize) -> Result<Report>,
    ) -> Result<Vec<Report>> {
        profiler.await_viewer();
        let place = |frame| format!("{}: frame {frame}", self.scene.scene.display());
        (first..=self.frame)
            .map(|frame| profiler.frame(|| draw(frame).with_context(|| place(frame))))
            .collect()
    }
}

fn dump_atlas(compositor: &mut Compositor, folder: &Path, scene: &Subject) -> Result<()> {
    std::fs::create_dir_all(folder)
        .with_context(|| format!("{}: cannot be made a folder", folder.display()))?;
    for page in compositor.atlas_pages()? {
        let files @ [png, svg] =
            &["png", "svg"].map(|kind| folder.join(format!("atlas-{}.{kind}", page.name)));
        outputs::check(files, scene.files())?;
        let alpha = if page.premultiplied {
            AlphaMode::Premultiplied
        } else {
            AlphaMode::Straight
        };
        Picture::new(page.size, page.texels, alpha)?.write_png(png)?;
        write_file(svg, page.svg.as_bytes())?;
    }
    Ok(())
}
