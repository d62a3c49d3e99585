//! The targets that are ratios between measurements of one run, as Markdown tables.

mod list;
mod profiling;
mod scaling;
mod startup;

use anyhow::Result;
use clap::{Parser, ValueEnum};
use plyfold::{Compositor, Gpu, Options};
use plyfold_benches::manual;
use plyfold_benches::trees::{Animated, OUTPUT};
use plyfold_player::Stopwatch;

#[derive(Parser)]
struct Cli {
    /// What to measure [default: everything]
    subjects: Vec<Subject>,
    /// Write the tables into docs/performance.md
    #[arg(long)]
    docs: bool,
    /// `cargo bench` passes this, and `cargo test` does not
    #[arg(long, hide = true)]
    bench: bool,
    /// Be one of the processes that `startup` times
    #[arg(long, hide = true)]
    first_frame: bool,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Subject {
    List,
    Scaling,
    Startup,
    Profiling,
}

fn main() -> Result<()> {
    let cli = Cli::parse();
    if cli.first_frame {
        return startup::first_frame();
    }
    if !cli.bench {
        return Ok(());
    }
    if cli.docs {
        manual::check_build()?;
    }
    for subject in if cli.subjects.is_empty() { Subject::value_variants() } else { &cli.subjects } {
        let results = match subject {
            Subject::List => list::measure(),
            Subject::Scaling => scaling::measure(),
            Subject::Startup => startup::measure(),
            Subject::Profiling => profiling::measure(),
        }?;
        println!("## {subject:?}\n\n{results}");
        if cli.docs {
            manual::update(&format!("{subject:?}").to_lowercase(), &results)?;
        }
    }
    Ok(())
}

/// A tree on a compositor of its own.
struct Show {
    scene: Animated,
    compositor: Compositor,
}

impl Show {
    /// Frames before those that count.
    const WARM_UP: usize = 30;

    fn new(gpu: &Gpu, scene: Animated) -> Result<Self> {
        let mut show =
            Self { scene, compositor: Compositor::with_device(gpu.device(), gpu.queue(), Options::default())? };
        (0..Self::WARM_UP).try_for_each(|_| show.frame().map(drop))?;
        Ok(show)
    }

    /// The CPU's milliseconds from the next frame's edits until it is submitted, and the layers that it visited.
    fn frame(&mut self) -> Result<(f64, u64)> {
        let mut clock = Stopwatch::this_thread();
        self.scene.advance()?;
        let report = self.compositor.render(&self.scene.tree, OUTPUT)?;
        let cpu_ms = clock.lap();
        self.compositor.wait()?;
        Ok((cpu_ms, report.layers_visited))
    }
}

/// The median of samples, of which there always are some.
fn median(samples: impl IntoIterator<Item = f64>) -> f64 {
    plyfold_figures::median(samples).unwrap_or(f64::NAN)
}
