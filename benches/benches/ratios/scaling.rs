//! Time and memory from a thousand layers to a million.

use anyhow::Result;
use plyfold_benches::Planner;
use plyfold_benches::trees::{Animated, CROWDS, Nesting, Spacing};
use plyfold_figures::{Table, number};
use plyfold_player::Stopwatch;

use crate::median;

const LAYERS: [usize; 4] = [1000, 10_000, 100_000, 1_000_000];
/// After a tree that takes this long, one of ten times its size is not worth the wait.
const PATIENCE_MS: f64 = 5000.0;

struct Cost {
    /// Building the tree, and its first frame.
    first_ms: f64,
    /// Moving every layer, and that frame.
    later_ms: f64,
    /// The most of the heap that was in use.
    bytes: f64,
}

pub(crate) fn measure() -> Result<String> {
    let header = [
        "Tree",
        "Layers",
        "First frame, ms",
        "× n log n",
        "Later frame, ms",
        "× n log n",
        "Bytes a layer",
    ];
    let mut table = Table::new(header);
    for (name, nesting, spacing) in CROWDS {
        let mut smallest = None;
        for layers in LAYERS {
            let Cost {
                first_ms,
                later_ms,
                bytes,
            } = median_cost(layers, nesting, spacing)?;
            let n = layers as f64;
            let per_step = [first_ms, later_ms].map(|ms| ms / (n * n.ln()));
            let [first, later] = *smallest.get_or_insert(per_step);
            let figures = [
                n,
                first_ms,
                per_step[0] / first,
                later_ms,
                per_step[1] / later,
                (bytes / n).round(),
            ];
            table.push([name.to_owned()].into_iter().chain(figures.map(number)));
            if first_ms.max(later_ms) > PATIENCE_MS && LAYERS.last() != Some(&layers) {
                table.push([name, "more", "too slow to measure"]);
                break;
            }
        }
    }
    Ok(table.to_markdown())
}

fn median_cost(layers: usize, nesting: Nesting, spacing: Spacing) -> Result<Cost> {
    let repeats = (300_000 / layers).clamp(1, 31);
    let mut times = Vec::new();
    let mut played = Ok(());
    let heap = allocation_counter::measure(|| {
        played = (0..repeats)
            .try_for_each(|_| play(layers, nesting, spacing).map(|time| times.push(time)));
    });
    played?;
    let [first_ms, later_ms] = [0, 1].map(|frame| median(times.iter().map(|time| time[frame])));
    Ok(Cost {
        first_ms,
        later_ms,
        bytes: heap.bytes_max as f64,
    })
}

/// The milliseconds of the first frame, and of a later one.
fn play(layers: usize, nesting: Nesting, spacing: Spacing) -> Result<[f64; 2]> {
    let mut clock = Stopwatch::this_thread();
    let (mut crowd, mut planner) = (
        Animated::crowd(layers, nesting, spacing)?,
        Planner::default(),
    );
    planner.plan(&crowd.tree)?;
    let (first_ms, mut later_ms) = (clock.lap(), Vec::new());
    for _ in 0..3 {
        crowd.advance()?;
        planner.plan(&crowd.tree)?;
        later_ms.push(clock.lap());
    }
    Ok([first_ms, median(later_ms)])
}
