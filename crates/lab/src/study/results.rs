//! What was measured, and its ratios to the baseline, which is the first variant.
//!
//! The frames of a round are not independent: they share caches, and whatever else the machine was
//! doing. So a round gives one sample, its total, and intervals are taken over rounds. A ratio is
//! taken within each round first, where a slow spell weighs on both variants.

use plyfold::wgpu::{AdapterInfo, DeviceType};
use plyfold::{Options, PixelSize, Report};
use plyfold_figures::{Estimate, Summary, geometric_mean, median, quantile, ratio};

use super::metrics::{Kind, Metric};
use super::pictures::Verdict;
use super::variant::Variant;
use crate::subject::Origin;

/// All that a [`Study`](crate::Study) found.
#[derive(Debug)]
pub struct Results {
    pub(crate) title: String,
    pub(crate) adapter: AdapterInfo,
    pub(crate) was_profiled: bool,
    pub(crate) rounds: usize,
    /// Those to show.
    pub(crate) metrics: Vec<Metric>,
    pub(crate) variants: Vec<Variant>,
    pub(crate) scenes: Vec<SceneResults>,
}

/// What was found of one subject.
#[derive(Debug)]
pub struct SceneResults {
    pub(crate) name: String,
    pub(crate) size: PixelSize,
    /// How many frames of each round count.
    pub(crate) frames: usize,
    pub(crate) is_still: bool,
    pub(crate) origin: Option<Origin>,
    pub(crate) runs: Vec<Run>,
}

/// What was found of one variant on one subject.
#[derive(Debug)]
pub struct Run {
    /// There is at least one, and each has at least two frames.
    pub(super) rounds: Vec<Vec<Report>>,
    pub(crate) pictures: Verdict,
}

/// One [`Metric`] of a [`Run`], in the units of the [`Report`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Figure {
    /// Of the frames after frame 0, in all rounds.
    pub median: f64,
    /// Their lower quartile.
    pub q1: f64,
    /// Their upper quartile.
    pub q3: f64,
    /// Their 95th percentile. For this and the next two, a frame counts with its median over the
    /// rounds, so that they tell of the scene and not of a hiccup of the machine.
    pub p95: f64,
    /// The costliest frame after frame 0.
    pub worst: f64,
    /// Frame 0, which no other figure includes.
    pub first: f64,
    /// The sum over a round's frames; for memory, their peak.
    pub total: Estimate,
}

impl Run {
    /// The report of every frame of every round, from frame 0 on.
    pub fn rounds(&self) -> impl Iterator<Item = &[Report]> {
        self.rounds.iter().map(Vec::as_slice)
    }

    /// Whether its pictures are the baseline's.
    pub fn pictures(&self) -> &Verdict {
        &self.pictures
    }

    /// The statistics of one metric.
    pub fn figure(&self, metric: Metric) -> Figure {
        const HAS_FRAMES: &str = "a run has a round, and a frame after frame 0";
        let typical: Vec<_> = (0..self.rounds[0].len())
            .filter_map(|frame| median(self.rounds().map(|round| (metric.read)(&round[frame]))))
            .collect();
        let tail = |share| quantile(typical[1..].iter().copied(), share).expect(HAS_FRAMES);
        let all = self.rounds().flat_map(|round| &round[1..]).map(metric.read);
        let middle = Summary::of(all).expect(HAS_FRAMES);
        Figure {
            median: middle.median,
            q1: middle.low,
            q3: middle.high,
            p95: tail(0.95),
            worst: tail(1.0),
            first: typical[0],
            total: Estimate::of(self.totals(metric)).expect(HAS_FRAMES),
        }
    }

    /// One for each round.
    pub(crate) fn totals(&self, metric: Metric) -> impl Iterator<Item = f64> {
        self.rounds().map(move |round| {
            let frames = round[1..].iter().map(metric.read);
            match metric.kind {
                Kind::Time | Kind::Count => frames.sum(),
                Kind::Level => frames.fold(0.0, f64::max),
            }
        })
    }
}

impl SceneResults {
    /// The subject's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// One for each variant.
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// The total of the variant with this index, over the baseline's. There is none if only the
    /// baseline's is zero, or if there is no such variant.
    pub fn ratio(&self, variant: usize, metric: Metric) -> Option<Estimate> {
        Estimate::of(self.ratios(variant, metric)?)
    }

    /// One for each round.
    fn ratios(&self, variant: usize, metric: Metric) -> Option<Vec<f64>> {
        let totals = self.runs.get(variant)?.totals(metric);
        let pairs = totals.zip(self.runs[0].totals(metric));
        pairs.map(|(own, baseline)| ratio(own, baseline)).collect()
    }

    pub(crate) fn ratio_of_medians(&self, variant: usize, metric: Metric) -> Option<f64> {
        let median = |variant: usize| self.runs[variant].figure(metric).median;
        ratio(median(variant), median(0))
    }
}

