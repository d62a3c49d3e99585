//! The Gaussian blur, stretched and turned as its layer is.

use glam::{DVec2, Vec2Swizzles, Vec4, dvec2};
use plyfold_geometry::{Bounds, Homography, PixelRect};

use crate::canvas::{Canvas, overlap};
use crate::grid::{bilinear, center, neighbours};

/// The kernel ends this many standard deviations out.
pub(crate) const REACH: f64 = 3.0;
/// A wide blur is computed on a coarser grid, with at least this many cells to a standard
/// deviation.
const CELLS_PER_SIGMA: f64 = 6.0;
const MOST_TAPS_A_SIDE: f64 = 512.0;

/// What lies outside the input.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Outside {
    Transparent,
    Mirrored,
}

impl Outside {
    #[inline]
    fn confine(self, area: PixelRect, x: i32, y: i32) -> (i32, i32) {
        let mirror = |index: i32, start: i32, end: i32| {
            if (start..end).contains(&index) {
                return index;
            }
            let folded = (index - start).rem_euclid(2 * (end - start));
            start + folded.min(2 * (end - start) - 1 - folded)
        };
        match self {
            Self::Transparent => (x, y),
            Self::Mirrored => (
                mirror(x, area.min.x, area.max.x),
                mirror(y, area.min.y, area.max.y),
            ),
        }
    }

    #[inline]
    fn read(self, canvas: &Canvas, x: i32, y: i32) -> Vec4 {
        let (x, y) = self.confine(canvas.area(), x, y);
        canvas.get(x, y)
    }
}

/// A blur and a move, in pixels.
#[derive(Clone, Copy)]
pub(crate) struct Gaussian {
    variance: DVec2,
    covariance: f64,
    offset: DVec2,
}

impl Gaussian {
    /// From a round blur and an offset in a layer, as `map` shows them around the point `at`.
    pub(crate) fn new(sigma: f64, offset: DVec2, map: &Homography, at: DVec2) -> Self {
        let [across, down] = map.axes_at(at);
        Self {
            variance: (across * across + down * down) * sigma * sigma,
            covariance: (across.x * across.y + down.x * down.y) * sigma * sigma,
            offset: across * offset.x + down * offset.y,
        }
    }

    /// The pixels that those of `area` are made from.
    pub(crate) fn sources(&self, area: PixelRect) -> PixelRect {
        Bounds::from(area)
            .translated(-self.offset)
            .inflated(self.reach())
            .round_out()
    }

    /// The result, on the part of `area` that it reaches.
    pub(crate) fn apply(&self, input: &Canvas, outside: Outside, area: PixelRect) -> Canvas {
        let from = Bounds::from(input.area());
        let area = overlap(
            area,
            from.translated(self.offset)
                .inflated(self.reach())
                .round_out(),
        );
        if area.is_empty() || input.area().is_empty() {
            return Canvas::new(PixelRect::zero());
        }
        // Each axis's deviation with the other held still: how fine the detail is that survives
        // along it.
        let shared =
            self.covariance * self.covariance / self.variance.yx().max(DVec2::splat(1e-12));
        let mut cell = ((self.variance - shared).max(DVec2::ZERO).map(f64::sqrt) / CELLS_PER_SIGMA)
            .floor()
            .max(DVec2::ONE);
        if outside == Outside::Mirrored {
            cell = from.size() / (from.size() / cell).ceil();
        }
        let to_cells = |point: DVec2| (point - from.min) / cell;
        let wanted = Bounds::from(area).translated(-self.offset);
        let wanted = Bounds {
            min: to_cells(wanted.min),
            max: to_cells(wanted.max),
        }
        .inflated(DVec2::ONE)
        .round_out();

        // Going to the coarse grid and back each blur by a sixth of a cell squared.
        let resampling =
            DVec2::select(cell.cmpgt(DVec2::ONE), DVec2::splat(1.0 / 3.0), DVec2::ZERO);
        let variance = (self.variance / (cell * cell) - resampling).max(DVec2::ZERO);
        let cells = convolve(
            coarsened(input, cell, outside),
            variance,
            self.covariance / cell.element_product(),
            outside,
            wanted,
        );
        Canvas::from_fn(area, |x, y| {
            bilinear(to_cells(center(x, y) - self.offset), |x, y| {
                outside.read(&cells, x, y)
            })
        })
    }

