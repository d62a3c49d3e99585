//! A stroke as the union of its parts, as SVG defines it: what a bar across the path sweeps along
//! each span, a wedge for each join, and the caps.
//!
//! Each part is a polygon, and all are wound one way, so the non-zero rule unites them.

use std::f64::consts::{FRAC_PI_2, PI, SQRT_2};

use glam::DVec2;
use plyfold_tree::{FillRule, LineCap, LineJoin, PathContent, Stroke};

use crate::canvas::Canvas;
use crate::coverage;
use crate::dashes::Pattern;
use crate::outline::Contour;
use crate::sight::Sight;
use crate::spans::{Cutter, Pose, Span, Subpath, angle};

/// An arc of this angle is straight, to the precision of an `f64`.
const LEAST_ARC: f64 = 1e-8;

/// How much of each pixel the stroke of `content` covers.
pub(crate) fn coverage(content: &PathContent, stroke: Stroke, sight: Sight<'_>) -> Canvas<f32> {
    let pattern = content.dashes.as_ref().and_then(Pattern::new);
    let half_width = stroke.width / 2.0;
    let cutter = Cutter {
        sight,
        half_width,
        measures: pattern.is_some(),
    };
    let subpaths = cutter.subpaths(&content.path);
    let Some(pattern) = pattern else {
        return solid(&subpaths, stroke, sight);
    };
    let (dashes, blurred, cap) = match pattern.cut(&subpaths, &stroke, sight) {
        Some(cut) => (cut.dashes, cut.blurred, LineCap::Butt),
        None => (Vec::new(), subpaths, stroke.cap),
    };
    let (toned, tone) = (
        solid(&blurred, stroke.with_cap(cap), sight),
        pattern.tone(&stroke) as f32,
    );
    let sharp = solid(&dashes, stroke, sight);
    Canvas::from_fn(sharp.area().union(&toned.area()), |x, y| {
        (sharp.get(x, y) + tone * toned.get(x, y)).min(1.0)
    })
}

fn solid(subpaths: &[Subpath], stroke: Stroke, sight: Sight<'_>) -> Canvas<f32> {
    let mut pen = Pen {
        stroke,
        half_width: stroke.width / 2.0,
        sight,
        parts: Vec::new(),
    };
    subpaths.iter().for_each(|subpath| pen.draw(subpath));
    coverage::of_contours(&pen.parts, FillRule::NonZero, sight.map, sight.window)
}

/// How far from its path a stroke may reach.
pub(crate) fn reach(stroke: Stroke) -> f64 {
    let cap = if stroke.cap == LineCap::Square {
        SQRT_2
    } else {
        1.0
    };
    let join = if stroke.join == LineJoin::Miter {
        stroke.miter_limit
    } else {
        1.0
    };
    stroke.width / 2.0 * join.max(cap)
}

struct Pen<'a> {
    stroke: Stroke,
    half_width: f64,
    sight: Sight<'a>,
    parts: Vec<Contour>,
}

impl Pen<'_> {
    fn draw(&mut self, subpath: &Subpath) {
        let spans = &subpath.spans;
        spans.iter().for_each(|span| self.sweep(span));
        spans
            .windows(2)
            .for_each(|pair| self.join(&pair[0], &pair[1]));
        match spans.first().zip(spans.last()) {
            Some((first, last)) if subpath.closed => self.join(last, first),
            Some((first, last)) => self.caps(first.from, last.to),
            None => self.caps(subpath.start, subpath.start),
        }
    }

    fn sweep(&mut self, &Span { from, to, .. }: &Span) {
        let [left, right] =
            [self.half_width, -self.half_width].map(|side| [from.beside(side), to.beside(side)]);
        // Where the line is wider than the curve is tight, the bar turns about a point of its own.
        let (chord, sine) = (to.at - from.at, from.direction.perp_dot(to.direction));
        let pivots = [to, from].map(|other| chord.dot(other.direction) / sine);
        if pivots.iter().all(|side| side.abs() < self.half_width) {
            let pivot = from.beside(pivots[0]);
            self.add(vec![pivot, left[0], left[1]]);
            self.add(vec![pivot, right[0], right[1]]);
        } else {
            self.add(vec![left[0], left[1], right[1], right[0]]);
        }
    }

    fn join(&mut self, before: &Span, after: &Span) {
        let (at, turn) = (
            after.from.at,
            angle(before.to.direction, after.from.direction),
        );
        if turn == 0.0 {
            return;
        }
        let outward = -turn.signum() * self.half_width;
        let [first, last] = [before.to, after.from].map(|pose| pose.direction.perp() * outward);
        // From the inner corner to the point, in widths.
        let miter = 1.0 / (turn / 2.0).cos();
        match self.stroke.join {
            // At a cusp the bar turns on the spot.
            _ if !after.starts_segment => [first, -first]
                .into_iter()
                .for_each(|spoke| self.sector(at, spoke, turn)),
            LineJoin::Round => self.sector(at, first, turn),
            LineJoin::Miter if miter <= self.stroke.miter_limit => {
                let point = DVec2::from_angle(turn / 2.0).rotate(first) * miter;
                self.add(vec![at, at + first, at + point, at + last]);
            }
            _ => self.add(vec![at, at + first, at + last]),
        }
    }

    fn caps(&mut self, start: Pose, end: Pose) {
        for (at, outward) in [(start.at, -start.direction), (end.at, end.direction)] {
            let (ahead, aside) = (outward * self.half_width, outward.perp() * self.half_width);
            match self.stroke.cap {
                LineCap::Round => self.sector(at, -aside, PI),
                LineCap::Square => self.add(
                    [-aside, ahead - aside, ahead + aside, aside]
                        .map(|corner| at + corner)
                        .to_vec(),
                ),
                _ => {}
            }
        }
    }

    /// What `spoke` sweeps as it turns about `center`.
    fn sector(&mut self, center: DVec2, spoke: DVec2, turn: f64) {
        let rim = |angle: f64| center + DVec2::from_angle(angle).rotate(spoke);
        let (mut corners, mut waiting) = (vec![center, rim(0.0)], vec![[0.0, turn]]);
        while let Some([from, to]) = waiting.pop() {
            let arc = (to - from).abs();
            let bulge = self.half_width * arc * arc / 8.0;
            if arc <= LEAST_ARC
                || arc <= FRAC_PI_2 && self.sight.overlooks([rim(from), rim(to)], bulge)
            {
                corners.push(rim(to));
            } else {
                let middle = from.midpoint(to);
                waiting.extend([[middle, to], [from, middle]]);
            }
        }
        self.add(corners);
    }

    fn add(&mut self, mut part: Contour) {
        let fan = part
            .windows(2)
            .map(|side| (side[0] - part[0]).perp_dot(side[1] - side[0]));
        if fan.sum::<f64>() < 0.0 {
            part.reverse();
        }
        self.parts.push(part);
    }
}
