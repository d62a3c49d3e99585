//! What was measured, and its ratios to the baseline, which is the first combination.

use plyfold::wgpu::{AdapterInfo, DeviceType};
use plyfold::{Options, PixelSize};
use plyfold_figures::{Summary, geometric_mean, ratio};

use super::combinations::Combination;
use super::pictures::Verdict;

pub(super) struct Results {
    pub(super) adapter: AdapterInfo,
    pub(super) rounds: usize,
    /// What the combinations start from.
    pub(super) options: Options,
    pub(super) combinations: Vec<Combination>,
    pub(super) scenes: Vec<SceneResults>,
}

pub(super) struct SceneResults {
    pub(super) name: String,
    pub(super) size: PixelSize,
    /// How many frames of each round count.
    pub(super) frames: usize,
    pub(super) is_still: bool,
    /// One for each combination.
    pub(super) runs: Vec<Run>,
}

pub(super) struct Run {
    /// One for each of the [`METRICS`](super::metrics::METRICS).
    pub(super) figures: Vec<Summary>,
    pub(super) pictures: Verdict,
}

impl SceneResults {
    pub(super) fn ratio(&self, run: &Run, metric: usize) -> Option<f64> {
        ratio(
            run.figures[metric].median,
            self.runs[0].figures[metric].median,
        )
    }
}

impl Results {
    pub(super) fn pictures_agree(&self) -> bool {
        self.scenes
            .iter()
            .flat_map(|scene| &scene.runs)
            .all(|run| run.pictures.agrees())
    }

    /// A combination's ratios, over all scenes.
    pub(super) fn mean_ratio(&self, combination: usize, metric: usize) -> Option<f64> {
        geometric_mean(
            self.scenes
                .iter()
                .filter_map(|scene| scene.ratio(&scene.runs[combination], metric)),
        )
    }

    /// The switches that do not vary and are not at their defaults.
    pub(super) fn fixed_switches(&self) -> impl Iterator<Item = (&'static str, String)> {
        Options::SWITCHES.iter().filter_map(|switch| {
            let value = self.options.get(switch.name).ok()?;
            (value != switch.values[0]).then_some((switch.name, value))
        })
    }

    pub(super) fn is_software(&self) -> bool {
        self.adapter.device_type == DeviceType::Cpu
    }
}
