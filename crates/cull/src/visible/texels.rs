//! What an item reads of an image.

use plyfold_geometry::TexelRect;
use plyfold_geometry::glam::DVec2;
use plyfold_tree::ImageId;

/// The part of an image that an item reads.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Texels {
    /// Which texels, in which form.
    pub tile: TileKey,
    /// Changes with them.
    pub revision: u64,
    /// Where the image's corner is in the item's space.
    pub origin: DVec2,
    /// No texel outside this is read.
    pub source: TexelRect,
    /// Whether the nearest texel is taken, without filtering.
    pub nearest: bool,
    /// Whether each channel of component alpha keeps its own coverage.
    pub subpixel: bool,
}

impl Texels {
    /// All of an image that a stage has made itself, and that never changes.
    pub(crate) fn all_of(image: ImageId, texels: TexelRect, form: TileForm) -> Self {
        Self {
            tile: TileKey {
                image,
                texels,
                form,
            },
            revision: 0,
            origin: DVec2::ZERO,
            source: texels,
            nearest: false,
            subpixel: false,
        }
    }
}

/// A rectangle of an image that goes to the GPU as one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct TileKey {
    /// The image.
    pub image: ImageId,
    /// The texels, at the first level of `form`. Those around them are read too.
    pub texels: TexelRect,
    /// What comes with them.
    pub form: TileForm,
}

/// What comes with a tile's texels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TileForm {
    /// Nothing.
    Plain,
    /// Beyond the image's edges, the texels of the opposite edges.
    Wrapped,
    /// They are no picture, but the table of the outline of a glyph or a path.
    Outline,
    /// Smaller copies.
    Mipmapped {
        /// The largest level; 0 is the image itself.
        first: u8,
        /// How many levels.
        count: u8,
        /// Whether each is [`Wrapped`](Self::Wrapped).
        wrapped: bool,
    },
}
