//! Which rectangles of which planes a tile reads.
//!
//! A plain picture has one plane. Video has three, component alpha two, and a mosaic has them for
//! each level of each cell. A bilinear sample at a tile's edge reaches one texel into its
//! neighbours, so each patch has that *gutter* too.

use plyfold_atlas::BlockFormat;
use plyfold_cull::{TileForm, TileKey, plane_count};
use plyfold_geometry::glam::{DVec2, UVec2};
use plyfold_geometry::{Homography, TexelRect};
use plyfold_tree::{Image, Pixels};

use super::planes::{in_component, to_component};
use crate::{Level, Patch, PlaneOf, TexelFormat};

/// All patches of one tile.
pub(super) struct TilePatches<'a> {
    pub(super) format: TexelFormat,
    /// Its first plane first.
    pub(super) patches: &'a [Patch],
}

/// `block_formats` are those that the device can sample. `patches` is memory for the list.
pub(super) fn of_tile<'a>(
    tile: &TileKey,
    image: &Image,
    block_formats: &[BlockFormat],
    patches: &'a mut Vec<Patch>,
) -> TilePatches<'a> {
    let format = format_of(tile, image, block_formats);
    patches.clear();
    let mut add = |plane: PlaneOf, rect: TexelRect| {
        let image = image.shared_as().unwrap_or(tile.image);
        patches.push(Patch { image, plane, rect });
    };
    let with_gutter = tile.texels.inflate(1, 1);
    let inside = with_gutter.intersection_unchecked(&image.bounds());
    let components = 0..plane_count(image);
    match (tile.form, format) {
        (TileForm::Mosaic(mosaic), _) => {
            let beyond = i32::from(mosaic.wrapped);
            for cell in mosaic.cells().tiles(tile.texels) {
                for number in mosaic.levels() {
                    for component in components.clone() {
                        let level = Level {
                            source: mosaic.source,
                            component,
                            number,
                        };
                        let all = level.bounds(image).inflate(beyond, beyond);
                        let read = read_by(cell, &level.placement(image), all);
                        add(PlaneOf::Level(level), read);
                    }
                }
            }
        }
        (TileForm::Presampled(grid), _) => {
            let is_video = matches!(image.pixels(), Pixels::Video(_));
            for component in if is_video { 0..1 } else { components } {
                add(PlaneOf::Samples { grid, component }, tile.texels);
            }
        }
        (TileForm::Wrapped, _) => add(PlaneOf::Component(0), with_gutter),
        (_, TexelFormat::Blocks(format)) => {
            add(PlaneOf::Blocks(format), blocks_over(inside, format))
        }
        (TileForm::Plain | TileForm::Outline, _) => {
            add(PlaneOf::Component(0), inside);
            for component in components.skip(1) {
                let all = in_component(image, component, image.bounds());
                let read = read_by(tile.texels, &to_component(image, component), all);
                add(PlaneOf::Component(component), read);
            }
        }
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
        (Pixels::Video(_), _) if matches!(tile.form, TileForm::Presampled(_)) => TexelFormat::Rgba,
        (Pixels::Video(video), _) if video.ten_bits => TexelFormat::Half,
        (Pixels::Video(_) | Pixels::Alpha(_), _) => TexelFormat::Byte,
        _ => TexelFormat::Rgba,
    }
}

/// What samples among `texels` of the image read of `all` of a plane, with its gutter.
fn read_by(texels: TexelRect, to_plane: &Homography, all: TexelRect) -> TexelRect {
    let own = to_plane.map_bounds(texels.into()).round_out();
    own.inflate(1, 1).cast_unit().intersection_unchecked(&all)
}

/// The blocks that hold any of `texels`.
fn blocks_over(texels: TexelRect, format: BlockFormat) -> TexelRect {
    let block = UVec2::from(format.block_size().to_array()).as_dvec2();
    let to_blocks = Homography::scale_then_move(block.recip(), DVec2::ZERO);
    to_blocks.map_bounds(texels.into()).round_out().cast_unit()
}
