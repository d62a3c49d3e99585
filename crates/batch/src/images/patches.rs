//! Which rectangles of which planes a tile reads.

use plyfold_atlas::BlockFormat;
use plyfold_cull::{TileForm, TileKey};
use plyfold_geometry::glam::{DVec2, UVec2, dvec2};
use plyfold_geometry::{Bounds, Homography, TexelRect};
use plyfold_tree::{ChromaSiting, Image, Pixels};
use smallvec::{SmallVec, smallvec};

use crate::{Patch, PlaneOf, TexelFormat};

/// The patches of a tile, its first plane first. All have the same format.
pub(super) fn of_tile(
    tile: &TileKey,
    image: &Image,
    block_formats: &[BlockFormat],
) -> (TexelFormat, SmallVec<[Patch; 3]>) {
    let patch = |plane: PlaneOf, rect: TexelRect| Patch {
        image: tile.image,
        plane,
        rect,
    };
    // Bilinear samples reach one texel into the neighbours.
    let with_gutter = tile.texels.inflate(1, 1);
    let whole = with_gutter.intersection_unchecked(&image.bounds());
    let smaller = |plane: PlaneOf, first: u8| {
        let rect = to_plane(image, plane, first)
            .map_bounds(tile.texels.into())
            .round_out()
            .inflate(1, 1);
        let beyond = i32::from(matches!(
            tile.form,
            TileForm::Mipmapped { wrapped: true, .. }
        ));
        patch(
            plane,
            rect.cast_unit()
                .intersection_unchecked(&plane_bounds(image, plane).inflate(beyond, beyond)),
        )
    };
    let blocks = image
        .compressed()
        .map(|blocks| blocks.format())
        .filter(|format| block_formats.contains(format));
    let format = if matches!(image.pixels(), Pixels::Alpha(_)) {
        TexelFormat::Byte
    } else {
        TexelFormat::Rgba
    };
    match (image.pixels(), tile.form, blocks) {
        (Pixels::Video(video), ..) => {
            let [cb, cr] = [1, 2].map(|index| smaller(PlaneOf::Component(index), 0));
            let format = if video.ten_bits {
                TexelFormat::Half
            } else {
                TexelFormat::Byte
            };
            (
                format,
                smallvec![patch(PlaneOf::Component(0), whole), cb, cr],
            )
        }
        (Pixels::ComponentAlpha { .. }, ..) => (
            format,
            [0, 1]
                .map(|index| patch(PlaneOf::Component(index), whole))
                .into_iter()
                .collect(),
        ),
        (_, TileForm::Mipmapped { first, count, .. }, _) => (
            format,
            (first..first + count)
                .map(|level| smaller(PlaneOf::Level(level), first))
                .collect(),
        ),
        (_, TileForm::Wrapped, _) => (format, smallvec![patch(PlaneOf::Level(0), with_gutter)]),
        (_, TileForm::Plain, Some(blocks)) => {
            let per_texel = UVec2::from(blocks.block_size().to_array())
                .as_dvec2()
                .recip();
            let rect = Homography::scale_then_move(per_texel, DVec2::ZERO)
                .map_bounds(whole.into())
                .round_out();
            (
                TexelFormat::Blocks(blocks),
                smallvec![patch(PlaneOf::Blocks, rect.cast_unit())],
            )
        }
        (_, TileForm::Plain, None) => (format, smallvec![patch(PlaneOf::Level(0), whole)]),
    }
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
