//! A tree on a compositor of its own.

use anyhow::Result;
use plyfold::{Compositor, Gpu, Options};
use plyfold_benches::trees::{Animated, OUTPUT};
use plyfold_player::Stopwatch;

/// Frames before those that count.
const WARM_UP: usize = 30;

pub(crate) struct Show {
    scene: Animated,
    compositor: Compositor,
}

pub(crate) struct Frame {
    /// From its edits until it is submitted.
    pub(crate) cpu_ms: f64,
    pub(crate) layers_visited: u64,
}

impl Show {
    pub(crate) fn new(gpu: &Gpu, scene: Animated) -> Result<Self> {
        let compositor = Compositor::with_device(gpu.device(), gpu.queue(), Options::default())?;
        let mut show = Self { scene, compositor };
        for _ in 0..WARM_UP {
            show.next_frame()?;
        }
        Ok(show)
    }

    pub(crate) fn next_frame(&mut self) -> Result<Frame> {
        let mut clock = Stopwatch::this_thread();
        self.scene.advance()?;
        let report = self.compositor.render(&self.scene.tree, OUTPUT)?;
        let cpu_ms = clock.lap();
        self.compositor.wait()?;
        Ok(Frame {
            cpu_ms,
            layers_visited: report.layers_visited,
        })
    }
}
