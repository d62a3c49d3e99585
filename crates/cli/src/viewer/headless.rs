//! A demo without a window, and perhaps without a driver.

use std::path::Path;
use std::time::Instant;

use anyhow::Result;
use plyfold::{AlphaMode, Compositor, Error, PixelSize, Report, Tree};
use plyfold_demos::{Demo, Entry};
use plyfold_scene::Picture;

use super::overlay::counts;
use super::{Run, say};
use crate::outputs;
use crate::timing::complete_times;

/// Plays the frames that `--frames` asks for, or one, and saves the last.
pub(super) fn run(entry: &'static Entry, output: &Path, run: &mut Run<'_>) -> Result<()> {
    let (size, frames) = (
        run.size.unwrap_or(Demo::USUAL_SIZE),
        run.flags.frames.map_or(1, u64::from),
    );
    let mut compositor = match Compositor::new(run.flags.switches.options.clone()) {
        Ok(mut compositor) => {
            compositor.set_debug_view(run.flags.debug);
            compositor.set_gpu_timing(true);
            Some(compositor)
        }
        Err(error @ (Error::NoAdapter(_) | Error::Device(_)))
            if run.flags.debug.is_none() && run.reports.is_none() =>
        {
            say(format_args!(
                "The reference renderer draws it, on the CPU, as there is {error}"
            ));
            None
        }
        Err(error) => return Err(error.into()),
    };
    let scale_factor = run.flags.scale_factor.unwrap_or(1.0);
    let (mut demo, mut report) = (Demo::new(entry, size, scale_factor)?, Report::default());
    run.profiler.await_viewer();
    for frame in 0..frames {
        run.profiler.frame(|| {
            let start = Instant::now();
            if frame > 0 {
                puffin::profile_scope!("edit");
                demo.advance(Demo::FRAME_SECONDS)?;
            }
            if let Some(compositor) = &mut compositor {
                let editing = start.elapsed();
                report = compositor.render(demo.tree(), size)?;
                complete_times(&mut report, editing, compositor)?;
                if let Some(reports) = &mut run.reports {
                    reports.push(report.clone());
                }
            }
            run.recorder.record(demo.tree(), size);
            Ok(())
        })?;
    }
    let pixels = match &mut compositor {
        Some(compositor) => {
            let adapter = compositor.device().adapter_info();
            say(format_args!(
                "Frame {} of {}, with {} on {}:",
                frames - 1,
                entry.name,
                adapter.backend,
                adapter.name
            ));
            print_figures(&report);
            compositor.read_pixels()?
        }
        None => draw_on_cpu(demo.tree(), size)?,
    };
    outputs::write_png(
        &Picture::new(size, pixels, AlphaMode::Premultiplied)?,
        output,
    )?;
    say(format_args!(
        "Wrote {}",
        std::path::absolute(output)?.display()
    ));
    Ok(())
}

fn print_figures(report: &Report) {
    let times = [
        ("CPU time", Some(report.cpu_ms)),
        ("GPU time", report.gpu_ms),
        ("frame time", Some(report.frame_ms)),
    ];
    let times = times
        .into_iter()
        .filter_map(|(name, ms)| Some((name, format!("{:.1} ms", ms?))));
    counts(report)
        .into_iter()
        .chain(times)
        .for_each(|(name, value)| say(format_args!("  {name:<16}{value:>12}")));
}

fn draw_on_cpu(tree: &Tree, size: PixelSize) -> Result<Vec<u8>> {
    let start = Instant::now();
    let pixels = plyfold_reference::try_render(tree, size, &[])?;
    say(format_args!(
        "{} layers in {} ms",
        tree.layer_count(),
        start.elapsed().as_millis()
    ));
    Ok(pixels)
}
