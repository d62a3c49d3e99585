//! The model, as one frame searches it.

use plyfold_geometry::{Bounds, Homography};
use plyfold_model::{Model, Node};

#[derive(Clone, Copy)]
pub(crate) struct Scene<'a> {
    pub(crate) model: &'a Model,
    pub(crate) uses_index: bool,
    /// The commit that the last frame showed, or 0 if no frame has shown this model.
    pub(crate) drawn_commit: u64,
}

impl Scene<'_> {
    /// Adds to `found`, back to front, the places of the children of `parent` that may touch
    /// `area`. That is in the space that `to_area` maps the parent into.
    pub(crate) fn children_near(
        self,
        parent: Node<'_>,
        to_area: &Homography,
        area: Bounds,
        found: &mut Vec<u32>,
    ) {
        if !self.uses_index || !parent.search(to_area, area, found) {
            parent.list_places(found);
        }
    }
}
