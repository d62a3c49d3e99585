//! The images of a tree. One that is released lives on until no layer shows it.
//!
//! Copies of a tree share its images, and so do frames. An edit never copies one to get it to
//! itself. Its texels *wait* instead, until the others have let go. Only if the image is read before
//! then is it copied, by the reader.

use std::sync::{Arc, LazyLock, OnceLock};

use plyfold_geometry::{TexelRect, TexelSize};
use rustc_hash::FxHashSet;

use super::Tree;
use super::edit::Edit;
use crate::image::Write;
use crate::{
    AlphaMode, Change, Image, ImageError, ImageId, Plane, SharedImage, TreeError, VideoFrame,
};

#[derive(Clone, Debug)]
pub(super) struct StoredImage {
    /// Without the writes that wait.
    base: Arc<Image>,
    waiting: Option<Box<Waiting>>,
    /// The arena indices of the layers that show it or are masked by it.
    pub(super) users: FxHashSet<u32>,
    pub(super) released: bool,
}

#[derive(Clone, Debug, Default)]
struct Waiting {
    writes: Vec<Arc<Write>>,
    /// A copy of the image with them, once it has been read.
    written: OnceLock<Arc<Image>>,
}

impl StoredImage {
    #[inline]
    pub(super) fn image(&self) -> &Arc<Image> {
        let Some(waiting) = &self.waiting else {
            return &self.base;
        };
        waiting.written.get_or_init(|| {
            let mut copy = Image::clone(&self.base);
            waiting.writes.iter().for_each(|it| it.apply_to(&mut copy));
            Arc::new(copy)
        })
    }

    fn is_held(&self) -> bool {
        Arc::strong_count(&self.base) > 1
    }

    /// Ends the wait, if that takes no copy.
    fn settle(&mut self) {
        let Some(mut waiting) = self.waiting.take() else {
            return;
        };
        if let Some(written) = waiting.written.take() {
            self.base = written;
        } else if self.is_held() {
            self.waiting = Some(waiting);
        } else {
            let image = Arc::make_mut(&mut self.base);
            waiting.writes.iter().for_each(|it| it.apply_to(image));
        }
    }

    fn add_write(&mut self, write: Arc<Write>) {
        /// So many bytes of bookkeeping count for each write, so that tiny ones add up too.
        const OVERHEAD: usize = 4096;
        self.settle();
        let writes = &mut self.waiting.get_or_insert_default().writes;
        writes.retain(|earlier| !write.texels.contains_box(&earlier.texels));
        writes.push(write);
        // Writes that would take more memory than a copy wait no longer.
        let bytes: usize = writes.iter().map(|it| it.bytes.len() + OVERHEAD).sum();
        if writes.len() > 1 && bytes > 4 * self.base.size().area() as usize {
            self.image();
        }
        self.settle();
    }
}

/// Images.
impl Tree {
    /// Adds an image for layers to show. It reaches the GPU when it first shows.
    pub fn add_image(&mut self, image: Image) -> ImageId {
        self.add_and_log(Arc::new(image))
    }

    /// Adds an image that other trees may show too. The handle is this tree's.
    pub fn add_shared_image(&mut self, image: &SharedImage) -> ImageId {
        self.add_and_log(Arc::clone(&image.0))
    }

    /// Overwrites some texels of an RGBA or alpha image, with bytes of the same kind.
    ///
    /// That costs only those texels. But if the image is read while a snapshot or a
    /// [`shared_image`](Self::shared_image) still holds the old one, it is copied then.
    pub fn update_image(
        &mut self,
        id: ImageId,
        texels: TexelRect,
        pixels: Plane<'_>,
        alpha: AlphaMode,
    ) -> Result<(), TreeError> {
        let is_recorded = self.is_recorded();
        let stored = self.unreleased(id)?;
        let rows = stored.base.check_write(texels, pixels)?;
        stored.settle();
        if is_recorded || stored.is_held() {
            let write = Write::new(texels, rows, alpha);
            self.perform(Edit::WriteImage(id, Arc::new(write)));
        } else {
            Arc::make_mut(&mut stored.base).write(texels, rows, alpha, crate::unique());
            self.record(Change::Texels(id, Some(texels)));
        }
        Ok(())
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
        self.unreleased(id)?;
        self.perform(Edit::SetImage(id, Arc::new(new), None));
        Ok(())
    }

