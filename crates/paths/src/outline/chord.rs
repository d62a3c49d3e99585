//! The straight pieces that stand for lines and curves.

use plyfold_geometry::glam::DVec2;

/// A line, or a piece of a curve that is nearly one.
#[derive(Clone, Copy)]
pub(super) struct Chord {
    pub(super) from: DVec2,
    pub(super) to: DVec2,
    /// Where the path heads at each end, with a length of 1. A stroke lies across these.
    pub(super) headings: [DVec2; 2],
    /// Along the path.
    pub(super) length: f64,
    /// Whether it starts a segment of the path. A turn inside a segment is always round.
    pub(super) starts_segment: bool,
}

impl Chord {
    /// One without length heads to the right.
    #[inline]
    pub(super) fn line(from: DVec2, to: DVec2) -> Self {
        let (heading, length) = (to - from).normalize_and_length();
        Self {
            from,
            to,
            headings: [heading; 2],
            length,
            starts_segment: true,
        }
    }

    #[inline]
    pub(super) fn is_straight(&self) -> bool {
        self.headings[0] == self.headings[1]
    }

    /// The part between two distances from its start.
    pub(super) fn part(&self, start: f64, end: f64) -> Self {
        let fractions = [start, end].map(|at| at / self.length.max(f64::MIN_POSITIVE));
        let [from, to] = fractions.map(|fraction| self.from.lerp(self.to, fraction));
        let [first, last] = self.headings;
        let heading = |fraction| first.lerp(last, fraction).normalize_or(first);
        Self {
            from,
            to,
            headings: if self.is_straight() {
                self.headings
            } else {
                fractions.map(heading)
            },
            length: end - start,
            starts_segment: self.starts_segment,
        }
    }
}

/// The ends of chords that follow each other.
pub(super) fn corners(chords: &[Chord]) -> impl Iterator<Item = DVec2> {
    let start = chords.first().map(|chord| chord.from);
    start.into_iter().chain(chords.iter().map(|it| it.to))
}
