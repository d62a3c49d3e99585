//! `plyfold demo` and `plyfold view`: a tree in a window.

mod clock;
mod demo_thread;
mod events;
mod gui;
mod headless;
mod input;
mod mouse;
mod overlay;
mod playback;
mod recorder;
mod screenshot;
mod session;
mod source;
mod twin;
mod watch;

use std::io::Write;
use std::num::NonZeroU64;
use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use plyfold::{DebugView, PixelSize, Report};
use plyfold_demos::{CATALOG, Entry};
use plyfold_lab::{Setup, Subject};

use self::events::{Ending, Show};
use self::recorder::Recorder;
use self::watch::Watch;
use crate::profiling::{ProfileFlags, Profiler};
use crate::scenes::{SceneArgument, parse_size};
use crate::switches::Switches;
use crate::{debug_views, outputs};

/// Where a demo goes when no window can be had.
const FALLBACK_OUTPUT: &str = "plyfold-demo.png";

#[derive(clap::Args)]
struct WindowFlags {
    /// Exit after this many frames
    #[arg(long, value_name = "N")]
    frames: Option<NonZeroU64>,
    /// Pixels to a unit of the scene [default: the screen's, or 1 without a window]
    #[arg(long, value_name = "N", value_parser = parse_scale_factor)]
    scale_factor: Option<f64>,
    /// How frames wait for the display; fifo stands in for a mode that it lacks
    #[arg(long, value_name = "MODE", ignore_case = true, default_value = "fifo")]
    present_mode: PresentMode,
    /// Start paused
    #[arg(long, conflicts_with = "frames")]
    paused: bool,
    /// Start with the figures showing
    #[arg(long)]
    figures: bool,
    /// Start with the inspector open
    #[arg(long)]
    inspect: bool,
    /// Write the figures of every frame as JSON, at the end
    #[arg(long, value_name = "FILE")]
    stats: Option<PathBuf>,
    /// Start with a picture of how each frame is drawn
    #[arg(long, value_name = "VIEW", ignore_case = true, value_parser = debug_views::parser())]
    debug: Option<DebugView>,
    #[command(flatten)]
    switches: Switches,
    #[command(flatten)]
    profile: ProfileFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum PresentMode {
    Fifo,
    Mailbox,
    Immediate,
}

impl From<PresentMode> for plyfold::wgpu::PresentMode {
    fn from(mode: PresentMode) -> Self {
        match mode {
            PresentMode::Fifo => Self::Fifo,
            PresentMode::Mailbox => Self::Mailbox,
            PresentMode::Immediate => Self::Immediate,
        }
    }
}

/// What lasts as long as a command, with or without a window.
struct Run<'a> {
    flags: &'a WindowFlags,
    /// That of the window in pixels, if it is given.
    size: Option<PixelSize>,
    profiler: Profiler,
    recorder: Recorder,
    /// Those of all frames so far, if they are to be written.
    reports: Option<Vec<Report>>,
}

impl<'a> Run<'a> {
    fn start(
        flags: &'a WindowFlags,
        size: Option<PixelSize>,
        capture: Option<PathBuf>,
    ) -> Result<Self> {
        Ok(Self {
            flags,
            size,
            reports: flags.stats.as_ref().map(|_| Vec::new()),
            profiler: flags.profile.start()?,
            recorder: Recorder::new(capture),
        })
    }

    /// Writes what was recorded, also if the run failed half way.
    fn finish(self) -> Result<()> {
        let stats = self.reports.filter(|reports| !reports.is_empty());
        let stats = stats.zip(self.flags.stats.as_ref());
        let written = stats.map_or(Ok(()), |(reports, path)| {
            outputs::write_stats(&reports, path)
        });
        self.recorder.finish().and(written)
    }
}

impl WindowFlags {
    fn outputs(&self) -> impl Iterator<Item = &PathBuf> + Clone {
        self.stats.iter().chain(self.profile.output())
    }
}

fn parse_scale_factor(text: &str) -> Result<f64, &'static str> {
    let factor = text.trim().parse().ok();
    factor
        .filter(|factor| (0.1..=16.0).contains(factor))
        .ok_or("expected a number from 0.1 to 16")
}

#[derive(clap::Args)]
pub(crate) struct DemoCommand {
    /// Which demo
    #[arg(default_value = CATALOG[0].name, ignore_case = true, value_parser = demo_names())]
    name: &'static Entry,
    /// The window's size in pixels
    #[arg(long, value_name = "WIDTHxHEIGHT", value_parser = parse_size)]
    size: Option<PixelSize>,
    /// Name the demos, and exit
    #[arg(long)]
    list: bool,
    /// Open no window: play --frames frames, or one, and write the last as a PNG
    #[arg(short, long, value_name = "OUT.png", conflicts_with = "inspect")]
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
                .chain(self.window.outputs()),
            [],
        )?;
        let mut run = Run::start(&self.window, self.size, self.capture.clone())?;
        let played = self.play(&mut run);
        played.and(run.finish())
    }

    fn play(&self, run: &mut Run<'_>) -> Result<()> {
        if let Some(output) = &self.output {
            return headless::run(self.name, output, run);
        }
        let show = Show {
            subject: Subject::from_demo(self.name, Setup::default())?,
            watch: None,
            first_frame: None,
        };
        let Ending::NoWindow(cause) = events::run(show, run)? else {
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
    #[command(flatten)]
    scene: SceneArgument,
    /// Play to this frame at once, and pause there
    #[arg(long, value_name = "N")]
    frame: Option<usize>,
    #[command(flatten)]
    window: WindowFlags,
}

impl ViewCommand {
    pub(crate) fn run(self) -> Result<()> {
        let mut watch = Watch::new(self.scene.scene.clone(), self.scene.setup.size);
        let subject = self.scene.open()?;
        subject.check_frame(self.frame.unwrap_or(0))?;
        outputs::check(self.window.outputs(), subject.files())?;
        let show = Show {
            watch: subject.files().split_first().map(|(_, assets)| {
                watch.follow(assets);
                watch
            }),
            subject,
            first_frame: self.frame.map(|frame| frame as u64),
        };
        let mut run = Run::start(&self.window, self.scene.setup.size, None)?;
        let ending = events::run(show, &mut run);
        run.finish()?;
        match ending? {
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
