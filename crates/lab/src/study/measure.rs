//! Plays a subject with each variant in turn.

use std::time::Instant;

use plyfold::{Compositor, Gpu, Report};
use plyfold_figures::{milliseconds, printable};

use super::pictures::{self, Judge, Verdict};
use super::results::{Run, SceneResults};
use super::variant::Variant;
use crate::error::Error;
use crate::subject::Subject;

/// For what has no last frame of its own.
const USUAL_FRAMES: usize = 60;

/// How much is played, and how strictly it is judged.
#[derive(Clone, Copy, Debug)]
pub(super) struct Schedule {
    pub(super) rounds: usize,
    pub(super) most_frames: Option<usize>,
    pub(super) tolerance: Option<u8>,
}

impl Schedule {
    fn last_frame(&self, subject: &Subject) -> usize {
        match subject.frame_count() {
            Some(count @ 2..) => (count - 1).min(self.most_frames.unwrap_or(usize::MAX)),
            _ => self.most_frames.unwrap_or(USUAL_FRAMES),
        }
    }
}

/// Whether all the frames that are played of it are frame 0.
fn is_still(subject: &Subject) -> bool {
    subject.frame_count() == Some(1)
}

/// How far a study has come.
#[derive(Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The subject and the variant of the frame that was just drawn.
    pub playing: &'a str,
    /// The frames so far.
    pub done: usize,
    /// All frames of the study.
    pub total: usize,
}

type Observer<'a, E> = &'a mut dyn FnMut(&Progress<'_>) -> Result<(), E>;

pub(super) struct Bench<'a> {
    variants: &'a [Variant],
    /// One for each variant, so that each keeps the pipelines that it has compiled.
    compositors: Vec<Compositor>,
    schedule: Schedule,
    frames_done: usize,
    frames_in_all: usize,
}

impl<'a> Bench<'a> {
    pub(super) fn new(
        gpu: &Gpu,
        variants: &'a [Variant],
        subjects: &[Subject],
        schedule: Schedule,
    ) -> Result<Self, Error> {
        let start = |variant: &Variant| variant.start(gpu);
        let frames: usize = subjects.iter().map(|it| schedule.last_frame(it) + 1).sum();
        Ok(Self {
            variants,
            compositors: variants.iter().map(start).collect::<Result<_, _>>()?,
            schedule,
            frames_done: 0,
            frames_in_all: frames * variants.len() * (schedule.rounds + 1),
        })
    }

    pub(super) fn measure<E: From<Error>>(
        &mut self,
        subject: &mut Subject,
        observe: Observer<'_, E>,
    ) -> Result<SceneResults, E> {
        let mut runs = self.warm_up(subject, observe)?;
        let count = runs.len();
        for round in 0..self.schedule.rounds {
            // Each round starts with another, so that none is always the first.
            for index in (0..count).map(|turn| (turn + round) % count) {
                let reports = self.play(index, subject, None, observe)?;
                runs[index].rounds.push(reports);
            }
        }
        Ok(SceneResults {
            name: subject.name().to_owned(),
            size: subject.size(),
            frames: self.schedule.last_frame(subject),
            is_still: is_still(subject),
            origin: subject.origin(),
            runs,
        })
    }

    /// A round that is not timed, and so has the leisure to read pictures back.
    fn warm_up<E: From<Error>>(
        &mut self,
        subject: &mut Subject,
        observe: Observer<'_, E>,
    ) -> Result<Vec<Run>, E> {
        let (mut judge, mut runs) = (Judge::new(self.schedule.last_frame(subject)), Vec::new());
        for (index, variant) in self.variants.iter().enumerate() {
            self.play(index, subject, Some(&mut judge), observe)?;
            let usual = pictures::tolerance(&self.variants[0], variant);
            runs.push(Run {
                rounds: Vec::new(),
                pictures: Verdict {
                    tolerance: self.schedule.tolerance.unwrap_or(usual),
                    largest: judge.take_largest(),
                },
            });
        }
        Ok(runs)
    }

    /// Plays every frame with one variant, which knows nothing of the subject before or after.
    fn play<E: From<Error>>(
        &mut self,
        index: usize,
        subject: &mut Subject,
        mut judge: Option<&mut Judge>,
        observe: Observer<'_, E>,
    ) -> Result<Vec<Report>, E> {
        let (variant, compositor) = (&self.variants[index], &mut self.compositors[index]);
        let playing = printable(&format!("{}, {}", subject.name(), variant.name()));
        let stage = if judge.is_some() { " (warm-up)" } else { "" };
        compositor.set_gpu_timing(puffin::are_scopes_on());
        let mut reports = Vec::new();
        for frame in 0..=self.schedule.last_frame(subject) {
            let failed = |source| Error::drawing(&format!("{playing}, frame {frame}"), source);
            {
                puffin::profile_scope!("frame", format!("{playing}, frame {frame}{stage}"));
                subject.seek(if is_still(subject) { 0 } else { frame })?;
                reports.push(draw(subject, compositor).map_err(failed)?);
            }
            if let Some(judge) = &mut judge {
                judge.look(frame, subject, compositor).map_err(failed)?;
            }
            self.frames_done += 1;
            observe(&Progress {
                playing: &playing,
                done: self.frames_done,
                total: self.frames_in_all,
            })?;
        }
        let forgotten = compositor.set_options(variant.options().clone());
        forgotten.map_err(|source| Error::drawing(&playing, source))?;
        Ok(reports)
    }
}

/// The edits are the same for every variant, so they are not timed.
fn draw(subject: &Subject, compositor: &mut Compositor) -> Result<Report, plyfold::Error> {
    if is_still(subject) {
        compositor.invalidate();
    }
    let start = Instant::now();
    let mut report = compositor.render(subject.tree(), subject.size())?;
    compositor.wait()?;
    report.frame_ms = milliseconds(start.elapsed());
    Ok(report)
}
