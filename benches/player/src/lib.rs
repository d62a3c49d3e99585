//! Plays a scene on any renderer, so that plyfold and its peers get the same frames, warm-up and
//! clocks.
//!
//! A player is a program that takes a [`Request`] as its arguments and prints an [`Outcome`] as one
//! line of JSON.

mod clock;
mod play;

use std::process::ExitCode;

use anyhow::Result;
use serde::{Deserialize, Serialize};

pub use crate::clock::Stopwatch;
pub use crate::play::{Player, Request, Work};

/// The cause of an error that is no fault: the player does not translate something that the scene
/// uses.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Unsupported(pub &'static str);

/// What one frame cost. The times are in milliseconds, and start before the frame's edits.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct Frame {
    /// CPU time of the caller's and the renderer's threads, until the last call of the graphics
    /// API.
    pub cpu_ms: f64,
    /// Wall time until the pixels are done.
    pub frame_ms: f64,
    /// CPU time of all threads until then, the rasteriser's included.
    pub process_cpu_ms: f64,
    /// Draw calls, if the renderer makes any.
    pub draw_calls: Option<u64>,
}

/// What a scene cost.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Recording {
    /// What drew the pixels.
    pub device: String,
    /// Frame 0, with its uploads and the shaders that it compiles.
    pub first: Frame,
    /// The later frames of the last pass.
    pub later: Vec<Frame>,
    /// The most GPU memory held after any frame, without the output.
    pub gpu_bytes: Option<u64>,
}

/// What a player prints.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    /// It played the scene.
    Played(Recording),
    /// It does not translate this feature of the scene. The renderer itself may well have it.
    Unsupported(String),
}

/// Prints what came of playing a scene, and gives the player's exit status.
pub fn finish(played: Result<Recording>) -> ExitCode {
    let outcome = played.map(Outcome::Played).or_else(|error| {
        error
            .downcast()
            .map(|Unsupported(feature)| Outcome::Unsupported(feature.to_owned()))
    });
    match outcome.and_then(|outcome| Ok(serde_json::to_string(&outcome)?)) {
        Ok(line) => {
            println!("{line}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
