//! Images that come as compressed blocks.

use std::sync::Arc;

use plyfold_textures::CompressedImage;

use super::{AlphaMode, Image};
use crate::ImageError;

impl Image {
    /// From blocks, which a device that has their format samples as they are.
    ///
    /// Level 0 is also decoded, to be measured and for the devices that do not.
    pub fn from_compressed(blocks: &CompressedImage) -> Result<Self, ImageError> {
        let size = blocks.size().cast_unit();
        Self::check_size(size)?;
        let decoded = Self::from_rgba(size, blocks.decode().into_bytes(), AlphaMode::Straight)?;
        Ok(Self {
            compressed: Some(Arc::new(blocks.clone())),
            ..decoded
        })
    }

    /// The blocks that it came from, top row first and with straight alpha, until any texel is
    /// overwritten.
    #[inline]
    pub fn compressed(&self) -> Option<&CompressedImage> {
        self.compressed.as_deref()
    }
}
