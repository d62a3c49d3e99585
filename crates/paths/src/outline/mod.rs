//! A shape as closed polygons.
//!
//! ```text
//! subpath ─flatten─▶ chords ─dash─▶ chords of each dash ─stroke─▶ polygons
//! ```
//!
//! The polygons are right only within a [`Sight`]. Outside it they take short cuts, so a path under
//! a vast zoom costs what shows of it. Inside it they do not depend on how large it is, so a part
//! that is drawn later fits what was drawn before.

mod chord;
mod dash;
mod flatten;
mod length;
mod pattern;
mod polygons;
mod sight;
mod stroke;

use plyfold_geometry::glam::DVec2;
use plyfold_geometry::{Bounds, Homography};
use plyfold_tree::FillRule;

use self::chord::Chord;
use self::dash::Dasher;
use self::flatten::Flattener;
pub(crate) use self::polygons::Polygons;
pub(crate) use self::sight::Sight;
pub use self::sight::TOLERANCE;
use self::stroke::{Sides, Stroker, margin_for};
use crate::shape::{Area, Shape};

/// A hit test follows curves as if the shape were this many pixels wide.
const PIXELS_FOR_A_HIT: f64 = 65536.0;

/// Memory that is used again.
#[derive(Default)]
pub(crate) struct Outliner {
    subpath: Vec<Chord>,
    dash: Vec<Chord>,
    sides: Sides,
    polygons: Polygons,
}

impl Outliner {
    /// The polygons, in the path's own space.
    pub(crate) fn outline(&mut self, shape: &Shape, sight: &Sight) -> &Polygons {
        let polygons = &mut self.polygons;
        polygons.clear();
        let Area::Line(pen) = &shape.area else {
            let flattener = Flattener::for_fill(sight, &mut self.subpath);
            flattener.for_each_subpath(&shape.path, |chords, _| {
                polygons.add(chord::corners(chords));
            });
            return polygons;
        };

        let mut stroker = Stroker::new(pen, sight, &mut self.sides, polygons);
        let mut dasher = Dasher::new(pen, sight, &mut self.dash);
        let margin = margin_for(pen, pen.reach() / pen.radius);
        let flattener = Flattener::for_stroke(sight, pen, margin, &mut self.subpath);
        flattener.for_each_subpath(&shape.path, |chords, is_closed| match &mut dasher {
            Some(dasher) => dasher.for_each_dash(chords, is_closed, |dash, is_closed| {
                stroker.stroke(dash, is_closed);
            }),
            None => stroker.stroke(chords, is_closed),
        });
        polygons
    }
}

/// Whether a point is in a shape.
pub fn holds(shape: &Shape, point: DVec2) -> bool {
    let bounds = shape.bounds();
    if !bounds.holds(point) {
        return false;
    }
    let scale = DVec2::splat(PIXELS_FOR_A_HIT / bounds.size().max_element());
    let to_pixels = Homography::scale_then_move(scale, -point * scale);
    let sight = Sight::new(to_pixels, Bounds::around([-DVec2::ONE, DVec2::ONE]));
    let winding = Outliner::default().outline(shape, &sight).winding(point);
    match shape.rule() {
        FillRule::NonZero => winding != 0,
        FillRule::EvenOdd => winding % 2 != 0,
    }
}
