//! Which rectangles of which planes a tile reads.
//!
//! A plain picture has one plane. Video has three, component alpha two, and a mipmap one for each
//! level. A bilinear sample at a tile's edge reaches one texel into its neighbours, so each patch
//! has that *gutter* too.

use plyfold_atlas::BlockFormat;
use plyfold_cull::{TileForm, TileKey};
use plyfold_geometry::glam::{DVec2, UVec2, dvec2};
use plyfold_geometry::{Bounds, Homography, TexelRect};
use plyfold_tree::{ChromaSiting, Image, Pixels};
use smallvec::SmallVec;

use crate::{Patch, PlaneOf, TexelFormat};

/// All patches of one tile.
pub(super) struct TilePatches {
    pub(super) format: TexelFormat,
    /// Its first plane first.
    pub(super) patches: SmallVec<[Patch; 3]>,
}

/// `block_formats` are those that the device can sample.
pub(super) fn of_tile(tile: &TileKey, image: &Image, block_formats: &[BlockFormat]) -> TilePatches {
    let format = format_of(tile, image, block_formats);
    let mut patches = SmallVec::new();
    let mut add = |plane: PlaneOf, rect: TexelRect| {
        let image = tile.image;
        patches.push(Patch { image, plane, rect });
    };
    let with_gutter = tile.texels.inflate(1, 1);
    let inside = with_gutter.intersection_unchecked(&image.bounds());
    match (image.pixels(), tile.form, format) {
        (Pixels::Video(_), ..) => {
            add(PlaneOf::Component(0), inside);
            for chroma in [1, 2].map(PlaneOf::Component) {
                add(chroma, in_smaller_plane(tile, image, chroma, 0));
            }
        }
        (Pixels::ComponentAlpha { .. }, ..) => {
            add(PlaneOf::Component(0), inside);
            add(PlaneOf::Component(1), inside);
        }
        (_, TileForm::Mipmapped { first, count, .. }, _) => {
            for level in (first..first + count).map(PlaneOf::Level) {
                add(level, in_smaller_plane(tile, image, level, first));
            }
        }
        (_, TileForm::Wrapped, _) => add(PlaneOf::Level(0), with_gutter),
        (_, _, TexelFormat::Blocks(format)) => {
            add(PlaneOf::Blocks(format), blocks_over(inside, format));
        }
        (_, TileForm::Plain | TileForm::Outline, _) => add(PlaneOf::Level(0), inside),
    }
    TilePatches { format, patches }
}

fn format_of(tile: &TileKey, image: &Image, block_formats: &[BlockFormat]) -> TexelFormat {
    let encodings = image.compressed().into_iter().flat_map(|it| it.encodings());
    let blocks = encodings
        .map(|blocks| blocks.format())
        .find(|it| tile.form == TileForm::Plain && block_formats.contains(it));
    match (image.pixels(), blocks) {
        (_, Some(blocks)) => TexelFormat::Blocks(blocks),
        (Pixels::Video(video), _) if video.ten_bits => TexelFormat::Half,
        (Pixels::Video(_) | Pixels::Alpha(_), _) => TexelFormat::Byte,
        _ => TexelFormat::Rgba,
    }
}

/// What a tile of the level `first`, or of luma, reads of `plane`, with its gutter.
fn in_smaller_plane(tile: &TileKey, image: &Image, plane: PlaneOf, first: u8) -> TexelRect {
    let own = to_plane(image, plane, first).map_bounds(tile.texels.into());
    let with_gutter = own.round_out().inflate(1, 1).cast_unit();
    let wraps = matches!(tile.form, TileForm::Mipmapped { wrapped: true, .. });
    let beyond = i32::from(wraps);
    with_gutter.intersection_unchecked(&plane_bounds(image, plane).inflate(beyond, beyond))
}

/// The blocks that hold any of `texels`.
fn blocks_over(texels: TexelRect, format: BlockFormat) -> TexelRect {
    let block = UVec2::from(format.block_size().to_array()).as_dvec2();
    let to_blocks = Homography::scale_then_move(block.recip(), DVec2::ZERO);
    to_blocks.map_bounds(texels.into()).round_out().cast_unit()
}

/// Maps positions in the mipmap level `first`, or in luma, to positions in `plane`.
pub(crate) fn to_plane(image: &Image, plane: PlaneOf, first: u8) -> Homography {
    match (plane, image.pixels()) {
        (PlaneOf::Level(level), _) => Homography::scale_then_move(
            DVec2::splat((f64::from(first) - f64::from(level)).exp2()),
            DVec2::ZERO,
        ),
        (PlaneOf::Component(1..), Pixels::Video(video)) => {
            let scale = UVec2::from(video.subsampling.factors()).as_dvec2().recip();
            let is_cosited = match video.siting {
                ChromaSiting::Left => dvec2(1.0, 0.0),
                ChromaSiting::TopLeft => DVec2::ONE,
                _ => DVec2::ZERO,
            };
            Homography::scale_then_move(scale, is_cosited * (1.0 - scale) / 2.0)
        }
        _ => Homography::IDENTITY,
    }
}

/// The texels of `plane` that `texels` of the level `first`, or of luma, stand for.
pub(crate) fn texels_in_plane(
    image: &Image,
    plane: PlaneOf,
    first: u8,
    texels: TexelRect,
) -> TexelRect {
    let (scale, _) = to_plane(image, plane, first)
        .to_scale_and_offset()
        .unwrap_or_default();
    let [min, max] =
        [texels.min, texels.max].map(|corner| DVec2::from(corner.to_f64().to_array()) * scale);
    Bounds {
        min: min.floor(),
        max: max.ceil(),
    }
    .round_out()
    .cast_unit()
}

pub(super) fn plane_bounds(image: &Image, plane: PlaneOf) -> TexelRect {
    texels_in_plane(image, plane, 0, image.bounds())
}
