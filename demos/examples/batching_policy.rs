//! An experiment: what if no pass could grow beyond 100 pieces?

mod measure;

use plyfold::{BatchingPolicy, Candidate, Experiment};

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
    measure::compare("page", Experiment::default().with_batching(SmallPasses))
}
