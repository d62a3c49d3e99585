//! Telling a rounded rectangle from the lines and curves that draw it.

use std::f64::consts::FRAC_PI_4;

use kurbo::{CubicBez, Line, ParamCurve, ParamCurveArea, PathSeg, QuadBez};
use lyon::path::Event;
use plyfold_geometry::glam::{DVec2, dvec2};
use plyfold_geometry::{Bounds, Rect, RoundedRect, Size};

use crate::{Clip, FillRule, Path, PathEvent};

/// No more make up four sides and four corners, however finely those are drawn.
const MOST_SEGMENTS: usize = 40;
/// How far a curve may be from its ellipse, as a share of the radius. The usual cubic is 0.00027 off.
const ROUNDNESS: f64 = 1e-3;
/// How far a line may be from its side, as a share of the coordinates. They may have been `f32`.
const STRAIGHTNESS: f64 = 1e-6;

impl Path {
    /// The rectangle, perhaps rounded, that filling it gives, if it is one.
    pub fn to_rounded_rect(&self) -> Option<RoundedRect> {
        let bounds = self.bounds();
        if self.segment_count() > MOST_SEGMENTS || bounds.area() == 0.0 {
            return None;
        }
        let slack = STRAIGHTNESS * bounds.min.abs().max(bounds.max.abs()).max_element();
        let segments = || self.precise_events().filter_map(segment);
        let curves = || segments().filter(|it| !is_on_a_side(it, bounds, slack));

        let mut radii = [DVec2::ZERO; 4];
        for curve in curves() {
            let corner = corner_of(&curve);
            for end in [at(&curve, 0.0), at(&curve, 1.0)] {
                radii[corner] = radii[corner].max((end - bounds.corners()[corner]).abs());
            }
        }
        let is_on_its_ellipse = |curve: PathSeg| {
            let (corner, radius) = (
                bounds.corners()[corner_of(&curve)],
                radii[corner_of(&curve)],
            );
            let reach = |t| ((radius - (at(&curve, t) - corner).abs()) / radius).length();
            let is_round = |t| (reach(t) - 1.0).abs() <= ROUNDNESS;
            !matches!(curve, PathSeg::Line(_))
                && [0.0, 0.25, 0.5, 0.75, 1.0].into_iter().all(is_round)
        };

        // All of it is then on the edge of that shape. It has the same area if it goes once around.
        let rounded: f64 = radii.iter().map(|radius| radius.element_product()).sum();
        let area = segments().map(|it| it.signed_area()).sum::<f64>().abs();
        let missing = bounds.area() - rounded * (1.0 - FRAC_PI_4) - area;
        let goes_around =
            missing.abs() <= 2.0 * (ROUNDNESS * rounded + slack * bounds.size().element_sum());

        let rect = Rect::new(bounds.min.to_array().into(), bounds.max.to_array().into());
        let shape = RoundedRect::with_radii(rect, radii.map(|it| Size::new(it.x, it.y)));
        let mut used = shape.used_radii().into_iter().zip(radii);
        let fits = used.all(|(used, given)| used.abs_diff_eq(given, 2.0 * slack));
        (goes_around && fits && curves().all(is_on_its_ellipse)).then_some(shape)
    }
}

impl Clip {
    /// The inside of `path`: as a rectangle if it is one, since that needs no view.
    pub fn inside(path: Path, rule: FillRule) -> Self {
        match path.to_rounded_rect() {
            Some(shape) => Self::Rect(shape),
            None => Self::Path(path, rule),
        }
    }
}

fn segment(event: PathEvent) -> Option<PathSeg> {
    Some(match event {
        Event::Begin { .. } => return None,
        Event::Line { from, to } => Line::new(from.to_tuple(), to.to_tuple()).into(),
        Event::End { last, first, .. } => Line::new(last.to_tuple(), first.to_tuple()).into(),
        Event::Quadratic { from, ctrl, to } => {
            QuadBez::new(from.to_tuple(), ctrl.to_tuple(), to.to_tuple()).into()
        }
        Event::Cubic {
            from,
            ctrl1,
            ctrl2,
            to,
        } => {
            let [a, b, c, d] = [from, ctrl1, ctrl2, to].map(|it| it.to_tuple());
            CubicBez::new(a, b, c, d).into()
        }
    })
}

fn at(segment: &PathSeg, t: f64) -> DVec2 {
    let point = segment.eval(t);
    dvec2(point.x, point.y)
}

/// What has no length may be anywhere.
fn is_on_a_side(segment: &PathSeg, bounds: Bounds, slack: f64) -> bool {
    let reach = Bounds::around([0.0, 0.3, 0.7, 1.0].map(|t| at(segment, t)));
    let is_near = |far: DVec2| far.min_element() <= slack;
    (reach.max - reach.min).max_element() <= slack
        || is_near(reach.max - bounds.min)
        || is_near(bounds.max - reach.min)
}

/// The corner toward which a curve bulges, clockwise from the top left.
fn corner_of(curve: &PathSeg) -> usize {
    let chord = at(curve, 1.0) - at(curve, 0.0);
    let bulge = at(curve, 0.5) - at(curve, 0.0);
    let outward = chord.perp() * chord.perp_dot(bulge);
    match (outward.x > 0.0, outward.y > 0.0) {
        (false, false) => 0,
        (true, false) => 1,
        (true, true) => 2,
        (false, true) => 3,
    }
}
