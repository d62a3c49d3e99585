//! Runs: the instances of steady chunks, which stay on the GPU. A frame sends only where each is.
//!
//! Instances hold places in atlases. So a run is good for one revision of its chunk and one *epoch*
//! of the atlases, which ends whenever a patch moves or leaves.

use std::sync::Arc;

use plyfold_cull::{Paint, Sprites, Visible};
use plyfold_shaders::Variant;
use plyfold_staging::StagingBuffer;
use plyfold_tree::LayerId;
use rustc_hash::FxHashMap;

use crate::encode::SpriteWriter;
use crate::images::{Images, Resident};
use crate::{Plan, RunId};

/// A run goes after this many frames without use.
const PATIENCE: u64 = 120;

pub(crate) struct Run {
    pub(crate) id: RunId,
    /// What its instances ask of the shader wherever they are.
    pub(crate) variant: Variant,
    /// One for each source of its sprites.
    residents: Vec<Resident>,
    revision: u64,
    epoch: u64,
    used_in: u64,
}

#[derive(Default)]
pub(crate) struct Runs {
    by_first_layer: FxHashMap<LayerId, Run>,
    writer: SpriteWriter,
    next_id: u64,
    frame: u64,
}

impl Run {
    fn is_current(&self, sprites: &Sprites, epoch: u64) -> bool {
        self.revision == sprites.revision && self.epoch == epoch
    }
}

impl Runs {
    /// The run that can draw these sprites in this epoch.
    pub(crate) fn get(&self, sprites: &Sprites, epoch: u64) -> Option<&Run> {
        let run = self.by_first_layer.get(&sprites.first_layer);
        run.filter(|run| run.is_current(sprites, epoch))
    }

    pub(crate) fn residents(&self, sprites: &Sprites, epoch: u64) -> Option<&[Resident]> {
        Some(&self.get(sprites, epoch)?.residents)
    }

    /// Gives each steady chunk of the frame a current run, and drops runs that are of no more use.
    pub(crate) fn refresh(&mut self, visible: &Visible, images: &Images, plan: &mut Plan) {
        self.frame += 1;
        let epoch = images.epoch();
        for (index, item) in visible.items.iter().enumerate() {
            let Paint::Chunk(chunk) = &item.paint else {
                continue;
            };
            let sprites = &*chunk.sprites;
            if let Some(run) = self.by_first_layer.get_mut(&sprites.first_layer) {
                if run.is_current(sprites, epoch) {
                    run.used_in = self.frame;
                    continue;
                }
                plan.dropped_runs.push(run.id);
                self.by_first_layer.remove(&sprites.first_layer);
            }
            if chunk.is_steady {
                self.add(sprites, index, images, plan);
            }
        }
        if self.frame.is_multiple_of(PATIENCE / 4) {
            let is_idle = |_: &LayerId, run: &mut Run| self.frame - run.used_in >= PATIENCE;
            let idle = self.by_first_layer.extract_if(is_idle);
            plan.dropped_runs.extend(idle.map(|(_, run)| run.id));
        }
    }

    fn add(&mut self, sprites: &Sprites, item: usize, images: &Images, plan: &mut Plan) {
        puffin::profile_scope!("write run");
        self.next_id += 1;
        let mut instances = StagingBuffer::new();
        let patches = images.patches_of(item);
        let run = Run {
            id: RunId(self.next_id),
            variant: self.writer.write(sprites, patches, &mut instances),
            residents: images.residents_of(item).to_vec(),
            revision: sprites.revision,
            epoch: images.epoch(),
            used_in: self.frame,
        };
        plan.new_runs.push((run.id, Arc::new(instances)));
        self.by_first_layer.insert(sprites.first_layer, run);
    }
}
