//! Plays scenes on this build and on an earlier one in turn, and prints a table.
//! `scripts/compare-release` runs it.

use std::env::consts::EXE_SUFFIX;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, bail};
use clap::{Parser, value_parser};
use plyfold_benches::scenes::{self, SceneFile};
use plyfold_benches::{manual, run_player};
use plyfold_figures::{Table, geometric_mean, median, number, ratio};
use plyfold_player::Outcome;

/// Measure plyfold beside its latest release
#[derive(Parser)]
#[command(bin_name = "scripts/compare-release", args_override_self = true)]
struct Cli {
    /// Scene files, folders to search for them, or names of demos or of scenes of the corpus
    /// [default: every demo]
    #[arg(value_name = "SCENE")]
    scenes: Vec<PathBuf>,
    /// How often each build is started on each scene, at least
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = value_parser!(u16).range(1..))]
    rounds: u16,
    /// Add rounds until a figure of a scene has had this long: short scenes vary most
    #[arg(long, value_name = "N", default_value_t = 0)]
    seconds: u64,
    /// The release's build of play-plyfold
    #[arg(long, value_name = "FILE")]
    release: PathBuf,
    /// Write the table into docs/performance.md too
    #[arg(long)]
    docs: bool,
}

/// Draws the scene, on the backend that the caller's environment picks.
const DRAWING: &[(&str, &str)] = &[];
/// Makes Mesa drop the drawing, so that no rasteriser empties the caches between frames.
const DROPPING: &[(&str, &str)] = &[("WGPU_BACKEND", "gl"), ("GALLIUM_NOOP", "1")];

/// The medians of the later frames of one start.
#[derive(Clone, Copy)]
struct Cost {
    cpu_ms: f64,
    draw_calls: f64,
}

/// One of a kind for each build.
#[derive(Clone, Copy)]
struct Builds<T> {
    ours: T,
    release: T,
}

fn cost(player: &Path, scene: &SceneFile, variables: &[(&str, &str)]) -> Result<Cost> {
    let mut command = Command::new(player);
    command.arg(&scene.path).args(["--warm", "1"]);
    let outcome = run_player(command.envs(variables.iter().copied()));
    let frames = match outcome.with_context(|| format!("{} on {}", player.display(), scene.name))? {
        Outcome::Played(recording) => recording.later,
        Outcome::Unsupported(feature) => bail!("{} needs {feature}", scene.name),
    };
    let draw_calls = frames.iter().filter_map(|frame| frame.draw_calls);
    Ok(Cost {
        cpu_ms: median(frames.iter().map(|frame| frame.cpu_ms)).unwrap_or(0.0),
        draw_calls: median(draw_calls.map(|count| count as f64)).unwrap_or(0.0),
    })
}

/// In a round each build plays once. They take turns to go first.
fn play_rounds(
    players: Builds<&Path>,
    cli: &Cli,
    play: impl Fn(&Path) -> Result<Cost>,
) -> Result<Vec<Builds<Cost>>> {
    let play_round = |round: u16| {
        if round.is_multiple_of(2) {
            let ours = play(players.ours)?;
            let release = play(players.release)?;
            Ok(Builds { ours, release })
        } else {
            let release = play(players.release)?;
            let ours = play(players.ours)?;
            Ok(Builds { ours, release })
        }
    };
    let start = Instant::now();
    let is_due = |&round: &u16| round < cli.rounds || start.elapsed().as_secs() < cli.seconds;
    (0..u16::MAX).take_while(is_due).map(play_round).collect()
}

/// One figure of one scene, as medians over the rounds.
struct Comparison {
    medians: Builds<Option<f64>>,
    /// Taken within each round: the machine's speed drifts more between rounds than in one.
    ratio: Option<f64>,
}

impl Comparison {
    fn of(rounds: &[Builds<Cost>], figure: fn(Cost) -> f64) -> Self {
        let ratio_in = |round: &Builds<Cost>| ratio(figure(round.ours), figure(round.release));
        Self {
            medians: Builds {
                ours: median(rounds.iter().map(|round| figure(round.ours))),
                release: median(rounds.iter().map(|round| figure(round.release))),
            },
            ratio: median(rounds.iter().filter_map(ratio_in)),
        }
    }
}

fn main() -> Result<()> {
    let cli = Cli::parse();
    if cli.docs {
        manual::check_build()?;
    }
    let own = std::env::current_exe()?.with_file_name(format!("play-plyfold{EXE_SUFFIX}"));
    let players = Builds {
        ours: own.as_path(),
        release: cli.release.as_path(),
    };
    let captures = tempfile::tempdir()?;
    let columns = ["CPU ms", "CPU ms on GL", "draws"].map(|name| [name, "release", "×"]);
    let mut table = Table::new(["Scene"].iter().chain(columns.as_flattened()));
    let mut ratios = columns.map(|_| Vec::new());

    for scene in scenes::gather(&cli.scenes, captures.path())? {
        eprintln!("{}", scene.name);
        // A scene may hold what the release did not have yet.
        if let Err(error) = cost(players.release, &scene, DROPPING) {
            eprintln!("left out, as the release cannot play it: {error:#}");
            continue;
        }
        let drawn = play_rounds(players, &cli, |it| cost(it, &scene, DRAWING))?;
        let dropped = play_rounds(players, &cli, |it| cost(it, &scene, DROPPING))?;
        let comparisons = [
            Comparison::of(&drawn, |cost| cost.cpu_ms),
            Comparison::of(&dropped, |cost| cost.cpu_ms),
            Comparison::of(&drawn, |cost| cost.draw_calls),
        ];
        let mut row = vec![scene.name];
        for (Comparison { medians, ratio }, ratios) in comparisons.into_iter().zip(&mut ratios) {
            ratios.extend(ratio);
            let cells = [medians.ours, medians.release, ratio];
            row.extend(cells.map(|value| value.map(number).unwrap_or_default()));
        }
        table.push(row);
    }

    let means = ratios.map(|ratios| [None, None, geometric_mean(ratios)]);
    let means = means.as_flattened().iter();
    let means = means.map(|mean| mean.map(number).unwrap_or_default());
    table.push(["Geometric mean".to_owned()].into_iter().chain(means));
    let flags = format!("--rounds {} --seconds {}", cli.rounds, cli.seconds);
    let (machine, table) = (manual::machine(), table.to_markdown());
    let markdown = format!("Measured on {machine} with `{flags}`.\n\n{table}");
    println!("{markdown}");
    if cli.docs {
        manual::update("release", &markdown)?;
    }
    Ok(())
}
