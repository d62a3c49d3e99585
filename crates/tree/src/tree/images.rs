//! The images of a tree. One that is released lives on until no layer shows it.

use std::sync::Arc;

use plyfold_geometry::TexelRect;
use rustc_hash::FxHashSet;

use super::Tree;
use crate::{AlphaMode, Change, Image, ImageError, ImageId, Plane, TreeError, VideoFrame};

#[derive(Clone, Debug)]
pub(super) struct StoredImage {
    /// Shared, so that a copy of the tree copies no texels.
    pub(super) image: Arc<Image>,
    /// The arena indices of the layers that show it or are masked by it.
    pub(super) users: FxHashSet<u32>,
    pub(super) released: bool,
}

/// Images.
impl Tree {
    /// Adds an image for layers to show. It reaches the GPU when it first shows.
    pub fn add_image(&mut self, image: Image) -> ImageId {
        ImageId(self.images.insert(StoredImage {
            image: Arc::new(image),
            users: FxHashSet::default(),
            released: false,
        }))
    }

    /// Overwrites some texels of an RGBA or alpha image, with bytes of the same kind.
    ///
    /// If a snapshot or a [`shared_image`](Self::shared_image) holds the image, it is copied first.
    pub fn update_image(
        &mut self,
        id: ImageId,
        texels: TexelRect,
        pixels: Plane<'_>,
        alpha: AlphaMode,
    ) -> Result<(), TreeError> {
        self.change_image(id, Some(texels), |image| image.write(texels, pixels, alpha))
    }

    /// Gives a video its next frame, in the memory of the last one if it fits there.
    ///
    /// If a snapshot or a [`shared_image`](Self::shared_image) holds the last frame, the next one
    /// gets new memory.
    pub fn update_video(&mut self, id: ImageId, frame: &VideoFrame<'_>) -> Result<(), TreeError> {
        self.change_image(id, None, |image| image.write_video(frame))
    }

    /// Says that the caller drew into these texels of an external texture, or into all of them.
    pub fn mark_external_changed(
        &mut self,
        id: ImageId,
        texels: Option<TexelRect>,
    ) -> Result<(), TreeError> {
        self.change_image(id, texels, |image| image.touch_external(texels))
    }

    /// Puts another image, of any size and kind, behind the handle.
    pub fn replace_image(&mut self, id: ImageId, new: Image) -> Result<(), TreeError> {
        self.change_image(id, None, |image| {
            *image = Arc::new(new);
            Ok(())
        })
    }

    /// Gives up the handle. Layers that show the image keep showing it, and its memory goes with
    /// the last of them.
    pub fn release_image(&mut self, id: ImageId) -> Result<(), TreeError> {
        self.unreleased(id)?.released = true;
        self.drop_if_unused(id);
        Ok(())
    }

    fn change_image(
        &mut self,
        id: ImageId,
        texels: Option<TexelRect>,
        change: impl FnOnce(&mut Arc<Image>) -> Result<(), ImageError>,
    ) -> Result<(), TreeError> {
        change(&mut self.unreleased(id)?.image)?;
        self.record(Change::Texels(id, texels));
        Ok(())
    }

    fn unreleased(&mut self, id: ImageId) -> Result<&mut StoredImage, TreeError> {
        self.images
            .get_mut(id.0)
            .filter(|stored| !stored.released)
            .ok_or(TreeError::UnknownImage(id))
    }

    pub(super) fn drop_if_unused(&mut self, id: ImageId) {
        if self
            .images
            .get(id.0)
            .is_some_and(|stored| stored.released && stored.users.is_empty())
        {
            self.images.remove(id.0);
            self.record(Change::ImageDropped(id));
        }
    }
}
