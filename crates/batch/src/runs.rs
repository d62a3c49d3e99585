//! The instances of unchanged groups of sprites. They stay on the GPU, and a frame sends only where
//! each group is.

use std::sync::Arc;

use plyfold_cull::{Item, Paint, Visible, run_items};
use plyfold_geometry::glam::Vec4;
use plyfold_shaders::{UprightQuad, Variant};
use plyfold_staging::StagingBuffer;
use plyfold_tree::{Forest, LayerId};
use rustc_hash::FxHashMap;

use crate::encode::run_instance;
use crate::images::{Images, Resident};
use crate::{Bindings, Instance, Plan, RunId};

/// A run goes after this many frames without use.
const PATIENCE: u64 = 120;

#[derive(Default)]
pub(crate) struct Run {
    /// Set once its instances are written.
    pub(crate) id: Option<RunId>,
    /// What its instances ask of the shader when the run moves by whole pixels.
    pub(crate) variant: Variant,
    /// The outline of each instance.
    pub(crate) outlines: Vec<Vec4>,
    /// The atlas entries that it reads, each once.
    pub(crate) residents: Vec<Resident>,
    bindings: Bindings,
    /// The revision of its layers and the epoch of the atlases that its instances were written for.
    written_for: (u64, u64),
    revision: u64,
    used: u64,
}

#[derive(Default)]
pub(crate) struct Runs {
    runs: FxHashMap<LayerId, Run>,
    /// The layers of this frame's runs.
    shown: Vec<LayerId>,
    next_id: u64,
    frame: u64,
}

impl Run {
    pub(crate) fn is_current(&self, epoch: u64) -> bool {
        self.id.is_some() && self.written_for == (self.revision, epoch)
    }
}

impl Runs {
    pub(crate) fn begin_frame(&mut self, visible: &Visible, plan: &mut Plan) {
        self.frame += 1;
        self.shown.clear();
        for item in &visible.items {
            if let Paint::Run { revision } = item.paint {
                let run = self.runs.entry(item.layer).or_default();
                self.shown
                    .extend((run.used != self.frame).then_some(item.layer));
                (run.revision, run.used) = (revision, self.frame);
            }
        }
        if self.frame.is_multiple_of(PATIENCE / 4) {
            let idle = self
                .runs
                .extract_if(|_, run| self.frame - run.used >= PATIENCE);
            plan.dropped_runs.extend(idle.filter_map(|(_, run)| run.id));
        }
    }

    pub(crate) fn shown(&self) -> impl Iterator<Item = (LayerId, &Run)> + Clone {
        self.shown
            .iter()
            .filter_map(|&layer| Some((layer, self.runs.get(&layer)?)))
    }

    pub(crate) fn get(&self, layer: LayerId) -> Option<&Run> {
        self.runs.get(&layer)
    }

    pub(crate) fn bindings(&self, layer: LayerId) -> Bindings {
        self.get(layer).map(|run| run.bindings).unwrap_or_default()
    }

    /// Writes the instances of runs that are new, have changed, or whose texels may have moved.
    pub(crate) fn refresh(&mut self, forest: &Forest<'_>, images: &Images, plan: &mut Plan) {
        let epoch = images.epoch();
        for &layer in &self.shown {
            let Some(run) = self
                .runs
                .get_mut(&layer)
                .filter(|run| !run.is_current(epoch))
            else {
                continue;
            };
            puffin::profile_scope!("write run");
            self.next_id += 1;
            let id = RunId(self.next_id);
            plan.dropped_runs.extend(run.id);
            *run = Run {
                id: Some(id),
                written_for: (run.revision, epoch),
                revision: run.revision,
                used: run.used,
                ..Run::default()
            };

            let mut instances = StagingBuffer::<Instance>::new();
            for_each_item(forest, layer, |item| {
                let resident = images.find(forest, &item);
                let (instance, variant) =
                    run_instance(&item, resident.and_then(|resident| images.patch(resident)));
                instances.push_front(instance);
                run.outlines
                    .push(instance.shape::<UprightQuad>().outline.into());
                run.variant |= variant;
                run.residents.extend(resident);
                resident
                    .into_iter()
                    .for_each(|resident| run.bindings.add(&images.bindings_of(resident)));
            });
            run.residents
                .sort_unstable_by_key(|resident| (resident.atlas.0, resident.entry.index()));
            run.residents.dedup();
            plan.new_runs.push((id, Arc::new(instances)));
        }
    }
}

pub(crate) fn for_each_item(forest: &Forest<'_>, layer: LayerId, found: impl FnMut(Item)) {
    if let Some(tree) = forest.tree(layer.tree()) {
        run_items(tree, layer, found);
    }
}
