//! A dashed line as subpaths, one for each dash that may show.

use std::ops::RangeInclusive;

use plyfold_geometry::Homography;
use plyfold_tree::{Dashes, LineCap, Stroke};

use crate::sight::{Sight, scale};
use crate::spans::{Pose, Span, Subpath};

/// A pattern that repeats within this many pixels is an even tone, to 1/128.
const FINEST_PERIOD: f64 = 1.0 / 32.0;
/// The most dashes to draw, each counted for every row of pixels that its width may cross.
const MOST_DASH_ROWS: f64 = (1 << 21) as f64;
/// How often a span is halved at most, to find what of it is in sight.
const MOST_HALVINGS: u32 = 60;

/// A distance along a subpath, from and to.
type Stretch = [f64; 2];

/// Dashes without end, numbered so that dash 0 is the first of the period in which a subpath starts.
pub(crate) struct Pattern {
    /// Those of one period.
    dashes: Vec<Stretch>,
    period: f64,
    /// How far into its period a subpath starts.
    phase: f64,
}

#[derive(Default)]
pub(crate) struct Cut {
    pub(crate) dashes: Vec<Subpath>,
    /// The parts of the line, as near the horizon, in which dashes are an even tone.
    pub(crate) blurred: Vec<Subpath>,
}

impl Pattern {
    /// None for a solid line.
    pub(crate) fn new(given: &Dashes) -> Option<Self> {
        let lengths = given.lengths().repeat(1 + given.lengths().len() % 2);
        let (mut dashes, mut period) = (Vec::new(), 0.0);
        for [dash, gap] in lengths.as_chunks().0 {
            dashes.push([period, period + dash]);
            period = period + dash + gap;
        }
        (period > 0.0).then(|| Self {
            dashes,
            period,
            phase: given.offset().rem_euclid(period),
        })
    }

    /// The dashes of `subpaths`, or `None` if all are too fine, or too many to draw one by one.
    pub(crate) fn cut(
        &self,
        subpaths: &[Subpath],
        stroke: &Stroke,
        sight: Sight<'_>,
    ) -> Option<Cut> {
        let spans = subpaths.iter().flat_map(|subpath| &subpath.spans);
        let ends: Vec<_> = spans.flat_map(|span| [span.from.at, span.to.at]).collect();
        let scale = scale(sight.map, &ends);
        if !ends.is_empty() && self.period * scale < FINEST_PERIOD {
            return None;
        }
        let rows = (stroke.width * scale).min(sight.window.height().into());
        let mut allowed = MOST_DASH_ROWS / rows.max(1.0);
        let mut cut = Cut::default();
        for subpath in subpaths {
            let ruler = Ruler::new(subpath);
            let mut numbers: Vec<i64> = Vec::new();
            let [coarse, fine] = ruler.in_sight(stroke, sight, self.period);
            cut.blurred
                .extend(fine.into_iter().map(|stretch| ruler.part(stretch)));
            for stretch in coarse {
                let (first, last) = self.numbers_along(stretch).into_inner();
                let first = numbers
                    .last()
                    .map_or(first, |known| first.max(known.saturating_add(1)));
                allowed -= (last as f64 - first as f64 + 1.0).max(0.0);
                if allowed < 0.0 {
                    return None;
                }
                numbers.extend(first..=last);
            }
            cut.dashes
                .extend(ruler.dashes(numbers.into_iter().map(|number| self.dash(number))));
        }
        Some(cut)
    }

    /// The share of a straight line that the dashes and their caps cover.
    pub(crate) fn tone(&self, stroke: &Stroke) -> f64 {
        const LANES: u32 = 64;
        let mut bare = 0.0;
        for lane in 0..LANES {
            let aside = (f64::from(lane) + 0.5) / f64::from(LANES);
            let caps = match stroke.cap {
                LineCap::Round => stroke.width * (1.0 - aside * aside).sqrt(),
                LineCap::Square => stroke.width,
                _ => 0.0,
            };
            let starts = self.dashes[1..]
                .iter()
                .map(|dash| dash[0])
                .chain([self.period]);
            let gaps = self
                .dashes
                .iter()
                .zip(starts)
                .map(|(dash, next)| next - dash[1]);
            bare += gaps.map(|gap| (gap - caps).max(0.0)).sum::<f64>() / self.period;
        }
        1.0 - bare / f64::from(LANES)
    }

    /// Those of all dashes that touch `stretch`, and perhaps of one before.
    fn numbers_along(&self, stretch: Stretch) -> RangeInclusive<i64> {
        // Of the last dash that starts before `distance`, or at it too.
        let number = |distance: f64, or_at: bool| {
            let along = distance + self.phase;
            let (periods, rest) = (along.div_euclid(self.period), along.rem_euclid(self.period));
            let started = self
                .dashes
                .partition_point(|dash| dash[0] < rest || or_at && dash[0] == rest);
            (periods * self.dashes.len() as f64 + started as f64 - 1.0) as i64
        };
        number(stretch[0], false)..=number(stretch[1], true)
    }

