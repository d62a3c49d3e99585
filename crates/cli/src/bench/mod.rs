//! `plyfold bench`: measures combinations of switches against each other.

mod combinations;
mod data;
mod measure;
mod metrics;
mod page;
mod pictures;
mod results;
mod subject;
mod tables;

use std::path::PathBuf;

use anyhow::Result;
use clap::value_parser;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use plyfold::Gpu;
use plyfold_scene::write_file;

use self::combinations::Variation;
use self::measure::Workbench;
use self::results::Results;
use self::subject::Subject;
use crate::outputs;
use crate::switches::Switches;

#[derive(clap::Args)]
#[command(after_help = "\
Every combination plays a scene once to warm up and to have its pictures compared with the first one's. Then they take \
turns. The figures are medians over the frames after frame 0; a scene that has none is redrawn in full.

Exits with 0 if the pictures agree, 1 if they differ, and 2 if nothing could be measured.")]
pub(crate) struct Bench {
    /// Scene files, or names of demos
    #[arg(value_name = "SCENE", required = true)]
    scenes: Vec<PathBuf>,
    /// Try these values of a switch, the baseline first; a switch alone tries all its usual values
    #[arg(long, value_name = "SWITCH=A,B")]
    vary: Vec<Variation>,
    /// How often each combination plays each scene, after warming up
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = value_parser!(u16).range(1..))]
    rounds: u16,
    /// Play at most N frames after frame 0 [default: all of a file's, or else 60]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..))]
    frames: Option<u16>,
    /// How far a channel may be off, from 0 to 255 [default: 1, or 2 if a switch that decides about
    /// views differs]
    #[arg(long, value_name = "N")]
    tolerance: Option<u8>,
    /// Write every figure as JSON
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Write every figure as CSV, with a row for each scene and combination
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Write one HTML page with charts
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    #[command(flatten)]
    switches: Switches,
}

impl Bench {
    /// Whether the pictures agree.
    pub(crate) fn run(self) -> Result<bool> {
        let combinations = combinations::all(&self.switches.options, &self.vary)?;
        let open = |path: &PathBuf| Subject::open(path, self.frames.map(usize::from));
        let mut subjects = self.scenes.iter().map(open).collect::<Result<Vec<_>>>()?;
        let inputs = self
            .scenes
            .iter()
            .chain(subjects.iter().flat_map(Subject::files));
        outputs::check(
            [&self.json, &self.csv, &self.html].into_iter().flatten(),
            inputs,
        )?;

        let (gpu, rounds) = (Gpu::new()?, usize::from(self.rounds));
        let frames: usize = subjects
            .iter()
            .map(|subject| subject.last_frame() + 1)
            .sum();
        let progress = progress_bar(frames * combinations.len() * (rounds + 1))?;
        let mut workbench = Workbench::new(&gpu, &combinations, rounds, self.tolerance, progress)?;
        let scenes = subjects
            .iter_mut()
            .map(|subject| workbench.measure(subject))
            .collect::<Result<_>>()?;
        drop(workbench);

        let adapter = gpu.adapter().get_info();
        let results = Results {
            adapter,
            rounds,
            options: self.switches.options.clone(),
            combinations,
            scenes,
        };
        // The files are written even if nobody reads the tables.
        let printed = outputs::print(tables::to_text(&results));
        self.write(&results)?;
        printed.map(|()| results.pictures_agree())
    }

    fn write(&self, results: &Results) -> Result<()> {
        if let Some(path) = &self.json {
            write_file(path, data::to_json(results)?.as_bytes())?;
        }
        if let Some(path) = &self.csv {
            write_file(path, data::to_csv(results).as_bytes())?;
        }
        if let Some(path) = &self.html {
            write_file(path, page::to_html(results).as_bytes())?;
        }
        Ok(())
    }
}

/// It shows only on a terminal, and has no thread that could disturb a frame.
fn progress_bar(frames: usize) -> Result<ProgressBar> {
    let style = ProgressStyle::with_template("{bar:30} {percent:>3}%  {eta:>3} left  {wide_msg}")?;
    Ok(ProgressBar::new(frames as u64)
        .with_style(style)
        .with_finish(ProgressFinish::AndClear))
}
