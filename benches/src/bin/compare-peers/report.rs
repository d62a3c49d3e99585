//! The standings as Markdown and as a chart.

use std::collections::BTreeMap;

use plyfold_benches::manual;
use plyfold_figures::{Bar, Chart, Panel, Table, Tone, geometric_mean, markdown, number, ratio};

use crate::figures::Figure;
use crate::launch::Renderer::{self, Plyfold, VelloCpu, VelloGpu, WebRender};
use crate::standing::Standing;

pub(crate) const CHART_FILE: &str = "peers.svg";
const CHART_TITLE: &str = "plyfold over WebRender, scene by scene";
const MEAN: &str = "Geometric mean";

/// What is compared with each peer. All of `vello_cpu`'s work is rasterising, so only its whole
/// frame is.
const CONTESTS: [(Renderer, &[Figure]); 3] = [
    (WebRender, &Figure::ALL),
    (
        VelloGpu,
        &[Figure::Cpu, Figure::Draws, Figure::Frame, Figure::Memory],
    ),
    (VelloCpu, &[Figure::Frame]),
];

const CPU_CONTESTS: [(Renderer, &[Figure]); 3] = [
    (WebRender, &[Figure::Cpu]),
    (VelloGpu, &[Figure::Cpu]),
    (VelloCpu, &[Figure::Cpu]),
];

/// What plyfold's figure over a peer's is meant to stay below, on every scene.
const BOUNDS: [(Renderer, Figure, f64); 4] = [
    (WebRender, Figure::CpuOnGl, 1.0),
    (WebRender, Figure::Frame, 0.8),
    (VelloGpu, Figure::Cpu, 1.0),
    (VelloGpu, Figure::Frame, 1.0),
];

pub(crate) struct Report {
    pub(crate) standings: Vec<Standing>,
    pub(crate) rounds: u16,
    pub(crate) warm: u16,
}

impl Report {
    pub(crate) fn to_markdown(&self) -> String {
        let mut parts = vec![self.conditions()];
        if self.contested(WebRender) > 0 {
            parts.extend([
                self.targets().to_markdown(),
                format!("![{CHART_TITLE}]({CHART_FILE})\n"),
            ]);
        }
        let has_drawn = |peer| {
            self.standings
                .iter()
                .any(|standing| standing.figures.contains_key(&peer))
        };
        let tables = [&CONTESTS[..1], &CONTESTS[1..]].into_iter();
        let mut tables: Vec<_> = tables
            .filter(|peers| peers.iter().any(|&(peer, _)| has_drawn(peer)))
            .collect();
        if tables.is_empty() {
            tables.push(&[]);
        }
        parts.extend(
            tables
                .into_iter()
                .map(|peers| self.scenes(peers).to_markdown()),
        );
        if self
            .standings
            .iter()
            .any(|it| it.floor[Figure::Cpu].is_some())
        {
            parts.push(self.floors().to_markdown());
        }
        parts.extend(list("Where a peer wins:", self.losses(&CONTESTS)));
        parts.extend(self.remarks());
        parts.join("\n")
    }

    /// One table, of the CPU times of all.
    pub(crate) fn cpu_times_to_markdown(&self) -> String {
        let mut parts = vec![self.conditions(), self.scenes(&CPU_CONTESTS).to_markdown()];
        parts.extend(list("Where a peer wins:", self.losses(&CPU_CONTESTS)));
        parts.extend(self.remarks());
        parts.join("\n")
    }

    fn remarks(&self) -> Vec<String> {
        let mut parts = Vec::new();
        parts.extend(list(
            "Not drawn, as the peer's player does not translate the feature:",
            self.omissions(),
        ));
        parts.extend(list("**Faults:**", self.faults()));
        if let Some(worst) = self
            .standings
            .iter()
            .filter_map(|standing| standing.unmatched)
            .reduce(f64::max)
        {
            let percent = 100.0 * worst;
            parts.push(format!(
                "In the pictures that differ most, {percent:.2}% of the pixels do not match.\n"
            ));
        }
        parts
    }

