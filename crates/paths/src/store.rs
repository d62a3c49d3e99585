//! The images that sheets and tables have become.

use std::sync::{Arc, Weak};

use plyfold_tree::{Image, ImageId, LooseImages};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(crate) struct Store {
    names: LooseImages,
    images: FxHashMap<ImageId, Arc<Image>>,
}

impl Store {
    /// For an image that is yet to come.
    pub(crate) fn new_name(&mut self) -> ImageId {
        self.names.insert(Weak::new())
    }

    pub(crate) fn insert(&mut self, name: ImageId, image: Image) {
        self.images.insert(name, Arc::new(image));
    }

    #[inline]
    pub(crate) fn get(&self, name: ImageId) -> Option<&Arc<Image>> {
        self.images.get(&name)
    }

    pub(crate) fn retain(&mut self, keep: impl Fn(ImageId) -> bool) {
        for (name, _) in self.images.extract_if(|&name, _| !keep(name)) {
            self.names.remove(name);
        }
    }
}
