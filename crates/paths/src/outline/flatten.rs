//! Subpaths as chords.
//!
//! A curve is halved until each piece is flat enough, or out of sight. Neighbours that are hidden
//! beyond the same side become one chord.

use plyfold_geometry::glam::DVec2;
use plyfold_tree::Path;
use plyfold_tree::lyon::geom::{CubicBezierSegment, Point, QuadraticBezierSegment};
use plyfold_tree::lyon::path::Event;

use super::chord::Chord;
use super::length::length_of;
use super::sight::{Beyond, Sight};
use crate::shape::Pen;

type Curve = CubicBezierSegment<f64>;

/// After this many halvings, `f64` has nothing more to tell.
const DEEPEST: u32 = 48;
/// No path has its curves halved more often. Only one with thousands, stroked far wider than any
/// output, comes near it.
const MOST_HALVINGS: u32 = 1 << 22;
/// A piece that turns by fewer radians is straight enough for a pen of any size.
const LEAST_TURN: f64 = 1.0 / 1024.0;
/// One that turns by more has no direction to speak of, however thin the pen.
const MOST_TURN: f64 = 0.7;
/// A piece that is shorter than this share of the tolerance is a point, however much it turns.
const SHORTEST: f64 = 1.0 / 64.0;
/// How exact the length of a curve is, as a share of the tolerance. The errors of many add up.
const LENGTH_TOLERANCE: f64 = 1.0 / 1024.0;

pub(super) struct Flattener<'a> {
    sight: &'a Sight,
    /// That of the pen, or 0 for a fill.
    radius: f64,
    /// What is further out of sight than this is hidden.
    margin: f64,
    /// Whether the lengths of curves matter, as they do to dashes.
    measures: bool,
    chords: &'a mut Vec<Chord>,
    /// Where the last of them lies.
    last: Beyond,
    halvings: u32,
}

impl<'a> Flattener<'a> {
    pub(super) fn for_fill(sight: &'a Sight, chords: &'a mut Vec<Chord>) -> Self {
        Self {
            sight,
            radius: 0.0,
            margin: 0.0,
            measures: false,
            chords,
            last: Beyond::NO_SIDE,
            halvings: 0,
        }
    }

    pub(super) fn for_stroke(
        sight: &'a Sight,
        pen: &Pen,
        margin: f64,
        chords: &'a mut Vec<Chord>,
    ) -> Self {
        Self {
            radius: pen.radius,
            margin,
            measures: pen.dashes.is_some(),
            ..Self::for_fill(sight, chords)
        }
    }

    /// Gives `found` the chords of each subpath, and whether it is closed. One that has segments but
    /// no length is a single chord.
    pub(super) fn for_each_subpath(mut self, path: &Path, mut found: impl FnMut(&[Chord], bool)) {
        let mut has_segments = false;
        for event in path.precise_events() {
            match event {
                Event::Begin { .. } => {
                    self.chords.clear();
                    self.last = Beyond::NO_SIDE;
                }
                Event::Line { from, to } => self.add_line(from, to),
                Event::Quadratic { from, ctrl, to } => {
                    self.add_curve(QuadraticBezierSegment { from, ctrl, to }.to_cubic());
                }
                Event::Cubic {
                    from,
                    ctrl1,
                    ctrl2,
                    to,
                } => self.add_curve(Curve {
                    from,
                    ctrl1,
                    ctrl2,
                    to,
                }),
                Event::End { last, first, close } => {
                    if close {
                        self.add_line(last, first);
                    }
                    if !self.chords.is_empty() {
                        found(self.chords, close);
                    } else if close || has_segments {
                        found(&[Chord::line(vector(first), vector(first))], false);
                    }
                }
            }
            has_segments = !matches!(event, Event::Begin { .. });
        }
    }

    #[inline]
    fn add_line(&mut self, from: Point<f64>, to: Point<f64>) {
        let ends = [from, to].map(vector);
        if from != to {
            // Most lines are told by one end.
            let mut beyond = self.sight.beyond(ends[1], self.margin);
            if beyond.is_hidden() {
                beyond = beyond.and(self.sight.beyond(ends[0], self.margin));
            }
            self.push(Chord::line(ends[0], ends[1]), beyond);
        }
    }