    fn conditions(&self) -> String {
        let devices: BTreeMap<_, _> = self
            .standings
            .iter()
            .flat_map(|standing| &standing.devices)
            .collect();
        let devices = devices
            .into_iter()
            .map(|(renderer, device)| format!("{}: {}", renderer.name(), markdown(device)));
        let build = if cfg!(debug_assertions) {
            ", **in a debug build**"
        } else {
            ""
        };
        let Self { rounds, warm, .. } = self;
        let title = format!(
            "Measured on {} with `--rounds {rounds} --warm {warm}`{build}.",
            manual::machine()
        );
        list(&title, devices.collect()).unwrap_or(title + "\n")
    }

    /// How many scenes both plyfold and `peer` drew.
    fn contested(&self, peer: Renderer) -> usize {
        self.standings
            .iter()
            .filter_map(|standing| standing.ratio(peer, Figure::Frame))
            .count()
    }

    fn mean(&self, peer: Renderer, figure: Figure) -> Option<f64> {
        geometric_mean(
            self.standings
                .iter()
                .filter_map(|standing| standing.ratio(peer, figure)),
        )
    }

    fn won_by(&self, peer: Renderer, figure: Figure) -> impl Iterator<Item = &Standing> {
        self.standings
            .iter()
            .filter(move |standing| standing.is_won_by(peer, figure))
    }

    /// The least and the greatest mean of a single round.
    fn spread(&self, peer: Renderer, figure: Figure) -> Option<String> {
        let mean_in = |round| {
            let standings = self.standings.iter();
            geometric_mean(standings.filter_map(|it| it.ratio_in(round, peer, figure)))
        };
        let means = (0..self.rounds.into()).filter_map(mean_in);
        let (least, greatest) = (means.clone().reduce(f64::min)?, means.reduce(f64::max)?);
        (self.rounds > 1).then(|| format!("{} to {}", number(least), number(greatest)))
    }

    fn targets(&self) -> Table {
        let mut table = Table::new(["Figure", "Measured", "In single rounds", "Target", "Met"]);
        let verdict = |is_met: bool| if is_met { "yes" } else { "no" }.to_owned();
        for figure in Figure::ALL {
            let (mean, target) = (self.mean(WebRender, figure), figure.target());
            // A target has two decimals, and the mean is held to as many.
            let is_met =
                mean.is_some_and(|mean| (100.0 * mean).round() <= (100.0 * target).round());
            table.push([
                format!("{}, over WebRender's", figure.name()),
                cell(mean),
                self.spread(WebRender, figure).unwrap_or_else(|| cell(None)),
                format!("{target:.2}"),
                verdict(is_met),
            ]);
        }
        for (peer, figure, bound) in BOUNDS {
            let ratios = self
                .standings
                .iter()
                .filter_map(|it| it.ratio(peer, figure));
            if let Some(worst) = ratios.reduce(f64::max) {
                table.push([
                    format!(
                        "{}, over {}'s, in the worst scene",
                        figure.name(),
                        peer.name()
                    ),
                    number(worst),
                    cell(None),
                    format!("below {bound}"),
                    verdict(worst < bound),
                ]);
            }
        }
        table
    }

    /// How far plyfold's CPU times are from those of an empty render pass.
    fn floors(&self) -> Table {
        let figures = [Figure::Cpu, Figure::CpuOnGl];
        let distance = |it: &Standing, figure| ratio(it.get(Plyfold, figure)?, it.floor[figure]?);
        let columns = figures
            .into_iter()
            .flat_map(|it| [it.unit(), "An empty pass", "×"]);
        let mut table = Table::new(["Scene"].into_iter().chain(columns));
        for standing in &self.standings {
            let cells = figures.into_iter().flat_map(|figure| {
                [
                    standing.get(Plyfold, figure),
                    standing.floor[figure],
                    distance(standing, figure),
                ]
            });
            table.push([standing.scene.clone()].into_iter().chain(cells.map(cell)));
        }
        let means = figures.into_iter().flat_map(|figure| {
            let mean = geometric_mean(self.standings.iter().filter_map(|it| distance(it, figure)));
            [String::new(), String::new(), cell(mean)]
        });
        table.push([MEAN.to_owned()].into_iter().chain(means));
        table
    }

