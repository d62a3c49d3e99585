//! What the chart shows: runs of a made-up model under four scenarios, and readings taken from them.

use std::f64::consts::TAU;

use fastrand::Rng;
use plyfold::{Color, Point};

use crate::art::pick;

/// The points of a run, one for each day.
pub(super) const DAYS: u32 = 1000;
const RUNS_PER_SCENARIO: usize = 25;
const READINGS_PER_RUN: usize = 200;

pub(super) struct Scenario {
    pub(super) name: &'static str,
    pub(super) color: Color,
    /// The outline of its readings, about the origin.
    pub(super) marker: &'static str,
    /// How far the level moves in the long run.
    trend: f64,
}

/// Their colours are from Okabe and Ito's palette, which suits colour-blind readers.
pub(super) const SCENARIOS: [Scenario; 4] = [
    Scenario {
        name: "Wet",
        color: Color::hex(0x0072b2),
        marker: "M1.2 0C1.2 .66 .66 1.2 0 1.2S-1.2 .66 -1.2 0S-.66 -1.2 0 -1.2S1.2 -.66 1.2 0Z",
        trend: 31.0,
    },
    Scenario {
        name: "Normal",
        color: Color::hex(0x009e73),
        marker: "M-1.05 -1.05H1.05V1.05H-1.05Z",
        trend: 9.0,
    },
    Scenario {
        name: "Dry",
        color: Color::hex(0xe69f00),
        marker: "M0 -1.7L1.5 1H-1.5Z",
        trend: -12.0,
    },
    Scenario {
        name: "Drought",
        color: Color::hex(0xd55e00),
        marker: "M0 -1.5L1.5 0L0 1.5L-1.5 0Z",
        trend: -34.0,
    },
];

/// Each point is a day and a level, in per cent.
pub(super) struct Run {
    /// An index of [`SCENARIOS`].
    pub(super) scenario: usize,
    pub(super) levels: Vec<Point>,
    pub(super) readings: Vec<Point>,
}

/// The scenarios take turns, so that none lies over all others.
pub(super) fn runs() -> Vec<Run> {
    let mut random = Rng::with_seed(7);
    (0..RUNS_PER_SCENARIO * SCENARIOS.len())
        .map(|index| run(index % SCENARIOS.len(), &mut random))
        .collect()
}

fn run(scenario: usize, random: &mut Rng) -> Run {
    let trend = SCENARIOS[scenario].trend + 2.5 * normal(random);
    let (mut inflow, mut surplus) = (0.0, 0.0);
    let mut level_on = |day: f64| {
        inflow = 0.8 * inflow + 0.045 * normal(random);
        surplus = 0.99 * surplus + inflow;
        let season = 5.0 * (TAU * day / 365.0).sin();
        Point::new(
            day,
            52.0 + trend * (1.0 - (-day / 520.0).exp()) + season + surplus,
        )
    };
    let levels: Vec<_> = (0..DAYS).map(|day| level_on(day.into())).collect();
    let reading = |_| {
        let truth = levels[pick(random, 0..levels.len())];
        Point::new(truth.x + random.f64(), truth.y + 3.2 * normal(random))
    };
    let readings = (0..READINGS_PER_RUN).map(reading).collect();
    Run {
        scenario,
        levels,
        readings,
    }
}

/// From the standard normal distribution, by Box and Muller's method.
fn normal(random: &mut Rng) -> f64 {
    (-2.0 * (1.0 - random.f64()).ln()).sqrt() * (TAU * random.f64()).cos()
}
