//! Plays a scene with each combination in turn.

use std::collections::BTreeMap;
use std::time::Instant;

use anyhow::{Context, Result};
use indicatif::ProgressBar;
use plyfold::{Compositor, Gpu, PixelPoint, Report};
use plyfold_figures::{Summary, milliseconds, printable};

use super::combinations::Combination;
use super::metrics::METRICS;
use super::pictures::{self, Difference, Verdict};
use super::results::{Run, SceneResults};
use super::subject::Subject;

/// Pictures are compared in frame 0, and at the end of each of this many parts of the scene.
const PARTS_COMPARED: usize = 4;

pub(super) struct Workbench<'a> {
    combinations: &'a [Combination],
    /// One for each combination, so that each keeps the pipelines that it has compiled.
    compositors: Vec<Compositor>,
    rounds: usize,
    tolerance: Option<u8>,
    progress: ProgressBar,
}

impl<'a> Workbench<'a> {
    pub(super) fn new(
        gpu: &Gpu,
        combinations: &'a [Combination],
        rounds: usize,
        tolerance: Option<u8>,
        progress: ProgressBar,
    ) -> Result<Self> {
        let start = |combination: &Combination| {
            Compositor::with_device(gpu.device(), gpu.queue(), combination.options.clone())
                .with_context(|| combination.name())
        };
        let compositors = combinations.iter().map(start).collect::<Result<_>>()?;
        Ok(Self {
            combinations,
            compositors,
            rounds,
            tolerance,
            progress,
        })
    }

    pub(super) fn measure(&mut self, subject: &mut Subject) -> Result<SceneResults> {
        let verdicts = self.warm_up(subject)?;
        let count = self.combinations.len();
        let mut reports = vec![Vec::new(); count];
        for round in 0..self.rounds {
            // Each round starts with another, so that none is always the first.
            for index in (0..count).map(|turn| (turn + round) % count) {
                reports[index].extend(
                    self.play(index, subject, |_, _, _| Ok(()))?
                        .into_iter()
                        .skip(1),
                );
            }
        }
        let run = |(reports, pictures): (Vec<Report>, _)| {
            let figures = METRICS
                .iter()
                .filter_map(|metric| Summary::of(reports.iter().map(metric.read)))
                .collect();
            Run { figures, pictures }
        };
        Ok(SceneResults {
            name: subject.name().to_owned(),
            size: subject.size(),
            frames: subject.last_frame(),
            is_still: subject.is_still(),
            runs: reports.into_iter().zip(verdicts).map(run).collect(),
        })
    }

    /// A round that is not timed, and so has the leisure to read pictures back.
    fn warm_up(&mut self, subject: &mut Subject) -> Result<Vec<Verdict>> {
        let compared: Vec<_> = (0..=PARTS_COMPARED)
            .map(|part| subject.last_frame() * part / PARTS_COMPARED)
            .collect();
        let (mut baseline, mut verdicts) = (BTreeMap::new(), Vec::new());
        for (index, combination) in self.combinations.iter().enumerate() {
            let usual = pictures::tolerance(&self.combinations[0].options, &combination.options);
            let mut verdict = Verdict {
                tolerance: self.tolerance.unwrap_or(usual),
                largest: None,
            };
            self.play(index, subject, |frame, subject, compositor| {
                if compared.contains(&frame) {
                    let pixels = compositor.read_pixels()?;
                    let expected = baseline.entry(frame).or_insert_with(|| pixels.clone());
                    let largest = pictures::largest_difference(expected, &pixels);
                    if let Some((pixel, by)) = largest.filter(|&(_, by)| by > verdict.difference())
                    {
                        let width = subject.size().width as usize;
                        let pixel = [pixel % width, pixel / width];
                        verdict.largest = Some(Difference {
                            by,
                            frame,
                            pixel,
                            layer: name_at(pixel, subject, compositor),
                        });
                    }
                }
                Ok(())
            })?;
            verdicts.push(verdict);
        }
        Ok(verdicts)
    }

    /// Plays every frame with one combination, which knows nothing of the scene before or after.
    fn play(
        &mut self,
        index: usize,
        subject: &mut Subject,
        mut inspect: impl FnMut(usize, &Subject, &mut Compositor) -> Result<()>,
    ) -> Result<Vec<Report>> {
        let (combination, compositor) = (&self.combinations[index], &mut self.compositors[index]);
        let what = format!("{}, {}", printable(subject.name()), combination.name());
        self.progress.set_message(what.clone());
        let mut reports = Vec::new();
        for frame in 0..=subject.last_frame() {
            reports.push(
                draw(frame, subject, compositor)
                    .with_context(|| format!("{what}, frame {frame}"))?,
            );
            inspect(frame, subject, compositor)?;
            self.progress.inc(1);
        }
        compositor.set_options(combination.options.clone())?;
        Ok(reports)
    }
}

/// The edits are the same for every combination, so they are not timed.
fn draw(frame: usize, subject: &mut Subject, compositor: &mut Compositor) -> Result<Report> {
    subject.go_to(frame)?;
    if subject.is_still() {
        compositor.invalidate();
    }
    let start = Instant::now();
    let mut report = compositor.render(subject.tree(), subject.size())?;
    compositor.wait()?;
    report.frame_ms = milliseconds(start.elapsed());
    Ok(report)
}

/// The nearest name at or above the layers under a pixel, foremost first.
fn name_at(pixel: [usize; 2], subject: &Subject, compositor: &mut Compositor) -> Option<String> {
    let tree = subject.tree();
    let hits = compositor.hit_test(tree, PixelPoint::from(pixel.map(|at| at as f64 + 0.5)));
    let mut layers = hits
        .iter()
        .flat_map(|hit| std::iter::successors(Some(hit.layer), |&layer| tree.parent(layer)));
    layers.find_map(|layer| tree.layer(layer)?.name.clone())
}
