//! The results as tables, for the terminal, Markdown and the page.

use plyfold_figures::{Estimate, Table, number};

use crate::study::{Metric, Results, SceneResults};

pub(super) const SUMMARY: &str =
    "the first variant's totals, the others' ratios, and their geometric means";

/// The rows of one metric stand together, where they are easy to compare.
pub(super) fn of_scene(results: &Results, scene: &SceneResults) -> Table {
    let header = ["Figure", "Variant", "Median", "95th", "Worst", "Total", "×"];
    let mut table = Table::new(header).with_labels(2);
    for &metric in &results.metrics {
        for (index, (variant, run)) in results.variants.iter().zip(&scene.runs).enumerate() {
            let (figure, is_baseline) = (run.figure(metric), index == 0);
            let title = if is_baseline { metric.title } else { "" };
            let mut row = vec![title.to_owned(), variant.name().to_owned()];
            row.extend(
                [figure.median, figure.p95, figure.worst].map(|it| number(it / metric.unit)),
            );
            row.push(total(figure.total, metric));
            row.extend((!is_baseline).then(|| ratio(scene.ratio(index, metric))));
            table.push(row);
        }
    }
    table
}

/// Whether the summary says more than the tables of the scenes.
pub(super) fn needs_summary(results: &Results) -> bool {
    results.scenes.len() > 1
}

pub(super) fn summary(results: &Results) -> Table {
    let titles = results.metrics.iter().map(|metric| metric.title);
    let mut table = Table::new(["Scene", "Variant"].into_iter().chain(titles)).with_labels(2);
    let mut push = |scene: &str, variant: usize, cell: &dyn Fn(Metric) -> String| {
        let labels = [scene, results.variants[variant].name()].map(str::to_owned);
        let cells = results.metrics.iter().copied().map(cell);
        table.push(labels.into_iter().chain(cells));
    };
    for scene in &results.scenes {
        for (index, run) in scene.runs.iter().enumerate() {
            let name = if index == 0 { &scene.name } else { "" };
            push(name, index, &|metric| match scene.ratio(index, metric) {
                Some(estimate) if index > 0 => format!("× {}", ratio(Some(estimate))),
                _ => number(run.figure(metric).total.value / metric.unit),
            });
        }
    }
    if needs_summary(results) {
        for index in 1..results.variants.len() {
            let name = if index == 1 { "Geometric mean" } else { "" };
            push(name, index, &|metric| mean(results, index, metric));
        }
    }
    table
}

/// It says if it leaves scenes out.
fn mean(results: &Results, variant: usize, metric: Metric) -> String {
    let text = ratio(results.mean_ratio(variant, metric));
    match results.usable_ratios(variant, metric).len() {
        0 => text,
        all if all == results.scenes.len() => format!("× {text}"),
        some => format!("× {text}, in {some} of {}", results.scenes.len()),
    }
}

fn total(total: Estimate, metric: Metric) -> String {
    with_interval(total, |value| number(value / metric.unit))
}

fn ratio(ratio: Option<Estimate>) -> String {
    ratio.map_or_else(|| "–".to_owned(), |ratio| with_interval(ratio, factor))
}

pub(super) fn factor(ratio: f64) -> String {
    if (0.1..100.0).contains(&ratio) {
        format!("{ratio:.2}")
    } else {
        number(ratio)
    }
}

/// A count is the same in every round, and so has none.
fn with_interval(estimate: Estimate, write: impl Fn(f64) -> String) -> String {
    let value = write(estimate.value);
    match estimate.interval {
        Some(it) if it.low < it.high => format!("{value} ({}–{})", write(it.low), write(it.high)),
        _ => value,
    }
}
