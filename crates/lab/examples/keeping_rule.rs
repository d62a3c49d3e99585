//! A study: is the cost model for keeping views better than a simple rule?

mod publish;

use std::collections::HashSet;

use plyfold::policy::{KeepingPolicy, Movement, ViewOffer};
use plyfold::{Experiment, LayerId};
use plyfold_lab::{Metric, Setup, Study, Subject, Variant};

/// As a browser promotes a layer: once a subtree has moved, it keeps a view of its own.
#[derive(Default)]
struct OnceItMoves {
    promoted: HashSet<LayerId>,
}

impl KeepingPolicy for OnceItMoves {
    fn keeps(&mut self, offer: &ViewOffer) -> bool {
        if offer.movement != Movement::Still {
            self.promoted.insert(offer.layer);
        }
        self.promoted.contains(&offer.layer)
    }

    fn fewest_layers(&self) -> u32 {
        8
    }
}

/// Only effects get views.
struct Never;

impl KeepingPolicy for Never {
    fn keeps(&mut self, _: &ViewOffer) -> bool {
        false
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let promoting = Experiment::default().with_keeping(OnceItMoves::default);
    let variants = [
        Variant::new("cost model"),
        Variant::new("once it moves").with_experiment(promoting),
        Variant::new("never").with_experiment(Experiment::default().with_keeping(|| Never)),
    ];
    let subjects = Subject::gather(["list", "windows", "panels", "popup"], Setup::default())?;
    let metrics = [
        Metric::PIXELS_SHADED,
        Metric::DRAW_CALLS,
        Metric::GPU_BYTES,
        Metric::CPU_MS,
    ];
    publish::run(Study::new(variants, subjects).with_metrics(metrics))
}
