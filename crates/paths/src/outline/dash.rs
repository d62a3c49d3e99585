//! Cuts a subpath into dashes, at a cost that follows what can be seen of them.
//!
//! | Dashes that are | Are |
//! | --- | --- |
//! | out of sight | passed over without a look at each |
//! | far finer than a pixel, as near the horizon | stretched, which gives each pixel the same share of ink |
//! | joined by their caps | one dash |

use std::f64::consts::FRAC_PI_2;

use plyfold_tree::{Dashes, LineCap, LineJoin};

use super::chord::Chord;
use super::pattern::{Pattern, Phase};
use super::sight::Sight;
use super::stroke::margin_for;
use crate::shape::Pen;

/// Dashes and gaps are at least this long on average, in pixels.
const FINEST: f64 = 1.0 / 16.0;
/// A path with more dashes in sight goes on as a solid line.
const MOST_DASHES: usize = 1 << 21;
/// In perspective a chord is halved until the stretch at its ends differs by at most this factor, or
/// so often.
const EVEN_ENOUGH: f64 = 2.0;
const DEEPEST: u32 = 52;

pub(super) struct Dasher<'a> {
    pen: &'a Pen,
    dashes: &'a Dashes,
    /// The length of a dash or a gap, on average.
    mean: f64,
    sight: &'a Sight,
    pattern: Pattern,
    phase: Phase,
    /// From the start of the subpath to that of the chord in hand.
    distance: f64,
    /// The chords of the dash in hand.
    dash: &'a mut Vec<Chord>,
    count: usize,
}

/// Two distances from the start of a chord.
type Span = [f64; 2];

impl<'a> Dasher<'a> {
    /// There is none for a solid line.
    pub(super) fn new(pen: &'a Pen, sight: &'a Sight, dash: &'a mut Vec<Chord>) -> Option<Self> {
        let dashes = pen.dashes.as_ref()?;
        let mean = dashes.lengths().iter().sum::<f64>() / dashes.lengths().len() as f64;
        let pattern = mean.is_normal().then(|| Pattern::new(dashes, 1.0, 0.0))?;
        Some(Self {
            pen,
            dashes,
            mean,
            sight,
            phase: pattern.phase_at(0.0),
            pattern,
            distance: 0.0,
            dash,
            count: 0,
        })
    }

    /// Gives `found` the chords of each dash, and whether it is closed.
    pub(super) fn for_each_dash(
        &mut self,
        chords: &[Chord],
        is_closed: bool,
        mut found: impl FnMut(&[Chord], bool),
    ) {
        self.distance = 0.0;
        self.phase = self.pattern.phase_at(0.0);
        // The dash at the start of a loop waits, as the last may run into it.
        let (mut opening, mut is_opening) = (Vec::new(), is_closed && self.phase.is_on());
        let mut finish = |dash: &mut Vec<Chord>| {
            if std::mem::take(&mut is_opening) {
                opening.append(dash);
            } else if !dash.is_empty() {
                found(dash, false);
            }
            dash.clear();
        };

        let margin = margin_for(self.pen, longest_miter(self.pen, chords, is_closed));
        for chord in chords {
            let [start, end] = self.span_in_sight(chord, margin);
            if start > 0.0 {
                self.skip_to(start, &mut finish);
            }
            if start < end || chord.length == 0.0 {
                self.cut_evenly(chord, [0.0, chord.length], [start, end], 0, &mut finish);
            }
            if end < chord.length {
                self.skip_to(chord.length, &mut finish);
            }
            self.distance += chord.length;
        }

        if self.dash.is_empty() {
            std::mem::swap(self.dash, &mut opening);
        }
        self.dash.append(&mut opening);
        if !self.dash.is_empty() {
            // If no dash has ended, one goes all the way round.
            found(self.dash, is_opening);
        }
        self.dash.clear();
    }

    fn span_in_sight(&self, chord: &Chord, margin: f64) -> Span {
        let Some([start, end]) = self.sight.part_near(chord.from, chord.to, margin) else {
            return [chord.length; 2];
        };
        // Dashes are joined up to a period before the end.
        let beyond = 2.0 * self.mean * self.dashes.lengths().len() as f64;
        [start * chord.length - beyond, end * chord.length + beyond]
            .map(|distance| distance.max(0.0).min(chord.length))
    }

