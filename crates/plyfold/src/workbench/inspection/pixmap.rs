//! Pixels on the CPU, in tiles that copies share.
//!
//! A frame changes few of a page's pixels, so hundreds of its states take little more than one.

use std::sync::Arc;

use plyfold_geometry::{Color, PixelRect, PixelSize, rect};

const SIDE: i32 = 32;

type Tile = [[u8; 4]; (SIDE * SIDE) as usize];

/// The pixels of a page at one moment: premultiplied RGBA. A clone is cheap.
#[derive(Clone)]
pub struct Pixmap {
    size: PixelSize,
    /// Row by row. Those at the right and the bottom reach beyond the edge.
    rows: Vec<Arc<Vec<Arc<Tile>>>>,
}

impl Pixmap {
    pub(super) fn transparent(size: PixelSize) -> Self {
        let [across, down] = size.to_array().map(|side| side.div_ceil(SIDE as u32));
        let tile = Arc::new([[0; 4]; _]);
        let row = Arc::new(vec![tile; across as usize]);
        Self {
            size,
            rows: vec![row; down as usize],
        }
    }

    /// Its width and height.
    pub fn size(&self) -> PixelSize {
        self.size
    }

    pub(super) fn bounds(&self) -> PixelRect {
        PixelRect::from_size(self.size.to_i32())
    }

    /// One pixel, whose colour is premultiplied.
    pub fn get(&self, x: i32, y: i32) -> Option<Color> {
        self.bounds().contains((x, y).into()).then(|| {
            let tile = &self.rows[(y / SIDE) as usize][(x / SIDE) as usize];
            let [r, g, b, a] = tile[place_in_tile(x, y)];
            Color::rgba(r, g, b, a)
        })
    }

    /// All pixels, as rows without padding.
    pub fn to_bytes(&self) -> Vec<u8> {
        let width = self.size.width as usize;
        let mut pixels = Vec::with_capacity(width * self.size.height as usize);
        for y in self.bounds().y_range() {
            let end = pixels.len() + width;
            for tile in self.rows[(y / SIDE) as usize].iter() {
                let count = (end - pixels.len()).min(SIDE as usize);
                pixels.extend_from_slice(&tile[place_in_tile(0, y)..][..count]);
            }
        }
        pixels.into_flattened()
    }

    /// Overwrites `area`, which must lie inside, with rows of RGBA. Gives the bytes of the tiles
    /// that it had to copy.
    pub(super) fn write(&mut self, area: PixelRect, bytes: &[u8]) -> u64 {
        let pixels: &[[u8; 4]] = bytes.as_chunks().0;
        let mut copied_tiles = 0;
        for row in area.min.y / SIDE..=(area.max.y - 1) / SIDE {
            for column in area.min.x / SIDE..=(area.max.x - 1) / SIDE {
                let part =
                    area.intersection_unchecked(&rect(column * SIDE, row * SIDE, SIDE, SIDE));
                let (row, column, width) = (row as usize, column as usize, part.width() as usize);
                let mut tile = *self.rows[row][column];
                for y in part.y_range() {
                    let first = (y - area.min.y) as usize * area.width() as usize
                        + (part.min.x - area.min.x) as usize;
                    tile[place_in_tile(part.min.x, y)..][..width]
                        .copy_from_slice(&pixels[first..][..width]);
                }
                if tile != *self.rows[row][column] {
                    Arc::make_mut(&mut self.rows[row])[column] = Arc::new(tile);
                    copied_tiles += 1;
                }
            }
        }
        copied_tiles * size_of::<Tile>() as u64
    }
}

fn place_in_tile(x: i32, y: i32) -> usize {
    (y % SIDE * SIDE + x % SIDE) as usize
}

impl std::fmt::Debug for Pixmap {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Pixmap").field(&self.size).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn writes_match_a_plain_array_and_leave_clones_alone() {
        let (size, mut random) = (PixelSize::new(75, 70), fastrand::Rng::with_seed(1));
        let mut pixmap = Pixmap::transparent(size);
        let mut plain = vec![[0; 4]; size.area() as usize];
        for _ in 0..50 {
            let (earlier, earlier_plain) = (pixmap.clone(), plain.clone());
            let (x, y) = (random.i32(0..75), random.i32(0..70));
            let area = rect(x, y, random.i32(1..=75 - x), random.i32(1..=70 - y));
            let mut bytes = Vec::new();
            for y in area.y_range() {
                for x in area.x_range() {
                    let pixel = random.u32(..).to_le_bytes();
                    plain[(y * 75 + x) as usize] = pixel;
                    bytes.extend(pixel);
                }
            }
            assert!(pixmap.write(area, &bytes) > 0);
            assert_eq!(pixmap.write(area, &bytes), 0);
            assert_eq!(pixmap.to_bytes(), plain.as_flattened());
            assert_eq!(earlier.to_bytes(), earlier_plain.as_flattened());
            let [r, g, b, a] = plain[(y * 75 + x) as usize];
            assert_eq!(pixmap.get(x, y), Some(Color::rgba(r, g, b, a)));
        }
        assert_eq!(pixmap.get(75, 0), None);
    }
}
