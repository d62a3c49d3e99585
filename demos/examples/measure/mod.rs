//! Measures an experiment against the baseline, on one of the demos.

use std::error::Error;

use plyfold::{Compositor, Experiment, Gpu, Options, PixelSize, Report};
use plyfold_demos::{Demo, Entry};

const SIZE: PixelSize = PixelSize::new(800, 450);
const WARM_UP: usize = 4;
const FRAMES: usize = 15;

type Figure = (&'static str, fn(&Report) -> f64);

const FIGURES: [Figure; 6] = [
    ("draw calls", |report| report.draw_calls as f64),
    ("items", |report| report.items as f64),
    ("pixels shaded", |report| report.pixels_shaded as f64),
    ("uploaded bytes", |report| report.uploaded_bytes as f64),
    ("GPU bytes", |report| report.gpu_bytes as f64),
    ("CPU microseconds", |report| report.cpu_ms * 1000.0),
];

/// Draws each frame with both compositors in turn, checks that the pictures agree, and prints the
/// medians.
pub(crate) fn compare(demo: &str, experiment: Experiment) -> Result<(), Box<dyn Error>> {
    let mut demo = Demo::new(Entry::find(demo).ok_or("no such demo")?, SIZE, 1.0)?;
    let (gpu, mut options) = (Gpu::new()?, Options::default());
    // Whole frames give a policy the most to decide.
    options.damage = false;
    let compositor = || Compositor::with_device(gpu.device(), gpu.queue(), options.clone());
    let mut sides = [(compositor()?, Vec::new()), (compositor()?, Vec::new())];
    sides[1].0.set_experiment(experiment)?;

    for _ in 0..WARM_UP + FRAMES {
        demo.advance(Demo::FRAME_SECONDS)?;
        for (compositor, reports) in &mut sides {
            reports.push(compositor.render(demo.tree(), SIZE)?);
            compositor.wait()?;
        }
    }
    let (baseline, changed) = (sides[0].0.read_pixels()?, sides[1].0.read_pixels()?);
    if baseline
        .iter()
        .zip(&changed)
        .any(|(a, b)| a.abs_diff(*b) > 2)
    {
        return Err("the experiment changed the picture".into());
    }

    println!(
        "{:<18}{:>12}{:>12}{:>8}",
        "median frame", "baseline", "experiment", "ratio"
    );
    for (name, figure) in FIGURES {
        let [baseline, changed] = sides.each_ref().map(|(_, reports)| {
            let mut values: Vec<_> = reports[WARM_UP..].iter().map(figure).collect();
            values.sort_by(f64::total_cmp);
            values[FRAMES / 2]
        });
        println!(
            "{name:<18}{baseline:>12.0}{changed:>12.0}{:>8.2}",
            changed / baseline
        );
    }
    Ok(())
}
