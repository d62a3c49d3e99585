//! The results for other programs: JSON and CSV.

use anyhow::Result;
use plyfold_figures::printable;
use serde_json::{Map, Value, json};

use super::combinations::Combination;
use super::metrics::METRICS;
use super::results::{Results, Run, SceneResults};

pub(super) fn to_json(results: &Results) -> Result<String> {
    let scene = |scene: &SceneResults| {
        let runs = results
            .combinations
            .iter()
            .zip(&scene.runs)
            .map(|(combination, run)| json_run(scene, combination, run));
        json!({
            "scene": scene.name,
            "size": scene.size.to_array(),
            "frames": scene.frames,
            "combinations": runs.collect::<Value>(),
        })
    };
    let means = results
        .combinations
        .iter()
        .enumerate()
        .map(|(index, combination)| {
            let ratios = METRICS
                .iter()
                .enumerate()
                .map(|(metric, about)| (about.key, results.mean_ratio(index, metric)));
            json!({ "switches": switches(combination), "ratios": ratios.collect::<Value>() })
        });
    let adapter = &results.adapter;
    let all = json!({
        "adapter": { "name": adapter.name, "backend": adapter.backend.to_str(), "software": results.is_software() },
        "rounds": results.rounds,
        "fixed_switches": results.fixed_switches().collect::<Value>(),
        "scenes": results.scenes.iter().map(scene).collect::<Value>(),
        "geometric_means": means.collect::<Value>(),
        "pictures_agree": results.pictures_agree(),
    });
    Ok(serde_json::to_string_pretty(&all)? + "\n")
}

fn switches(combination: &Combination) -> Value {
    combination.settings.iter().cloned().collect()
}

fn json_run(scene: &SceneResults, combination: &Combination, run: &Run) -> Value {
    let mut figures = Map::new();
    for (index, (metric, summary)) in METRICS.iter().zip(&run.figures).enumerate() {
        let ratio = scene.ratio(run, index);
        let figure = json!({ "median": summary.median, "q1": summary.low, "q3": summary.high, "ratio": ratio });
        figures.insert(metric.key.to_owned(), figure);
    }
    let place = run
        .pictures
        .largest
        .as_ref()
        .map(|at| json!({ "frame": at.frame, "pixel": at.pixel, "layer": at.layer }));
    let pictures = json!({
        "agree": run.pictures.agrees(),
        "tolerance": run.pictures.tolerance,
        "difference": run.pictures.difference(),
        "at": place,
    });
    json!({ "switches": switches(combination), "figures": figures, "pictures": pictures })
}

pub(super) fn to_csv(results: &Results) -> String {
    let mut header = vec!["scene".to_owned()];
    header.extend(
        results.combinations[0]
            .settings
            .iter()
            .map(|(name, _)| name.clone()),
    );
    for metric in METRICS {
        header.extend(["", "_q1", "_q3", "_ratio"].map(|suffix| format!("{}{suffix}", metric.key)));
    }
    header.extend(["pictures_agree", "difference", "difference_layer"].map(str::to_owned));

    let mut csv = header.join(",") + "\n";
    for scene in &results.scenes {
        for (combination, run) in results.combinations.iter().zip(&scene.runs) {
            let mut row = vec![text_cell(&scene.name)];
            row.extend(combination.settings.iter().map(|(_, value)| value.clone()));
            for (metric, summary) in run.figures.iter().enumerate() {
                let numbers = [
                    Some(summary.median),
                    Some(summary.low),
                    Some(summary.high),
                    scene.ratio(run, metric),
                ];
                row.extend(numbers.map(|number| number.map(number_cell).unwrap_or_default()));
            }
            let layer = run
                .pictures
                .largest
                .as_ref()
                .and_then(|largest| largest.layer.as_deref());
            row.extend([
                run.pictures.agrees().to_string(),
                run.pictures.difference().to_string(),
            ]);
            row.push(text_cell(layer.unwrap_or_default()));
            csv += &(row.join(",") + "\n");
        }
    }
    csv
}

fn number_cell(number: f64) -> String {
    ((number * 1e6).round() / 1e6).to_string()
}

/// Quoted if need be, with an apostrophe before what a spreadsheet would run as a formula, even one
/// that splits cells at semicolons.
fn text_cell(text: &str) -> String {
    let guard = |part: &str| {
        let is_formula = part
            .trim_start_matches([' ', '"'])
            .starts_with(['=', '+', '-', '@']);
        if is_formula {
            format!("'{part}")
        } else {
            part.to_owned()
        }
    };
    let cell = printable(text)
        .split(';')
        .map(guard)
        .collect::<Vec<_>>()
        .join(";");
    if cell.contains([',', '"']) {
        format!("\"{}\"", cell.replace('"', "\"\""))
    } else {
        cell
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_cell_is_a_formula() {
        let cells = ["=1", "+1", "-1", "@A1", " =1", "\t=1", "a;=1", "a-b=c"].map(text_cell);
        assert_eq!(
            cells,
            [
                "'=1", "'+1", "'-1", "'@A1", "' =1", r"\t=1", "a;'=1", "a-b=c"
            ]
        );
    }
}
