//! A path as spans: pieces so short that they are nearly straight.

use std::f64::consts::SQRT_2;

use glam::{DVec2, dvec2};
use plyfold_tree::Path;
use plyfold_tree::lyon::geom::Point;
use plyfold_tree::lyon::path::Event;

use crate::sight::{Sight, TOLERANCE, scale};

/// How often a curve is halved at most. Only a cusp takes so many.
const MOST_HALVINGS: u32 = 30;
/// How far a span of a stroke may turn, in radians, even where its two edges are out of sight.
const SMALL_TURN: f64 = 1.0 / 32.0;

/// A point of a path, and the direction in which the path runs there.
#[derive(Clone, Copy)]
pub(crate) struct Pose {
    pub(crate) at: DVec2,
    pub(crate) direction: DVec2,
}

impl Pose {
    /// The point `offset` to its side.
    pub(crate) fn beside(self, offset: f64) -> DVec2 {
        self.at + self.direction.perp() * offset
    }
}

/// A line, or a piece of a curve that is nearly straight or out of sight.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub(crate) from: Pose,
    pub(crate) to: Pose,
    /// Along the curve.
    pub(crate) length: f64,
    /// Whether it is the first of its segment, so that a join comes before it.
    pub(crate) starts_segment: bool,
}

impl Span {
    /// None if the ends are the same.
    fn line(from: DVec2, to: DVec2) -> Option<Self> {
        let (direction, length) = (unit(to - from)?, from.distance(to));
        Some(Self {
            from: Pose {
                at: from,
                direction,
            },
            to: Pose { at: to, direction },
            length,
            starts_segment: false,
        })
    }

    /// The pose at a share of its length, which is clamped to its ends.
    pub(crate) fn pose(&self, share: f64) -> Pose {
        let Self { from, to, .. } = *self;
        match share {
            ..=0.0 => from,
            1.0.. => to,
            _ => Pose {
                at: from.at + (to.at - from.at) * share,
                direction: unit(from.direction.lerp(to.direction, share)).unwrap_or(from.direction),
            },
        }
    }
}

/// Spans that follow one another.
#[derive(Clone)]
pub(crate) struct Subpath {
    /// Its caps show here if it has no spans.
    pub(crate) start: Pose,
    pub(crate) spans: Vec<Span>,
    pub(crate) closed: bool,
}

/// Cuts paths finely enough for a line that reaches `half_width` to each side.
pub(crate) struct Cutter<'a> {
    pub(crate) sight: Sight<'a>,
    pub(crate) half_width: f64,
    /// Whether the lengths of spans out of sight matter.
    pub(crate) measures: bool,
}

impl Cutter<'_> {
    /// All but those that are a bare `M`.
    pub(crate) fn subpaths(&self, path: &Path) -> Vec<Subpath> {
        let vector = |point: Point<f64>| dvec2(point.x, point.y);
        let (mut subpaths, mut spans, mut has_segment) = (Vec::new(), Vec::new(), false);
        for event in path.precise_events() {
            let first_new = spans.len();
            match event {
                Event::Begin { .. } | Event::End { close: false, .. } => {}
                Event::Line { from, to }
                | Event::End {
                    last: from,
                    first: to,
                    ..
                } => {
                    spans.extend(Span::line(vector(from), vector(to)));
                }
                Event::Quadratic { from, ctrl, to } => {
                    let [from, ctrl, to] = [from, ctrl, to].map(vector);
                    let arm = |end: DVec2| end + (ctrl - end) * (2.0 / 3.0);
                    self.cut(Piece::whole([from, arm(from), arm(to), to]), &mut spans);
                }
                Event::Cubic {
                    from,
                    ctrl1,
                    ctrl2,
                    to,
                } => {
                    self.cut(
                        Piece::whole([from, ctrl1, ctrl2, to].map(vector)),
                        &mut spans,
                    );
                }
            }
            if let Some(span) = spans.get_mut(first_new) {
                span.starts_segment = true;
            }
            match event {
                Event::Begin { .. } => has_segment = false,
                Event::End { first, close, .. } if has_segment || close => subpaths.push(Subpath {
                    start: Pose {
                        at: vector(first),
                        direction: DVec2::X,
                    },
                    spans: std::mem::take(&mut spans),
                    closed: close,
                }),
                _ => has_segment = true,
            }
        }
        subpaths
    }

    fn cut(&self, piece: Piece, spans: &mut Vec<Span>) {
        let Some([from, to]) = piece.ends() else {
            return;
        };
        if self.is_fine(&piece, from, to) {
            let length = if self.measures { piece.length() } else { 0.0 };
            spans.push(Span {
                from,
                to,
                length,
                starts_segment: false,
            });
        } else if piece.halvings == MOST_HALVINGS {
            spans.extend(Span::line(from.at, to.at));
        } else {
            for half in piece.halves() {
                self.cut(half, spans);
            }
        }
    }

    fn is_fine(&self, piece: &Piece, from: Pose, to: Pose) -> bool {
        let (sight, half_width, turn) = (&self.sight, self.half_width, piece.turn());
        // How far an arc of that length and turn bulges, on its outer side.
        let error = (piece.length_of_legs() + half_width * turn) * turn / 8.0;
        let is_smooth = error * scale(sight.map, &[from.at, to.at]) <= TOLERANCE;
        let overlooks = |side: f64| sight.overlooks([from.beside(side), to.beside(side)], error);
        // The corner of a square cap is the furthest that a dash can reach.
        !sight.sees(&piece.points, half_width * SQRT_2)
            || (is_smooth || turn <= SMALL_TURN) && overlooks(half_width) && overlooks(-half_width)
    }
}

