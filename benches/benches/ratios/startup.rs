//! From a device to the first picture, in processes that have done nothing else.

use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result};
use plyfold::{Compositor, Gpu, Options, PixelSize};
use plyfold_benches::trees::Animated;
use plyfold_figures::{Table, milliseconds, number};

use crate::median;

const PROCESSES: usize = 7;
const COLUMNS: [&str; 4] = [
    "Opening the device, ms",
    "From there to the picture, ms",
    "Pipelines",
    "warm_up after it, ms",
];

type Figures = [f64; COLUMNS.len()];

pub(crate) fn measure() -> Result<String> {
    let conditions = ["compile-ahead", "Mesa's shader cache"];
    let mut table = Table::new(conditions.into_iter().chain(COLUMNS));
    for ahead in ["off", "on"] {
        for (cache, is_disabled) in [("filled", false), ("disabled", true)] {
            // The first process fills the cache.
            let runs = (0..=PROCESSES)
                .map(|_| run(ahead, is_disabled))
                .collect::<Result<Vec<_>>>()?;
            let medians = (0..COLUMNS.len())
                .map(|column| median(runs[1..].iter().map(|figures| figures[column])));
            table.push(
                [ahead, cache]
                    .map(str::to_owned)
                    .into_iter()
                    .chain(medians.map(number)),
            );
        }
    }
    Ok(table.to_markdown())
}

fn run(ahead: &str, is_cache_disabled: bool) -> Result<Figures> {
    let mut command = Command::new(std::env::current_exe()?);
    command
        .args(["--first-frame", ahead])
        .env("MESA_SHADER_CACHE_DISABLE", is_cache_disabled.to_string());
    serde_json::from_slice(&command.stderr(Stdio::inherit()).output()?.stdout)
        .context("no first frame was drawn")
}

/// Prints the figures of this process. `ahead` is its value of `compile-ahead`.
pub(crate) fn first_frame(ahead: &str) -> Result<()> {
    let mut options = Options::default();
    options.set("compile-ahead", ahead)?;
    let tree = Animated::list(10)?.tree;
    let mut last = Instant::now();
    let mut lap = || milliseconds(std::mem::replace(&mut last, Instant::now()).elapsed());
    let gpu = Gpu::new()?;
    let device_ms = lap();
    let mut compositor = Compositor::with_device(gpu.device(), gpu.queue(), options)?;
    let report = compositor.render(&tree, PixelSize::new(640, 360))?;
    gpu.device().poll(wgpu::PollType::wait_indefinitely())?;
    let picture_ms = lap();
    // What is compiled ahead belongs to neither figure.
    compositor.wait()?;
    lap();
    compositor.warm_up()?;
    let figures: Figures = [
        device_ms,
        picture_ms,
        report.pipelines_created as f64,
        lap(),
    ];
    println!("{}", serde_json::to_string(&figures)?);
    Ok(())
}
