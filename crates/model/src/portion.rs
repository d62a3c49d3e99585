//! A part of a box, in a few bytes.
//!
//! An icon is often opaque only in its middle. Kept as a portion of its bounds, that part fits in
//! the brief of its record, and the icon takes no more memory than any other plain layer.

use plyfold_geometry::Bounds;
use plyfold_geometry::glam::Vec2;

/// Its corners, from 0 at the top left of the whole to 1 at the bottom right.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Portion {
    min: Vec2,
    max: Vec2,
}

impl Portion {
    pub(crate) const NONE: Self = Self {
        min: Vec2::ZERO,
        max: Vec2::ZERO,
    };
    pub(crate) const ALL: Self = Self {
        min: Vec2::ZERO,
        max: Vec2::ONE,
    };

    #[inline]
    pub(crate) fn of(part: Bounds, whole: Bounds) -> Self {
        if part.is_empty() || whole.area() <= 0.0 {
            Self::NONE
        } else if part == whole {
            Self::ALL
        } else {
            Self {
                min: ((part.min - whole.min) / whole.size()).as_vec2(),
                max: ((part.max - whole.min) / whole.size()).as_vec2(),
            }
        }
    }

    /// The part itself. Where it reaches a side of the whole, it does so exactly.
    #[inline]
    pub(crate) fn within(self, whole: Bounds) -> Bounds {
        if self == Self::NONE {
            return Bounds::EMPTY;
        } else if self == Self::ALL {
            return whole;
        }
        let at =
            |portion: Vec2| whole.min * (1.0 - portion.as_dvec2()) + whole.max * portion.as_dvec2();
        Bounds {
            min: at(self.min),
            max: at(self.max),
        }
    }
}

#[cfg(test)]
mod tests {
    use plyfold_geometry::{Rect, rect};

    use super::*;

    #[test]
    fn a_whole_without_area_has_no_part() {
        let line: Rect = rect(0.0, 0.0, 0.0, 10.0);
        assert_eq!(Portion::of(line.into(), Bounds::EMPTY), Portion::NONE);
    }
}
