//! Dashes and gaps without end, and places in them.

use plyfold_tree::Dashes;

/// Where each dash and each gap of one period ends. The first is a dash.
pub(super) struct Pattern {
    ends: Vec<f64>,
    offset: f64,
    /// How many times longer it is than it was given.
    pub(super) stretch: f64,
    pub(super) widest_gap: f64,
}

/// A place in a pattern.
#[derive(Clone, Copy)]
pub(super) struct Phase {
    /// The dash or gap that it is in.
    index: usize,
    /// How much of that is left.
    pub(super) left: f64,
}

impl Phase {
    pub(super) fn is_on(self) -> bool {
        self.index.is_multiple_of(2)
    }
}

impl Pattern {
    /// Caps are not stretched. So what they cover of a gap, at most `of_caps`, is stretched as a part
    /// of the dash, and the line keeps its share of ink.
    pub(super) fn new(dashes: &Dashes, stretch: f64, of_caps: f64) -> Self {
        let given = dashes.lengths();
        let lengths = given.repeat(1 + given.len() % 2);
        let (mut ends, mut end, mut widest_gap) = (Vec::new(), 0.0, 0.0_f64);
        for &[dash, gap] in lengths.as_chunks().0 {
            let covered = gap.min(of_caps);
            let (dash, gap) = (
                dash * stretch + covered * (stretch - 1.0),
                gap + (gap - covered) * (stretch - 1.0),
            );
            ends.extend([end + dash, end + dash + gap]);
            (end, widest_gap) = (end + dash + gap, widest_gap.max(gap));
        }
        Self {
            ends,
            offset: dashes.offset() * stretch,
            stretch,
            widest_gap,
        }
    }

    pub(super) fn period(&self) -> f64 {
        self.ends[self.ends.len() - 1]
    }

    /// `distance` is from the start of a subpath.
    pub(super) fn phase_at(&self, distance: f64) -> Phase {
        let within = (self.offset + distance).rem_euclid(self.period());
        // Of what ends just here, only a dash without length is still to come.
        let first = self.ends.partition_point(|&end| end < within);
        let index = (first..self.ends.len())
            .find(|&index| self.ends[index] > within || self.length(index) == 0.0)
            .unwrap_or(self.ends.len() - 1);
        let left = self.ends[index] - within;
        Phase { index, left }
    }

    pub(super) fn after(&self, phase: Phase) -> Phase {
        let index = (phase.index + 1) % self.ends.len();
        let left = self.length(index);
        Phase { index, left }
    }

    fn length(&self, index: usize) -> f64 {
        self.ends[index] - index.checked_sub(1).map_or(0.0, |before| self.ends[before])
    }
}
