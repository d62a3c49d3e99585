//! Runs: the instances of steady chunks, which stay on the GPU. A frame sends only where each is.
//!
//! Instances hold places in atlases. So a run is good for one revision of its chunk and, if it
//! shows any image, for one *epoch* of the atlases, which ends whenever a patch moves or leaves.

use std::sync::{Arc, Weak};

use plyfold_cull::{ChunkId, Paint, Sprites, Visible};
use plyfold_shaders::Variant;
use rustc_hash::FxHashMap;

use crate::images::{Images, RunPatches};
use crate::quads::placed_sources;
use crate::tally::Outermost;
use crate::{NewRun, Plan, RunId};

/// A run goes after this many frames without use.
const PATIENCE: u64 = 120;

pub(crate) struct Run {
    pub(crate) id: RunId,
    /// What its instances ask of the shader wherever they are.
    pub(crate) variant: Variant,
    pub(crate) outermost: Outermost,
    patches: RunPatches,
    /// The culler drops them once their chunk is gone.
    sprites: Weak<Sprites>,
    revision: u64,
    epoch: u64,
    used_in: u64,
}

#[derive(Default)]
pub(crate) struct Runs {
    by_chunk: FxHashMap<ChunkId, Run>,
    next_id: u64,
    frame: u64,
}

impl Run {
    fn is_current(&self, sprites: &Sprites, epoch: u64) -> bool {
        self.revision == sprites.revision && (sprites.sources.is_empty() || self.epoch == epoch)
    }
}

impl Runs {
    /// The run that can draw these sprites in this epoch.
    pub(crate) fn get(&self, sprites: &Sprites, epoch: u64) -> Option<&Run> {
        let run = self.by_chunk.get(&sprites.id);
        run.filter(|run| run.is_current(sprites, epoch))
    }

    pub(crate) fn patches(&self, sprites: &Sprites, epoch: u64) -> Option<&RunPatches> {
        Some(&self.get(sprites, epoch)?.patches)
    }

    /// What the runs of the last frame read.
    pub(crate) fn patches_in_use(&self) -> impl Iterator<Item = &RunPatches> {
        let in_use = self
            .by_chunk
            .values()
            .filter(|run| run.used_in == self.frame);
        in_use.map(|run| &run.patches)
    }

    /// Gives each steady chunk of the frame a current run, and drops runs that are of no more use.
    pub(crate) fn refresh(&mut self, visible: &Visible, images: &Images, plan: &mut Plan) {
        self.frame += 1;
        let epoch = images.epoch();
        for (index, item) in visible.items.iter().enumerate() {
            let Paint::Chunk(chunk) = &item.paint else {
                continue;
            };
            let sprites = &chunk.sprites;
            if let Some(run) = self.by_chunk.get_mut(&sprites.id) {
                if run.is_current(sprites, epoch) {
                    run.used_in = self.frame;
                    continue;
                }
                plan.dropped_runs.push(run.id);
                self.by_chunk.remove(&sprites.id);
            }
            if chunk.is_steady {
                self.add(sprites, index, images, plan);
            }
        }
        if !plan.new_runs.is_empty() || self.frame.is_multiple_of(PATIENCE / 4) {
            let useless = self.by_chunk.extract_if(|_, run| {
                self.frame - run.used_in >= PATIENCE || run.sprites.strong_count() == 0
            });
            plan.dropped_runs.extend(useless.map(|(_, run)| run.id));
        }
    }

    fn add(&mut self, sprites: &Arc<Sprites>, item: usize, images: &Images, plan: &mut Plan) {
        puffin::profile_scope!("write run");
        self.next_id += 1;
        let new = NewRun {
            id: RunId(self.next_id),
            sprites: Arc::clone(sprites),
            sources: placed_sources(sprites, images.patches_of(item)).collect(),
        };
        let run = Run {
            id: new.id,
            variant: new.placed().variant(),
            outermost: Outermost::new(&sprites.boxes),
            patches: images.patches_for_run(item),
            sprites: Arc::downgrade(sprites),
            revision: sprites.revision,
            epoch: images.epoch(),
            used_in: self.frame,
        };
        plan.new_runs.push(new);
        self.by_chunk.insert(sprites.id, run);
    }
}
