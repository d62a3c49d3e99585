//! A filled or stroked path.

use plyfold_geometry::Bounds;
use plyfold_geometry::glam::DVec2;
use plyfold_paths::{Shape, Table, holds};
use plyfold_tree::PathContent;

use super::kind::Kind;
use crate::images::Images;
use crate::totals::{Totals, Traits};

impl Kind for PathContent {
    fn bounds(&self) -> Bounds {
        Shape::bounds_of(self)
    }

    fn totals(&self, _: &Images) -> Totals {
        let mut traits = Traits::empty();
        // A sprite is a table in one colour.
        let has_gradient = self.fill_gradient.is_some() || self.stroke_gradient.is_some();
        traits.set(
            Traits::NEEDS_WALK,
            has_gradient || !Table::may_be_for(&self.path),
        );
        // A stroke overlaps its fill.
        traits.set(
            Traits::INDIVISIBLE,
            self.fill_brush().is_some() && self.stroke.is_some(),
        );
        Totals::of_one(self.bounds(), false, traits)
    }

    fn is_hit(&self, point: DVec2) -> bool {
        let shapes = [Shape::fill_of(self), Shape::stroke_of(self)];
        shapes.iter().flatten().any(|shape| holds(shape, point))
    }
}
