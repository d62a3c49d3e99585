//! Who can tell that a patch's image is gone, when several outputs fill one set of atlases.
//!
//! An output knows only the images of its own trees. So each tree belongs to the output that last
//! placed a patch of it, and the others leave its patches alone. An image that is in several trees
//! lives for as long as anyone has it.

use std::sync::{Arc, Weak};

use plyfold_tree::{Image, ImageId, TreeId};
use rustc_hash::{FxHashMap, FxHashSet};

/// Stands for one output, for as long as that lives.
#[derive(Default)]
pub(super) struct Owner(Arc<()>);

impl Owner {
    /// No other living output has the same.
    pub(super) fn number(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

#[derive(Default)]
pub(super) struct Owners {
    of_trees: FxHashMap<TreeId, Weak<()>>,
    shared_images: FxHashMap<ImageId, Weak<Image>>,
    /// How many trees the last sweep left.
    swept_to: usize,
}

impl Owners {
    /// `owner` places a patch of the image that it calls `id`.
    pub(super) fn note(&mut self, owner: &Owner, id: ImageId, image: &Arc<Image>) {
        match image.shared_as() {
            Some(shared) => _ = self.shared_images.insert(shared, Arc::downgrade(image)),
            None => _ = self.of_trees.insert(id.tree(), Arc::downgrade(&owner.0)),
        }
    }

    /// Whether an image that `asker` does not know may still be wanted.
    pub(super) fn vouch_for(&self, asker: &Owner, id: ImageId) -> bool {
        let is_another =
            |it: &Weak<()>| it.strong_count() > 0 && it.as_ptr().addr() != asker.number();
        self.shared_images.contains_key(&id)
            || self.of_trees.get(&id.tree()).is_some_and(is_another)
    }

    /// Forgets the images that are gone, and now and then the trees that have no patch left.
    pub(super) fn sweep(&mut self, resident: impl Iterator<Item = ImageId>) {
        self.shared_images
            .retain(|_, image| image.strong_count() > 0);
        if self.of_trees.len() > 2 * self.swept_to + 64 {
            let trees: FxHashSet<_> = resident.map(ImageId::tree).collect();
            self.of_trees.retain(|tree, _| trees.contains(tree));
            self.swept_to = self.of_trees.len();
        }
    }
}