    fn add_curve(&mut self, curve: Curve) {
        if let Some(hull) = Hull::of(&curve) {
            let length = self.measure(&curve, self.sight.tolerance(&hull.0));
            self.add_piece(&curve, length, true, 0);
        }
    }

    fn measure(&self, curve: &Curve, tolerance: f64) -> f64 {
        if self.measures {
            length_of(curve, tolerance * LENGTH_TOLERANCE)
        } else {
            0.0
        }
    }

    fn add_piece(&mut self, curve: &Curve, length: f64, starts_segment: bool, depth: u32) {
        let Some(hull) = Hull::of(curve) else {
            return;
        };
        let beyond = self.sight.all_beyond(&hull.0, self.margin);
        let tolerance = self.sight.tolerance(&hull.0);
        let is_smooth = self.radius == 0.0 || hull.turn() <= self.most_turn(tolerance);
        let is_final = (is_smooth && hull.deviation() <= tolerance)
            || beyond.is_hidden()
            || hull.length() <= tolerance * SHORTEST
            || depth == DEEPEST
            || self.halvings == MOST_HALVINGS;
        if is_final {
            let mut chord = Chord::line(hull.0[0], hull.0[3]);
            if is_smooth {
                chord.headings = hull.headings();
            }
            if self.measures {
                chord.length = length;
            }
            chord.starts_segment = starts_segment;
            return self.push(chord, beyond);
        }

        self.halvings += 1;
        let (first, second) = curve.split(0.5);
        // Shared out and not summed up, so that hidden pieces move no dash.
        let of_first = self.measure(&first, tolerance).min(length);
        self.add_piece(&first, of_first, starts_segment, depth + 1);
        self.add_piece(&second, length - of_first, false, depth + 1);
    }

    /// The radians that a piece may turn, for the outer edge of its stroke to be flat enough.
    fn most_turn(&self, tolerance: f64) -> f64 {
        let turn = (8.0 * tolerance / self.radius).sqrt();
        turn.clamp(LEAST_TURN, MOST_TURN)
    }

    #[inline]
    fn push(&mut self, chord: Chord, beyond: Beyond) {
        let both = self.last.and(beyond);
        match self.chords.last_mut() {
            Some(last) if both.is_hidden() => {
                last.to = chord.to;
                last.length += chord.length;
                self.last = both;
            }
            _ => {
                self.chords.push(chord);
                self.last = beyond;
            }
        }
    }
}

/// The control points of a curve, which lies between them.
struct Hull([DVec2; 4]);

impl Hull {
    /// Unless the curve is a point.
    fn of(curve: &Curve) -> Option<Self> {
        let points = [curve.from, curve.ctrl1, curve.ctrl2, curve.to].map(vector);
        (points != [points[0]; 4]).then_some(Self(points))
    }

    fn legs(&self) -> [DVec2; 3] {
        [0, 1, 2].map(|leg| self.0[leg + 1] - self.0[leg])
    }

    /// The curve is no longer.
    fn length(&self) -> f64 {
        self.legs().iter().map(|leg| leg.length()).sum()
    }

    /// The curve is no further from its chord.
    fn deviation(&self) -> f64 {
        let [first, second, third] = self.legs();
        0.75 * first.distance(second).max(second.distance(third))
    }

    /// The directions of the legs, but for those that are only the noise of rounding.
    fn directions(&self) -> impl DoubleEndedIterator<Item = DVec2> + Clone {
        let noise = self.length() * 1e-9;
        let legs = self.legs().map(DVec2::normalize_and_length).into_iter();
        legs.filter_map(move |(direction, length)| (length > noise).then_some(direction))
    }

    /// About the radians that the curve turns, one way or the other.
    fn turn(&self) -> f64 {
        let pairs = self.directions().zip(self.directions().skip(1));
        pairs.map(|(before, after)| before.distance(after)).sum()
    }

    fn headings(&self) -> [DVec2; 2] {
        [self.directions().next(), self.directions().next_back()].map(|it| it.unwrap_or(DVec2::X))
    }
}

#[inline]
fn vector(point: Point<f64>) -> DVec2 {
    point.to_array().into()
}
