//! Variants of the compositor, measured against each other.

mod measure;
mod metrics;
mod pictures;
mod results;
#[cfg(test)]
mod tests;
mod variant;

use plyfold::Gpu;

pub use self::measure::Progress;
use self::measure::{Bench, Schedule};
pub(crate) use self::metrics::Kind;
pub use self::metrics::Metric;
pub use self::pictures::{Difference, Verdict};
pub use self::results::{Figure, Results, Run, SceneResults};
pub use self::variant::Variant;
use crate::error::{Error, Result};
use crate::subject::Subject;

/// Plays every subject with every variant, and compares each with the first: the baseline.
///
/// Each variant plays a subject once to warm up and to have its pictures compared. Then they take
/// turns, for some rounds. Frame 0 counts in no total, and a subject that has no other is redrawn in
/// full.
#[derive(Debug)]
pub struct Study {
    title: String,
    variants: Vec<Variant>,
    subjects: Vec<Subject>,
    schedule: Schedule,
    metrics: Vec<Metric>,
}

impl Study {
    /// One of three rounds.
    pub fn new(
        variants: impl IntoIterator<Item = Variant>,
        subjects: impl IntoIterator<Item = Subject>,
    ) -> Self {
        Self {
            title: "plyfold bench".to_owned(),
            variants: variants.into_iter().collect(),
            subjects: subjects.into_iter().collect(),
            schedule: Schedule {
                rounds: 3,
                most_frames: None,
                tolerance: None,
            },
            metrics: Metric::USUAL.to_vec(),
        }
    }

    /// The heading of its page.
    #[must_use]
    pub fn with_title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// How often each variant plays each subject, after warming up. More rounds give narrower
    /// intervals, and one gives none.
    #[must_use]
    pub fn with_rounds(mut self, rounds: usize) -> Self {
        self.schedule.rounds = rounds;
        self
    }

    /// Plays at most this many frames after frame 0. Default: all that a subject has, or else 60.
    #[must_use]
    pub fn with_frames(mut self, most: usize) -> Self {
        self.schedule.most_frames = Some(most);
        self
    }

    /// How far a channel may be off, out of 255. Default: 1, or 2 where an experiment or a switch
    /// may change what goes through a view.
    #[must_use]
    pub fn with_tolerance(mut self, tolerance: u8) -> Self {
        self.schedule.tolerance = Some(tolerance);
        self
    }

    /// What tables and charts show. Every metric is measured, and goes into JSON and CSV.
    #[must_use]
    pub fn with_metrics(mut self, metrics: impl IntoIterator<Item = Metric>) -> Self {
        self.metrics = metrics.into_iter().collect();
        self
    }

    /// Measures, on a device of its own. Pictures that differ are no error: ask the results.
    pub fn run(self) -> Result<Results> {
        self.run_observed(|_| Ok(()))
    }

    /// As [`run`](Self::run), with a call after each frame, which is not timed. An error from it
    /// ends the study.
    ///
    /// Each frame is a puffin scope that names its subject and variant, so this is the place for
    /// `GlobalProfiler::new_frame`.
    pub fn run_observed<E: From<Error>>(
        mut self,
        mut observe: impl FnMut(&Progress<'_>) -> std::result::Result<(), E>,
    ) -> std::result::Result<Results, E> {
        self.check()?;
        let gpu = Gpu::new().map_err(|error| Error::Device(Box::new(error)))?;
        let mut bench = Bench::new(&gpu, &self.variants, &self.subjects, self.schedule)?;
        let mut scenes = Vec::new();
        // Each is dropped when it is done, with its images.
        for mut subject in self.subjects.drain(..) {
            scenes.push(bench.measure(&mut subject, &mut observe)?);
        }
        Ok(Results {
            title: self.title,
            adapter: gpu.adapter().get_info(),
            was_profiled: puffin::are_scopes_on(),
            rounds: self.schedule.rounds,
            metrics: self.metrics,
            variants: self.variants,
            scenes,
        })
    }

    fn check(&self) -> Result {
        let lacks = [
            ("variant", self.variants.is_empty()),
            ("subject", self.subjects.is_empty()),
            ("round", self.schedule.rounds == 0),
            ("frame", self.schedule.most_frames == Some(0)),
            ("metric", self.metrics.is_empty()),
        ];
        match lacks.into_iter().find(|&(_, is_lacking)| is_lacking) {
            Some((what, _)) => Err(Error::EmptyStudy(what)),
            None => Ok(()),
        }
    }
}
