//! The images that a model's layers show.
//!
//! Texels are shared with the tree, never copied. But a tree must copy an image to edit it while
//! anyone else holds it. So a model *holds* an image only from the commit that finds it until it is
//! told to let go. After that it reaches the image for as long as the tree leaves it unchanged, and
//! the next commit finds any that did change.

use std::sync::{Arc, Weak};

use plyfold_tree::{Image, ImageId, Pixels, TreeId};
use rustc_hash::{FxHashMap, FxHashSet};

/// Images by their handles. Clones are cheap.
#[derive(Clone, Debug, Default)]
pub struct Images(Option<Arc<Table>>);

#[derive(Clone, Debug, Default)]
struct Table {
    known: FxHashMap<ImageId, Known>,
    held: FxHashMap<ImageId, Arc<Image>>,
    /// The keys of `known`.
    by_tree: FxHashMap<TreeId, FxHashSet<ImageId>>,
    /// The sum over `known`.
    bytes: u64,
}

#[derive(Clone, Debug)]
struct Known {
    image: Weak<Image>,
    bytes: u64,
}

impl Images {
    /// An image that a layer shows or has shown.
    #[inline]
    pub fn get(&self, id: ImageId) -> Option<Arc<Image>> {
        self.0.as_ref()?.known.get(&id)?.image.upgrade()
    }

    /// Whether a layer has shown the image, and its tree still has it.
    #[inline]
    pub fn contains(&self, id: ImageId) -> bool {
        let table = self.0.as_ref();
        table.is_some_and(|table| table.known.contains_key(&id))
    }

    /// The bytes of all their texels.
    pub fn bytes(&self) -> u64 {
        self.0.as_ref().map_or(0, |table| table.bytes)
    }

    pub(crate) fn of_tree(&self, tree: TreeId) -> Vec<ImageId> {
        let known = self.0.as_ref().and_then(|table| table.by_tree.get(&tree));
        known.into_iter().flatten().copied().collect()
    }

    /// Takes the image as it is now, or forgets it if it is gone.
    pub(crate) fn set(&mut self, id: ImageId, image: Option<Arc<Image>>) {
        let table = self.table_mut();
        if let Some(image) = image {
            let known = Known {
                image: Arc::downgrade(&image),
                bytes: bytes_of(&image),
            };
            table.bytes += known.bytes;
            match table.known.insert(id, known) {
                Some(old) => table.bytes -= old.bytes,
                None => _ = table.by_tree.entry(id.tree()).or_default().insert(id),
            }
            table.held.insert(id, image);
        } else if let Some(old) = table.known.remove(&id) {
            table.bytes -= old.bytes;
            table.held.remove(&id);
            if let Some(of_tree) = table.by_tree.get_mut(&id.tree()) {
                of_tree.remove(&id);
            }
        }
    }

    pub(crate) fn forget_tree(&mut self, tree: TreeId) {
        let table = self.table_mut();
        for id in table.by_tree.remove(&tree).into_iter().flatten() {
            table.bytes -= table.known.remove(&id).map_or(0, |old| old.bytes);
            table.held.remove(&id);
        }
    }

    pub(crate) fn let_go(&mut self) {
        if self.0.as_ref().is_some_and(|table| !table.held.is_empty()) {
            let held = &mut self.table_mut().held;
            // Clearing takes as long as the map is large, so it keeps only the room that it needed.
            held.shrink_to(4 * held.len());
            held.clear();
        }
    }

    fn table_mut(&mut self) -> &mut Table {
        Arc::make_mut(self.0.get_or_insert_default())
    }
}

fn bytes_of(image: &Image) -> u64 {
    let texels = u64::from(image.size().area());
    match image.pixels() {
        Pixels::Rgba(_) => 4 * texels,
        Pixels::Alpha(_) => texels,
        Pixels::ComponentAlpha { .. } => 8 * texels,
        Pixels::Video(video) => video.planes.iter().map(|plane| plane.len() as u64).sum(),
        _ => 0,
    }
}
