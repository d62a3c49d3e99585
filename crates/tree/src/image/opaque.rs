//! Finds the large opaque rectangles of an image.

use plyfold_geometry::{TexelRect, rect};

use super::{Image, Pixels, cells_in, rows_of};

/// Opacity is measured in squares of this many texels.
const CELL: i32 = 8;
const MOST_RECTS: usize = 4;
/// A smaller rectangle hides too little to be worth its place in the list.
const FEWEST_CELLS: i32 = 16;

/// Whether each cell is wholly opaque, row by row.
#[derive(Clone, Debug, Default)]
pub(super) struct OpaqueCells(Vec<bool>);

impl Image {
    pub(super) fn measure_opacity(&mut self, changed: TexelRect) {
        let (bounds, width) = (self.bounds(), self.size.width);
        let cells = &mut self.opaque_cells;
        let is_opaque = match &self.pixels {
            Pixels::Rgba(texels) => cells.update(bounds, changed, |cell| {
                rows_of(texels, width, cell)
                    .all(|row| row.iter().fold(255, |all, texel| all & texel[3]) == 255)
            }),
            Pixels::Alpha(texels) => cells.update(bounds, changed, |cell| {
                rows_of(texels, width, cell)
                    .flatten()
                    .all(|&alpha| alpha == 255)
            }),
            Pixels::ComponentAlpha { .. } => false,
            Pixels::Video(_) => true,
            Pixels::External { opaque } => *opaque,
        };
        self.opaque_rects.clear();
        if is_opaque {
            self.opaque_rects.push(bounds);
        } else if cells.0.contains(&true) {
            let (mut left, columns) = (cells.0.clone(), cells_in(bounds, CELL).width() as usize);
            let found = std::iter::from_fn(|| take_largest(&mut left, columns));
            let found = found
                .take_while(|cells| cells.area() >= FEWEST_CELLS)
                .take(MOST_RECTS);
            self.opaque_rects
                .extend(found.map(|cells| (cells * CELL).intersection_unchecked(&bounds)));
        }
    }
}

impl OpaqueCells {
    /// Measures the cells that hold `changed` again, and tells whether all cells are opaque.
    fn update(
        &mut self,
        bounds: TexelRect,
        changed: TexelRect,
        is_opaque: impl Fn(TexelRect) -> bool,
    ) -> bool {
        let (all, changed) = (cells_in(bounds, CELL), cells_in(changed, CELL));
        self.0.resize(all.area() as usize, false);
        for y in changed.y_range() {
            for x in changed.x_range() {
                let cell = (rect(x, y, 1, 1) * CELL).intersection_unchecked(&bounds);
                self.0[(y * all.width() + x) as usize] = is_opaque(cell);
            }
        }
        !self.0.contains(&false)
    }
}

/// Finds the largest rectangle of set cells, as the largest under each row's histogram, and clears
/// it.
fn take_largest(cells: &mut [bool], columns: usize) -> Option<TexelRect> {
    let mut best = TexelRect::zero();
    let mut heights = vec![0; columns + 1];
    let mut rising: Vec<(i32, i32)> = Vec::new();
    for (bottom, row) in (1..).zip(cells.chunks(columns)) {
        heights
            .iter_mut()
            .zip(row)
            .for_each(|(height, &set)| *height = if set { *height + 1 } else { 0 });
        for (x, &height) in (0..).zip(&heights) {
            let mut start = x;
            while let Some((left, taller)) = rising.pop_if(|&mut (_, taller)| taller >= height) {
                let candidate = rect(left, bottom - taller, x - left, taller);
                best = if candidate.area() > best.area() {
                    candidate
                } else {
                    best
                };
                start = left;
            }
            rising.push((start, height));
        }
        rising.clear();
    }
    for y in best.y_range() {
        cells[y as usize * columns..][best.min.x as usize..best.max.x as usize].fill(false);
    }
    (!best.is_empty()).then_some(best)
}