    fn dash(&self, number: i64) -> Stretch {
        let count = self.dashes.len() as i64;
        let start = number.div_euclid(count) as f64 * self.period - self.phase;
        self.dashes[number.rem_euclid(count) as usize].map(|end| start + end)
    }
}

/// A subpath with the distances along it.
struct Ruler<'a> {
    subpath: &'a Subpath,
    /// Where each span starts.
    starts: Vec<f64>,
    length: f64,
}

impl<'a> Ruler<'a> {
    fn new(subpath: &'a Subpath) -> Self {
        let (mut starts, mut length) = (Vec::new(), 0.0);
        for span in &subpath.spans {
            starts.push(length);
            length += span.length;
        }
        Self {
            subpath,
            starts,
            length,
        }
    }

    /// Where a dash may show, in order, and where dashes are too fine for that. Every corner counts, as
    /// a mitre can reach far.
    fn in_sight(&self, stroke: &Stroke, sight: Sight<'_>, period: f64) -> [Vec<Stretch>; 2] {
        let half_width = stroke.width / 2.0;
        let cap_reach = if stroke.cap == LineCap::Butt {
            0.0
        } else {
            half_width
        };
        let (mut stretches, mut fine) = (vec![[0.0; 2]], Vec::new());
        for (span, start) in self.subpath.spans.iter().zip(&self.starts) {
            if span.starts_segment {
                stretches.push([*start; 2]);
            }
            let mut waiting = vec![([0.0, 1.0], 0)];
            while let Some(([from, to], halvings)) = waiting.pop() {
                let ends = [span.pose(from), span.pose(to)];
                let corners =
                    [half_width, -half_width].map(|side| ends.map(|end| end.beside(side)));
                if !sight.sees(corners.as_flattened(), cap_reach) {
                    continue;
                }
                let stretch = [from, to].map(|share| start + span.length * share);
                let is_fine = |end: &Pose| period * along(sight.map, end) < FINEST_PERIOD;
                if ends.iter().all(is_fine) {
                    fine.push(stretch);
                    continue;
                }
                // Halving stops at the size of the pattern or of the line's width.
                let length = span.length * (to - from);
                let is_short = length <= period.max(cap_reach);
                if is_short || halvings == MOST_HALVINGS || stretches.len() as f64 > MOST_DASH_ROWS
                {
                    stretches.push(stretch);
                } else {
                    let middle = from.midpoint(to);
                    waiting.extend([[middle, to], [from, middle]].map(|half| (half, halvings + 1)));
                }
            }
        }
        stretches.push([self.length; 2]);
        [stretches, fine]
    }

    /// What lies on the subpath of these dashes, which are in order.
    fn dashes(&self, all: impl Iterator<Item = Stretch>) -> Vec<Subpath> {
        let is_on = |&[from, to]: &Stretch| {
            (to > 0.0 || from == 0.0) && (from < self.length || from <= 0.0)
        };
        let stretches: Vec<_> = all.filter(is_on).collect();
        let mut dashes: Vec<_> = stretches
            .iter()
            .map(|&stretch| self.part(stretch))
            .collect();
        let meet = stretches.first().zip(stretches.last());
        if self.subpath.closed
            && meet.is_some_and(|(first, last)| first[0] <= 0.0 && last[1] >= self.length)
        {
            let first = dashes.remove(0);
            match dashes.last_mut() {
                Some(last) => last.spans.extend(first.spans),
                None => dashes.push(self.subpath.clone()),
            }
        }
        dashes
    }

    fn part(&self, [from, to]: Stretch) -> Subpath {
        let first = self
            .starts
            .partition_point(|&start| start <= from)
            .saturating_sub(1);
        let onward = self.subpath.spans.iter().zip(&self.starts).skip(first);
        let pose = |span: &Span, start: f64, distance: f64| {
            span.pose((distance - start) / span.length.max(f64::MIN_POSITIVE))
        };
        let start = onward
            .clone()
            .next()
            .map(|(span, &start)| pose(span, start, from));
        let spans = onward
            .take_while(|&(_, &start)| start < to && from < to)
            .map(|(span, &start)| Span {
                from: pose(span, start, from),
                to: if to >= start + span.length {
                    span.to
                } else {
                    pose(span, start, to)
                },
                ..*span
            });
        Subpath {
            start: start.unwrap_or(self.subpath.start),
            spans: spans.collect(),
            closed: false,
        }
    }
}

/// The pixels that a unit takes along the path. Behind the viewer they are countless.
fn along(map: &Homography, pose: &Pose) -> f64 {
    let [across, down] = map.axes_at(pose.at);
    (across * pose.direction.x + down * pose.direction.y).length()
}
