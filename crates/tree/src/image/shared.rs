//! An image for several trees.

use std::sync::Arc;

use super::Image;
use crate::ImageId;

/// An image that any number of trees can [show](crate::Tree::add_shared_image). Its texels are in
/// memory once, and go to each compositor and its siblings once. Clones are cheap.
///
/// It never changes. A tree that edits it gets an image of its own.
#[derive(Clone, Debug)]
pub struct SharedImage(pub(crate) Arc<Image>);

impl SharedImage {
    /// Shares `image`.
    pub fn new(mut image: Image) -> Self {
        image.shared_as = Some(ImageId::unique());
        Self(Arc::new(image))
    }

    /// The image.
    pub fn image(&self) -> &Image {
        &self.0
    }
}
