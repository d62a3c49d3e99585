//! How an image lies on a layer: its tiles, and the levels that they come in.
//!
//! An image goes to the GPU in tiles, so that only what shows of a large one takes memory. Each
//! tile that shows is an item. All of a layer's items have one space, that of the image's texels,
//! and one outline, the layer's rectangle. They differ only in the *range* of that space whose
//! pixels they own, so they meet without a seam.

use plyfold_geometry::glam::{DVec2, IVec2, Vec4, dvec2};
use plyfold_geometry::{Bounds, Homography, TexelRect};
use plyfold_model::is_picture;
use plyfold_tree::{Image, ImageContent, ImageId, LayerId, Pixels, Sampling, TILE_SIZE};

use crate::shrink::Spread;
use crate::{Item, Mosaic, Paint, Style, Texels, TileForm, TileKey, Tiling};

/// An image whose sides are at most this long goes to the GPU whole: trimming it to its ink would
/// save little.
const SMALL_IMAGE_SIDE: u32 = 128;
/// Stands for a range without end.
pub(crate) const FAR: f64 = 1e18;

/// How an image lies on a layer.
#[derive(Clone, Copy)]
pub(crate) struct Layout<'a> {
    pub(crate) content: &'a ImageContent,
    pub(crate) image: &'a Image,
    pub(crate) form: TileForm,
    pub(crate) to_view: Homography,
    /// The part of the image that shows, once.
    pub(crate) source: Bounds,
    /// The layer's rectangle.
    pub(crate) outline: Bounds,
    /// The texels that `source` touches.
    pub(crate) texels: TexelRect,
    pub(crate) tiling: Tiling,
}

/// What an item shows of one tile.
pub(crate) struct TileRead {
    pub(crate) texels: Texels,
    /// Set if the tile is known to have one colour, so that no texel need be read.
    pub(crate) only_color: Option<Vec4>,
}

impl<'a> Layout<'a> {
    /// In the image's own tiles, without mipmaps.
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
        let outline = Bounds {
            max: source.min + source.size() * rect.size() / once.size(),
            ..source
        };
        let texels = source.round_out().cast_unit();
        let is_wrapped = is_picture(image)
            && content.tile.is_some()
            && content.source.is_none()
            && content.sampling != Sampling::Nearest;
        Some(Self {
            content,
            image,
            form: if is_wrapped {
                TileForm::Wrapped
            } else {
                TileForm::Plain
            },
            to_view: Homography::stretching(source, once).then(to_view),
            source,
            outline,
            texels: texels.intersection(&image.bounds())?,
            tiling: Tiling {
                corner: IVec2::ZERO,
                side: if is_external(image) {
                    Image::MAX_SIDE as i32
                } else {
                    TILE_SIZE
                },
                within: image.bounds(),
            },
        })
    }

    /// The same with the levels that pixels read whose longer sides are `step` texels long.
    pub(crate) fn mipmapped(&self, step: Spread) -> Self {
        let longest = self.texels.width().max(self.texels.height());
        let last = longest.unsigned_abs().next_power_of_two().ilog2() as u8;
        // A level is the logarithm of the step. The casts saturate.
        let first = (step.least.log2() as u8).min(last);
        let end = (step.most.log2().ceil() as u8).clamp(first, last) + 1;
        self.as_mosaic(first, end - first)
    }

    /// The same in a form whose tiles one item can all read.
    pub(crate) fn joined(&self) -> Self {
        match self.form {
            TileForm::Mosaic(_) => *self,
            _ => self.as_mosaic(0, 1),
        }
    }

    fn as_mosaic(&self, first_level: u8, level_count: u8) -> Self {
        let mosaic = Mosaic {
            source: self.texels,
            first_level,
            level_count,
            wrapped: self.is_wrapped(),
        };
        Self {
            form: TileForm::Mosaic(mosaic),
            tiling: if is_external(self.image) {
                self.tiling
            } else {
                mosaic.cells()
            },
            ..*self
        }
    }

    /// Whether repeats are filtered into each other.
    pub(crate) fn is_wrapped(&self) -> bool {
        matches!(
            self.form,
            TileForm::Wrapped | TileForm::Mosaic(Mosaic { wrapped: true, .. })
        )
    }

    /// Whether its texels are in memory, and not in a texture of the caller's.
    pub(crate) fn can_be_presampled(&self) -> bool {
        !is_external(self.image) && self.content.sampling != Sampling::Mipmap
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
        let has_tiles = self.form == TileForm::Plain && !is_external(image);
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

    /// The tile that holds all that shows, if one does.
    #[inline]
    pub(crate) fn only_tile(&self) -> Option<TexelRect> {
        self.tiling.only_tile(self.texels)
    }

    /// How many tiles hold what shows.
    pub(crate) fn tile_count(&self) -> i32 {
        self.tiling.span(self.texels).area()
    }

    /// How many rectangles of an atlas those take: one for each of their levels and planes.
    pub(crate) fn patch_count(&self) -> i32 {
        let levels = match self.form {
            TileForm::Mosaic(mosaic) => mosaic.level_count,
            _ => 1,
        };
        self.tile_count() * i32::from(levels) * i32::from(plane_count(self.image))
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

fn is_external(image: &Image) -> bool {
    matches!(image.pixels(), Pixels::External { .. })
}

/// Video has three planes, component alpha two, and any other image one.
pub fn plane_count(image: &Image) -> u8 {
    match image.pixels() {
        Pixels::Video(_) => 3,
        Pixels::ComponentAlpha { .. } => 2,
        _ => 1,
    }
}

/// The tiles that are read when all of an image is shown once, without mipmaps.
pub fn plain_tiles(id: ImageId, image: &Image, tile_analysis: bool) -> Vec<Texels> {
    let content = ImageContent::new(id, image.bounds().to_f64().cast_unit());
    let Some(layout) = Layout::new(&content, image, &Homography::IDENTITY) else {
        return Vec::new();
    };
    let tiles = layout
        .tiling
        .tiles(layout.texels)
        .map(|tile| layout.read(tile, DVec2::ZERO, tile_analysis));
    tiles
        .filter(|read| !read.texels.tile.texels.is_empty() && read.only_color.is_none())
        .map(|read| read.texels)
        .collect()
}
