//! Cuts a subpath into dashes. Those out of sight are passed over without a look at each.

use plyfold_tree::Dashes;

use super::chord::Chord;
use super::sight::Sight;

/// A pattern whose dashes and gaps are shorter on average, in pixels, is stretched. That gives each
/// pixel the same share of ink.
const FINEST: f64 = 1.0 / 16.0;
/// A path with more dashes in sight goes on as a solid line.
const MOST_DASHES: u32 = 1 << 21;

pub(super) struct Dasher<'a> {
    sight: &'a Sight,
    margin: f64,
    pattern: Pattern,
    offset: f64,
    /// The chords of the dash in hand.
    dash: &'a mut Vec<Chord>,
    count: u32,
}

/// Where each dash and each gap of one period ends. The first is a dash.
struct Pattern(Vec<f64>);

/// A place in the pattern.
#[derive(Clone, Copy)]
struct Phase {
    /// The dash or gap that it is in.
    index: usize,
    /// How much of that is left.
    left: f64,
}

impl Phase {
    fn is_on(self) -> bool {
        self.index.is_multiple_of(2)
    }
}

impl Pattern {
    fn period(&self) -> f64 {
        self.0[self.0.len() - 1]
    }

    fn phase_at(&self, distance: f64) -> Phase {
        let within = distance.rem_euclid(self.period());
        // Of what ends just here, only a dash without length is still to come.
        let first = self.0.partition_point(|&end| end < within);
        let index = (first..self.0.len())
            .find(|&index| self.0[index] > within || self.length(index) == 0.0)
            .unwrap_or(self.0.len() - 1);
        let left = self.0[index] - within;
        Phase { index, left }
    }

    fn after(&self, phase: Phase) -> Phase {
        let index = (phase.index + 1) % self.0.len();
        let left = self.length(index);
        Phase { index, left }
    }

    fn length(&self, index: usize) -> f64 {
        self.0[index] - index.checked_sub(1).map_or(0.0, |before| self.0[before])
    }
}

impl<'a> Dasher<'a> {
    /// There is none for a pattern that stands for a solid line.
    pub(super) fn new(
        dashes: &Dashes,
        sight: &'a Sight,
        margin: f64,
        dash: &'a mut Vec<Chord>,
    ) -> Option<Self> {
        let lengths = dashes.lengths();
        let mean = lengths.iter().sum::<f64>() / lengths.len() as f64;
        if !mean.is_normal() {
            return None;
        }
        let stretch = sight
            .even_pixel()
            .map_or(1.0, |pixel| FINEST * pixel / mean);
        let stretch = stretch.max(1.0);
        let count = lengths.len() * (1 + lengths.len() % 2);
        let ends = lengths.iter().cycle().take(count).scan(0.0, |end, length| {
            *end += length * stretch;
            Some(*end)
        });
        Some(Self {
            sight,
            margin,
            pattern: Pattern(ends.collect()),
            offset: dashes.offset() * stretch,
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
        // The dash at the start of a loop waits, as the last may run into it.
        let mut opening = Vec::new();
        let mut phase = self.pattern.phase_at(self.offset);
        let mut is_opening = is_closed && phase.is_on();
        let mut finish = |dash: &mut Vec<Chord>| {
            if std::mem::take(&mut is_opening) {
                opening.append(dash);
            } else if !dash.is_empty() {
                found(dash, false);
            }
            dash.clear();
        };

        let mut distance = self.offset;
        for chord in chords {
            let near = self.sight.part_near(chord.from, chord.to, self.margin);
            let [start, end] = near.unwrap_or([1.0; 2]).map(|it| it * chord.length);
            if start > 0.0 {
                finish(self.dash);
                phase = self.pattern.phase_at(distance + start);
            }
            if near.is_some() {
                phase = self.cut(chord, [start, end], phase, &mut finish);
            }
            distance += chord.length;
            if end < chord.length {
                finish(self.dash);
                phase = self.pattern.phase_at(distance);
            }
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

    /// Goes along a chord between two distances from its start, and gives the phase at the second.
    fn cut(
        &mut self,
        chord: &Chord,
        [mut at, end]: [f64; 2],
        mut phase: Phase,
        finish: &mut impl FnMut(&mut Vec<Chord>),
    ) -> Phase {
        while at + phase.left <= end && self.count < MOST_DASHES {
            if phase.is_on() {
                self.dash.push(chord.part(at, at + phase.left));
                self.count += 1;
                finish(self.dash);
            }
            at += phase.left;
            phase = self.pattern.after(phase);
        }
        let is_solid = self.count == MOST_DASHES;
        if is_solid || (phase.is_on() && (at < end || chord.length == 0.0)) {
            self.dash.push(chord.part(at, end));
        }
        phase.left -= end - at;
        phase
    }
}
