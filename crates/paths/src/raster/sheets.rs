//! Packs strips onto sheets. All shapes of a frame share them, so many small ones are one upload.

use plyfold_geometry::{PixelRect, PixelVector, TexelSize};
use plyfold_tree::{Image, ImageId};
use smallvec::SmallVec;

use super::band::{StripRows, TILE};
use super::{OnSheet, Raster, Strip};
use crate::store::Store;

/// The width of a sheet, and its greatest height.
pub const SHEET_SIDE: usize = 256;
/// A strip is not cut to use up less than this of a shelf.
const NARROWEST_PART: usize = 24;

/// The sheet that is being filled, in *shelves* as high as a band.
#[derive(Default)]
pub(crate) struct OpenSheet {
    /// It has one from its first strip on.
    name: Option<ImageId>,
    texels: Vec<u8>,
    /// What the last shelf has left, at its right end.
    room: usize,
}

impl OpenSheet {
    /// Makes an image of what it holds, and starts afresh.
    pub(crate) fn close(&mut self, store: &mut Store) {
        let Self { name, texels, .. } = std::mem::take(self);
        let size = TexelSize::new(SHEET_SIDE as u32, (texels.len() / SHEET_SIDE) as u32);
        if let Some((name, image)) = name.zip(Image::from_alpha(size, texels).ok()) {
            store.insert(name, image);
        }
    }
}

pub(crate) struct Sheets<'a> {
    pub(crate) open: &'a mut OpenSheet,
    pub(crate) store: &'a mut Store,
}

impl Sheets<'_> {
    /// Adds to `raster` a strip of the band that starts at `corner`, in parts if it is long.
    pub(super) fn add(&mut self, corner: PixelVector, strip: &StripRows<'_>, raster: &mut Raster) {
        let mut left = strip.columns.start;
        while left < strip.columns.end {
            let rest = strip.columns.end - left;
            if self.open.room < rest.min(NARROWEST_PART) {
                self.add_shelf();
            }
            let open = &mut *self.open;
            let width = rest.min(open.room);
            let (x, y) = (
                SHEET_SIDE - open.room,
                open.texels.len() / SHEET_SIDE - TILE,
            );
            let shelf = open.texels[y * SHEET_SIDE..].chunks_exact_mut(SHEET_SIDE);
            for (texels, row) in shelf.zip(strip.rows.clone()) {
                texels[x..][..width].copy_from_slice(&strip.row(row)[left..][..width]);
            }
            open.room -= width;

            let min = corner + PixelVector::new(left as i32, strip.rows.start as i32);
            let max = corner + PixelVector::new((left + width) as i32, strip.rows.end as i32);
            let sheet = *open.name.get_or_insert_with(|| self.store.new_name());
            let (pixels, texel) = (
                PixelRect::new(min.to_point(), max.to_point()),
                [x as u8, y as u8],
            );
            raster.add(sheet, Strip { pixels, texel });
            left += width;
        }
    }

    fn add_shelf(&mut self) {
        if self.open.texels.len() == SHEET_SIDE * SHEET_SIDE {
            self.open.close(self.store);
        }
        let texels = &mut self.open.texels;
        texels.resize(texels.len() + SHEET_SIDE * TILE, 0);
        self.open.room = SHEET_SIDE;
    }
}

impl Raster {
    fn add(&mut self, sheet: ImageId, strip: Strip) {
        match self.sheets.last_mut() {
            Some(last) if last.sheet == sheet => last.strips.push(strip),
            _ => self.sheets.push(OnSheet {
                sheet,
                strips: SmallVec::from_slice(&[strip]),
            }),
        }
    }
}