    /// The same, with an image that other trees may show too.
    pub fn replace_with_shared_image(
        &mut self,
        id: ImageId,
        new: &SharedImage,
    ) -> Result<(), TreeError> {
        self.unreleased(id)?;
        self.perform(Edit::SetImage(id, Arc::clone(&new.0), None));
        Ok(())
    }

    /// Gives up the handle. Layers that show the image keep showing it, and its memory goes with
    /// the last of them.
    pub fn release_image(&mut self, id: ImageId) -> Result<(), TreeError> {
        self.unreleased(id)?;
        self.perform(Edit::ReleaseImage(id));
        Ok(())
    }

    fn add_and_log(&mut self, image: Arc<Image>) -> ImageId {
        self.log(|| Edit::AddImage(Arc::clone(&image)));
        self.store_new_image(image)
    }

    /// For the kinds of image that no write waits for.
    fn change_image(
        &mut self,
        id: ImageId,
        texels: Option<TexelRect>,
        change: impl FnOnce(&mut Arc<Image>) -> Result<(), ImageError>,
    ) -> Result<(), TreeError> {
        let image = &mut self.unreleased(id)?.base;
        change(image)?;
        let changed = Edit::SetImage(id, Arc::clone(image), texels);
        self.perform(changed);
        Ok(())
    }

    fn unreleased(&mut self, id: ImageId) -> Result<&mut StoredImage, TreeError> {
        self.images
            .get_mut(id.0)
            .filter(|stored| !stored.released)
            .ok_or(TreeError::UnknownImage(id))
    }
}

/// What the edits do.
impl Tree {
    pub(super) fn store_new_image(&mut self, image: Arc<Image>) -> ImageId {
        ImageId(self.images.insert(StoredImage {
            base: image,
            waiting: None,
            users: FxHashSet::default(),
            released: false,
        }))
    }

    pub(super) fn store_image(
        &mut self,
        id: ImageId,
        image: Arc<Image>,
        texels: Option<TexelRect>,
    ) {
        if let Some(stored) = self.images.get_mut(id.0) {
            (stored.base, stored.waiting) = (image, None);
            self.record(Change::Texels(id, texels));
        }
    }

    pub(super) fn store_write(&mut self, id: ImageId, write: Arc<Write>) {
        let texels = write.texels;
        if let Some(stored) = self.images.get_mut(id.0) {
            if !Arc::ptr_eq(&stored.base, &GIVEN_UP) {
                stored.add_write(write);
            }
            self.record(Change::Texels(id, Some(texels)));
        }
    }

    pub(super) fn store_release(&mut self, id: ImageId) {
        if let Some(stored) = self.images.get_mut(id.0) {
            stored.released = true;
            self.drop_if_unused(id);
        }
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

/// Stands in for an image that a tree has given up, until it shares its twin's again.
static GIVEN_UP: LazyLock<Arc<Image>> = LazyLock::new(|| {
    let image = Image::external(TexelSize::new(1, 1), false);
    Arc::new(image.expect("one texel is a valid size"))
});

/// Between the two copies of a shared tree.
impl Tree {
    /// Makes `old` let go of an image, so that the writes which wait here need no copy.
    pub(crate) fn take_image_from(&mut self, old: &mut Self, id: ImageId) {
        old.give_up_image(id);
        if let Some(stored) = self.images.get_mut(id.0) {
            stored.settle();
        }
    }

    pub(super) fn give_up_image(&mut self, id: ImageId) {
        if let Some(stored) = self.images.get_mut(id.0) {
            (stored.base, stored.waiting) = (Arc::clone(&GIVEN_UP), None);
        }
    }

    pub(super) fn share_image_of(&mut self, current: &Self, id: ImageId) {
        if let (Some(own), Some(other)) = (self.images.get_mut(id.0), current.images.get(id.0)) {
            (own.base, own.waiting) = (Arc::clone(&other.base), other.waiting.clone());
        }
    }
}
