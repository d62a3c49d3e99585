//! The images that a frame reads.

use std::borrow::Cow;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use plyfold_glyphs::GlyphCache;
use plyfold_model::Images;
use plyfold_paths::PathCache;
use plyfold_tree::{Image, ImageId};
use rustc_hash::FxHashMap;

use crate::shrink::Allowance;

/// The model's images, and those of glyphs and paths. Those that the walk has looked at are held
/// here, so that many items can read one without each taking hold of it.
#[derive(Debug, Default)]
pub struct FrameImages {
    all: Images,
    pub(crate) glyphs: GlyphCache,
    pub(crate) paths: PathCache,
    pub(crate) allowance: Allowance,
    held: FxHashMap<ImageId, Arc<Image>>,
}

impl FrameImages {
    /// An image that a layer shows or has shown.
    #[inline]
    pub fn get(&self, id: ImageId) -> Option<Cow<'_, Arc<Image>>> {
        let held = self.held.get(&id).or_else(|| self.paths.image(id));
        held.map(Cow::Borrowed).or_else(|| {
            self.glyphs
                .image(id)
                .or_else(|| self.all.get(id))
                .map(Cow::Owned)
        })
    }

    /// Whether a layer has shown the image, and its tree or its cache still has it.
    #[inline]
    pub fn contains(&self, id: ImageId) -> bool {
        self.all.contains(id) || self.glyphs.image(id).is_some() || self.paths.image(id).is_some()
    }

    #[inline]
    pub(crate) fn hold(&mut self, id: ImageId) -> Option<&Image> {
        self.hold_with_allowance(id).map(|(image, _)| image)
    }

    #[inline]
    pub(crate) fn hold_with_allowance(&mut self, id: ImageId) -> Option<(&Image, &mut Allowance)> {
        let image = match self.held.entry(id) {
            Entry::Occupied(held) => held.into_mut(),
            Entry::Vacant(place) => {
                place.insert(self.all.get(id).or_else(|| self.glyphs.image(id))?)
            }
        };
        Some((image, &mut self.allowance))
    }

    /// Lets go of those that it holds, and takes `all` for the model's.
    pub(crate) fn reset(&mut self, all: Images) {
        self.all = all;
        self.held.clear();
    }
}
