//! The tiles that an image is measured, uploaded and drawn in.

use plyfold_geometry::{TexelRect, rect};

use super::{Image, Pixels, cells_in, rows_of};

/// The side of a tile. With a texel of its neighbours all around, it packs as 256².
pub const TILE_SIZE: i32 = 254;

/// What is known of one tile of an image.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Tile {
    /// Its texels.
    pub bounds: TexelRect,
    /// The part where a bilinear sample can be anything but transparent. Empty for an empty tile.
    pub ink: TexelRect,
    /// The premultiplied colour of every sample in it, if there is only one.
    pub color: Option<[u8; 4]>,
    /// Changes with its texels and with those that touch them.
    pub revision: u64,
}

impl Image {
    /// How many tiles it has.
    #[inline]
    pub fn tile_count(&self) -> usize {
        self.tiles.len()
    }

    /// The tile with this index; they count row by row.
    #[inline]
    pub fn tile(&self, index: usize) -> Option<&Tile> {
        self.tiles.get(index)
    }

    /// The indices of the tiles that hold any of `texels`.
    #[inline]
    pub fn tiles_in(&self, texels: TexelRect) -> impl Iterator<Item = usize> + use<> {
        let columns = self.tile_columns();
        let texels = texels
            .intersection(&self.bounds())
            .unwrap_or(TexelRect::zero());
        let span = cells_in(texels, TILE_SIZE);
        span.y_range().flat_map(move |y| {
            span.x_range()
                .map(move |x| y as usize * columns + x as usize)
        })
    }

    #[inline]
    fn tile_columns(&self) -> usize {
        self.size.width.div_ceil(TILE_SIZE as u32) as usize
    }

    pub(super) fn measure_tiles(&mut self, changed: TexelRect) {
        let columns = self.tile_columns();
        self.tiles.resize(
            columns * self.size.height.div_ceil(TILE_SIZE as u32) as usize,
            Tile::default(),
        );
        for index in self.tiles_in(changed.inflate(1, 1)) {
            let (x, y) = (
                (index % columns) as i32 * TILE_SIZE,
                (index / columns) as i32 * TILE_SIZE,
            );
            let bounds = rect(x, y, TILE_SIZE, TILE_SIZE).intersection_unchecked(&self.bounds());
            let read = bounds.inflate(1, 1).intersection_unchecked(&self.bounds());
            let (ink, color) = match &self.pixels {
                Pixels::Rgba(texels) => survey(rows_of(texels, self.size.width, read), read),
                Pixels::Alpha(texels) => {
                    let (ink, alpha) = survey(rows_of(texels, self.size.width, read), read);
                    (ink, alpha.map(|alpha| [alpha; 4]))
                }
                _ => (read, None),
            };
            let ink = ink.intersection(&bounds).unwrap_or(TexelRect::zero());
            self.tiles[index] = Tile {
                bounds,
                ink,
                color,
                revision: self.revision,
            };
        }
    }
}

/// Where samples of `rows`, which are the texels of `read`, are not zero; and their value if there
/// is only one.
fn survey<'a, T: Copy + Default + PartialEq + 'a>(
    rows: impl Iterator<Item = &'a [T]> + Clone,
    read: TexelRect,
) -> (TexelRect, Option<T>) {
    let first_row = rows.clone().next().unwrap_or(&[]);
    let is_uniform = first_row.windows(2).all(|pair| pair[0] == pair[1])
        && rows.clone().all(|row| row == first_row);
    if let Some(&only) = first_row.first().filter(|_| is_uniform) {
        return (
            if only == T::default() {
                TexelRect::zero()
            } else {
                read
            },
            Some(only),
        );
    }
    let inked = |texel: &T| *texel != T::default();
    let ink = read.y_range().zip(rows).filter_map(|(y, row)| {
        let (first, last) = (
            row.iter().position(inked)? as i32,
            row.iter().rposition(inked)? as i32,
        );
        Some(rect(read.min.x + first, y, last + 1 - first, 1))
    });
    (
        ink.fold(TexelRect::zero(), |all, row| all.union(&row))
            .inflate(1, 1),
        None,
    )
}
