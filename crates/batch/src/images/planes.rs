//! The planes of an image as it holds them: where their texels lie, and their bytes.

use std::ops::Range;

use plyfold_atlas::BlockFormat;
use plyfold_geometry::glam::{DVec2, IVec2, UVec2, dvec2};
use plyfold_geometry::{Homography, TexelRect};
use plyfold_tree::{ChromaSiting, Image, Pixels};

/// How many texels of the image one of a component stands for, across and down.
pub(super) fn subsampling(image: &Image, component: u8) -> IVec2 {
    match image.pixels() {
        Pixels::Video(video) if component > 0 => {
            UVec2::from(video.subsampling.factors()).as_ivec2()
        }
        _ => IVec2::ONE,
    }
}

/// Maps positions in the image to positions in a component.
pub(crate) fn to_component(image: &Image, component: u8) -> Homography {
    let scale = subsampling(image, component).as_dvec2().recip();
    let is_cosited = match image.pixels() {
        Pixels::Video(video) if video.siting == ChromaSiting::Left => dvec2(1.0, 0.0),
        Pixels::Video(video) if video.siting == ChromaSiting::TopLeft => DVec2::ONE,
        _ => DVec2::ZERO,
    };
    Homography::scale_then_move(scale, is_cosited * (1.0 - scale) / 2.0)
}

/// The texels of a component that `texels` of the image stand for.
pub(crate) fn in_component(image: &Image, component: u8, texels: TexelRect) -> TexelRect {
    let factors = subsampling(image, component);
    let [min, max] = [texels.min, texels.max].map(|it| IVec2::from(it.to_array()));
    TexelRect::new(
        min.div_euclid(factors).to_array().into(),
        (max + factors - 1).div_euclid(factors).to_array().into(),
    )
}

/// Rows of *units*, which are texels or the blocks of a compressed image.
#[derive(Clone, Copy)]
pub(super) struct PlaneBytes<'a> {
    /// From its first unit on.
    pub(super) bytes: &'a [u8],
    /// From one row to the next, in bytes.
    pub(super) stride: usize,
    /// Of texels: 4 for RGBA, 2 for a sample of 10 bits, and else 1.
    pub(super) unit_bytes: usize,
    /// In units.
    pub(super) size: IVec2,
}

impl<'a> PlaneBytes<'a> {
    /// Rows without padding.
    pub(super) fn new(bytes: &'a [u8], unit_bytes: usize, size: IVec2) -> Self {
        Self {
            bytes,
            stride: size.x as usize * unit_bytes,
            unit_bytes,
            size,
        }
    }

    /// An external texture has none.
    pub(super) fn of_component(image: &'a Image, component: u8) -> Option<Self> {
        let (bytes, unit_bytes): (&[u8], _) = match (image.pixels(), component) {
            (Pixels::Rgba(texels), _) => (texels.as_flattened(), 4),
            (Pixels::Alpha(texels), _) => (texels, 1),
            (Pixels::ComponentAlpha { on_black, .. }, 0) => (on_black.as_flattened(), 4),
            (Pixels::ComponentAlpha { on_white, .. }, _) => (on_white.as_flattened(), 4),
            (Pixels::Video(video), _) => (
                &video.planes[usize::from(component)],
                1 + usize::from(video.ten_bits),
            ),
            _ => return None,
        };
        let size = in_component(image, component, image.bounds()).size();
        Some(Self::new(bytes, unit_bytes, size.to_array().into()))
    }

    pub(super) fn of_blocks(image: &'a Image, format: BlockFormat) -> Option<Self> {
        let mut encodings = image.compressed()?.encodings();
        let blocks = encodings.find(|it| it.format() == format)?;
        let count = format.blocks(blocks.size()).to_i32().to_array();
        let unit_bytes = format.block_bytes() as usize;
        Some(Self::new(blocks.level(0)?, unit_bytes, count.into()))
    }

    /// A part of it, as a plane of its own.
    pub(super) fn cropped(self, rect: TexelRect) -> Self {
        let first = rect.min.y as usize * self.stride + rect.min.x as usize * self.unit_bytes;
        Self {
            bytes: &self.bytes[first..],
            size: rect.size().to_array().into(),
            ..self
        }
    }

    /// Some units of a row.
    #[inline]
    pub(super) fn row(&self, y: i32, columns: Range<i32>) -> &'a [u8] {
        let row = &self.bytes[y as usize * self.stride..];
        &row[columns.start as usize * self.unit_bytes..columns.end as usize * self.unit_bytes]
    }
}
