//! Images of every kind, kept on the CPU so that the GPU's copy can come and go.

mod compressed;
mod edit;
mod opaque;
mod plane;
mod shared;
mod tiles;
mod video;

use std::sync::Arc;

use plyfold_geometry::{TexelRect, TexelSize};
use plyfold_textures::CompressedImage;
use smallvec::SmallVec;

pub(crate) use self::edit::Write;
use self::opaque::OpaqueCells;
pub use self::plane::{AlphaMode, Plane};
pub use self::shared::SharedImage;
pub use self::tiles::{TILE_SIZE, Tile};
pub use self::video::{
    ChromaSiting, ColorRange, Subsampling, Video, VideoFormat, VideoFrame, YuvMatrix,
};
use crate::{ImageError, ImageId};

/// An image's texels, in rows without padding.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Pixels {
    /// Premultiplied RGBA.
    Rgba(Vec<[u8; 4]>),
    /// Coverage alone, which is drawn in the layer's tint.
    Alpha(Vec<u8>),
    /// One content painted on black and on white, so that each channel has a coverage of its own.
    ComponentAlpha {
        /// RGB; the fourth byte is not read.
        on_black: Vec<[u8; 4]>,
        /// RGB; the fourth byte is not read.
        on_white: Vec<[u8; 4]>,
    },
    /// YCbCr planes.
    Video(Video),
    /// They are in a texture of the caller's.
    External {
        /// The caller's promise that every alpha is 1.
        opaque: bool,
    },
}

impl Pixels {
    fn kind(&self) -> &'static str {
        match self {
            Self::Rgba(_) => "RGBA",
            Self::Alpha(_) => "alpha",
            Self::ComponentAlpha { .. } => "component alpha",
            Self::Video(_) => "video",
            Self::External { .. } => "an external texture",
        }
    }
}

/// Texels, and what was measured of them: which parts are empty, of one colour, or opaque.
#[derive(Clone, Debug)]
pub struct Image {
    size: TexelSize,
    pixels: Pixels,
    compressed: Option<Arc<CompressedImage>>,
    revision: u64,
    shared_as: Option<ImageId>,
    tiles: Vec<Tile>,
    opaque_cells: OpaqueCells,
    opaque_rects: SmallVec<[TexelRect; 4]>,
}

impl Image {
    /// The longest side that an image may have.
    pub const MAX_SIDE: u32 = 1 << 20;
    /// The most texels that an image may have: 1 GiB as RGBA.
    pub const MAX_TEXELS: u64 = 1 << 28;

    /// From rows of RGBA bytes without padding.
    pub fn from_rgba(
        size: TexelSize,
        bytes: Vec<u8>,
        alpha: AlphaMode,
    ) -> Result<Self, ImageError> {
        let mut texels = rgba_texels(size, bytes)?;
        alpha.premultiply(&mut texels);
        Ok(Self::measured(size, Pixels::Rgba(texels)))
    }

    /// From rows of coverage, a byte a texel: a glyph or a mask.
    pub fn from_alpha(size: TexelSize, bytes: Vec<u8>) -> Result<Self, ImageError> {
        check_length(size, &bytes, 1)?;
        Ok(Self::measured(size, Pixels::Alpha(bytes)))
    }

    /// Subpixel text, from one content painted on black and on white, each as RGBA whose alpha is
    /// not read.
    ///
    /// A channel's coverage is `1 - (white - black)`. Over anything that is not known to be opaque,
    /// the three coverages give way to their mean.
    pub fn from_component_alpha(
        size: TexelSize,
        on_black: Vec<u8>,
        on_white: Vec<u8>,
    ) -> Result<Self, ImageError> {
        let (on_black, on_white) = (rgba_texels(size, on_black)?, rgba_texels(size, on_white)?);
        Ok(Self::measured(
            size,
            Pixels::ComponentAlpha { on_black, on_white },
        ))
    }

