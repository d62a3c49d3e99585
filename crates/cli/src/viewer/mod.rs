//! `plyfold demo` and `plyfold view`: a tree in a window.

mod events;
mod headless;
mod keys;
mod overlay;
mod session;
mod source;
mod watch;

use std::io::Write;
use std::num::NonZeroU64;
use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use plyfold::PixelSize;
use plyfold_demos::{CATALOG, Entry};

use self::events::{Ending, Subject};
use self::watch::Watch;
use crate::profiling::ProfileFlags;
use crate::switches::Switches;

/// A demo's window, in logical pixels, unless `--size` says otherwise.
const DEMO_SIZE: PixelSize = PixelSize::new(1280, 720);
/// The time of one frame of a scene file, and of one single step.
const STEP_SECONDS: f64 = 1.0 / 60.0;

#[derive(clap::Args)]
struct WindowFlags {
    /// Exit after this many frames
    #[arg(long, value_name = "N")]
    frames: Option<NonZeroU64>,
    /// The window's size in pixels
    #[arg(long, value_name = "WIDTHxHEIGHT", value_parser = parse_size)]
    size: Option<PixelSize>,
    /// Start paused
    #[arg(long, conflicts_with = "frames")]
    paused: bool,
    /// Start with the figures showing
    #[arg(long)]
    figures: bool,
    #[command(flatten)]
    switches: Switches,
    #[command(flatten)]
    profile: ProfileFlags,
}

fn parse_size(text: &str) -> Result<PixelSize, &'static str> {
    let side = |text: &str| text.parse().ok().filter(|side| (1..=16384).contains(side));
    let sides = text.split_once('x').and_then(|(width, height)| side(width).zip(side(height)));
    sides.map(PixelSize::from).ok_or("expected two numbers from 1 to 16384, such as 1280x720")
}

#[derive(clap::Parser)]
pub(crate) struct DemoCommand {
    /// Which demo
    #[arg(default_value = CATALOG[0].name, value_parser = demo_names())]
    name: &'static Entry,
    /// Name the demos, and exit
    #[arg(long)]
    list: bool,
    #[command(flatten)]
    window: WindowFlags,
}

fn demo_names() -> impl TypedValueParser<Value = &'static Entry> {
    PossibleValuesParser::new(CATALOG.iter().map(|entry| PossibleValue::new(entry.name).help(entry.about)))
        .try_map(|name| Entry::find(&name).ok_or("no such demo"))
}

impl Default for DemoCommand {
    fn default() -> Self {
        clap::Parser::parse_from(["demo"])
    }
}

impl DemoCommand {
    pub(crate) fn run(self) -> Result<()> {
        if self.list {
            CATALOG.iter().for_each(|entry| say(format_args!("{:<9}{}", entry.name, entry.about)));
            return Ok(());
        }
        let mut profiler = self.window.profile.start()?;
        if let Ending::NoWindow(cause) = events::run(Subject::Demo(self.name), &self.window, &mut profiler)? {
            say(format_args!("No window, so the demo goes to a file: {cause}."));
            headless::run(self.name, &self.window, &mut profiler)?;
        }
        Ok(())
    }
}

#[derive(clap::Args)]
pub(crate) struct ViewCommand {
    /// The scene file
    scene: PathBuf,
    #[command(flatten)]
    window: WindowFlags,
}

impl ViewCommand {
    pub(crate) fn run(self) -> Result<()> {
        let mut watch = Watch::new(self.scene);
        let scene = Box::new(watch.load()?);
        match events::run(Subject::File(scene, watch), &self.window, &mut self.window.profile.start()?)? {
            Ending::Closed => Ok(()),
            Ending::NoWindow(cause) => bail!("cannot open a window: {cause}. `plyfold render` needs none"),
        }
    }
}

/// Prints a line. A closed pipe is no reason to stop drawing.
fn say(line: impl std::fmt::Display) {
    _ = writeln!(std::io::stdout(), "{line}");
}
