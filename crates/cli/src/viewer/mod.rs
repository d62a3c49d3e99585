//! `plyfold demo` and `plyfold view`: a tree in a window.

mod clock;
mod events;
mod headless;
mod input;
mod overlay;
mod recorder;
mod screenshot;
mod session;
mod source;
mod watch;

use std::io::Write;
use std::num::NonZeroU64;
use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use plyfold::{DebugView, PixelSize};
use plyfold_demos::{CATALOG, Entry};

use self::events::{Ending, Subject};
use self::recorder::Recorder;
use self::watch::Watch;
use crate::profiling::{ProfileFlags, Profiler};
use crate::scenes::parse_size;
use crate::switches::Switches;
use crate::{debug_views, outputs};

/// Where a demo goes when no window can be had.
const FALLBACK_OUTPUT: &str = "plyfold-demo.png";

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
    /// Start with a picture of how each frame is drawn
    #[arg(long, value_name = "VIEW", ignore_case = true, value_parser = debug_views::parser())]
    debug: Option<DebugView>,
    #[command(flatten)]
    switches: Switches,
    #[command(flatten)]
    profile: ProfileFlags,
}

/// What lasts as long as a command, with or without a window.
struct Run<'a> {
    flags: &'a WindowFlags,
    profiler: Profiler,
    recorder: Recorder,
}

impl<'a> Run<'a> {
    fn start(flags: &'a WindowFlags, capture: Option<PathBuf>) -> Result<Self> {
        Ok(Self {
            flags,
            profiler: flags.profile.start()?,
            recorder: Recorder::new(capture),
        })
    }
}

#[derive(clap::Args)]
pub(crate) struct DemoCommand {
    /// Which demo
    #[arg(default_value = CATALOG[0].name, ignore_case = true, value_parser = demo_names())]
    name: &'static Entry,
    /// Name the demos, and exit
    #[arg(long)]
    list: bool,
    /// Open no window: play --frames frames, or one, and write the last as a PNG
    #[arg(short, long, value_name = "OUT.png")]
    output: Option<PathBuf>,
    /// Save the frames as a scene file that replays to the same pixels
    #[arg(long, value_name = "FILE.json")]
    capture: Option<PathBuf>,
    #[command(flatten)]
    window: WindowFlags,
}

fn demo_names() -> impl TypedValueParser<Value = &'static Entry> {
    PossibleValuesParser::new(
        CATALOG
            .iter()
            .map(|entry| PossibleValue::new(entry.name).help(entry.about)),
    )
    .try_map(|name| Entry::find(&name.to_ascii_lowercase()).ok_or("no such demo"))
}

impl DemoCommand {
    pub(crate) fn run(self) -> Result<()> {
        if self.list {
            let lines = CATALOG
                .iter()
                .map(|entry| format!("{:<9}{}\n", entry.name, entry.about));
            return outputs::print(lines.collect::<String>());
        }
        outputs::check(
            self.output
                .iter()
                .chain(&self.capture)
                .chain(self.window.profile.output()),
            [],
        )?;
        let mut run = Run::start(&self.window, self.capture.clone())?;
        let played = self.play(&mut run);
        played.and(run.recorder.finish())
    }

    fn play(&self, run: &mut Run<'_>) -> Result<()> {
        if let Some(output) = &self.output {
            return headless::run(self.name, output, run);
        }
        let Ending::NoWindow(cause) = events::run(Subject::Demo(self.name), run)? else {
            return Ok(());
        };
        say(format_args!(
            "No window, so the demo goes to a file: {cause}."
        ));
        headless::run(self.name, FALLBACK_OUTPUT.as_ref(), run)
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
        match events::run(
            Subject::File(scene, watch),
            &mut Run::start(&self.window, None)?,
        )? {
            Ending::Closed => Ok(()),
            Ending::NoWindow(cause) => {
                bail!("cannot open a window: {cause}. `plyfold render` needs none")
            }
        }
    }
}

/// Prints a line. A closed pipe is no reason to stop drawing.
fn say(line: impl std::fmt::Display) {
    _ = writeln!(std::io::stdout(), "{line}");
}
