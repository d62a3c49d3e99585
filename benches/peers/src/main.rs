//! Plays a scene file on another renderer and prints what each frame cost as one line of JSON.
//! Linux, with Mesa.
//!
//! `scripts/compare-peers` runs it; `docs/performance.md` has the method.

mod scene;
mod vello;
mod webrender;

use std::process::ExitCode;

use clap::Parser;
use plyfold_player::{Player, Request};

use crate::scene::Scene;
use crate::vello::{VelloCpu, VelloGpu};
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
}

fn main() -> ExitCode {
    let Cli { peer, request } = Cli::parse();
    plyfold_player::finish(request.play(|file| {
        let scene = Scene::read(file)?;
        let player: Box<dyn Player> = match peer {
            Peer::Webrender => Box::new(WebRender::new(scene, Translations::Bound)?),
            Peer::WebrenderScroll => Box::new(WebRender::new(scene, Translations::Scrolled)?),
            Peer::VelloGpu => Box::new(VelloGpu::new(scene)?),
            Peer::VelloCpu => Box::new(VelloCpu::new(scene)),
        };
        Ok(player)
    }))
}