    /// Ends the dash in hand, and goes on at a distance along the chord.
    fn skip_to(&mut self, distance: f64, finish: &mut impl FnMut(&mut Vec<Chord>)) {
        finish(self.dash);
        self.phase = self.pattern.phase_at(self.distance + distance);
    }

    /// Cuts what is `seen` of a `span`, in parts that each have one stretch. Those do not depend on
    /// what is seen.
    fn cut_evenly(
        &mut self,
        chord: &Chord,
        span: Span,
        seen: Span,
        depth: u32,
        finish: &mut impl FnMut(&mut Vec<Chord>),
    ) {
        let [first, last] = span.map(|distance| self.stretch_at(chord, distance));
        let stretch = first.min(last);
        if first.max(last) > EVEN_ENOUGH * stretch && depth < DEEPEST {
            let middle = span[0].midpoint(span[1]);
            for half in [[span[0], middle], [middle, span[1]]] {
                if half[0] < seen[1] && seen[0] < half[1] {
                    self.cut_evenly(chord, half, seen, depth + 1, finish);
                }
            }
            return;
        }
        let [start, end] = [span[0].max(seen[0]), span[1].min(seen[1])];
        if stretch != self.pattern.stretch && self.count < MOST_DASHES {
            self.pattern = Pattern::new(self.dashes, stretch, covered_by_caps(self.pen));
            self.count += self.dashes.lengths().len();
            self.skip_to(start, finish);
        }
        self.cut(chord, [start, end], finish);
    }

    fn stretch_at(&self, chord: &Chord, distance: f64) -> f64 {
        let at = chord.part(distance, distance);
        let stretch = FINEST / (self.mean * self.sight.pixels_along(at.from, at.headings[0]));
        // Rounded, so that noise does not change it from one chord to the next.
        f64::from((stretch as f32).clamp(1.0, f32::MAX)).max(1.0)
    }

    fn cut(
        &mut self,
        chord: &Chord,
        [mut at, end]: Span,
        finish: &mut impl FnMut(&mut Vec<Chord>),
    ) {
        let (mut phase, period) = (self.phase, self.pattern.period());
        let is_joined = self.do_caps_close_gaps(chord);
        // What ends just at the end is left to the next chord, so that no dot starts where a line ends.
        while at + phase.left < end && self.count < MOST_DASHES {
            if phase.is_on() {
                if is_joined {
                    phase.left += period * (((end - at - phase.left) / period).ceil() - 1.0);
                }
                // One that ends on a corner does not turn it.
                if phase.left > 0.0 || self.dash.is_empty() {
                    self.dash.push(chord.part(at, at + phase.left));
                }
                self.count += 1;
                finish(self.dash);
            }
            at += phase.left;
            phase = self.pattern.after(phase);
        }
        if phase.is_on() || self.count >= MOST_DASHES {
            self.dash.push(chord.part(at, end));
        }
        phase.left -= end - at;
        self.phase = phase;
    }

    fn do_caps_close_gaps(&self, chord: &Chord) -> bool {
        let (gap, radius) = (self.pattern.widest_gap, self.pen.radius);
        match self.pen.cap {
            LineCap::Square => chord.is_straight() && gap <= 2.0 * radius,
            // By the depth of the notch between two of them.
            LineCap::Round => {
                let tolerance = self.sight.tolerance(&[chord.from, chord.to]);
                gap <= 2.0 * radius && gap * gap <= 8.0 * radius * tolerance
            }
            _ => false,
        }
    }
}

/// How much of a gap the caps on both sides cover, on average across the line.
fn covered_by_caps(pen: &Pen) -> f64 {
    match pen.cap {
        LineCap::Round => FRAC_PI_2 * pen.radius,
        LineCap::Square => 2.0 * pen.radius,
        _ => 0.0,
    }
}

/// In radii. It may be far less than the limit, which would keep dashes from being passed over.
fn longest_miter(pen: &Pen, chords: &[Chord], is_closed: bool) -> f64 {
    if pen.join != LineJoin::Miter {
        return 1.0;
    }
    let closing = chords.first().filter(|_| is_closed);
    let corners = chords.iter().zip(chords.iter().skip(1).chain(closing));
    let cosines = corners.map(|(before, after)| before.headings[1].dot(after.headings[0]));
    let sharpest = cosines.fold(1.0, f64::min);
    (2.0 / (1.0 + sharpest).max(0.0))
        .sqrt()
        .min(pen.miter_limit)
}
