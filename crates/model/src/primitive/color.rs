//! A rectangle of one colour.

use plyfold_geometry::{Bounds, Color, Rect};

use super::kind::{Kind, bounds_of};
use crate::images::Images;
use crate::totals::{Totals, Traits};

/// A rectangle of one colour.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ColorRect {
    /// The colour.
    pub color: Color,
    /// The rectangle.
    pub rect: Rect,
}

impl ColorRect {
    pub(super) fn new(color: Color, rect: Rect) -> Self {
        Self { color, rect }
    }
}

impl Kind for ColorRect {
    fn bounds(&self) -> Bounds {
        bounds_of(self.rect)
    }

    fn totals(&self, _: &Images) -> Totals {
        Totals::of_one(self.bounds(), self.color.is_opaque(), Traits::empty())
    }
}