    /// For each figure: plyfold's, then each peer's and plyfold's ratio to it.
    fn scenes(&self, contests: &[(Renderer, &[Figure])]) -> Table {
        let peers = |figure| {
            contests
                .iter()
                .filter(move |(_, figures)| figures.contains(&figure))
                .map(|&(peer, _)| peer)
        };
        let (mut header, mut means) = (vec!["Scene"], vec![MEAN.to_owned()]);
        let is_shown = |&figure: &Figure| contests.is_empty() || peers(figure).next().is_some();
        let figures: Vec<_> = Figure::ALL.into_iter().filter(is_shown).collect();
        for &figure in &figures {
            header.push(figure.unit());
            means.push(String::new());
            for peer in peers(figure) {
                header.extend([peer.name(), "×"]);
                means.extend([String::new(), cell(self.mean(peer, figure))]);
            }
        }
        let mut table = Table::new(header);
        for standing in &self.standings {
            let mut row = vec![standing.scene.clone()];
            for &figure in &figures {
                row.push(cell(standing.get(Plyfold, figure)));
                row.extend(
                    peers(figure)
                        .flat_map(|peer| [standing.get(peer, figure), standing.ratio(peer, figure)])
                        .map(cell),
                );
            }
            table.push(row);
        }
        if !contests.is_empty() {
            table.push(means);
        }
        table
    }

    fn losses(&self, contests: &[(Renderer, &[Figure])]) -> Vec<String> {
        let contests = contests
            .iter()
            .flat_map(|&(peer, figures)| figures.iter().map(move |&figure| (peer, figure)));
        let loss = |(peer, figure): (Renderer, Figure)| {
            let scenes: Vec<_> = self
                .won_by(peer, figure)
                .map(|standing| markdown(&standing.scene))
                .collect();
            (!scenes.is_empty())
                .then(|| format!("{}, {}: {}", peer.name(), figure.unit(), scenes.join(", ")))
        };
        contests.filter_map(loss).collect()
    }

    fn omissions(&self) -> Vec<String> {
        let mut scenes = BTreeMap::<_, Vec<_>>::new();
        for standing in &self.standings {
            for cause in &standing.unsupported {
                scenes
                    .entry(cause)
                    .or_default()
                    .push(markdown(&standing.scene));
            }
        }
        scenes
            .iter()
            .map(|((peer, feature), scenes)| {
                format!("{}, {feature}: {}", peer.name(), scenes.join(", "))
            })
            .collect()
    }

    fn faults(&self) -> Vec<String> {
        let of_scene = |standing: &Standing| -> Vec<_> {
            standing
                .faults
                .iter()
                .map(|fault| markdown(&format!("{}: {fault}", standing.scene)))
                .collect()
        };
        self.standings.iter().flat_map(of_scene).collect()
    }

