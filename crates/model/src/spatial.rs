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
    InDepth(Box<Transform>),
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
        self.preserves_3d = layer.preserve_3d;
        self.shows_its_back = layer.backface_visible;
        let transform = &layer.transform;
        if let (Place::Flat(_), Some(affine)) = (&self.place, transform.to_affine()) {
            return self.set_flat(affine);
        }
        self.is_invertible = transform.is_invertible();
        match &mut self.place {
            Place::InDepth(own) => **own = *transform,
            own => *own = Place::InDepth(Box::new(*transform)),
        }
    }

    #[inline]
    pub(crate) fn set_flat(&mut self, affine: [f64; 6]) {
        let [a, b, c, d, ..] = affine;
        self.is_invertible = (a * d - b * c).is_normal();
        self.place = Place::Flat(affine);
    }

    /// Its transform, with depth dropped.
    #[inline]
    pub fn to_parent(&self) -> Homography {
        match &self.place {
            Place::Flat(affine) => Homography::from_affine(*affine),
            Place::InDepth(transform) => transform.flatten(),
        }
    }

    pub(crate) fn transform(&self) -> Transform {
        match &self.place {
            Place::Flat(affine) => Transform::from_affine(*affine),
            Place::InDepth(transform) => **transform,
        }
    }

    /// Whether the viewer sees its back, and that is not to be drawn.
    #[inline]
    pub(crate) fn is_turned_away(&self) -> bool {
        !self.shows_its_back && self.transform().shows_back()
    }
}
