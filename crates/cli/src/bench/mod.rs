//! `plyfold bench`: measures combinations of switches against each other.

mod combinations;

use std::path::PathBuf;

use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::value_parser;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use plyfold_lab::{Metric, Results, Study, Subject};
use plyfold_scene::write_file;

use self::combinations::Variation;
use crate::outputs;
use crate::profiling::ProfileFlags;
use crate::scenes::SetupFlags;
use crate::switches::Switches;

#[derive(clap::Args)]
#[command(after_help = "\
Every combination plays a scene once to warm up and to have its pictures compared with the first one's. Then they take \
turns. The figures are of the frames after frame 0; a scene that has none is redrawn in full. --vary adds combinations.

Exits with 0 if the pictures agree, 1 if they differ, and 2 if nothing could be measured.")]
pub(crate) struct Bench {
    /// Scene files or SVG files, folders of them, names of demos or of scenes of the corpus, or the
    /// groups `everyday`, `hard`, `corpus` and `demos`
    #[arg(value_name = "SCENE", required = true)]
    scenes: Vec<PathBuf>,
    #[command(flatten)]
    setup: SetupFlags,
    /// Try these values of a switch, the baseline first; a switch alone tries all its usual values
    #[arg(long, value_name = "SWITCH=A,B")]
    vary: Vec<Variation>,
    /// How often each combination plays each scene, after warming up
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = value_parser!(u16).range(1..))]
    rounds: u16,
    /// Play at most N frames after frame 0 [default: all that a scene has, or else 60]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..))]
    frames: Option<u16>,
    /// How far a channel may be off, from 0 to 255 [default: 1, or 2 if a switch that decides about
    /// views differs]
    #[arg(long, value_name = "N")]
    tolerance: Option<u8>,
    /// The figures for tables and charts [default: cpu_ms, frame_ms, draw_calls, pixels_shaded,
    /// uploaded_bytes, gpu_bytes]
    #[arg(long, value_name = "FIGURE,…", value_delimiter = ',', value_parser = metric_keys())]
    show: Vec<Metric>,
    /// Write every figure as JSON
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Write every figure as CSV, with a row for each scene and combination
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Write one HTML page with charts
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write the tables as Markdown
    #[arg(long, value_name = "FILE")]
    markdown: Option<PathBuf>,
    #[command(flatten)]
    switches: Switches,
    #[command(flatten)]
    profile: ProfileFlags,
}

fn metric_keys() -> impl TypedValueParser<Value = Metric> {
    let metrics = || Metric::ALL.iter().copied();
    PossibleValuesParser::new(metrics().map(Metric::key))
        .try_map(move |key| metrics().find(|it| it.key() == key).ok_or("no such figure"))
}

impl Bench {
    /// Whether the pictures agree.
    pub(crate) fn run(self) -> Result<bool> {
        let study = self.study()?;
        let mut profiler = self.profile.start()?;
        profiler.await_viewer();
        let bar = progress_bar()?;
        let results = study.run_observed(|progress| {
            bar.set_length(progress.total as u64);
            bar.set_position(progress.done as u64);
            bar.set_message(progress.playing.to_owned());
            profiler.finish_frame()
        })?;
        drop(bar);

        // The files are written even if nobody reads the tables.
        let printed = outputs::print(results.to_text());
        self.write(&results)?;
        printed.map(|()| results.pictures_agree())
    }

    /// It finds every mistake that can be found before the long wait.
    fn study(&self) -> Result<Study> {
        let variants = combinations::all(&self.switches.options, &self.vary)?;
        let subjects = Subject::gather(&self.scenes, self.setup.to_setup())?;
        self.setup.check(&subjects)?;
        subjects.iter().for_each(crate::scenes::print_warnings);
        let written = [&self.json, &self.csv, &self.html, &self.markdown];
        outputs::check(
            written.into_iter().flatten().chain(self.profile.output()),
            subjects.iter().flat_map(Subject::files),
        )?;
        let mut study = Study::new(variants, subjects).with_rounds(self.rounds.into());
        if let Some(frames) = self.frames {
            study = study.with_frames(frames.into());
        }
        if let Some(tolerance) = self.tolerance {
            study = study.with_tolerance(tolerance);
        }
        if !self.show.is_empty() {
            study = study.with_metrics(self.show.iter().copied());
        }
        Ok(study)
    }

    fn write(&self, results: &Results) -> Result<()> {
        let write = |path: &Option<PathBuf>, text: fn(&Results) -> String| match path {
            Some(path) => write_file(path, text(results).as_bytes()),
            None => Ok(()),
        };
        write(&self.json, Results::to_json)?;
        write(&self.csv, Results::to_csv)?;
        write(&self.html, Results::to_html)?;
        Ok(write(&self.markdown, Results::to_markdown)?)
    }
}

/// It shows only on a terminal, and has no thread that could disturb a frame.
fn progress_bar() -> Result<ProgressBar> {
    let style = ProgressStyle::with_template("{bar:30} {percent:>3}%  {eta:>3} left  {wide_msg}")?;
    Ok(ProgressBar::no_length()
        .with_style(style)
        .with_finish(ProgressFinish::AndClear))
}
