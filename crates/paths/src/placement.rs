//! Where a shape lies, as whole pixels and the rest. Its coverage depends only on the rest.

use plyfold_geometry::glam::{DMat3, DVec2};
use plyfold_geometry::{Homography, PixelVector};

/// A position keeps so many bits of its fraction of a pixel, so that noise in it does not tell.
const FRACTION_BITS: u32 = 24;
const STEPS_IN_A_PIXEL: f64 = (1 << FRACTION_BITS) as f64;
/// Further whole pixels than this would overflow a rectangle.
const FARTHEST_ANCHOR: f64 = (1 << 27) as f64;

pub(crate) struct Placement {
    /// Whole pixels of the view.
    pub(crate) anchor: PixelVector,
    pub(crate) rest: Rest,
}

/// The bits of a map from a shape's corner to pixels, which count from an anchor.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Rest([u64; 9]);

impl Placement {
    /// `corner` is a point near the shape, which may be very far from its origin.
    pub(crate) fn new(corner: DVec2, to_view: &Homography) -> Self {
        let from_corner = Homography::translation(corner).then(to_view);
        let (mut matrix, position) = (*from_corner.matrix(), from_corner.origin());
        let mut anchor = PixelVector::zero();
        if !from_corner.has_perspective() && position.abs().max_element() < FARTHEST_ANCHOR {
            let steps = (position * STEPS_IN_A_PIXEL).round().as_i64vec2();
            let whole = (steps >> FRACTION_BITS).as_ivec2();
            let fraction = steps.as_dvec2() / STEPS_IN_A_PIXEL - whole.as_dvec2();
            matrix.z_axis = fraction.extend(1.0);
            anchor = whole.to_array().into();
        }
        Self {
            anchor,
            rest: Rest(matrix.to_cols_array().map(f64::to_bits)),
        }
    }
}

impl Rest {
    /// From the space of the shape with this corner.
    pub(crate) fn to_pixels(self, corner: DVec2) -> Homography {
        let from_corner = Homography::new(DMat3::from_cols_array(&self.0.map(f64::from_bits)));
        Homography::translation(-corner).then(&from_corner)
    }
}
