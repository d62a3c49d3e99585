//! A demo without a window, and perhaps without a driver.

use std::path::Path;
use std::time::Instant;

use anyhow::Result;
use plyfold::{AlphaMode, Compositor, Error, PixelSize, Report, Tree};
use plyfold_demos::{Demo, Entry};
use plyfold_scene::Picture;

use super::overlay::counts;
use super::{DEMO_SIZE, Run, STEP_SECONDS, say};

/// Plays the frames that `--frames` asks for, or one, and saves the last.
pub(super) fn run(entry: &'static Entry, output: &Path, run: &mut Run<'_>) -> Result<()> {
    let (size, frames) = (run.flags.size.unwrap_or(DEMO_SIZE), run.flags.frames.map_or(1, u64::from));
    let mut compositor = match Compositor::new(run.flags.switches.0.clone()) {
        Ok(compositor) => Some(compositor),
        Err(error @ (Error::NoAdapter(_) | Error::Device(_))) => {
            say(format_args!("The reference renderer draws it, on the CPU, as there is {error}"));
            None
        }
        Err(error) => return Err(error.into()),
    };
    let (mut demo, mut report) = (Demo::new(entry, size, 1.0)?, Report::default());
    run.profiler.await_viewer();
    for frame in 0..frames {
        run.profiler.frame(|| {
            let start = Instant::now();
            demo.advance(if frame == 0 { 0.0 } else { STEP_SECONDS })?;
            if let Some(compositor) = &mut compositor {
                report = compositor.render(demo.tree(), size)?;
                report.cpu_ms = start.elapsed().as_secs_f64() * 1000.0;
                compositor.wait()?;
                report.frame_ms = start.elapsed().as_secs_f64() * 1000.0;
            }
            run.recorder.record(demo.tree(), size);
            Ok(())
        })?;
    }
    let pixels = match &mut compositor {
        Some(compositor) => {
            let adapter = compositor.device().adapter_info();
            say(format_args!("Frame {} of {}, with {} on {}:", frames - 1, entry.name, adapter.backend, adapter.name));
            print_figures(&report);
            compositor.read_pixels()?
        }
        None => draw_on_cpu(demo.tree(), size),
    };
    Picture::new(size, pixels, AlphaMode::Premultiplied)?.write_png(output)?;
    say(format_args!("Wrote {}", std::path::absolute(output)?.display()));
    Ok(())
}

fn print_figures(report: &Report) {
    let times = [("CPU time", report.cpu_ms), ("frame time", report.frame_ms)];
    let times = times.map(|(name, ms)| (name, format!("{ms:.1} ms")));
    counts(report).iter().chain(&times).for_each(|(name, value)| say(format_args!("  {name:<16}{value:>12}")));
}

fn draw_on_cpu(tree: &Tree, size: PixelSize) -> Vec<u8> {
    let start = Instant::now();
    let pixels = plyfold_reference::render(tree, size);
    say(format_args!("{} layers in {} ms", tree.layer_count(), start.elapsed().as_millis()));
    pixels
}
