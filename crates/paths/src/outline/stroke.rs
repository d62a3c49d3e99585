//! The polygons of a stroke.
//!
//! A stroke is the union of its parts: a quad along each chord, a wedge on the outside of each
//! corner, and caps. If all parts turn the same way, their union is what they wind around. Where two
//! meet, their edges cancel. What is left is one polygon, out along one side and back along the
//! other:
//!
//! ```text
//!     ┌────────────▶─────────┐
//!     │  ·············· ·    ▼       On the inside of a corner it goes by way of the
//!     └──────◀───────┐  ·    │       corner itself, so that each quad stays whole. If
//!                    ▲  ·    │       both are long enough, it turns where they cross.
//!                    └───────┘
//! ```
//!
//! Where a curve is tighter than the pen, the inner side runs backward, and the area between it and
//! the curve's centres turns the wrong way. That *fold* is added twice more, the right way round.

use plyfold_geometry::glam::DVec2;
use plyfold_tree::{LineCap, LineJoin};

use super::chord::Chord;
use super::polygons::Polygons;
use super::sight::Sight;
use crate::shape::Pen;

/// The inner side turns where two quads cross only within this many radii of the corner.
const FARTHEST_CROSSING: f64 = 4.0;
/// Headings that differ by less than this many radians are the same.
const NO_TURN: f64 = 1e-9;
/// An arc is halved at most so often.
const DEEPEST: u32 = 24;

/// A change of a path changes no polygon further from it than this, if no mitre is longer than so many
/// radii. A crossing reaches from its corner one way, and depends on the chords as far the other way.
pub(super) fn margin_for(pen: &Pen, longest_miter: f64) -> f64 {
    pen.radius * longest_miter.max(2.0 * FARTHEST_CROSSING)
}

/// Memory that is used again.
#[derive(Default)]
pub(super) struct Sides {
    left: Side,
    right: Side,
}

/// One side of a stroke, from its start to its end.
#[derive(Default)]
struct Side {
    corners: Vec<DVec2>,
    /// Of the fold in hand: its corners on this side, and the centres of its chords.
    fold: Vec<DVec2>,
    centers: Vec<DVec2>,
}

