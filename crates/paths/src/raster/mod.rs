//! The coverage of polygons within a window of pixels, kept sparse.
//!
//! The window is scanned row by row, and only pixels that an edge touches take any work. Each *band*
//! of eight rows is then cut into tiles of 8 × 8. Empty ones are dropped, neighbouring full ones
//! become a *solid*, and the others a *strip*, whose texels are copied onto a *sheet*.
//!
//! ```text
//!     . . s s s s . .
//!     . s s # # s s .      s  a strip: a quad with a texel for each pixel
//!     . s # # # # s .      #  a solid: a quad of plain colour, which can occlude
//!     . s s s s s s .
//! ```

mod band;
mod bits;
mod crossing;
mod edges;
mod pixel;
mod row;
mod sheets;
mod solids;

use plyfold_geometry::{Homography, PixelRect, PixelVector};
use plyfold_tree::{FillRule, ImageId};
use smallvec::SmallVec;

use self::band::{Band, Found, TILE};
pub(crate) use self::edges::EdgeList;
use self::row::Row;
pub use self::sheets::SHEET_SIDE;
pub(crate) use self::sheets::{OpenSheet, Sheets};
use self::solids::Solids;

/// What a shape covers of a window. Its strips and solids do not overlap.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Raster {
    /// All that it tells of.
    pub window: PixelRect,
    /// The pixels that the outline may cross.
    pub sheets: SmallVec<[OnSheet; 1]>,
    /// Pixels that are covered wholly.
    pub solids: Vec<PixelRect>,
}

/// The strips that have their texels on one sheet.
#[derive(Debug)]
#[non_exhaustive]
pub struct OnSheet {
    /// An image of coverage, at most [`SHEET_SIDE`] a side.
    pub sheet: ImageId,
    /// From the top down, a band at a time.
    pub strips: SmallVec<[Strip; 2]>,
}

/// Pixels with a texel each.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Strip {
    /// The pixels.
    pub pixels: PixelRect,
    /// The texel of the first.
    pub texel: [u8; 2],
}

impl OnSheet {
    /// The strips that touch `pixels`.
    #[inline]
    pub fn within(&self, pixels: PixelRect) -> impl Iterator<Item = &Strip> {
        // Within a band the strips are in no order of height, so both ends allow for a band.
        let (top, bottom) = (pixels.min.y - TILE as i32, pixels.max.y + TILE as i32);
        let first = self.strips.partition_point(|it| it.pixels.max.y < top);
        let rest = self.strips[first..].iter();
        let near = rest.take_while(move |it| it.pixels.min.y < bottom);
        near.filter(move |it| it.pixels.intersects(&pixels))
    }
}

impl Raster {
    /// About what it takes, with its texels.
    pub(crate) fn bytes(&self) -> usize {
        let strips = self.sheets.iter().flat_map(|it| &it.strips);
        let of_strip = |strip: &Strip| size_of::<Strip>() + strip.pixels.width() as usize * TILE;
        size_of::<Self>() + size_of_val(&*self.solids) + strips.map(of_strip).sum::<usize>()
    }
}

/// Memory that is used again.
#[derive(Default)]
pub(crate) struct Rasterizer {
    window: PixelRect,
    edges: EdgeList,
    row: Row,
    band: Band,
    solids: Solids,
}

impl Rasterizer {
    /// Starts on a window, and gives the list for its edges. `to_pixels` is what maps their ends.
    pub(crate) fn begin(&mut self, window: PixelRect, to_pixels: &Homography) -> &mut EdgeList {
        self.window = window;
        self.edges.begin(window, to_pixels);
        &mut self.edges
    }

    pub(crate) fn finish(&mut self, rule: FillRule, sheets: &mut Sheets<'_>) -> Raster {
        let window = self.window;
        self.edges.sort();
        let mut raster = Raster {
            window,
            ..Raster::default()
        };
        let (width, height) = (window.width() as usize, window.height() as usize);
        self.row.begin(width);
        self.band.begin(width);
        let (corner, mut top) = (window.min.to_vector(), 0);
        while let Some(first) = self.edges.next_row(top) {
            top = first - first % TILE;
            for y in first..height.min(top + TILE) {
                self.row.add(self.edges.in_row(y), y);
                self.row.finish(rule, &mut self.band.row(y - top));
            }
            let corner = corner + PixelVector::new(0, top as i32);
            self.band.drain(|found| match found {
                Found::Solid(columns) => self.solids.add(top / TILE, columns),
                Found::Strip(rows) => sheets.add(corner, &rows, &mut raster),
            });
            top += TILE;
        }
        self.solids.drain(corner, &mut raster.solids);
        raster
    }
}
