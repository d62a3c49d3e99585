//! `plyfold atlas replay`.

use std::fmt::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use plyfold_atlas::{
    AllocatorKind, AtlasOptions, BucketedAllocator, ShelfAllocator, ShelfLayout, Size, Trace,
};
use plyfold_figures::counted;
use plyfold_scene::{read_file, write_file};

use crate::outputs;

#[derive(clap::Args)]
pub(crate) struct Replay {
    /// The trace: a line `ID WIDTH HEIGHT` is one use of an image, and an empty line ends a frame
    trace: PathBuf,
    /// Use this allocator alone [default: the compositor's policy, guillotine with repacking]
    #[arg(long, value_name = "A", ignore_case = true, value_parser = allocator_parser())]
    allocator: Option<AllocatorKind>,
    /// The side of the page, in texels
    #[arg(long, value_name = "N", value_parser = super::texels_from(1))]
    size: u32,
    /// Split a shelf or bucketed page into this many columns
    #[arg(long, value_name = "N", requires = "allocator", value_parser = super::texels_from(1))]
    columns: Option<u32>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Draw the page as it is after the last frame
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

fn allocator_parser() -> impl TypedValueParser<Value = AllocatorKind> {
    PossibleValuesParser::new(AllocatorKind::ALL.iter().map(|kind| kind.name()))
        .try_map(|name| name.to_ascii_lowercase().parse())
}

impl Replay {
    pub(super) fn run(self) -> Result<()> {
        let options = self.options()?;
        outputs::check(&self.svg, [&self.trace])?;
        let name = self.trace.display();
        let trace = Trace::parse(&read_file(&self.trace)?).with_context(|| name.to_string())?;
        ensure!(
            !trace.uses().is_empty(),
            "{name} has no line `ID WIDTH HEIGHT`"
        );
        let replay = trace.replay(options).with_context(|| name.to_string())?;
        if let Some(path) = &self.svg {
            write_file(path, replay.atlas.page_svg(0).as_bytes())?;
        }

        let (frames, uses, stats) = (trace.frames().count(), trace.uses().len(), replay.stats);
        let ns_per_use = replay.elapsed.as_nanos() as f64 / uses as f64;
        let mut out = String::new();
        if self.json {
            let report = serde_json::json!({
                "frames": frames,
                "uses": uses,
                "occupancy": replay.occupancy,
                "uploaded_texels": stats.uploaded_texels,
                "moved_texels": stats.moved_texels,
                "evictions": stats.evictions,
                "repacks": stats.repacks,
                "ns_per_use": ns_per_use,
            });
            writeln!(out, "{report}")?;
        } else {
            writeln!(
                out,
                "{} in {}, on a page of {2}×{2}",
                counted(uses, "use"),
                counted(frames, "frame"),
                self.size
            )?;
            writeln!(out, "occupancy        {:.1}%", 100.0 * replay.occupancy)?;
            writeln!(out, "uploaded texels  {}", stats.uploaded_texels)?;
            writeln!(out, "moved texels     {}", stats.moved_texels)?;
            writeln!(out, "evictions        {}", stats.evictions)?;
            writeln!(out, "repacks          {}", stats.repacks)?;
            writeln!(out, "time per use     {ns_per_use:.0} ns")?;
        }
        outputs::print(out)
    }

    fn options(&self) -> Result<AtlasOptions> {
        let options = AtlasOptions::new(Size::splat(self.size));
        let Some(kind) = self.allocator else {
            return Ok(options);
        };
        let plain = options.repack(false);
        Ok(
            match (
                kind,
                self.columns
                    .map(|columns| ShelfLayout::default().columns(columns)),
            ) {
                (_, None) => plain.allocator(kind),
                (AllocatorKind::Shelf, Some(layout)) => {
                    plain.custom_allocator(move |page| Box::new(ShelfAllocator::new(page, layout)))
                }
                (AllocatorKind::Bucketed, Some(layout)) => plain
                    .custom_allocator(move |page| Box::new(BucketedAllocator::new(page, layout))),
                _ => bail!("--columns needs the shelf or the bucketed allocator, not {kind}"),
            },
        )
    }
}
