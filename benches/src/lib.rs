//! What the benchmarks of plyfold share.

pub mod animations;
pub mod floor;
pub mod manual;
pub mod scenes;
pub mod trees;

use std::process::Command;

use anyhow::{Context, Result, ensure};
use plyfold::{Forest, Tree};
use plyfold_batch::{BatchOptions, Batcher};
use plyfold_cull::{CullOptions, Culler};
use plyfold_model::Model;
use plyfold_player::Outcome;

/// The stages of a frame that need no GPU.
pub struct Planner {
    model: Model,
    culler: Culler,
    batcher: Batcher,
}

impl Default for Planner {
    fn default() -> Self {
        Self {
            model: Model::new(),
            culler: Culler::new(CullOptions::default()),
            batcher: Batcher::new(BatchOptions::default()),
        }
    }
}

impl Planner {
    /// Commits, culls and batches the next frame, and gives the number of its draw calls.
    pub fn plan(&mut self, tree: &Tree) -> Result<usize> {
        self.model.commit(&Forest::new(tree));
        let visible = self.culler.cull_model(&self.model, trees::OUTPUT);
        let draw_calls = self.batcher.plan_visible(visible)?.draws.len();
        self.batcher.let_go_of_uploads();
        self.culler.let_go_of_images();
        self.model.let_go_of_images();
        Ok(draw_calls)
    }
}

/// Runs a program that plays a scene, and reads what it prints.
pub fn run_player(command: &mut Command) -> Result<Outcome> {
    let output = command
        .output()
        .with_context(|| format!("cannot run {}", command.get_program().display()))?;
    ensure!(
        output.status.success(),
        "{}: {}",
        output.status,
        String::from_utf8_lossy(&output.stderr).trim()
    );
    Ok(serde_json::from_slice(&output.stdout)?)
}
