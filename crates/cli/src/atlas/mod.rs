//! `plyfold atlas`: the atlas crate from the command line, with no GPU.

mod output;
mod pack;
mod replay;
mod sheet;
mod summary;

#[derive(clap::Subcommand)]
pub(crate) enum AtlasCommand {
    /// Play a trace of image uses on one page, and report how full the page stayed
    Replay(replay::Replay),
    /// Pack images on the power-of-two pages that waste least, each with a JSON sheet
    Pack(pack::Pack),
}

impl AtlasCommand {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Replay(replay) => replay.run(),
            Self::Pack(pack) => pack.run(),
        }
    }
}

/// Reads a length in texels, up to the longest side of a page.
fn texels_from(least: i64) -> impl clap::builder::TypedValueParser<Value = u32> {
    clap::value_parser!(u32).range(least..=plyfold_atlas::MAX_PAGE_SIDE.into())
}
