//! The results as one HTML page, which loads nothing and runs nothing.

use plyfold_figures::{Bar, Chart, Estimate, Panel, Table, Tone, markup, number};

use super::{sentences, tables};
use crate::study::{Metric, Results, SceneResults};

/// A ratio that is nearer to 1 gets no colour.
const NOTABLE: f64 = 0.03;

const LEGEND: &str = "Bars are totals, and less is better. Blue is less than the first variant and orange is more; a \
    time is grey unless the interval of its ratio leaves out 1.";

pub(super) fn to_html(results: &Results) -> String {
    let class = if results.pictures_agree() {
        "verdict"
    } else {
        "verdict differ"
    };
    let verdict: String = sentences::verdict(results)
        .iter()
        .map(|sentence| paragraph(sentence))
        .collect();
    let title = markup(&results.title);
    let mut body = format!("<title>{title}</title>\n<h1>{title}</h1>\n");
    body += &(paragraph(&sentences::method(results).join(" ")) + &paragraph(LEGEND));
    body += &format!("<div class=\"{class}\">\n{verdict}</div>\n");
    if tables::needs_summary(results) {
        let chart = chart(results, "All scenes", |metric| means(results, metric));
        body += &section(&chart, tables::SUMMARY, &tables::summary(results));
    }
    for scene in &results.scenes {
        let chart = chart(results, &scene.name, |metric| totals(scene, metric));
        let table = tables::of_scene(results, scene);
        body += &section(&chart, &sentences::extent(scene), &table);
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

fn chart(results: &Results, title: &str, panel: impl Fn(Metric) -> Panel) -> Chart {
    let names = results.variants.iter().map(|variant| variant.name());
    Chart {
        title: title.to_owned(),
        rows: names.map(str::to_owned).collect(),
        panels: results.metrics.iter().copied().map(panel).collect(),
    }
}

fn means(results: &Results, metric: Metric) -> Panel {
    let bar = |ratio: Estimate| Bar {
        value: ratio.value,
        range: whisker(ratio, 1.0),
        label: format!("× {}", tables::factor(ratio.value)),
        tone: tone(ratio, metric),
    };
    Panel {
        title: metric.title.to_owned(),
        bars: (0..results.variants.len())
            .map(|index| results.mean_ratio(index, metric).map(bar))
            .collect(),
        mark: Some((1.0, String::new())),
    }
}

fn totals(scene: &SceneResults, metric: Metric) -> Panel {
    let total = |index: usize| scene.runs[index].figure(metric).total;
    let bar = |index| {
        let (total, ratio) = (total(index), scene.ratio(index, metric));
        Some(Bar {
            value: total.value / metric.unit,
            range: whisker(total, metric.unit),
            label: number(total.value / metric.unit),
            tone: ratio.map_or(Tone::Worse, |ratio| tone(ratio, metric)),
        })
    };
    Panel {
        title: metric.title.to_owned(),
        bars: (0..scene.runs.len()).map(bar).collect(),
        mark: Some((total(0).value / metric.unit, String::new())),
    }
}

fn whisker(estimate: Estimate, unit: f64) -> Option<(f64, f64)> {
    let interval = estimate.interval.filter(|it| it.low < it.high)?;
    Some((interval.low / unit, interval.high / unit))
}

fn tone(ratio: Estimate, metric: Metric) -> Tone {
    let could_be_noise = metric.is_time() && ratio.interval.is_none_or(|it| it.contains(1.0));
    if could_be_noise || (ratio.value - 1.0).abs() < NOTABLE {
        Tone::Neutral
    } else if ratio.value < 1.0 {
        Tone::Better
    } else {
        Tone::Worse
    }
}
