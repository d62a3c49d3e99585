//! The cost of a frame in which each of 10,000 layers has an animation of its own.

use anyhow::Result;
use plyfold::{Compositor, Gpu, Options};
use plyfold_benches::animations::{Movement, swarm};
use plyfold_benches::trees::OUTPUT;
use plyfold_figures::{Table, number};
use plyfold_player::Stopwatch;

use crate::median;

const LAYERS: usize = 10_000;
const WARM_UP: u32 = 30;
const FRAMES: u32 = 200;

pub(crate) fn measure() -> Result<String> {
    let gpu = Gpu::new()?;
    let header = [
        "Each layer",
        "Draw calls",
        "Setting the time, ns a layer",
        "With the frame, ns a layer",
    ];
    let mut table = Table::new(header);
    for movement in Movement::ALL {
        let mut tree = swarm(LAYERS, movement)?;
        let mut compositor =
            Compositor::with_device(gpu.device(), gpu.queue(), Options::default())?;
        let mut samples = Vec::new();
        for frame in 0..WARM_UP + FRAMES {
            let mut clock = Stopwatch::this_thread();
            tree.set_time(f64::from(frame) / 60.0)?;
            let time_ms = clock.lap();
            let report = compositor.render(&tree, OUTPUT)?;
            let [time, whole] = [time_ms, time_ms + clock.lap()].map(|ms| ms * 1e6 / LAYERS as f64);
            compositor.wait()?;
            samples.extend((frame >= WARM_UP).then_some([report.draw_calls as f64, time, whole]));
        }
        let figures = [0, 1, 2].map(|column| number(median(samples.iter().map(|it| it[column]))));
        table.push([movement.name().to_owned()].into_iter().chain(figures));
    }
    Ok(table.to_markdown())
}
