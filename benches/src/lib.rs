//! What the benchmarks of plyfold share.

pub mod manual;
pub mod trees;

use anyhow::Result;
use plyfold::{Forest, Tree};
use plyfold_batch::{BatchOptions, Batcher};
use plyfold_cull::{CullOptions, Culler};

/// The stages of a frame that need no GPU.
pub struct Planner {
    culler: Culler,
    batcher: Batcher,
}

impl Default for Planner {
    fn default() -> Self {
        Self {
            culler: Culler::new(CullOptions::default()),
            batcher: Batcher::new(BatchOptions::default()),
        }
    }
}

impl Planner {
    /// Culls and batches the next frame, and gives the number of its draw calls.
    pub fn plan(&mut self, tree: &Tree) -> Result<usize> {
        let forest = Forest::new(tree);
        Ok(self
            .batcher
            .plan(&forest, self.culler.cull(&forest, trees::OUTPUT))?
            .draws
            .len())
    }
}
