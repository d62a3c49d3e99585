//! The order of frames, and the clocks around each.

use std::num::NonZero;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Result, bail};
use plyfold_scene::{Picture, Scene};
use plyfold_tree::AlphaMode;

use crate::{Frame, Recording, Stopwatch};

/// How often a scene without frames is redrawn in full.
const REDRAWS: usize = 30;

/// What only the renderer knows of a frame's cost. The fields are those of [`Frame`].
#[derive(Clone, Copy, Debug)]
pub struct Work {
    /// CPU time until the last call of the graphics API.
    pub cpu_ms: f64,
    /// Draw calls.
    pub draw_calls: Option<u64>,
}

/// A renderer with a scene.
pub trait Player {
    /// What draws the pixels.
    fn device(&self) -> String;

    /// Applies a frame's edits, draws it, and waits for the pixels.
    ///
    /// Each pass over the scene starts at frame 0. A scene without frames is asked for later ones
    /// all the same, and must be redrawn in full.
    fn draw(&mut self, frame: usize) -> Result<Work>;

    /// Applies a frame's edits, and draws nothing.
    fn skip(&mut self, _frame: usize) -> Result<()> {
        bail!("this renderer builds each frame on the last, so it can skip none")
    }

    /// The GPU memory held now, without the output.
    fn gpu_bytes(&self) -> Option<u64>;

    /// The output as premultiplied RGBA, top row first.
    fn pixels(&mut self) -> Result<Vec<u8>>;
}

/// What to play, and how.
#[derive(Debug, clap::Args)]
pub struct Request {
    /// The scene file
    pub scene: PathBuf,
    /// Write the last frame
    #[arg(long, value_name = "OUT.png")]
    pub png: Option<PathBuf>,
    /// Play the scene N times before the pass that counts
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub warm: usize,
    /// Draw only every Nth frame, counted back from the last
    #[arg(long, value_name = "N", default_value = "1")]
    pub every: NonZero<usize>,
}

impl Request {
    /// Plays the scene on the player that `start` makes of it.
    pub fn play(&self, start: impl FnOnce(Scene) -> Result<Box<dyn Player>>) -> Result<Recording> {
        let scene = Scene::load(&self.scene)?;
        let (size, last) = (
            scene.size(),
            NonZero::new(scene.frame_count() - 1).map_or(REDRAWS, NonZero::get),
        );
        let mut player = start(scene)?;
        let first = time(&mut *player, 0)?;
        let (mut later, mut gpu_bytes) = (Vec::new(), player.gpu_bytes());
        for pass in 0..=self.warm {
            if pass > 0 {
                player.draw(0)?;
                later.clear();
            }
            for frame in 1..=last {
                if (last - frame) % self.every == 0 {
                    later.push(time(&mut *player, frame)?);
                    gpu_bytes = gpu_bytes.max(player.gpu_bytes());
                } else {
                    player.skip(frame)?;
                }
            }
        }
        if let Some(png) = &self.png {
            Picture::new(size, player.pixels()?, AlphaMode::Premultiplied)?.write_png(png)?;
        }
        Ok(Recording {
            device: player.device(),
            first,
            later,
            gpu_bytes,
        })
    }
}

fn time(player: &mut dyn Player, frame: usize) -> Result<Frame> {
    let (start, mut process) = (Instant::now(), Stopwatch::process());
    let Work { cpu_ms, draw_calls } = player.draw(frame)?;
    Ok(Frame {
        cpu_ms,
        frame_ms: start.elapsed().as_secs_f64() * 1e3,
        process_cpu_ms: process.lap(),
        draw_calls,
    })
}
