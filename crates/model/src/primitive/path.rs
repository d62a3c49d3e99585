//! A filled or stroked path.

use plyfold_geometry::Bounds;
use plyfold_geometry::glam::DVec2;
use plyfold_tree::lyon::algorithms::hit_test::hit_test_path;
use plyfold_tree::lyon::geom::LineSegment;
use plyfold_tree::lyon::path::iterator::PathIterator;
use plyfold_tree::lyon::path::{self, Event};
use plyfold_tree::{FillRule, Path, PathContent, Stroke};

use super::kind::Kind;
use crate::images::Images;
use crate::totals::{Totals, Traits};

/// How closely a hit test follows curves, in the layer's own units.
const TOLERANCE: f32 = 0.01;

impl Kind for PathContent {
    fn bounds(&self) -> Bounds {
        let longest_mitre = |stroke: Stroke| stroke.width / 2.0 * Stroke::MITER_LIMIT;
        let reach = self.stroke.map_or(0.0, longest_mitre);
        self.path.bounds().inflated(DVec2::splat(reach))
    }

    fn totals(&self, _: &Images) -> Totals {
        let mut traits = Traits::NEEDS_WALK;
        // A stroke overlaps its fill.
        traits.set(
            Traits::INDIVISIBLE,
            self.fill_brush().is_some() && self.stroke.is_some(),
        );
        Totals::of_one(self.bounds(), false, traits)
    }

    fn is_hit(&self, point: DVec2) -> bool {
        let is_on = |stroke: Stroke| is_near(&self.path, stroke.width / 2.0, point);
        (self.fill_brush().is_some() && in_fill(&self.path, self.fill_rule, point))
            || self.stroke.is_some_and(is_on)
    }
}

pub(crate) fn in_fill(path: &Path, rule: FillRule, point: DVec2) -> bool {
    let rule = if rule == FillRule::EvenOdd {
        path::FillRule::EvenOdd
    } else {
        path::FillRule::NonZero
    };
    hit_test_path(
        &point.as_vec2().to_array().into(),
        path.events(),
        rule,
        tolerance(path),
    )
}

/// Whether the point is within `distance` of the path. For this, a stroke's caps and joins count as
/// round.
fn is_near(path: &Path, distance: f64, point: DVec2) -> bool {
    path.events()
        .iter()
        .flattened(tolerance(path))
        .any(|event| match event {
            Event::Line { from, to }
            | Event::End {
                last: from,
                first: to,
                close: true,
            } => {
                f64::from(
                    LineSegment { from, to }.distance_to_point(point.as_vec2().to_array().into()),
                ) <= distance
            }
            _ => false,
        })
}

fn tolerance(path: &Path) -> f32 {
    TOLERANCE.max(path.bounds().size().max_element() as f32 * 1e-6)
}
