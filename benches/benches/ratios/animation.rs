//! The cost of a frame in which each of 10,000 layers has an animation of its own.

use anyhow::Result;
use plyfold::{Compositor, Gpu, Options};
use plyfold_benches::animations::{LAYERS, Movement, swarm};
use plyfold_figures::{Table, number};
use plyfold_player::Stopwatch;
use plyfold_scene::Scene;

use crate::median;

const WARM_UP: usize = 30;
const FRAMES: usize = 200;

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
        let mut scene = Scene::parse(swarm(movement, WARM_UP + FRAMES).as_bytes(), "swarm.json")?;
        let mut compositor =
            Compositor::with_device(gpu.device(), gpu.queue(), Options::default())?;
        let mut samples = Vec::new();
        for frame in 0..WARM_UP + FRAMES {
            let mut clock = Stopwatch::this_thread();
            scene.seek(frame)?;
            let time_ms = clock.lap();
            let report = compositor.render(scene.tree(), scene.size())?;
            let [time, whole] = [time_ms, time_ms + clock.lap()].map(|ms| ms * 1e6 / LAYERS as f64);
            compositor.wait()?;
            samples.extend((frame >= WARM_UP).then_some([report.draw_calls as f64, time, whole]));
        }
        let figures = [0, 1, 2].map(|column| number(median(samples.iter().map(|it| it[column]))));
        table.push([movement.name().to_owned()].into_iter().chain(figures));
    }
    Ok(table.to_markdown())
}
