//! The targets that are ratios between measurements of one run, as Markdown tables.

mod animation;
mod list;
mod painting;
mod profiling;
mod scaling;
mod show;
mod startup;

use anyhow::Result;
use clap::{Parser, ValueEnum};
use plyfold_benches::manual;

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
    /// Be one of the processes that `startup` times, with this value of `compile-ahead`
    #[arg(long, hide = true)]
    first_frame: Option<String>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Subject {
    List,
    Scaling,
    Animation,
    Painting,
    Startup,
    Profiling,
}

fn main() -> Result<()> {
    let cli = Cli::parse();
    if let Some(ahead) = &cli.first_frame {
        return startup::first_frame(ahead);
    }
    if !cli.bench {
        return Ok(());
    }
    if cli.docs {
        manual::check_build()?;
    }
    for subject in if cli.subjects.is_empty() {
        Subject::value_variants()
    } else {
        &cli.subjects
    } {
        let results = match subject {
            Subject::List => list::measure(),
            Subject::Scaling => scaling::measure(),
            Subject::Animation => animation::measure(),
            Subject::Painting => painting::measure(),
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

/// The median of samples, of which there always are some.
fn median(samples: impl IntoIterator<Item = f64>) -> f64 {
    plyfold_figures::median(samples).unwrap_or(f64::NAN)
}
