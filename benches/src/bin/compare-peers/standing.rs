//! How the renderers did on one scene.

use std::collections::BTreeMap;

use anyhow::{Result, bail};
use indicatif::ProgressBar;
use plyfold_figures::{printable, ratio};
use plyfold_player::Outcome;
use plyfold_scene::Picture;

use crate::figures::{Figure, Figures};
use crate::launch::{Launcher, Mode, Renderer};
use crate::pictures;
use plyfold_benches::scenes::SceneFile;

#[derive(Default)]
pub(crate) struct Standing {
    pub(crate) scene: String,
    /// Of each renderer that drew it: the median round of its better mode, figure by figure.
    pub(crate) figures: BTreeMap<Renderer, Figures>,
    /// The same for each round by itself.
    pub(crate) rounds: Vec<BTreeMap<Renderer, Figures>>,
    /// Of frames that are one empty render pass: the median round.
    pub(crate) floor: Figures,
    pub(crate) devices: BTreeMap<Renderer, String>,
    /// Of each that did not: what its player does not translate.
    pub(crate) unsupported: BTreeMap<Renderer, String>,
    /// The largest share of pixels in which a picture does not match the first.
    pub(crate) unmatched: Option<f64>,
    /// Players that failed, and pictures that differ.
    pub(crate) faults: Vec<String>,
}

impl Standing {
    pub(crate) fn measure(
        scene: &SceneFile,
        renderers: &[Renderer],
        rounds: usize,
        launcher: &Launcher,
        progress: &ProgressBar,
    ) -> Result<Self> {
        let mut standing = Self {
            scene: scene.name.clone(),
            ..Self::default()
        };
        let modes: Vec<_> = renderers
            .iter()
            .flat_map(|renderer| renderer.modes())
            .collect();
        let mut samples = vec![Vec::new(); modes.len()];
        let mut floors = Vec::new();
        for round in 0..rounds {
            if renderers.contains(&Renderer::Plyfold)
                && let [Outcome::Played(drawn), Outcome::Played(dropped)] = launcher.floor(scene)?
            {
                floors.push(Figures::of(
                    &drawn,
                    Renderer::Plyfold.is_on_gl(),
                    Some(&dropped),
                ));
            }
            // Each round starts with another, so that none is always the first.
            for index in (0..modes.len()).map(|turn| (turn + round) % modes.len()) {
                let mode = modes[index];
                progress.set_message(format!("{} on {}", printable(&scene.name), mode.name));
                if samples[index].len() == round {
                    match standing.play(mode, scene, launcher) {
                        Ok(figures) => samples[index].extend(figures),
                        Err(error) => standing
                            .faults
                            .push(format!("{} failed: {error:#}", mode.name)),
                    }
                }
                progress.inc(1);
            }
        }
        standing.floor = Figures::median(&floors);
        standing.rounds.resize_with(rounds, BTreeMap::new);
        let mut first: Option<(&str, Picture)> = None;
        for (mode, rounds) in modes
            .into_iter()
            .zip(samples)
            .filter(|(_, rounds)| !rounds.is_empty())
        {
            let best = standing.figures.entry(mode.renderer).or_default();
            *best = best.best(Figures::median(&rounds));
            for (round, &figures) in standing.rounds.iter_mut().zip(&rounds) {
                let best = round.entry(mode.renderer).or_default();
                *best = best.best(figures);
            }
            standing.unsupported.remove(&mode.renderer);
            let picture = Picture::read(launcher.picture(mode, scene))?;
            match &first {
                Some((name, expected)) => standing.compare(mode.name, &picture, name, expected),
                None => first = Some((mode.name, picture)),
            }
        }
        Ok(standing)
    }

    /// `None` if the player does not translate the scene.
    fn play(
        &mut self,
        mode: Mode,
        scene: &SceneFile,
        launcher: &Launcher,
    ) -> Result<Option<Figures>> {
        let drawn = match launcher.draw(mode, scene)? {
            Outcome::Played(recording) => recording,
            Outcome::Unsupported(feature) => {
                self.unsupported.entry(mode.renderer).or_insert(feature);
                return Ok(None);
            }
        };
        self.devices.insert(mode.renderer, drawn.device.clone());
        let dropped = match launcher.drop_drawing(mode, scene)? {
            Some(Outcome::Played(recording)) => Some(recording),
            Some(Outcome::Unsupported(feature)) => {
                bail!("it drew the scene once, then refused {feature}")
            }
            None => None,
        };
        Ok(Some(Figures::of(
            &drawn,
            mode.renderer.is_on_gl(),
            dropped.as_ref(),
        )))
    }

    fn compare(&mut self, name: &str, picture: &Picture, first: &str, expected: &Picture) {
        let unmatched = pictures::unmatched(picture, expected);
        self.unmatched = Some(self.unmatched.unwrap_or(0.0).max(unmatched));
        if unmatched > pictures::MOST_UNMATCHED {
            self.faults.push(format!(
                "{name} differs from {first} in {:.2}% of the pixels",
                100.0 * unmatched
            ));
        }
    }

    pub(crate) fn get(&self, renderer: Renderer, figure: Figure) -> Option<f64> {
        self.figures.get(&renderer)?[figure]
    }

    /// plyfold's figure over a peer's.
    pub(crate) fn ratio(&self, peer: Renderer, figure: Figure) -> Option<f64> {
        ratio(
            self.get(Renderer::Plyfold, figure)?,
            self.get(peer, figure)?,
        )
    }

    /// The same in one round.
    pub(crate) fn ratio_in(&self, round: usize, peer: Renderer, figure: Figure) -> Option<f64> {
        let get = |renderer| self.rounds.get(round)?.get(&renderer)?[figure];
        ratio(get(Renderer::Plyfold)?, get(peer)?)
    }

    pub(crate) fn is_won_by(&self, peer: Renderer, figure: Figure) -> bool {
        self.get(peer, figure)
            .zip(self.get(Renderer::Plyfold, figure))
            .is_some_and(|(peer, ours)| peer < ours)
    }
}
