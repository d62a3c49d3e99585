//! Handles for images that are in no tree.

use std::sync::{Arc, Weak};

use crate::arena::Arena;
use crate::{Image, ImageId, TreeId};

/// Gives handles to the images that a compositor makes itself. No tree's image has one of them.
pub struct LooseImages(Arena<Weak<Image>>);

impl Default for LooseImages {
    fn default() -> Self {
        Self(Arena::new(TreeId::next()))
    }
}

impl LooseImages {
    /// A new handle for `image`.
    pub fn insert(&mut self, image: Weak<Image>) -> ImageId {
        ImageId(self.0.insert(image))
    }

    /// The image of a handle, if both still exist.
    #[inline]
    pub fn get(&self, id: ImageId) -> Option<Arc<Image>> {
        self.0.get(id.0)?.upgrade()
    }

    /// Ends a handle for good.
    pub fn remove(&mut self, id: ImageId) {
        self.0.remove(id.0);
    }
}
