//! An experiment: what if no pass could grow beyond 100 pieces?

mod publish;

use plyfold::{BatchingPolicy, Candidate, Experiment};
use plyfold_lab::{Setup, Study, Subject, Variant};

#[derive(Debug)]
struct SmallPasses;

impl BatchingPolicy for SmallPasses {
    fn choose<'a>(
        &self,
        candidates: &mut dyn Iterator<Item = Candidate<'a>>,
    ) -> Option<Candidate<'a>> {
        candidates
            .filter(|pass| pass.pieces < 100)
            .min_by_key(|pass| pass.adds_texture)
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let experiment = Experiment::default().with_batching(SmallPasses);
    let variants = [
        Variant::new("usual"),
        Variant::new("small passes").with_experiment(experiment),
    ];
    publish::run(Study::new(
        variants,
        Subject::gather(["buttons"], Setup::default())?,
    ))
}
