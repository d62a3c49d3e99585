//! The figures of a frame that are compared. Less is better in each.

use plyfold::Report;

pub(super) struct Metric {
    /// Its name in JSON and CSV, as in `render --stats`.
    pub(super) key: &'static str,
    pub(super) read: fn(&Report) -> f64,
    /// How tables and charts show it, if they do.
    pub(super) shown: Option<Shown>,
}

#[derive(Clone, Copy)]
pub(super) struct Shown {
    pub(super) title: &'static str,
    /// How much of what is read makes one of the title's units.
    pub(super) unit: f64,
    /// Whether it differs from run to run.
    pub(super) is_time: bool,
}

impl Metric {
    const fn new(key: &'static str, read: fn(&Report) -> f64) -> Self {
        Self {
            key,
            read,
            shown: None,
        }
    }

    const fn shown_as_time(self, title: &'static str) -> Self {
        Self {
            shown: Some(Shown {
                title,
                unit: 1.0,
                is_time: true,
            }),
            ..self
        }
    }

    const fn shown_as_count(self, title: &'static str, unit: f64) -> Self {
        Self {
            shown: Some(Shown {
                title,
                unit,
                is_time: false,
            }),
            ..self
        }
    }
}

pub(super) const METRICS: &[Metric] = &[
    Metric::new("cpu_ms", |report| report.cpu_ms).shown_as_time("CPU ms"),
    Metric::new("frame_ms", |report| report.frame_ms).shown_as_time("Frame ms"),
    Metric::new("draw_calls", |report| report.draw_calls as f64).shown_as_count("Draws", 1.0),
    Metric::new("pixels_shaded", |report| report.pixels_shaded as f64)
        .shown_as_count("Megapixels", 1e6),
    Metric::new("gpu_bytes", |report| report.gpu_bytes as f64)
        .shown_as_count("GPU MiB", 1024.0 * 1024.0),
    Metric::new("uploaded_bytes", |report| report.uploaded_bytes as f64),
    Metric::new("render_passes", |report| report.render_passes as f64),
    Metric::new("views", |report| report.views as f64),
    Metric::new("items", |report| report.items as f64),
    Metric::new("layers_visited", |report| report.layers_visited as f64),
    Metric::new("damaged_pixels", |report| report.damaged_pixels as f64),
    Metric::new("cull_ms", |report| report.cull_ms),
    Metric::new("batch_ms", |report| report.batch_ms),
    Metric::new("upload_ms", |report| report.upload_ms),
    Metric::new("encode_ms", |report| report.encode_ms),
];

/// The metrics that tables and charts show, each with its index.
pub(super) fn shown() -> impl Iterator<Item = (usize, Shown)> {
    METRICS
        .iter()
        .enumerate()
        .filter_map(|(index, metric)| Some((index, metric.shown?)))
}