/// A piece of a cubic Bézier curve.
#[derive(Clone, Copy)]
struct Piece {
    points: [DVec2; 4],
    /// From each point to the next. They are halved apart from the points, whose differences would
    /// soon be mere rounding.
    legs: [DVec2; 3],
    halvings: u32,
}

impl Piece {
    fn whole(points: [DVec2; 4]) -> Self {
        let legs = std::array::from_fn(|index| points[index + 1] - points[index]);
        Self {
            points,
            legs,
            halvings: 0,
        }
    }

    /// By de Casteljau's construction.
    fn halves(&self) -> [Self; 2] {
        let ([from, .., to], [a, b, c]) = (self.points, self.legs);
        let across = (a + 2.0 * b + c) / 8.0;
        let (first, second) = (
            [a / 2.0, (a + b) / 4.0, across],
            [across, (b + c) / 4.0, c / 2.0],
        );
        let middle = from + (first[0] + first[1] + across);
        [(from, first, middle), (middle, second, to)].map(|(from, legs, to)| Self {
            points: [from, from + legs[0], to - legs[2], to],
            legs,
            halvings: self.halvings + 1,
        })
    }

    fn directions(&self) -> impl DoubleEndedIterator<Item = DVec2> {
        self.legs.into_iter().filter_map(unit)
    }

    /// None if it is a point.
    fn ends(&self) -> Option<[Pose; 2]> {
        let [from, .., to] = self.points;
        Some([
            Pose {
                at: from,
                direction: self.directions().next()?,
            },
            Pose {
                at: to,
                direction: self.directions().next_back()?,
            },
        ])
    }

    /// How far its legs turn in all, in radians. The curve turns no further.
    fn turn(&self) -> f64 {
        let bends = self.directions().zip(self.directions().skip(1));
        bends
            .map(|(before, after)| angle(before, after).abs())
            .sum()
    }

    fn length_of_legs(&self) -> f64 {
        self.legs.iter().map(|leg| leg.length()).sum()
    }

    /// That of a flat piece is very nearly the mean of its legs' and its chord's.
    fn length(&self) -> f64 {
        let (legs, chord) = (
            self.length_of_legs(),
            self.legs.iter().sum::<DVec2>().length(),
        );
        if legs - chord <= 1e-5 * legs || self.halvings >= MOST_HALVINGS {
            legs.midpoint(chord)
        } else {
            self.halves().iter().map(Self::length).sum()
        }
    }
}

/// From one direction to another, from -π to π. It is precise even if they are nearly the same.
pub(crate) fn angle(from: DVec2, to: DVec2) -> f64 {
    from.perp_dot(to).atan2(from.dot(to))
}

/// The direction of a vector, however short, unless it is zero.
fn unit(vector: DVec2) -> Option<DVec2> {
    (vector / vector.abs().max_element()).try_normalize()
}