impl Results {
    /// The variants, the baseline first.
    pub fn variants(&self) -> &[Variant] {
        &self.variants
    }

    /// One for each subject.
    pub fn scenes(&self) -> &[SceneResults] {
        &self.scenes
    }

    /// Whether every variant drew what the baseline drew.
    pub fn pictures_agree(&self) -> bool {
        self.scenes
            .iter()
            .flat_map(|scene| &scene.runs)
            .all(|run| run.pictures.agrees())
    }

    /// The geometric mean of a variant's [ratios](SceneResults::ratio) over the subjects. It leaves
    /// out a subject whose ratio is zero or missing.
    pub fn mean_ratio(&self, variant: usize, metric: Metric) -> Option<Estimate> {
        let of_scenes = self.usable_ratios(variant, metric);
        let of_round = |round| geometric_mean(of_scenes.iter().map(|ratios| ratios[round]));
        Estimate::of((0..self.rounds).filter_map(of_round))
    }

    /// For each subject that a mean can take, the ratio of each round.
    pub(crate) fn usable_ratios(&self, variant: usize, metric: Metric) -> Vec<Vec<f64>> {
        self.scenes
            .iter()
            .filter_map(|scene| scene.ratios(variant, metric))
            .filter(|ratios| ratios.iter().all(|&ratio| ratio > 0.0))
            .collect()
    }

    pub(crate) fn mean_ratio_of_medians(&self, variant: usize, metric: Metric) -> Option<f64> {
        let scenes = self.scenes.iter();
        geometric_mean(scenes.filter_map(|scene| scene.ratio_of_medians(variant, metric)))
    }

    /// The switches that a variant sets by name, then any others in which variants differ.
    pub(crate) fn varied_switches(&self) -> Vec<&str> {
        let named = self.variants.iter().flat_map(|it| &it.switches);
        let names = Options::SWITCHES.iter().map(|switch| switch.name);
        let differing = names.filter(|name| self.shared_value(name).is_none());
        let mut varied = Vec::new();
        for name in named.map(String::as_str).chain(differing) {
            if !varied.contains(&name) {
                varied.push(name);
            }
        }
        varied
    }

    /// The switches that are the same in all variants, and not at their defaults.
    pub(crate) fn fixed_switches(&self) -> impl Iterator<Item = (&'static str, String)> {
        Options::SWITCHES.iter().filter_map(|switch| {
            let value = self.shared_value(switch.name)?;
            (value != switch.values[0]).then_some((switch.name, value))
        })
    }

    fn shared_value(&self, switch: &str) -> Option<String> {
        let mut values = self.variants.iter().map(|variant| variant.value_of(switch));
        values.next().filter(|first| values.all(|it| it == *first))
    }

    pub(crate) fn is_software(&self) -> bool {
        self.adapter.device_type == DeviceType::Cpu
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Takes the CPU time of each frame of each round.
    fn run<const FRAMES: usize>(rounds: &[[f64; FRAMES]]) -> Run {
        let report = |cpu_ms| {
            let mut report = Report::default();
            report.cpu_ms = cpu_ms;
            report
        };
        Run {
            rounds: rounds.iter().map(|it| it.map(report).to_vec()).collect(),
            pictures: Verdict {
                tolerance: 0,
                largest: None,
            },
        }
    }

    #[test]
    fn the_worst_frame_is_the_scenes_and_not_a_hiccup() {
        let calm = [90.0, 1.0, 1.0, 5.0];
        let figure = run(&[calm, [90.0, 70.0, 1.0, 5.0], calm]).figure(Metric::CPU_MS);
        assert_eq!(
            [figure.first, figure.median, figure.worst],
            [90.0, 1.0, 5.0]
        );
        assert!((figure.p95 - 4.6).abs() < 1e-9);
    }

    #[test]
    fn a_slow_round_widens_the_totals_but_not_their_ratio() {
        let scene = SceneResults {
            name: String::new(),
            size: PixelSize::zero(),
            frames: 1,
            is_still: false,
            origin: None,
            runs: vec![
                run(&[[0.0, 10.0], [0.0, 30.0], [0.0, 10.0]]),
                run(&[[0.0, 11.0], [0.0, 33.3], [0.0, 10.9]]),
            ],
        };
        let [baseline, other] = [0, 1].map(|index| scene.runs[index].figure(Metric::CPU_MS).total);
        assert!(baseline.interval.unwrap().contains(other.value));
        let ratio = scene.ratio(1, Metric::CPU_MS).unwrap();
        let interval = ratio.interval.unwrap();
        assert!(1.07 < interval.low && interval.high < 1.13, "{interval:?}");
        assert!((ratio.value - other.value / baseline.value).abs() < 1e-9);
    }
}
