//! The results as tables and sentences, for the terminal and the page.

use plyfold_figures::{Table, counted, number, printable};

use super::metrics;
use super::results::{Results, SceneResults};

pub(super) const MEANS: &str = "geometric means of the ratios";

pub(super) fn to_text(results: &Results) -> String {
    let mut text = method(results).join("\n") + "\n";
    for scene in &results.scenes {
        text += &format!(
            "\n{}: {}\n{}",
            printable(&scene.name),
            extent(scene),
            of_scene(results, scene).to_text()
        );
    }
    if let Some(means) = of_means(results) {
        text += &format!("\nAll scenes: {MEANS}\n{}", means.to_text());
    }
    format!("{text}\n{}\n", verdict(results).join("\n"))
}

/// Sentences that say how to read the tables.
pub(super) fn method(results: &Results) -> Vec<String> {
    let Results {
        adapter, rounds, ..
    } = results;
    let kind = if results.is_software() {
        ", a software rasteriser"
    } else {
        ""
    };
    let mut sentences = vec![
        format!("Drawn by {} on {:?}{kind}.", adapter.name, adapter.backend),
        format!(
            "Medians of {}, ± half the range between the quartiles, and × the first row.",
            counted(*rounds, "round")
        ),
    ];
    let fixed: Vec<_> = results
        .fixed_switches()
        .map(|(name, value)| format!("{name}={value}"))
        .collect();
    if !fixed.is_empty() {
        sentences.push(format!("Every row has {}.", fixed.join(" ")));
    }
    if cfg!(debug_assertions) {
        sentences.push("This is a debug build: for times, build with --release.".to_owned());
    }
    sentences
}

pub(super) fn extent(scene: &SceneResults) -> String {
    let frames = counted(
        scene.frames,
        if scene.is_still {
            "full redraw"
        } else {
            "frame"
        },
    );
    format!("{} × {}, {frames}", scene.size.width, scene.size.height)
}

pub(super) fn of_scene(results: &Results, scene: &SceneResults) -> Table {
    let mut header = vec!["Combination"];
    for (_, shown) in metrics::shown() {
        header.extend(
            [Some(shown.title), shown.is_time.then_some("±"), Some("×")]
                .into_iter()
                .flatten(),
        );
    }
    let mut table = Table::new(header);
    for (combination, run) in results.combinations.iter().zip(&scene.runs) {
        let mut row = vec![combination.name()];
        for (metric, shown) in metrics::shown() {
            let summary = run.figures[metric];
            row.push(number(summary.median / shown.unit));
            row.extend(
                shown
                    .is_time
                    .then(|| format!("{:.0}%", 100.0 * summary.spread())),
            );
            row.push(ratio(scene.ratio(run, metric)));
        }
        table.push(row);
    }
    table
}

/// `None` if it would only repeat another table.
pub(super) fn of_means(results: &Results) -> Option<Table> {
    let mut table = Table::new(
        ["Combination"]
            .into_iter()
            .chain(metrics::shown().map(|(_, shown)| shown.title)),
    );
    for (index, combination) in results.combinations.iter().enumerate() {
        let ratios = metrics::shown().map(|(metric, _)| ratio(results.mean_ratio(index, metric)));
        table.push([combination.name()].into_iter().chain(ratios));
    }
    (results.scenes.len() > 1 && results.combinations.len() > 1).then_some(table)
}

/// A sentence for each picture that differs, or else one that says that none does.
pub(super) fn verdict(results: &Results) -> Vec<String> {
    let (mut sentences, mut largest) = (Vec::new(), 0);
    for scene in &results.scenes {
        for (combination, run) in results.combinations.iter().zip(&scene.runs) {
            largest = largest.max(run.pictures.difference());
            if let Some(difference) = run
                .pictures
                .largest
                .as_ref()
                .filter(|_| !run.pictures.agrees())
            {
                let (scene, name, allowed) =
                    (&scene.name, combination.name(), run.pictures.tolerance);
                sentences.push(printable(&format!(
                    "{scene}: {name} differs {difference}; {allowed}/255 is allowed."
                )));
            }
        }
    }
    if results.combinations.len() == 1 {
        sentences.push("There is nothing to compare with: --vary adds combinations.".to_owned());
    } else if sentences.is_empty() {
        sentences.push(format!(
            "The pictures agree: the largest difference is {largest}/255."
        ));
    }
    sentences
}

pub(super) fn ratio(ratio: Option<f64>) -> String {
    ratio.map_or_else(
        || "–".to_owned(),
        |ratio| {
            if ratio < 0.1 {
                number(ratio)
            } else {
                format!("{ratio:.2}")
            }
        },
    )
}
