//! plyfold as one more player beside its peers, with the default options. `WGPU_BACKEND` chooses
//! the back end.

use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use plyfold::{Compositor, Gpu, Options};
use plyfold_benches::floor::Floor;
use plyfold_player::{Player, Request, Stopwatch, Work};
use plyfold_scene::Scene;

/// Play a scene file on plyfold, and print what each frame cost as JSON
#[derive(Parser)]
struct Cli {
    #[command(flatten)]
    request: Request,
    /// Submit one empty render pass for each frame, in place of the scene: the least that wgpu allows
    #[arg(long)]
    floor: bool,
}

struct Plyfold {
    scene: Scene,
    compositor: Compositor,
    gpu_bytes: u64,
}

impl Plyfold {
    fn start(scene: Scene) -> Result<Box<dyn Player>> {
        let (gpu, mut options) = (Gpu::new()?, Options::default());
        // A full redraw costs WebRender its cached pictures too.
        options.view_cache &= scene.frame_count() > 1;
        let compositor = Compositor::with_device(gpu.device(), gpu.queue(), options)?;
        Ok(Box::new(Self {
            scene,
            compositor,
            gpu_bytes: 0,
        }))
    }
}

impl Player for Plyfold {
    fn device(&self) -> String {
        let adapter = self.compositor.device().adapter_info();
        format!(
            "{}, {:?} {}",
            adapter.name, adapter.backend, adapter.driver_info
        )
    }

    fn draw(&mut self, frame: usize) -> Result<Work> {
        let mut caller = Stopwatch::this_thread();
        if self.scene.frame_count() > 1 {
            self.scene.seek(frame)?;
        } else {
            self.compositor.invalidate();
        }
        let report = self
            .compositor
            .render(self.scene.tree(), self.scene.size())?;
        let cpu_ms = caller.lap();
        self.compositor.wait()?;
        self.gpu_bytes = report.gpu_bytes;
        Ok(Work {
            cpu_ms,
            draw_calls: Some(report.draw_calls),
        })
    }

    fn gpu_bytes(&self) -> Option<u64> {
        Some(self.gpu_bytes)
    }

    fn pixels(&mut self) -> Result<Vec<u8>> {
        Ok(self.compositor.read_pixels()?)
    }
}

fn main() -> ExitCode {
    let Cli { request, floor } = Cli::parse();
    let start = if floor { Floor::start } else { Plyfold::start };
    plyfold_player::finish(request.play(start))
}
