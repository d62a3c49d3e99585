//! A row of tiles, and how it falls into strips and solids.

use std::ops::Range;

use super::bits::Bits;

/// The side of a tile. One of its rows is a `u64`.
pub(super) const TILE: usize = 8;
/// Fewer full tiles cost less as texels of a strip than as a quad of their own.
const NARROWEST_SOLID: usize = 3;

#[derive(Default)]
pub(super) struct Band {
    /// Row by row. It is all zeros between bands.
    coverage: Vec<u8>,
    /// The length of a row, in whole tiles.
    stride: usize,
    /// The tiles that have any coverage.
    inked: Bits,
    runs: Vec<Run>,
}

/// Neighbouring tiles.
struct Run {
    tiles: Range<usize>,
    is_full: bool,
}

pub(super) struct BandRow<'a> {
    coverage: &'a mut [u8],
    inked: &'a mut Bits,
}

pub(super) enum Found<'a> {
    /// These columns of pixels.
    Solid(Range<usize>),
    Strip(StripRows<'a>),
}

/// Some columns of a band.
pub(super) struct StripRows<'a> {
    pub(super) columns: Range<usize>,
    /// The rows that have any coverage in them.
    pub(super) rows: Range<usize>,
    coverage: &'a [u8],
    stride: usize,
}

impl StripRows<'_> {
    /// All of one row of the band.
    #[inline]
    pub(super) fn row(&self, y: usize) -> &[u8] {
        &self.coverage[y * self.stride..][..self.stride]
    }
}

impl BandRow<'_> {
    #[inline]
    pub(super) fn fill(&mut self, pixels: Range<usize>, coverage: u8) {
        if coverage == 0 {
            return;
        }
        self.inked
            .set(pixels.start / TILE..pixels.end.div_ceil(TILE));
        match &mut self.coverage[pixels] {
            [only] => *only = coverage,
            many => many.fill(coverage),
        }
    }
}

impl Band {
    pub(super) fn begin(&mut self, width: usize) {
        self.stride = width.next_multiple_of(TILE);
        self.coverage.resize(self.stride * TILE, 0);
        self.inked.resize(self.stride / TILE);
    }

    #[inline]
    pub(super) fn row(&mut self, y: usize) -> BandRow<'_> {
        BandRow {
            coverage: &mut self.coverage[y * self.stride..][..self.stride],
            inked: &mut self.inked,
        }
    }

    /// Tells what it holds from left to right, and is then empty.
    pub(super) fn drain(&mut self, mut found: impl FnMut(Found<'_>)) {
        self.find_runs();
        for run in &self.runs {
            let columns = run.tiles.start * TILE..run.tiles.end * TILE;
            if run.is_full {
                found(Found::Solid(columns.clone()));
            } else {
                found(Found::Strip(self.trimmed(&run.tiles)));
            }
            for row in self.coverage.chunks_exact_mut(self.stride) {
                row[columns.clone()].fill(0);
            }
        }
    }

    fn find_runs(&mut self) {
        self.runs.clear();
        self.inked.drain(|tile| {
            let is_full = rows_of(&self.coverage, self.stride, tile) == [!0; TILE];
            let tiles = tile..tile + 1;
            self.runs.push(Run { tiles, is_full });
        });
        self.runs.dedup_by(Run::joins);
        for run in &mut self.runs {
            run.is_full &= run.tiles.len() >= NARROWEST_SOLID;
        }
        self.runs.dedup_by(Run::joins);
    }

    /// Some tiles, less the empty rows and columns around them.
    fn trimmed(&self, tiles: &Range<usize>) -> StripRows<'_> {
        let rows_of = |tile| rows_of(&self.coverage, self.stride, tile);
        let in_any_row = |tile| rows_of(tile).into_iter().fold(0, |any, row| any | row);
        let left = in_any_row(tiles.start).trailing_zeros() as usize / 8;
        let right = in_any_row(tiles.end - 1).leading_zeros() as usize / 8;

        let mut inked_rows = 0_u8;
        for tile in tiles.clone() {
            for (y, row) in rows_of(tile).into_iter().enumerate() {
                inked_rows |= u8::from(row != 0) << y;
            }
        }
        StripRows {
            columns: tiles.start * TILE + left..tiles.end * TILE - right,
            rows: inked_rows.trailing_zeros() as usize..TILE - inked_rows.leading_zeros() as usize,
            coverage: &self.coverage,
            stride: self.stride,
        }
    }
}

impl Run {
    /// Becomes part of the run before it, if that is its like and its neighbour.
    fn joins(&mut self, before: &mut Self) -> bool {
        let goes_on = before.tiles.end == self.tiles.start && before.is_full == self.is_full;
        if goes_on {
            before.tiles.end = self.tiles.end;
        }
        goes_on
    }
}

/// Each has its leftmost pixel in its lowest byte.
#[inline]
fn rows_of(coverage: &[u8], stride: usize, tile: usize) -> [u64; TILE] {
    let (in_tiles, _) = coverage.as_chunks();
    std::array::from_fn(|y| u64::from_le_bytes(in_tiles[y * (stride / TILE) + tile]))
}