    fn reach(&self) -> DVec2 {
        self.variance.map(f64::sqrt) * REACH + 1.0
    }
}

/// Shares each pixel out among the cells around it. The grid starts at the corner of the input.
fn coarsened(input: &Canvas, cell: DVec2, outside: Outside) -> Canvas {
    let from = Bounds::from(input.area());
    let margin = if outside == Outside::Mirrored {
        0.0
    } else {
        1.0
    };
    let area = Bounds {
        min: DVec2::ZERO,
        max: from.size() / cell,
    }
    .inflated(DVec2::splat(margin))
    .round_out();
    let (mut cells, share) = (Canvas::new(area), cell.element_product().recip() as f32);
    for y in input.area().y_range() {
        for x in input.area().x_range() {
            for (column, row, weight) in neighbours((center(x, y) - from.min) / cell) {
                let (column, row) = outside.confine(area, column, row);
                if let Some(sum) = cells.get_mut(column, row) {
                    *sum += input.get(x, y) * (weight * share);
                }
            }
        }
    }
    cells
}

/// Any Gaussian is one along an axis followed by one along a slanted line.
fn convolve(
    input: Canvas,
    variance: DVec2,
    covariance: f64,
    outside: Outside,
    area: PixelRect,
) -> Canvas {
    let (major, minor) = (variance.max_element(), variance.min_element());
    let slope = if major > 0.0 { covariance / major } else { 0.0 };
    let (straight, slanted) = if variance.y >= variance.x {
        (DVec2::X, dvec2(slope, 1.0))
    } else {
        (DVec2::Y, dvec2(1.0, slope))
    };
    let (first, second) = (
        taps(straight, minor - slope * covariance),
        taps(slanted, major),
    );
    let (between, area) = match outside {
        Outside::Mirrored => (input.area(), input.area()),
        Outside::Transparent => (
            overlap(
                within_reach(area, &second),
                within_reach(input.area(), &first),
            ),
            area,
        ),
    };
    let pass = |input: Canvas, taps: &[Tap], area: PixelRect| {
        let mut sums = Canvas::new(area);
        for y in area.y_range() {
            let row = plyfold_geometry::rect(area.min.x, y, area.width(), 1);
            for &Tap {
                right,
                down,
                weight,
            } in taps
            {
                sums.update(row, |x, y, sum| {
                    *sum += outside.read(&input, x + right, y + down) * weight
                });
            }
        }
        sums
    };
    pass(pass(input, &first, between), &second, area)
}

/// One term of a convolution.
struct Tap {
    right: i32,
    down: i32,
    weight: f32,
}

/// `area`, and all that the taps reach from it.
fn within_reach(area: PixelRect, taps: &[Tap]) -> PixelRect {
    let furthest =
        |offset: fn(&Tap) -> i32| taps.iter().map(|tap| offset(tap).abs()).max().unwrap_or(0);
    area.inflate(furthest(|tap| tap.right), furthest(|tap| tap.down))
}

/// A Gaussian along `step`.
fn taps(step: DVec2, variance: f64) -> Vec<Tap> {
    let sigma = variance.max(1e-6).sqrt().min(1e6);
    let stride = (sigma * REACH / MOST_TAPS_A_SIDE).ceil();
    let count = (sigma * REACH / stride).ceil() as i32;
    let distances = (-count..=count).map(|tap| f64::from(tap) * stride);
    let density = |distance: f64| (-0.5 * (distance / sigma).powi(2)).exp();
    let total: f64 = distances.clone().map(density).sum();
    let spread = |distance: f64| {
        let share = (density(distance) / total) as f32;
        neighbours(step * distance + 0.5).map(|(right, down, weight)| Tap {
            right,
            down,
            weight: weight * share,
        })
    };
    distances
        .flat_map(spread)
        .filter(|tap| tap.weight > 1e-9)
        .collect()
}
