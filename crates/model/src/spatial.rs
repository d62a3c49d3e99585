//! The spatial node: where a layer is.

use plyfold_geometry::{Homography, Transform};
use plyfold_tree::Layer;

/// Where a layer is in its parent.
#[derive(Debug)]
pub struct Spatial {
    place: Place,
    pub(crate) preserves_3d: bool,
    pub(crate) shows_its_back: bool,
    pub(crate) is_invertible: bool,
}

#[derive(Debug)]
enum Place {
    /// The six numbers of CSS `matrix()`, which is all that most layers need.
    Flat([f64; 6]),
    /// A layer that has been in depth once keeps this form, so that it allocates no more.
    InDepth(Box<InDepth>),
}

#[derive(Debug)]
struct InDepth {
    transform: Transform,
    flattened: Homography,
}

impl Spatial {
    pub(crate) const IDENTITY: Self = Self {
        place: Place::Flat([1.0, 0.0, 0.0, 1.0, 0.0, 0.0]),
        preserves_3d: false,
        shows_its_back: true,
        is_invertible: true,
    };

    #[inline]
    pub(crate) fn copy_from(&mut self, layer: &Layer) {
        let transform = layer.transform;
        self.preserves_3d = layer.preserve_3d;
        self.shows_its_back = layer.backface_visible;
        self.is_invertible = transform.is_invertible();
        let in_depth = || InDepth {
            transform,
            flattened: transform.flatten(),
        };
        match (&mut self.place, transform.to_affine()) {
            (Place::InDepth(own), _) => **own = in_depth(),
            (own, Some(affine)) => *own = Place::Flat(affine),
            (own, None) => *own = Place::InDepth(Box::new(in_depth())),
        }
    }

    /// Its transform, with depth dropped.
    #[inline]
    pub fn to_parent(&self) -> Homography {
        match &self.place {
            Place::Flat(affine) => Homography::from_affine(*affine),
            Place::InDepth(place) => place.flattened,
        }
    }

    pub(crate) fn transform(&self) -> Transform {
        match &self.place {
            Place::Flat(affine) => Transform::from_affine(*affine),
            Place::InDepth(place) => place.transform,
        }
    }

    /// Whether the viewer sees its back, and that is not to be drawn.
    #[inline]
    pub(crate) fn is_turned_away(&self) -> bool {
        !self.shows_its_back && self.transform().shows_back()
    }
}
