//! The texels of mipmaps, which are made when a patch first needs them and then kept.
//!
//! A level is made in square *blocks*, each from the level before. A block notes the revision of
//! the image's tiles under it. So only what shows is ever made, and an edit of the image has only
//! the blocks above it made again.

use plyfold_geometry::glam::IVec2;
use plyfold_geometry::{TexelRect, rect};
use plyfold_tree::{Image, ImageId};
use rustc_hash::FxHashMap;

use super::planes::PlaneBytes;
use crate::Level;

const BLOCK_SIDE: i32 = 64;
/// The levels of an image may have this many times its texels. More come only of a `source` that
/// keeps changing.
const MOST_TEXELS_FOR_EACH: u64 = 2;

#[derive(Default)]
pub(super) struct Mipmaps {
    by_image: FxHashMap<ImageId, Levels>,
    /// A row of weighted sums, and how its texels make those of the next level.
    sums: Vec<f32>,
    columns: Vec<Taps>,
    /// How many texels were made so far.
    pub(super) texels_made: u64,
}

/// The levels of one image, from 1 on.
#[derive(Default)]
struct Levels {
    kept: FxHashMap<Level, Kept>,
    texels: u64,
}

#[derive(Default)]
struct Kept {
    bytes: Vec<u8>,
    unit_bytes: usize,
    size: IVec2,
    /// Of each block, row by row; 0 until it is made.
    revisions: Vec<u64>,
}

/// Along one axis, the texels of a larger level that one texel lies over, and its share of each.
#[derive(Clone, Copy)]
struct Taps {
    indices: [i32; 3],
    weights: [f32; 3],
}

impl Mipmaps {
    /// A level whose texels are up to date in `rect`, which may wrap around its edges.
    pub(super) fn level<'a>(
        &'a mut self,
        id: ImageId,
        image: &'a Image,
        level: Level,
        rect: TexelRect,
    ) -> Option<PlaneBytes<'a>> {
        let base = PlaneBytes::of_component(image, level.component)?.cropped(level.base(image));
        if level.number == 0 {
            return Some(base);
        }
        let mut levels = self.by_image.remove(&id).unwrap_or_default();
        if levels.texels > MOST_TEXELS_FOR_EACH * u64::from(image.size().area()) {
            levels.kept.retain(|kept, _| kept.source == level.source);
            levels.texels = levels.kept.values().map(Kept::texels).sum();
        }
        for part in level.parts_in(image, rect) {
            self.refresh(&mut levels, image, base, level, part);
        }
        let levels = self.by_image.entry(id).or_insert(levels);
        levels.kept.get(&level).map(Kept::plane)
    }

    pub(super) fn forget(&mut self, image: ImageId) {
        self.by_image.remove(&image);
    }

    /// Makes the blocks that hold any of `texels`, unless they are up to date. `base` is level 0.
    fn refresh(
        &mut self,
        levels: &mut Levels,
        image: &Image,
        base: PlaneBytes<'_>,
        level: Level,
        texels: TexelRect,
    ) {
        let Some(larger) = level.larger() else {
            return;
        };
        let mut own = levels.kept.remove(&level).unwrap_or_default();
        let (size, bounds) = (level.size(image), level.bounds(image));
        if (own.size, own.unit_bytes) != (size, base.unit_bytes) {
            levels.texels -= own.texels();
            own = Kept::new(size, base.unit_bytes);
            levels.texels += own.texels();
        }
        for y in texels.min.y / BLOCK_SIDE..blocks_in(texels.max.y) {
            for x in texels.min.x / BLOCK_SIDE..blocks_in(texels.max.x) {
                let block = rect(x * BLOCK_SIDE, y * BLOCK_SIDE, BLOCK_SIDE, BLOCK_SIDE);
                let block = block.intersection_unchecked(&bounds);
                let revision = level.revision_of(image, block);
                let noted = &mut own.revisions[(y * blocks_in(size.x) + x) as usize];
                if std::mem::replace(noted, revision) != revision {
                    let read = level.in_larger(larger, image, block);
                    self.refresh(levels, image, base, larger, read);
                    let from = levels.kept.get(&larger).map_or(base, Kept::plane);
                    self.make(&mut own, block, from, read);
                }
            }
        }
        levels.kept.insert(level, own);
    }

    /// Gives each texel of `block` the mean of what it covers of the `larger` level. That is the
    /// texels in `read`.
    fn make(&mut self, own: &mut Kept, block: TexelRect, larger: PlaneBytes<'_>, read: TexelRect) {
        let (size, unit_bytes) = (own.size, own.unit_bytes);
        let is_ten_bits = unit_bytes == 2;
        let channels = if is_ten_bits { 1 } else { unit_bytes };
        let Self { sums, columns, .. } = self;
        columns.clear();
        columns.extend(block.x_range().map(|x| {
            let mut taps = Taps::new(x, size.x, larger.size.x);
            taps.indices = taps.indices.map(|index| index - read.min.x);
            taps
        }));
        for y in block.y_range() {
            sums.clear();
            sums.resize(read.width() as usize * channels, 0.0);
            let rows = Taps::new(y, size.y, larger.size.y);
            for (row, weight) in rows.indices.into_iter().zip(rows.weights) {
                if weight > 0.0 {
                    add_row(sums, larger.row(row, read.x_range()), weight, is_ten_bits);
                }
            }

            let first = (y as usize * size.x as usize + block.min.x as usize) * unit_bytes;
            let row = &mut own.bytes[first..][..columns.len() * unit_bytes];
            match unit_bytes {
                1 => write_row(row, columns, sums, |[mean]| [mean as u8]),
                2 => write_row(row, columns, sums, |[mean]| (mean as u16).to_le_bytes()),
                _ => write_row(row, columns, sums, |mean: [f32; 4]| mean.map(|it| it as u8)),
            }
        }
        self.texels_made += block.area() as u64;
    }
}

