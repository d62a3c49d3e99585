//! Plays scenes on this build and on an earlier one in turn, and prints a table.
//! `scripts/compare-release` runs it.

use std::env::consts::EXE_SUFFIX;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};
use clap::{Parser, value_parser};
use plyfold_benches::scenes::{self, SceneFile};
use plyfold_benches::{manual, run_player};
use plyfold_figures::{Table, geometric_mean, median, number, ratio};
use plyfold_player::{Frame, Outcome};

/// Measure plyfold beside its latest release
#[derive(Parser)]
#[command(bin_name = "scripts/compare-release", args_override_self = true)]
struct Cli {
    /// Scene files, folders to search for them, or names of demos [default: every demo]
    #[arg(value_name = "SCENE")]
    scenes: Vec<PathBuf>,
    /// How often each build is started on each scene
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = value_parser!(u16).range(1..))]
    rounds: u16,
    /// The release's build of play-plyfold
    #[arg(long, value_name = "FILE")]
    release: PathBuf,
    /// Write the table into docs/performance.md too
    #[arg(long)]
    docs: bool,
}

/// The medians of the later frames of one start.
#[derive(Clone, Copy)]
struct Cost {
    cpu_ms: f64,
    cpu_ms_on_gl: f64,
    draw_calls: f64,
}

const FIGURES: [fn(&Cost) -> f64; 3] = [|it| it.cpu_ms, |it| it.cpu_ms_on_gl, |it| it.draw_calls];

fn frames(player: &Path, scene: &SceneFile, variables: &[(&str, &str)]) -> Result<Vec<Frame>> {
    let mut command = Command::new(player);
    command.arg(&scene.path).args(["--warm", "1"]);
    let outcome = run_player(command.envs(variables.iter().copied()));
    match outcome.with_context(|| format!("{} on {}", player.display(), scene.name))? {
        Outcome::Played(recording) => Ok(recording.later),
        Outcome::Unsupported(feature) => bail!("{} needs {feature}", scene.name),
    }
}

fn cost(player: &Path, scene: &SceneFile) -> Result<Cost> {
    let drawn = frames(player, scene, &[])?;
    let dropped = frames(
        player,
        scene,
        &[("WGPU_BACKEND", "gl"), ("GALLIUM_NOOP", "1")],
    )?;
    let cpu_ms = |frames: &[Frame]| median(frames.iter().map(|it| it.cpu_ms)).unwrap_or(0.0);
    let draw_calls = drawn.iter().filter_map(|frame| frame.draw_calls);
    Ok(Cost {
        cpu_ms: cpu_ms(&drawn),
        cpu_ms_on_gl: cpu_ms(&dropped),
        draw_calls: median(draw_calls.map(|count| count as f64)).unwrap_or(0.0),
    })
}

fn main() -> Result<()> {
    let cli = Cli::parse();
    if cli.docs {
        manual::check_build()?;
    }
    let own = std::env::current_exe()?.with_file_name(format!("play-plyfold{EXE_SUFFIX}"));
    let captures = tempfile::tempdir()?;
    let columns = ["CPU ms", "CPU ms on GL", "draws"].map(|name| [name, "release", "×"]);
    let mut table = Table::new(["Scene"].iter().chain(columns.as_flattened()));
    let mut ratios = FIGURES.map(|_| Vec::new());

    for scene in scenes::gather(&cli.scenes, captures.path())? {
        eprintln!("{}", scene.name);
        let (mut ours, mut theirs) = (Vec::new(), Vec::new());
        for _ in 0..cli.rounds {
            ours.push(cost(&own, &scene)?);
            theirs.push(cost(&cli.release, &scene)?);
        }
        let mut row = vec![scene.name];
        for (figure, ratios) in FIGURES.into_iter().zip(&mut ratios) {
            let [ours, theirs] = [&ours, &theirs].map(|costs| median(costs.iter().map(figure)));
            let ratio = ours
                .zip(theirs)
                .and_then(|(ours, theirs)| ratio(ours, theirs));
            ratios.extend(ratio);
            row.extend([ours, theirs, ratio].map(|value| value.map(number).unwrap_or_default()));
        }
        table.push(row);
    }

    let means = ratios.map(|ratios| [None, None, geometric_mean(ratios)]);
    let means = means.as_flattened().iter();
    let means = means.map(|mean| mean.map(number).unwrap_or_default());
    table.push(["Geometric mean".to_owned()].into_iter().chain(means));
    let (machine, rounds, table) = (manual::machine(), cli.rounds, table.to_markdown());
    let markdown = format!("Measured on {machine} with `--rounds {rounds}`.\n\n{table}");
    println!("{markdown}");
    if cli.docs {
        manual::update("release", &markdown)?;
    }
    Ok(())
}
