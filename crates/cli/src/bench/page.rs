//! The results as one HTML page, which loads nothing and runs nothing.

use plyfold_figures::{Bar, Chart, Panel, Table, Tone, markup, number};

use super::combinations::Combination;
use super::metrics::{self, Shown};
use super::results::{Results, Run, SceneResults};
use super::tables;

/// A ratio that is nearer to 1 gets no colour.
const NOTABLE: f64 = 0.03;

const LEGEND: &str = "Less is better. Blue is less than the first row and orange is more; a time is grey while its \
    quartiles overlap the first row's.";

pub(super) fn to_html(results: &Results) -> String {
    let class = if results.pictures_agree() {
        "verdict"
    } else {
        "verdict differ"
    };
    let verdict: String = tables::verdict(results)
        .iter()
        .map(|sentence| paragraph(sentence))
        .collect();
    let mut body = paragraph(&tables::method(results).join(" ")) + &paragraph(LEGEND);
    body += &format!("<div class=\"{class}\">\n{verdict}</div>\n");
    if let Some(table) = tables::of_means(results) {
        let chart = chart(results, "All scenes", |metric, shown| {
            means(results, metric, shown)
        });
        body += &section(&chart, tables::MEANS, &table);
    }
    for scene in &results.scenes {
        let chart = chart(results, &scene.name, |metric, shown| {
            medians(scene, metric, shown)
        });
        body += &section(
            &chart,
            &tables::extent(scene),
            &tables::of_scene(results, scene),
        );
    }
    format!("{}{body}</html>\n", include_str!("page-head.html"))
}

fn paragraph(text: &str) -> String {
    format!("<p>{}</p>\n", markup(text))
}

fn section(chart: &Chart, detail: &str, table: &Table) -> String {
    let heading = format!(
        "<h2>{} <small>{}</small></h2>",
        markup(&chart.title),
        markup(detail)
    );
    format!(
        "{heading}\n<figure>\n{}{}</figure>\n",
        chart.to_svg(),
        table.to_html()
    )
}

fn chart(results: &Results, title: &str, panel: impl Fn(usize, Shown) -> Panel) -> Chart {
    let rows = results.combinations.iter().map(Combination::name).collect();
    Chart {
        title: title.to_owned(),
        rows,
        panels: metrics::shown()
            .map(|(metric, shown)| panel(metric, shown))
            .collect(),
    }
}

fn means(results: &Results, metric: usize, shown: Shown) -> Panel {
    let bar = |value| Bar {
        value,
        range: None,
        label: format!("× {}", tables::ratio(Some(value))),
        tone: tone(value),
    };
    let bars = (0..results.combinations.len())
        .map(|index| results.mean_ratio(index, metric).map(bar))
        .collect();
    Panel {
        title: shown.title.to_owned(),
        bars,
        mark: Some((1.0, String::new())),
    }
}

fn medians(scene: &SceneResults, metric: usize, shown: Shown) -> Panel {
    let baseline = scene.runs[0].figures[metric];
    let bar = |run: &Run| {
        let summary = run.figures[metric];
        let could_be_noise =
            shown.is_time && summary.low <= baseline.high && baseline.low <= summary.high;
        let value = summary.median / shown.unit;
        Some(Bar {
            value,
            range: shown
                .is_time
                .then_some((summary.low / shown.unit, summary.high / shown.unit)),
            label: number(value),
            tone: if could_be_noise {
                Tone::Neutral
            } else {
                scene.ratio(run, metric).map_or(Tone::Worse, tone)
            },
        })
    };
    let mark = Some((baseline.median / shown.unit, String::new()));
    Panel {
        title: shown.title.to_owned(),
        bars: scene.runs.iter().map(bar).collect(),
        mark,
    }
}

fn tone(ratio: f64) -> Tone {
    if (ratio - 1.0).abs() < NOTABLE {
        Tone::Neutral
    } else if ratio < 1.0 {
        Tone::Better
    } else {
        Tone::Worse
    }
}
