//! An experiment: what if only rectangles of a tenth of the output or more hid what is behind them?

mod measure;

use plyfold::{Experiment, Occluder, OcclusionPolicy};

#[derive(Debug)]
struct OnlyTheLargest;

impl OcclusionPolicy for OnlyTheLargest {
    fn accepts(&self, candidate: &Occluder) -> bool {
        10.0 * candidate.pixels.to_f64().area() >= candidate.output.to_f64().area()
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    measure::compare(
        "desktop",
        Experiment::default().with_occlusion(OnlyTheLargest),
    )
}
