//! The spatial node: where a layer is.

use plyfold_geometry::{Homography, Transform};
use plyfold_tree::Layer;
use slab::Slab;

use crate::growth;

/// Where a layer is in its parent.
#[derive(Debug)]
pub(crate) struct Spatial {
    place: Place,
    pub(crate) preserves_3d: bool,
    pub(crate) shows_its_back: bool,
    pub(crate) is_invertible: bool,
    /// Whether the layer has [`Layer::snap`] itself.
    pub(crate) asks_to_snap: bool,
    /// Whether its record has been fitted to the pixels.
    pub(crate) is_snapped: bool,
}

#[derive(Debug)]
enum Place {
    /// The six numbers of CSS `matrix()`, which is all that most layers need.
    Flat([f64; 6]),
    /// A key into the table's transforms. A layer that has been in depth once keeps this form.
    InDepth(usize),
}

impl Spatial {
    pub(crate) const IDENTITY: Self = Self {
        place: Place::Flat([1.0, 0.0, 0.0, 1.0, 0.0, 0.0]),
        preserves_3d: false,
        shows_its_back: true,
        is_invertible: true,
        asks_to_snap: false,
        is_snapped: false,
    };

    #[inline]
    pub(crate) fn copy_from(&mut self, layer: &Layer, in_depth: &mut Slab<Transform>) {
        self.preserves_3d = layer.preserve_3d;
        self.shows_its_back = layer.backface_visible;
        self.asks_to_snap = layer.snap;
        self.set_transform(&layer.transform, in_depth);
    }

    #[inline]
    pub(crate) fn set_transform(&mut self, transform: &Transform, in_depth: &mut Slab<Transform>) {
        if let Some(affine @ [a, b, c, d, ..]) = transform.to_affine()
            && let Place::Flat(own) = &mut self.place
        {
            *own = affine;
            self.is_invertible = (a * d - b * c).is_normal();
            return;
        }
        self.is_invertible = transform.is_invertible();
        match self.place {
            Place::InDepth(key) => in_depth[key] = *transform,
            Place::Flat(_) => self.place = Place::InDepth(growth::insert(in_depth, *transform)),
        }
    }

    pub(crate) fn free(self, in_depth: &mut Slab<Transform>) {
        if let Place::InDepth(key) = self.place {
            in_depth.remove(key);
        }
    }

    #[inline]
    pub(crate) fn flattened(&self, in_depth: &Slab<Transform>) -> Homography {
        match self.place {
            Place::Flat(affine) => Homography::from_affine(affine),
            Place::InDepth(key) => in_depth[key].flatten(),
        }
    }

    /// Its map, if that is flat, has an inverse, and is all there is to say of it.
    #[inline]
    pub(crate) fn plain_map(&self) -> Option<Homography> {
        let is_plain = self.is_invertible && self.shows_its_back && !self.preserves_3d;
        match self.place {
            Place::Flat(affine) if is_plain => Some(Homography::from_affine(affine)),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn transform(&self, in_depth: &Slab<Transform>) -> Transform {
        match self.place {
            Place::Flat(affine) => Transform::from_affine(affine),
            Place::InDepth(key) => in_depth[key],
        }
    }
}
