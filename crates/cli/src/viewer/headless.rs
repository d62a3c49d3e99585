//! A demo on a machine with no display, and perhaps no driver.

use std::time::Instant;

use anyhow::Result;
use plyfold::{AlphaMode, Compositor, Error, Report};
use plyfold_demos::{Demo, Entry};
use plyfold_scene::Picture;

use super::overlay::counts;
use super::{DEMO_SIZE, STEP_SECONDS, WindowFlags, say};
use crate::profiling::Profiler;

const FILE: &str = "plyfold-demo.png";

/// Plays the frames that `--frames` asks for, or one, and saves the last.
pub(super) fn run(entry: &'static Entry, flags: &WindowFlags, profiler: &mut Profiler) -> Result<()> {
    let (size, frames) = (flags.size.unwrap_or(DEMO_SIZE), flags.frames.map_or(1, u64::from));
    let mut demo = Demo::new(entry, size, 1.0)?;
    let pixels = match Compositor::new(flags.switches.0.clone()) {
        Ok(mut compositor) => {
            profiler.await_viewer();
            let mut report = Report::default();
            for frame in 0..frames {
                report = profiler.frame(|| {
                    let start = Instant::now();
                    demo.advance(if frame == 0 { 0.0 } else { STEP_SECONDS })?;
                    let mut report = compositor.render(demo.tree(), size)?;
                    report.cpu_ms = start.elapsed().as_secs_f64() * 1000.0;
                    compositor.wait()?;
                    report.frame_ms = start.elapsed().as_secs_f64() * 1000.0;
                    Ok(report)
                })?;
            }
            let adapter = compositor.device().adapter_info();
            say(format_args!("Frame {} of {}, with {} on {}:", frames - 1, entry.name, adapter.backend, adapter.name));
            let times = [("CPU time", report.cpu_ms), ("frame time", report.frame_ms)];
            let times = times.map(|(name, ms)| (name, format!("{ms:.1} ms")));
            counts(&report).iter().chain(&times).for_each(|(name, value)| say(format_args!("  {name:<16}{value:>12}")));
            compositor.read_pixels()?
        }
        Err(error @ (Error::NoAdapter(_) | Error::Device(_))) => {
            say(format_args!("The reference renderer draws it, on the CPU: {error}"));
            (1..frames).try_for_each(|_| demo.advance(STEP_SECONDS))?;
            let start = Instant::now();
            let pixels = plyfold_reference::render(demo.tree(), size);
            say(format_args!("{} layers in {} ms", demo.tree().layer_count(), start.elapsed().as_millis()));
            pixels
        }
        Err(error) => return Err(error.into()),
    };
    let path = std::path::absolute(FILE)?;
    Picture::new(size, pixels, AlphaMode::Premultiplied)?.write_png(&path)?;
    say(format_args!("Wrote {}", path.display()));
    Ok(())
}