impl Side {
    #[inline]
    fn move_last_corner(&mut self, to: DVec2) {
        if let Some(last) = self.corners.last_mut() {
            *last = to;
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Hand {
    Left,
    Right,
}

impl Hand {
    /// The way to this side of a heading.
    #[inline]
    fn of(self, heading: DVec2) -> DVec2 {
        match self {
            Self::Left => -heading.perp(),
            Self::Right => heading.perp(),
        }
    }
}

pub(super) struct Stroker<'a> {
    pen: &'a Pen,
    sight: &'a Sight,
    sides: &'a mut Sides,
    polygons: &'a mut Polygons,
}

impl<'a> Stroker<'a> {
    pub(super) fn new(
        pen: &'a Pen,
        sight: &'a Sight,
        sides: &'a mut Sides,
        polygons: &'a mut Polygons,
    ) -> Self {
        Self {
            pen,
            sight,
            sides,
            polygons,
        }
    }

    /// Adds the polygons of a subpath or a dash.
    pub(super) fn stroke(&mut self, chords: &[Chord], is_closed: bool) {
        let (Some(first), Some(last)) = (chords.first(), chords.last()) else {
            return;
        };
        if !is_closed {
            // As the end of a line that comes the other way.
            self.add_cap(Hand::Right, first.from, -first.headings[0]);
        }
        self.add_across(first.from, first.headings[0]);
        self.add_chord(first);
        for [before, after] in chords.array_windows() {
            self.add_corner(before, after, true);
            self.add_chord(after);
        }
        self.end_folds();
        if is_closed {
            // If each corner of a small loop gave up an overlap, nothing would be left in its middle.
            self.add_corner(last, first, false);
        } else {
            self.add_cap(Hand::Left, last.to, last.headings[1]);
        }

        let Sides { left, right } = self.sides;
        let back = right.corners.drain(..).rev();
        self.polygons.add(left.corners.drain(..).chain(back));
    }

    #[inline]
    fn side(&mut self, hand: Hand) -> &mut Side {
        match hand {
            Hand::Left => &mut self.sides.left,
            Hand::Right => &mut self.sides.right,
        }
    }

    /// Adds the corner of each side that lies across a point of the path.
    #[inline]
    fn add_across(&mut self, at: DVec2, heading: DVec2) {
        for hand in [Hand::Left, Hand::Right] {
            let corner = at + hand.of(heading) * self.pen.radius;
            self.side(hand).corners.push(corner);
        }
    }

    #[inline]
    fn add_chord(&mut self, chord: &Chord) {
        self.add_across(chord.to, chord.headings[1]);
        if chord.is_straight() {
            return self.end_folds();
        }
        // The lines across its two ends meet this far to the right of its start.
        let [first, last] = chord.headings;
        let to_center = (chord.to - chord.from).dot(last) / first.perp_dot(last);
        let (inner, outer) = if to_center > 0.0 {
            (Hand::Right, Hand::Left)
        } else {
            (Hand::Left, Hand::Right)
        };
        self.end_fold(outer);
        let radius = self.pen.radius;
        if to_center.abs() < radius {
            let side = self.side(inner);
            if side.fold.is_empty() {
                side.fold.push(chord.from + inner.of(first) * radius);
            }
            side.fold.push(chord.to + inner.of(last) * radius);
            let center = chord.from + Hand::Right.of(first) * to_center;
            side.centers.push(center);
        } else {
            self.end_fold(inner);
        }
    }

    #[inline]
    fn end_folds(&mut self) {
        if !self.sides.left.fold.is_empty() || !self.sides.right.fold.is_empty() {
            self.end_fold(Hand::Left);
            self.end_fold(Hand::Right);
        }
    }

    fn end_fold(&mut self, hand: Hand) {
        let Sides { left, right } = self.sides;
        let (forward, backward) = match hand {
            Hand::Left => (&mut left.centers, &mut left.fold),
            Hand::Right => (&mut right.fold, &mut right.centers),
        };
        if !forward.is_empty() {
            forward.extend(backward.drain(..).rev());
            self.polygons.add(forward.iter().copied());
            self.polygons.add(forward.drain(..));
        }
    }

    /// Takes both sides from the end of one chord to the start of the next.
    #[inline]
    fn add_corner(&mut self, before: &Chord, after: &Chord, may_cross: bool) {
        let (at, old, new) = (after.from, before.headings[1], after.headings[0]);
        let (sine, cosine) = (old.perp_dot(new), old.dot(new));
        if sine.abs() <= NO_TURN && cosine > 0.0 {
            return;
        }
        self.end_folds();
        let radius = self.pen.radius;
        // From the corner to where the left edges meet. The right ones meet opposite.
        let to_left = Hand::Left.of(old + new) * (radius / (1.0 + cosine));
        let is_miter_within = |radii: f64| (1.0 + cosine) * radii * radii >= 2.0;
        let are_lines = may_cross && before.is_straight() && after.is_straight();

        let overlap = radius * sine.abs() / (1.0 + cosine).min(1.0);
        let is_long = |chord: &Chord| chord.from.distance_squared(chord.to) >= overlap * overlap;
        let crosses =
            are_lines && is_miter_within(FARTHEST_CROSSING) && is_long(before) && is_long(after);
        let join = if after.starts_segment {
            self.pen.join
        } else {
            LineJoin::Round
        };
        // At a slight turn all joins look the same, and a mitre has the fewest corners.
        let has_tip = (join == LineJoin::Miter && is_miter_within(self.pen.miter_limit))
            || is_miter_within(1.0 + self.sight.tolerance(&[at]) / radius);
        if crosses && has_tip {
            // Most corners are like this, and need not know which way they turn.
            self.sides.left.move_last_corner(at + to_left);
            return self.sides.right.move_last_corner(at - to_left);
        }

        let (inner, outer, to_tip) = if sine > 0.0 {
            (Hand::Right, Hand::Left, to_left)
        } else {
            (Hand::Left, Hand::Right, -to_left)
        };
        if crosses {
            self.side(inner).move_last_corner(at - to_tip);
        } else {
            let corners = &mut self.side(inner).corners;
            corners.extend([at, at + inner.of(new) * radius]);
        }
        if has_tip && are_lines {
            // The tip is in line with both edges, so it takes the place of their ends.
            return self.side(outer).move_last_corner(at + to_tip);
        } else if has_tip {
            self.side(outer).corners.push(at + to_tip);
        } else if join == LineJoin::Round {
            // Halfway round, even if the path turns straight back.
            let middle = (outer.of(old + new) + (old - new)).normalize();
            self.add_arc(outer, at, [outer.of(old), middle, outer.of(new)], 0);
        }
        self.side(outer).corners.push(at + outer.of(new) * radius);
    }

    /// Adds to one side what lies between the two corners of an end, starting on that side of the way
    /// out.
    fn add_cap(&mut self, hand: Hand, at: DVec2, outward: DVec2) {
        let (radius, across) = (self.pen.radius, hand.of(outward));
        match self.pen.cap {
            LineCap::Round => self.add_arc(hand, at, [across, outward, -across], 0),
            LineCap::Square => {
                let corners = [across, -across].map(|way| at + (outward + way) * radius);
                self.side(hand).corners.extend(corners);
            }
            _ => {}
        }
    }

    /// Adds the corners between the ends of an arc, given the ways to its start, its middle and its
    /// end.
    fn add_arc(&mut self, hand: Hand, center: DVec2, ways: [DVec2; 3], depth: u32) {
        let [start, middle, end] = ways;
        let on_arc = ways.map(|way| center + way * self.pen.radius);
        let bulge = self.pen.radius * start.distance_squared(middle) / 2.0;
        if bulge <= self.sight.tolerance(&on_arc)
            || depth == DEEPEST
            || self.sight.all_beyond(&on_arc, bulge).is_hidden()
        {
            return;
        }
        let half = |start: DVec2, end: DVec2| [start, (start + end).normalize(), end];
        self.add_arc(hand, center, half(start, middle), depth + 1);
        self.side(hand).corners.push(on_arc[1]);
        self.add_arc(hand, center, half(middle, end), depth + 1);
    }
}
