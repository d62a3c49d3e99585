//! Plays scenes on plyfold and its peers in turn, and writes the tables and a chart.
//! `scripts/compare-peers` runs it.

mod figures;
mod launch;
mod pictures;
mod report;
mod standing;

use std::fs;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{Parser, ValueEnum, value_parser};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use plyfold_benches::{manual, scenes};
use plyfold_scene::write_file;

use crate::launch::{Launcher, Renderer};
use crate::report::Report;
use crate::standing::Standing;

/// Measure plyfold beside WebRender and Vello
#[derive(Parser)]
#[command(bin_name = "scripts/compare-peers", args_override_self = true)]
#[command(
    after_help = "Exits with 0 if the pictures agree, 1 if one differs or a player fails, and 2 on other trouble."
)]
struct Cli {
    /// Scene files, folders to search for them, names of demos or of scenes of the corpus, or `corpus` for all of those
    /// [default: every demo]
    #[arg(value_name = "SCENE")]
    scenes: Vec<PathBuf>,
    /// The renderers to measure [default: all]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    players: Vec<Renderer>,
    /// How often each is started on each scene
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u16).range(1..))]
    rounds: u16,
    /// How often plyfold and WebRender play a scene before the pass that counts
    #[arg(long, value_name = "N", default_value_t = 4)]
    warm: u16,
    /// Compare only CPU times, in one table. It is quicker
    #[arg(long)]
    cpu_only: bool,
    /// Where peers.md, peers.svg and the pictures go
    #[arg(long, value_name = "FOLDER", default_value = "target/comparison")]
    out: PathBuf,
    /// The program of benches/peers
    #[arg(
        long,
        value_name = "FILE",
        default_value = "target/peers/release/peers"
    )]
    peers: PathBuf,
    /// Write the tables and the chart into docs/performance.md too, if all went well
    #[arg(long)]
    docs: bool,
}

impl Cli {
    /// Whether all went well.
    fn run(self) -> Result<bool> {
        if self.docs {
            manual::check_build()?;
        }
        let captures = tempfile::tempdir()?;
        let scenes = scenes::gather(&self.scenes, captures.path())?;
        let is_chosen =
            |renderer: &Renderer| self.players.is_empty() || self.players.contains(renderer);
        let renderers: Vec<_> = Renderer::value_variants()
            .iter()
            .copied()
            .filter(is_chosen)
            .collect();
        let pictures = self.out.join("pictures");
        fs::create_dir_all(&pictures)
            .with_context(|| format!("cannot make the folder {}", pictures.display()))?;
        let launcher = Launcher::new(self.peers, self.warm, self.cpu_only, pictures)?;

        let turns = renderers
            .iter()
            .flat_map(|renderer| renderer.modes())
            .count()
            * usize::from(self.rounds);
        let style = ProgressStyle::with_template("{bar:30} {pos}/{len}  {elapsed}  {wide_msg}")?;
        let progress = ProgressBar::new((turns * scenes.len()) as u64).with_style(style);
        let progress = progress.with_finish(ProgressFinish::AndClear);
        let measure =
            |scene| Standing::measure(scene, &renderers, self.rounds.into(), &launcher, &progress);
        let standings = scenes.iter().map(measure).collect::<Result<Vec<_>>>()?;
        drop(progress);

        let report = Report {
            standings,
            rounds: self.rounds,
            warm: self.warm,
        };
        let (section, markdown, chart) = if self.cpu_only {
            ("cpu-times", report.cpu_times_to_markdown(), None)
        } else {
            ("peers", report.to_markdown(), Some(report.chart().to_svg()))
        };
        let write_chart = |path: PathBuf| {
            chart
                .iter()
                .try_for_each(|it| write_file(&path, it.as_bytes()))
        };
        write_file(self.out.join("peers.md"), markdown.as_bytes())?;
        write_chart(self.out.join(report::CHART_FILE))?;
        println!("{markdown}");
        eprintln!("The results and the pictures are in {}", self.out.display());
        let went_well = report
            .standings
            .iter()
            .all(|standing| standing.faults.is_empty());
        if self.docs && went_well {
            write_chart(manual::file(report::CHART_FILE))?;
            manual::update(section, &markdown)?;
        } else if self.docs {
            eprintln!("docs/performance.md is left as it was, because of the faults above");
        }
        Ok(went_well)
    }
}

fn main() -> ExitCode {
    match Cli::parse().run() {
        Ok(went_well) => u8::from(!went_well).into(),
        Err(error) => {
            eprintln!("error: {error:#}");
            2.into()
        }
    }
}
