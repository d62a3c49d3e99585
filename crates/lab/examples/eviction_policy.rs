//! A study: when photos do not fit in the budget, which should leave?

mod publish;

use std::collections::HashMap;

use plyfold::Experiment;
use plyfold::policy::{ImageEvictionPolicy, Resident};
use plyfold_lab::{Metric, Setup, Study, Subject, Variant};

/// In a loop, what was shown last is needed last.
struct MostRecentlyUsed;

impl ImageEvictionPolicy for MostRecentlyUsed {
    fn choose(&mut self, residents: &[Resident]) -> usize {
        residents.len() - 1
    }
}

/// Evicts what the fewest frames have used, counting its earlier stays too.
#[derive(Default)]
struct LeastOftenUsed {
    earlier_uses: HashMap<u64, u64>,
}

impl LeastOftenUsed {
    fn uses(&self, resident: &Resident) -> u64 {
        resident.frames_used + self.earlier_uses.get(&resident.key).unwrap_or(&0)
    }
}

impl ImageEvictionPolicy for LeastOftenUsed {
    fn choose(&mut self, residents: &[Resident]) -> usize {
        let rarest = (0..residents.len()).min_by_key(|&index| self.uses(&residents[index]));
        let index = rarest.unwrap_or(0);
        let uses = self.uses(&residents[index]);
        self.earlier_uses.insert(residents[index].key, uses);
        index
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let short = Variant::new("least recent").with_switch("texture-budget", "16")?;
    let variant = |name, experiment| short.clone().with_name(name).with_experiment(experiment);
    let variants = [
        short.clone(),
        variant(
            "most recent",
            Experiment::default().with_image_eviction(|| MostRecentlyUsed),
        ),
        variant(
            "least often",
            Experiment::default().with_image_eviction(LeastOftenUsed::default),
        ),
    ];
    let subjects = Subject::gather(["photo-grid", "slideshow", "photo-wall"], Setup::default())?;
    let metrics = [Metric::UPLOADED_BYTES, Metric::GPU_BYTES, Metric::CPU_MS];
    publish::run(Study::new(variants, subjects).with_metrics(metrics))
}
