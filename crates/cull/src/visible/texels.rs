//! What an item reads of an image.

use std::ops::Range;

use plyfold_geometry::glam::{DVec2, IVec2};
use plyfold_geometry::{Bounds, Homography, TexelRect, rect};
use plyfold_tree::ImageId;

/// The side of a mosaic's cell, in texels of its first level. The edges of a cell may lie inside
/// such texels, and with those and its gutter it still packs as 256².
const CELL_SIDE: i32 = 252;

/// The part of an image that an item reads.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Texels {
    /// Which texels, in which form.
    pub tile: TileKey,
    /// Changes with them.
    pub revision: u64,
    /// Where the image's corner is in the item's space. That of presampled pixels is in the view.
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
    /// The texels. Those around them are read too.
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
    /// They are cells of a mosaic.
    Mosaic(Mosaic),
    /// They are not the image's own, but its colours at the pixels of the grid with this key among
    /// [`Details::sample_grids`](super::Details::sample_grids).
    Presampled(u64),
}

/// A part of an image, cut into square cells that each come in some levels of a mipmap. An item
/// reads one cell or all, and the shader picks the cell and the levels for each pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Mosaic {
    /// The texels that the levels are made of.
    pub source: TexelRect,
    /// The largest level; 0 is the source itself.
    pub first_level: u8,
    /// How many levels.
    pub level_count: u8,
    /// Whether each is [`Wrapped`](TileForm::Wrapped).
    pub wrapped: bool,
}

impl Mosaic {
    /// The largest first.
    pub fn levels(&self) -> Range<u8> {
        self.first_level..self.first_level + self.level_count
    }

    /// Its cells, in texels of the image.
    pub fn cells(&self) -> Tiling {
        Tiling {
            corner: self.source.min.to_array().into(),
            side: CELL_SIDE << self.first_level,
            within: self.source,
        }
    }
}

/// A rectangle that is cut along a grid of squares.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Tiling {
    /// That of the square in column 0 and row 0.
    pub corner: IVec2,
    /// That of each square.
    pub side: i32,
    /// The rectangle.
    pub within: TexelRect,
}

impl Tiling {
    /// The columns and rows of the squares that hold any of `texels`.
    #[inline]
    pub fn span(&self, texels: TexelRect) -> TexelRect {
        let texels = texels.translate((-self.corner).to_array().into());
        TexelRect::new(
            texels.min.map(|edge| edge.div_euclid(self.side)),
            texels.max.map(|edge| (edge - 1).div_euclid(self.side) + 1),
        )
    }

    /// The tiles that hold any of `texels`, row by row.
    pub fn tiles(self, texels: TexelRect) -> impl Iterator<Item = TexelRect> {
        let span = self.span(texels);
        span.y_range()
            .flat_map(move |row| span.x_range().map(move |column| self.tile(column, row)))
    }

    /// The tile that holds all of `texels`, if one does.
    #[inline]
    pub(crate) fn only_tile(&self, texels: TexelRect) -> Option<TexelRect> {
        let first = self.span(texels).min;
        Some(self.tile(first.x, first.y)).filter(|tile| tile.contains_box(&texels))
    }

    #[inline]
    fn tile(&self, column: i32, row: i32) -> TexelRect {
        rect(column * self.side, row * self.side, self.side, self.side)
            .translate(self.corner.to_array().into())
            .intersection_unchecked(&self.within)
    }
}

/// Where a rectangle of pixels samples an image. Positions are in the image's texels.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SampleGrid {
    /// From pixels, counted from the corner of that rectangle.
    pub to_texels: Homography,
    /// A position outside this counts as on its edge.
    pub outline: Bounds,
    /// Positions wrap around this.
    pub period: Option<Bounds>,
    /// No texel outside this is read.
    pub source: TexelRect,
    /// Whether the texels of opposite edges are filtered into each other.
    pub wrapped: bool,
    /// Whether the nearest texel is taken, without filtering.
    pub nearest: bool,
}
