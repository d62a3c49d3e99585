//! The results for other programs: JSON and CSV.

use plyfold_figures::{Estimate, printable};
use serde_json::{Value, json};

use crate::study::{Metric, Results, SceneResults, Variant};

pub(super) fn to_json(results: &Results) -> String {
    let variants = || results.variants.iter().enumerate();
    let scene = |scene: &SceneResults| {
        let runs = variants().map(|(index, _)| json_run(results, scene, index));
        json!({
            "scene": scene.name,
            "size": scene.size.to_array(),
            "frames": scene.frames,
            "seed": scene.origin.map(|origin| origin.seed),
            "count": scene.origin.map(|origin| origin.count),
            "combinations": runs.collect::<Value>(),
        })
    };
    let means = variants().map(|(index, variant)| {
        json!({
            "name": variant.name(),
            "switches": switches(results, variant),
            "ratios": by_metric(|metric| json!(results.mean_ratio_of_medians(index, metric))),
            "total_ratios": by_metric(|metric| json_estimate(results.mean_ratio(index, metric))),
        })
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
    format!("{all:#}\n")
}

fn by_metric(value: impl Fn(Metric) -> Value) -> Value {
    let member = |&metric: &Metric| (metric.key(), value(metric));
    Metric::ALL.iter().map(member).collect()
}

fn switches(results: &Results, variant: &Variant) -> Value {
    let names = results.varied_switches().into_iter();
    names.map(|name| (name, variant.value_of(name))).collect()
}

fn json_estimate(estimate: Option<Estimate>) -> Value {
    let [value, low, high] = parts(estimate);
    json!({ "value": value, "low": low, "high": high })
}

/// The value, and the ends of its interval.
fn parts(estimate: Option<Estimate>) -> [Option<f64>; 3] {
    let interval = estimate.and_then(|it| it.interval);
    [
        estimate.map(|it| it.value),
        interval.map(|it| it.low),
        interval.map(|it| it.high),
    ]
}

fn json_run(results: &Results, scene: &SceneResults, index: usize) -> Value {
    let (variant, run) = (&results.variants[index], &scene.runs[index]);
    let figures = by_metric(|metric| {
        let (figure, ratio) = (run.figure(metric), scene.ratio_of_medians(index, metric));
        json!({ "median": figure.median, "q1": figure.q1, "q3": figure.q3, "ratio": ratio })
    });
    let tails = by_metric(|metric| {
        let figure = run.figure(metric);
        json!({ "p95": figure.p95, "worst": figure.worst, "first": figure.first })
    });
    let totals = by_metric(|metric| {
        json!({
            "total": json_estimate(Some(run.figure(metric).total)),
            "ratio": json_estimate(scene.ratio(index, metric)),
            "rounds": run.totals(metric).collect::<Value>(),
        })
    });
    let largest = run.pictures.largest.as_ref();
    let place =
        largest.map(|at| json!({ "frame": at.frame, "pixel": at.pixel, "layer": at.layer }));
    json!({
        "name": variant.name(),
        "switches": switches(results, variant),
        "figures": figures,
        "tails": tails,
        "totals": totals,
        "pictures": {
            "agree": run.pictures.agrees(),
            "tolerance": run.pictures.tolerance,
            "difference": run.pictures.difference(),
            "at": place,
        },
    })
}

/// One cell of a row, under its column's title.
struct Cell {
    title: String,
    text: String,
}

pub(super) fn to_csv(results: &Results) -> String {
    let line = |row: &[Cell], part: fn(&Cell) -> &str| {
        row.iter().map(part).collect::<Vec<_>>().join(",") + "\n"
    };
    let mut csv = String::new();
    for scene in &results.scenes {
        for index in 0..scene.runs.len() {
            let row = csv_row(results, scene, index);
            if csv.is_empty() {
                csv = line(&row, |cell| &cell.title);
            }
            csv += &line(&row, |cell| &cell.text);
        }
    }
    csv
}

fn csv_row(results: &Results, scene: &SceneResults, index: usize) -> Vec<Cell> {
    let (variant, run) = (&results.variants[index], &scene.runs[index]);
    let mut row = Vec::new();
    let mut push = |title: &str, text: String| {
        let title = title.to_owned();
        row.push(Cell { title, text });
    };
    push("scene", text_cell(&scene.name));
    for switch in results.varied_switches() {
        push(switch, variant.value_of(switch));
    }
    push("variant", text_cell(variant.name()));
    for &metric in Metric::ALL {
        let figure = run.figure(metric);
        let [total, total_low, total_high] = parts(Some(figure.total));
        let [ratio, ratio_low, ratio_high] = parts(scene.ratio(index, metric));
        for (suffix, number) in [
            ("", Some(figure.median)),
            ("_q1", Some(figure.q1)),
            ("_q3", Some(figure.q3)),
            ("_ratio", scene.ratio_of_medians(index, metric)),
            ("_p95", Some(figure.p95)),
            ("_worst", Some(figure.worst)),
            ("_first", Some(figure.first)),
            ("_total", total),
            ("_total_low", total_low),
            ("_total_high", total_high),
            ("_total_ratio", ratio),
            ("_total_ratio_low", ratio_low),
            ("_total_ratio_high", ratio_high),
        ] {
            let text = number.map(number_cell).unwrap_or_default();
            push(&format!("{}{suffix}", metric.key()), text);
        }
    }
    let largest = run.pictures.largest.as_ref();
    let layer = largest.and_then(|largest| largest.layer.as_deref());
    push("pictures_agree", run.pictures.agrees().to_string());
    push("difference", run.pictures.difference().to_string());
    push("difference_layer", text_cell(layer.unwrap_or_default()));
    row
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