    pub(crate) fn chart(&self) -> Chart {
        let panel = |figure: Figure| {
            let bar = |value: f64| {
                let tone = match value {
                    _ if value <= figure.target() => Tone::Better,
                    ..=1.0 => Tone::Neutral,
                    _ => Tone::Worse,
                };
                Bar {
                    value,
                    range: None,
                    label: number(value),
                    tone,
                }
            };
            let ratios = self
                .standings
                .iter()
                .map(|standing| standing.ratio(WebRender, figure));
            Panel {
                title: format!("{} ÷ WebRender", figure.name()),
                bars: ratios
                    .chain([self.mean(WebRender, figure)])
                    .map(|ratio| ratio.map(bar))
                    .collect(),
                mark: Some((figure.target(), format!("target {}", figure.target()))),
            }
        };
        let rows = self
            .standings
            .iter()
            .map(|standing| standing.scene.clone())
            .chain([MEAN.to_owned()])
            .collect();
        Chart {
            title: CHART_TITLE.to_owned(),
            rows,
            panels: Figure::ALL.map(panel).into(),
        }
    }
}

fn cell(value: Option<f64>) -> String {
    value.map_or_else(|| "–".to_owned(), number)
}

/// `None` if it would be empty.
fn list(title: &str, items: Vec<String>) -> Option<String> {
    (!items.is_empty()).then(|| format!("{title}\n\n- {}\n", items.join("\n- ")))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::figures::Figures;

    fn standing(scene: &str, figures: &[(Renderer, [f64; 5])]) -> Standing {
        let figures = figures
            .iter()
            .map(|&(renderer, figures)| (renderer, Figures(figures.map(Some))))
            .collect();
        Standing {
            scene: scene.to_owned(),
            figures,
            ..Standing::default()
        }
    }

    #[test]
    fn means_are_of_the_scenes_that_both_drew_and_losses_are_named() {
        let mut standings = vec![
            standing(
                "<a>",
                &[
                    (Plyfold, [1.0, 1.0, 1.0, 8.0, 1.0]),
                    (WebRender, [2.0, 2.0, 1.0, 2.0, 4.0]),
                ],
            ),
            standing(
                "b",
                &[
                    (Plyfold, [1.0; 5]),
                    (WebRender, [50.0, 50.0, 4.0, 25.0, 4.0]),
                ],
            ),
            standing("c", &[(Plyfold, [9.0; 5])]),
        ];
        standings[2]
            .unsupported
            .insert(WebRender, "masks".to_owned());
        let text = Report {
            standings,
            rounds: 1,
            warm: 4,
        }
        .to_markdown();
        let text = text
            .split(' ')
            .filter(|word| !word.is_empty())
            .collect::<Vec<_>>()
            .join(" ");
        for line in [
            "| Draw calls, over WebRender's | 0.500 | – | 0.14 | no |",
            "| GPU memory, over WebRender's | 0.250 | – | 0.25 | yes |",
            "| Whole frame, over WebRender's | 0.400 | – | 0.22 | no |",
            "| Whole frame, over WebRender's, in the worst scene | 4 | – | below 0.8 | no |",
            "| CPU time on GL, over WebRender's, in the worst scene | 0.500 | – | below 1 | yes |",
            "| c | 9 | – | – | 9 | – | – | 9 | – | – | 9 | – | – | 9 | – | – |",
            r"- WebRender, frame ms: \<a>",
            "- WebRender, masks: c",
        ] {
            assert!(
                text.lines().any(|written| written == line),
                "{line} is not in\n{text}"
            );
        }
    }

    #[test]
    fn single_rounds_give_the_spread_and_each_scene_has_its_distance_from_the_floor() {
        let in_round = |ours| standing("a", &[(Plyfold, [ours; 5]), (WebRender, [10.0; 5])]);
        let report = Report {
            standings: vec![Standing {
                rounds: [3.0, 1.0, 2.0].map(|ours| in_round(ours).figures).into(),
                floor: Figures([Some(0.5), Some(0.25), None, None, None]),
                ..in_round(2.0)
            }],
            rounds: 3,
            warm: 4,
        };
        assert_eq!(
            report.spread(WebRender, Figure::Cpu).unwrap(),
            "0.100 to 0.300"
        );
        let floors = report.floors().to_markdown().replace(' ', "");
        assert!(floors.contains("|a|2|0.500|4|2|0.250|8|"), "{floors}");
    }
}