impl Kept {
    fn new(size: IVec2, unit_bytes: usize) -> Self {
        Self {
            bytes: vec![0; size.element_product() as usize * unit_bytes],
            unit_bytes,
            size,
            revisions: vec![0; (blocks_in(size.x) * blocks_in(size.y)) as usize],
        }
    }

    fn texels(&self) -> u64 {
        self.size.element_product() as u64
    }

    fn plane(&self) -> PlaneBytes<'_> {
        PlaneBytes::new(&self.bytes, self.unit_bytes, self.size)
    }
}

impl Taps {
    /// Those of the texel `index` of `count`. The larger level has at most twice as many.
    fn new(index: i32, count: i32, larger_count: i32) -> Self {
        // In units of which a texel of the larger level has `count`, all edges are whole numbers.
        let (count, length) = (i64::from(count), i64::from(larger_count));
        let start = i64::from(index) * length;
        let end = start + length;
        let (first, last) = (start / count, (end - 1) / count);
        let tapped = [first, first + 1, first + 2];
        let overlap = |tap: i64| (end.min((tap + 1) * count) - start.max(tap * count)).max(0);
        Self {
            indices: tapped.map(|tap| tap.min(last) as i32),
            weights: tapped.map(|tap| overlap(tap) as f32 / length as f32),
        }
    }
}

fn blocks_in(texels: i32) -> i32 {
    (texels + BLOCK_SIDE - 1) / BLOCK_SIDE
}

fn add_row(sums: &mut [f32], row: &[u8], weight: f32, is_ten_bits: bool) {
    if is_ten_bits {
        for (sum, &code) in sums.iter_mut().zip(row.as_chunks().0) {
            *sum += weight * f32::from(u16::from_le_bytes(code));
        }
    } else {
        for (sum, &code) in sums.iter_mut().zip(row) {
            *sum += weight * f32::from(code);
        }
    }
}

/// `encode` rounds down, so it is given a half more than the mean.
fn write_row<const CHANNELS: usize, const BYTES: usize>(
    row: &mut [u8],
    columns: &[Taps],
    sums: &[f32],
    encode: impl Fn([f32; CHANNELS]) -> [u8; BYTES],
) {
    let sums = sums.as_chunks::<CHANNELS>().0;
    for (texel, taps) in row.as_chunks_mut().0.iter_mut().zip(columns) {
        let mut mean = [0.5; CHANNELS];
        for tap in 0..3 {
            let (sum, weight) = (&sums[taps.indices[tap] as usize], taps.weights[tap]);
            for channel in 0..CHANNELS {
                mean[channel] += weight * sum[channel];
            }
        }
        *texel = encode(mean);
    }
}
