//! The `plyfold` program.

mod atlas;
mod render;
mod switches;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;

/// A batching compositor on wgpu
#[derive(Parser)]
#[command(name = "plyfold", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Draw a scene file to a PNG, with no display
    Render(render::Render),
    /// Replay atlas traces, and pack images on pages
    #[command(subcommand)]
    Atlas(atlas::AtlasCommand),
}

fn main() -> ExitCode {
    let done = match Cli::parse().command {
        Command::Render(render) => render.run(),
        Command::Atlas(atlas) => atlas.run(),
    };
    done.map_or_else(|error| fail(&error, ExitCode::FAILURE), |()| ExitCode::SUCCESS)
}

fn fail(error: &anyhow::Error, status: ExitCode) -> ExitCode {
    _ = writeln!(std::io::stderr(), "error: {error:#}");
    status
}
