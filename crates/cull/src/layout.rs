//! How an image lies on a layer: its level and its tiles.
//!
//! An image goes to the GPU in tiles, so that only what shows of a large one takes memory. Each
//! tile that shows is an item. All of a layer's items have one space, that of the image's texels,
//! and one outline, the layer's rectangle. They differ only in the *range* of that space whose
//! pixels they own, so they meet without a seam.

use std::ops::Range;

use plyfold_geometry::glam::{DVec2, Vec4, dvec2};
use plyfold_geometry::{Bounds, Homography, TexelRect, rect};
use plyfold_model::is_picture;
use plyfold_tree::{Image, ImageContent, ImageId, LayerId, Pixels, Sampling, TILE_SIZE};

use crate::{Item, Paint, Style, Texels, TileForm, TileKey};

/// In perspective the level changes across the layer; this many are at hand.
const LEVELS_IN_PERSPECTIVE: u8 = 8;
/// An image whose sides are at most this long goes to the GPU whole: trimming it to its ink would
/// save little.
const SMALL_IMAGE_SIDE: u32 = 128;
/// Stands for a range without end.
pub(crate) const FAR: f64 = 1e18;

/// How an image lies on a layer. The item's space is that of the texels of the first level that is
/// read.
pub(crate) struct Layout<'a> {
    pub(crate) content: &'a ImageContent,
    image: &'a Image,
    pub(crate) form: TileForm,
    pub(crate) to_view: Homography,
    /// The part of the image that shows, once.
    pub(crate) source: Bounds,
    /// The layer's rectangle.
    pub(crate) outline: Bounds,
    /// The texels that `source` touches.
    pub(crate) texels: TexelRect,
    /// All texels of the level.
    level: TexelRect,
}

/// What an item shows of one tile.
pub(crate) struct TileRead {
    pub(crate) texels: Texels,
    /// Set if the tile is known to have one colour, so that no texel need be read.
    pub(crate) only_color: Option<Vec4>,
}

impl<'a> Layout<'a> {
    pub(crate) fn new(
        content: &'a ImageContent,
        image: &'a Image,
        to_view: &Homography,
    ) -> Option<Self> {
        let (rect, all) = (Bounds::from(content.rect), Bounds::from(image.bounds()));
        let source = content.source.map_or(all, Bounds::from);
        let once = content.tile.map_or(rect, |tile| Bounds {
            max: rect.min + dvec2(tile.width, tile.height),
            ..rect
        });
        if source.area() <= 0.0 || rect.area() <= 0.0 {
            return None;
        }
        let to_layer = Homography::stretching(source, once);
        let form = form_of(content, image, &to_layer, to_view);
        let (source, level, to_layer) = match form {
            TileForm::Mipmapped {
                first: first @ 1.., ..
            } => {
                let to_level = Homography::scale_then_move(
                    DVec2::splat((-f64::from(first)).exp2()),
                    DVec2::ZERO,
                );
                let source = to_level.map_bounds(source);
                (
                    source,
                    to_level.map_bounds(all).round_out().cast_unit(),
                    Homography::stretching(source, once),
                )
            }
            _ => (source, image.bounds(), to_layer),
        };
        let outline = Bounds {
            max: source.min + source.size() * rect.size() / once.size(),
            ..source
        };
        let texels = source.round_out().cast_unit().intersection(&level)?;
        Some(Self {
            content,
            image,
            form,
            to_view: to_layer.then(to_view),
            source,
            outline,
            texels,
            level,
        })
    }

    /// The item that shows `texels`.
    #[inline]
    pub(crate) fn item(&self, layer: LayerId, texels: Texels, style: Style) -> Item {
        let item = Item::outlined(
            layer,
            Paint::Texels(texels),
            self.outline,
            self.to_view,
            style,
        );
        Item {
            color: self.content.tint.premultiplied(),
            ..item
        }
    }

    /// What the repeat that starts `origin` from the first reads of `tile`. With `analysis` that is
    /// only the part that is not empty.
    #[inline]
    pub(crate) fn read(&self, mut tile: TexelRect, origin: DVec2, analysis: bool) -> TileRead {
        let (image, mut color) = (self.image, None);
        let has_tiles = self.form == TileForm::Plain && !self.is_external();
        let measured = has_tiles
            .then(|| image.tile(image.tiles_in(tile).next()?))
            .flatten();
        if let Some(measured) = measured.filter(|_| analysis && is_picture(image)) {
            let is_small = image.size().width.max(image.size().height) <= SMALL_IMAGE_SIDE
                && !measured.ink.is_empty();
            tile = if is_small { tile } else { measured.ink };
            color = measured
                .color
                .map(|color| Vec4::from(color.map(f32::from)) / 255.0);
        }
        let texels = Texels {
            tile: TileKey {
                image: self.content.image,
                texels: tile,
                form: self.form,
            },
            revision: measured.map_or(image.revision(), |measured| measured.revision),
            origin,
            source: self.texels,
            nearest: self.content.sampling == Sampling::Nearest,
            subpixel: false,
        };
        TileRead {
            texels,
            only_color: color,
        }
    }

