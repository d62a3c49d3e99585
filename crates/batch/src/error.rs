//! Why there is no plan.

use plyfold_geometry::PixelSize;
use plyfold_tree::LayerId;

/// Why a frame cannot be drawn on this device.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PlanError {
    /// A layer needs an intermediate surface that is larger than any texture.
    #[error("layer {layer} needs a view of {} × {} pixels, but the device allows {limit} a side", .size.width, .size.height)]
    #[non_exhaustive]
    ViewTooLarge {
        /// The layer's name in quotes, or else its handle.
        layer: String,
        /// Its handle.
        id: LayerId,
        /// The size that it needs.
        size: PixelSize,
        /// The longest side of a texture.
        limit: u32,
    },
    /// The intermediate surfaces of the frame do not fit.
    #[error("the frame's views need more than {pages} pages of {} × {} pixels at once", .size.width, .size.height)]
    #[non_exhaustive]
    TooManyViews {
        /// The most pages allowed.
        pages: u32,
        /// The size of a page.
        size: PixelSize,
    },
    /// The images of the frame do not fit.
    #[error("the frame's images do not fit in an atlas: {0}")]
    Atlas(#[from] plyfold_atlas::AtlasError),
}

impl PlanError {
    /// The same error, in which its layer goes by what `describe` calls it. The stages know layers
    /// only by their handles.
    #[must_use]
    pub fn naming_layers(mut self, describe: impl FnOnce(LayerId) -> Option<String>) -> Self {
        if let Self::ViewTooLarge { layer, id, .. } = &mut self
            && let Some(name) = describe(*id)
        {
            *layer = name;
        }
        self
    }
}
