//! An experiment: what if only rectangles of a tenth of the output or more hid what is behind them?

mod publish;

use plyfold::{Experiment, Occluder, OcclusionPolicy};
use plyfold_lab::{Setup, Study, Subject, Variant};

#[derive(Debug)]
struct OnlyTheLargest;

impl OcclusionPolicy for OnlyTheLargest {
    fn accepts(&self, candidate: &Occluder) -> bool {
        10.0 * candidate.pixels.to_f64().area() >= candidate.output.to_f64().area()
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let experiment = Experiment::default().with_occlusion(OnlyTheLargest);
    let variants = [
        Variant::new("usual"),
        Variant::new("only the largest").with_experiment(experiment),
    ];
    publish::run(Study::new(
        variants,
        Subject::gather(["occluders"], Setup::default())?,
    ))
}