    /// A video that shows `frame` until it is given the next.
    pub fn from_video(frame: &VideoFrame<'_>) -> Result<Self, ImageError> {
        let mut video = Video::default();
        video.write(frame)?;
        Ok(Self::measured(frame.size, Pixels::Video(video)))
    }

    /// Stands for a texture of the caller's, which is bound to the compositor under this image's
    /// handle. Its texels cannot be measured, so `opaque` says whether it hides what is behind it.
    pub fn external(size: TexelSize, opaque: bool) -> Result<Self, ImageError> {
        Self::check_size(size)?;
        Ok(Self::measured(size, Pixels::External { opaque }))
    }

    /// Whether an image may have this size. A decoder can ask before it takes the memory.
    pub fn check_size(size: TexelSize) -> Result<(), ImageError> {
        let texels = u64::from(size.width) * u64::from(size.height);
        let fits = (1..=Self::MAX_TEXELS).contains(&texels)
            && size.width.max(size.height) <= Self::MAX_SIDE;
        if fits {
            Ok(())
        } else {
            Err(ImageError::Size(size))
        }
    }

    /// Width and height.
    #[inline]
    pub fn size(&self) -> TexelSize {
        self.size
    }

    /// All of its texels.
    #[inline]
    pub fn bounds(&self) -> TexelRect {
        TexelRect::from_size(self.size.to_i32())
    }

    /// The texels themselves.
    #[inline]
    pub fn pixels(&self) -> &Pixels {
        &self.pixels
    }

    /// A number that changes with any texel, and that only clones share.
    #[inline]
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// What an atlas calls it in place of its handles, while it is a [`SharedImage`].
    #[doc(hidden)]
    #[inline]
    pub fn shared_as(&self) -> Option<ImageId> {
        self.shared_as
    }

    /// A few large rectangles of opaque texels, the largest first.
    #[inline]
    pub fn opaque_rects(&self) -> &[TexelRect] {
        &self.opaque_rects
    }

    fn measured(size: TexelSize, pixels: Pixels) -> Self {
        let (opaque_cells, opaque_rects) = Default::default();
        let mut image = Self {
            size,
            pixels,
            compressed: None,
            revision: 0,
            shared_as: None,
            tiles: Vec::new(),
            opaque_cells,
            opaque_rects,
        };
        image.measure(image.bounds(), crate::unique());
        image
    }

    fn measure(&mut self, changed: TexelRect, revision: u64) {
        (self.revision, self.shared_as) = (revision, None);
        self.measure_tiles(changed);
        self.measure_opacity(changed);
    }
}

/// The rows of `texels` in an image that is `width` wide.
fn rows_of<T>(all: &[T], width: u32, texels: TexelRect) -> impl Iterator<Item = &[T]> + Clone {
    let columns = texels.min.x as usize..texels.max.x as usize;
    texels
        .y_range()
        .map(move |y| &all[y as usize * width as usize..][columns.clone()])
}

/// The squares of a grid, `side` texels each, that hold any of `texels`.
#[inline]
fn cells_in(texels: TexelRect, side: i32) -> TexelRect {
    TexelRect::new(
        texels.min / side,
        texels.max.map(|edge| edge + side - 1) / side,
    )
}

fn check_length(size: TexelSize, bytes: &[u8], texel_bytes: usize) -> Result<(), ImageError> {
    Image::check_size(size)?;
    let (given, needed) = (bytes.len(), size.area() as usize * texel_bytes);
    if given == needed {
        Ok(())
    } else {
        Err(ImageError::Length { given, needed })
    }
}

fn rgba_texels(size: TexelSize, bytes: Vec<u8>) -> Result<Vec<[u8; 4]>, ImageError> {
    check_length(size, &bytes, 4)?;
    Ok(bytemuck::allocation::try_cast_vec(bytes)
        .unwrap_or_else(|(_, bytes)| bytes.as_chunks().0.to_vec()))
}
