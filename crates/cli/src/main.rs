//! The `plyfold` program.

mod atlas;
mod bench;
mod corpus;
mod debug_views;
mod diff;
mod environment;
mod explain;
mod outputs;
mod plan;
mod profiling;
mod render;
mod scenes;
mod switches;
mod timing;
mod viewer;

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

/// A batching compositor on wgpu
#[derive(Parser)]
#[command(name = "plyfold", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Open a demo in a window; this is what runs without a command
    Demo(viewer::DemoCommand),
    /// Play a scene or show an SVG file in a window, and reload its file when that is saved
    View(viewer::ViewCommand),
    /// Draw a scene or an SVG file to a PNG, with no display
    Render(render::Render),
    /// Say which layers a frame spends most on, and why each view and draw call exists
    Explain(explain::Explain),
    /// Print the plan of a frame as JSON: its uploads, passes, draw calls and quads
    Plan(plan::Plan),
    /// Replay atlas traces, and pack images on pages
    #[command(subcommand)]
    Atlas(atlas::AtlasCommand),
    /// Measure combinations of switches against each other
    Bench(bench::Bench),
    /// List the generated scenes, or write them as scene files
    Corpus(corpus::Corpus),
    /// Compare two pictures
    Diff(diff::Diff),
    /// Print the JSON Schema of scene files
    Schema,
    /// Print a script that completes commands in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

fn main() -> ExitCode {
    environment::prepare();
    let done = match Cli::parse_from(arguments()).command {
        Command::Demo(demo) => demo.run(),
        Command::View(view) => view.run(),
        Command::Render(render) => render.run(),
        Command::Explain(explain) => explain.run(),
        Command::Plan(plan) => plan.run(),
        Command::Atlas(atlas) => atlas.run(),
        Command::Bench(bench) => return agreement(bench.run()),
        Command::Corpus(corpus) => corpus.run(),
        Command::Diff(diff) => return agreement(diff.run()),
        Command::Schema => outputs::print(plyfold_scene::schema()),
        Command::Completions { shell } => outputs::print(completions(shell)),
    };
    done.map_or_else(
        |error| fail(&error, ExitCode::FAILURE),
        |()| ExitCode::SUCCESS,
    )
}

/// Those of the process, with `demo` put in if they name no command.
fn arguments() -> Vec<OsString> {
    let mut arguments: Vec<_> = std::env::args_os().collect();
    let is_for_demo = |first: &str| {
        first.starts_with('-') && !["-h", "--help", "-V", "--version"].contains(&first)
    };
    if arguments
        .get(1)
        .is_none_or(|first| first.to_str().is_some_and(is_for_demo))
    {
        arguments.insert(arguments.len().min(1), "demo".into());
    }
    arguments
}

/// As with diff(1), 1 is an answer and 2 is trouble.
fn agreement(agree: anyhow::Result<bool>) -> ExitCode {
    agree.map_or_else(
        |error| fail(&error, 2.into()),
        |agree| u8::from(!agree).into(),
    )
}

fn completions(shell: clap_complete::Shell) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "plyfold", &mut script);
    script
}

fn fail(error: &anyhow::Error, status: ExitCode) -> ExitCode {
    _ = writeln!(std::io::stderr(), "error: {error:#}");
    status
}
