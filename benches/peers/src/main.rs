//! Plays a scene file on another renderer and prints what each frame cost as one line of JSON.
//! Linux, with Mesa.
//!
//! `scripts/compare-peers` runs it; `docs/performance.md` has the method.

mod scene;
mod vello;
mod webrender;

use std::process::ExitCode;

use anyhow::ensure;
use clap::Parser;
use plyfold_player::{Player, Request, Unsupported};

use crate::scene::Scene;
use crate::vello::{Glyphs, VelloCpu, VelloGpu};
use crate::webrender::{Translations, WebRender};

/// Play a scene file on another renderer, and print what each frame cost as JSON
#[derive(Parser)]
struct Cli {
    /// The renderer
    peer: Peer,
    #[command(flatten)]
    request: Request,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Peer {
    /// Transforms and opacities are property bindings; other edits send a new display list
    Webrender,
    /// The same, but layers that only translate are scroll frames
    WebrenderScroll,
    /// 2D on Vulkan; every frame is recorded and drawn in full
    #[value(name = "vello_gpu")]
    VelloGpu,
    /// The same recording, on two worker threads
    #[value(name = "vello_cpu")]
    VelloCpu,
    /// As vello_gpu, but glyphs are filled from their outlines and not kept in an atlas
    #[value(name = "vello_gpu-outlines")]
    VelloGpuOutlines,
    /// As vello_cpu, and with the same difference
    #[value(name = "vello_cpu-outlines")]
    VelloCpuOutlines,
}

fn main() -> ExitCode {
    let Cli { peer, request } = Cli::parse();
    plyfold_player::finish(request.play(|file| {
        let scene = Scene::read(file)?;
        if matches!(peer, Peer::VelloGpuOutlines | Peer::VelloCpuOutlines) {
            // Without text, the two modes are one.
            ensure!(!scene.fonts.instances.is_empty(), Unsupported("no text"));
        }
        let player: Box<dyn Player> = match peer {
            Peer::Webrender => Box::new(WebRender::new(scene, Translations::Bound)?),
            Peer::WebrenderScroll => Box::new(WebRender::new(scene, Translations::Scrolled)?),
            Peer::VelloGpu => Box::new(VelloGpu::new(scene, Glyphs::Atlas)?),
            Peer::VelloCpu => Box::new(VelloCpu::new(scene, Glyphs::Atlas)),
            Peer::VelloGpuOutlines => Box::new(VelloGpu::new(scene, Glyphs::Outlines)?),
            Peer::VelloCpuOutlines => Box::new(VelloCpu::new(scene, Glyphs::Outlines)),
        };
        Ok(player)
    }))
}
