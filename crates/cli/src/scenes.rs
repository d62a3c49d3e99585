//! The arguments that choose what a command plays.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use plyfold::PixelSize;
use plyfold_lab::{Setup, Subject};

/// One scene. Flatten it into a command's arguments.
#[derive(clap::Args)]
pub(crate) struct SceneArgument {
    /// A scene file or an SVG file, or else the name of a demo or of a scene of the corpus
    #[arg(value_name = "SCENE")]
    pub(crate) scene: PathBuf,
    #[command(flatten)]
    pub(crate) setup: SetupFlags,
}

impl SceneArgument {
    pub(crate) fn open(&self) -> Result<Subject> {
        let subject = Subject::open(&self.scene, self.setup.to_setup())?;
        self.setup.check(std::slice::from_ref(&subject))?;
        print_warnings(&subject);
        Ok(subject)
    }
}

#[derive(clap::Args)]
pub(crate) struct SetupFlags {
    /// The output, in pixels. A demo, a scene of the corpus or an SVG file is laid out for it; a
    /// scene file is not scaled, so more or less of it shows [default: a file's own, or 1280x720]
    #[arg(long, value_name = "WIDTHxHEIGHT", value_parser = parse_size)]
    pub(crate) size: Option<PixelSize>,
    /// The seed of a scene of the corpus [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// How many rows, layers or photos a scene of the corpus has [default: as `plyfold corpus` says]
    #[arg(long, value_name = "N")]
    count: Option<usize>,
}

impl SetupFlags {
    pub(crate) fn to_setup(&self) -> Setup {
        let mut setup = Setup::default();
        setup.size = self.size;
        setup.seed = self.seed;
        setup.count = self.count;
        setup
    }

    /// Refuses a flag that would change none of these subjects.
    pub(crate) fn check(&self, subjects: &[Subject]) -> Result<()> {
        let wants_corpus = self.seed.is_some() || self.count.is_some();
        ensure!(
            !wants_corpus || subjects.iter().any(Subject::is_generated),
            "--seed and --count are for the scenes that `plyfold corpus` lists, not for files or demos"
        );
        Ok(())
    }
}

pub(crate) fn print_warnings(subject: &Subject) {
    for warning in subject.warnings() {
        _ = writeln!(std::io::stderr(), "warning: {warning}");
    }
}

pub(crate) fn parse_size(text: &str) -> Result<PixelSize, &'static str> {
    let side = |text: &str| {
        text.trim()
            .parse()
            .ok()
            .filter(|side| (1..=16384).contains(side))
    };
    let sides = text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| side(width).zip(side(height)));
    sides
        .map(PixelSize::from)
        .ok_or("expected two numbers from 1 to 16384, such as 1280x720")
}