    fn is_external(&self) -> bool {
        matches!(self.image.pixels(), Pixels::External { .. })
    }

    fn tile_side(&self) -> i32 {
        if self.is_external() {
            Image::MAX_SIDE as i32
        } else {
            TILE_SIZE
        }
    }

    /// The tiles that hold any of `texels`.
    pub(crate) fn tiles(&self, texels: TexelRect) -> impl Iterator<Item = TexelRect> + use<> {
        let (side, level) = (self.tile_side(), self.level);
        let span = TexelRect::new(
            texels.min / side,
            texels.max.map(|edge| edge + side - 1) / side,
        );
        let tile = move |x: i32, y: i32| {
            rect(x * side, y * side, side, side).intersection_unchecked(&level)
        };
        span.y_range()
            .flat_map(move |y| span.x_range().map(move |x| tile(x, y)))
    }

    /// The tile that holds all that shows, if one does.
    pub(crate) fn only_tile(&self) -> Option<TexelRect> {
        let side = self.tile_side();
        let corner = self.texels.min / side * side;
        let tile = rect(corner.x, corner.y, side, side).intersection_unchecked(&self.level);
        tile.contains_box(&self.texels).then_some(tile)
    }

    /// The part of the item's space that belongs to `tile` in the repeat at `origin`. At the
    /// layer's outline it has no end, since coverage fades out there.
    pub(crate) fn range(&self, tile: TexelRect, origin: DVec2, outline: Bounds) -> Bounds {
        let (own, texels) = (Bounds::from(tile), Bounds::from(self.texels));
        let min = DVec2::select(own.min.cmple(texels.min), self.source.min, own.min) + origin;
        let max = DVec2::select(own.max.cmpge(texels.max), self.source.max, own.max) + origin;
        Bounds {
            min: DVec2::select(min.cmple(outline.min + 1e-9), DVec2::splat(-FAR), min),
            max: DVec2::select(max.cmpge(outline.max - 1e-9), DVec2::splat(FAR), max),
        }
    }
}

/// What must come with the texels of each tile. `to_layer` maps texels into the layer's space.
fn form_of(
    content: &ImageContent,
    image: &Image,
    to_layer: &Homography,
    to_view: &Homography,
) -> TileForm {
    if !is_picture(image) {
        return TileForm::Plain;
    }
    let wrapped =
        content.tile.is_some() && content.source.is_none() && content.sampling != Sampling::Nearest;
    if content.sampling == Sampling::Mipmap
        && let Some(levels) = levels(image, content.rect.into(), to_layer, to_view)
    {
        TileForm::Mipmapped {
            first: levels.start,
            count: levels.end - levels.start,
            wrapped,
        }
    } else if wrapped {
        TileForm::Wrapped
    } else {
        TileForm::Plain
    }
}

/// The mipmap levels to read, unless the image is nowhere drawn smaller than it is.
fn levels(
    image: &Image,
    rect: Bounds,
    to_layer: &Homography,
    to_view: &Homography,
) -> Option<Range<u8>> {
    let to_texels = to_layer.then(to_view).inverse()?;
    let level_at = |corner: DVec2| match to_view.map_point(corner) {
        Some(pixel) => to_texels
            .axes_at(pixel)
            .map(DVec2::length)
            .into_iter()
            .fold(0.0, f64::max)
            .log2(),
        None => 0.0,
    };
    let [lowest, highest] =
        [f64::min, f64::max].map(|pick| rect.corners().map(level_at).into_iter().reduce(pick));
    let last = image
        .size()
        .width
        .max(image.size().height)
        .next_power_of_two()
        .ilog2() as u8;
    // The lowest level may be between the corners.
    let (margin, count) = if to_view.has_perspective() {
        (1.0, LEVELS_IN_PERSPECTIVE)
    } else {
        (0.0, 2)
    };
    let first = ((lowest? - margin) as u8).min(last);
    (highest? > 0.0).then_some(first..(first + count).min(last + 1))
}

/// The tiles that are read when all of an image is shown once, without mipmaps.
pub fn plain_tiles(id: ImageId, image: &Image, tile_analysis: bool) -> Vec<Texels> {
    let content = ImageContent::new(id, image.bounds().to_f64().cast_unit());
    let Some(layout) = Layout::new(&content, image, &Homography::IDENTITY) else {
        return Vec::new();
    };
    let tiles = layout
        .tiles(layout.texels)
        .map(|tile| layout.read(tile, DVec2::ZERO, tile_analysis));
    tiles
        .filter(|read| !read.texels.tile.texels.is_empty() && read.only_color.is_none())
        .map(|read| read.texels)
        .collect()
}
