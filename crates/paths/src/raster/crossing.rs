//! The part of an edge that lies in one row of pixels, and how it changes the winding of each.

use std::ops::Range;

use super::edges::Edge;
use super::pixel::{ACROSS, DOWN, SAMPLE_Y, SAMPLES, Winding};

/// For each number, a mask of the samples from that one on.
const SAMPLES_FROM: [[i16; SAMPLES]; SAMPLES + 1] = {
    let (mut masks, mut first) = ([[0; SAMPLES]; SAMPLES + 1], SAMPLES);
    while first > 0 {
        first -= 1;
        masks[first] = masks[first + 1];
        masks[first][first] = !0;
    }
    masks
};

/// Positions count from the top left corner of the first pixel that it touches.
pub(super) struct Crossing {
    /// Those that it touches, and the next.
    pub(super) pixels: Range<u32>,
    left: f32,
    /// This counts from the last pixel.
    right: f32,
    /// Its height, with the edge's sign.
    rise: f32,
    rise_in_a_pixel: f32,
    top: f32,
    x_at_top: f32,
    slope: f32,
    /// The samples in whose rows it lies.
    samples: Range<u8>,
    sign: i16,
}

impl Crossing {
    /// The edge must reach into the row `y`, whose pixels are `width`.
    #[inline]
    pub(super) fn new(edge: &Edge, y: f64, width: f64) -> Self {
        let (top, bottom) = (at_least(edge.top, y), at_most(edge.bottom, y + 1.0));
        let x_at = |y: f64| at_most(at_least(edge.x + (y - edge.top) * edge.slope, 0.0), width);
        let (upper, lower) = (x_at(top), x_at(bottom));
        let (left, right) = (at_most(upper, lower), at_least(upper, lower));
        let (first, last) = (left as u32, right as u32);
        let within = |x: f64, pixel: u32| (x - f64::from(pixel)) as f32;
        let rise = (bottom - top) as f32 * f32::from(edge.sign);
        let samples_above = |at: f64| ((at - y) * SAMPLES as f64 + (1.0 - SAMPLE_Y)) as u8;
        Self {
            pixels: first..last + 2,
            left: within(left, first),
            right: within(right, last),
            rise,
            // In `f32`, an edge that crosses from one pixel into the next may have no width.
            rise_in_a_pixel: rise / at_least(within(right, first) - within(left, first), 1e-20),
            top: (top - y) as f32,
            x_at_top: within(upper, first),
            slope: edge.slope as f32,
            samples: samples_above(top)..samples_above(bottom),
            sign: edge.sign,
        }
    }

    /// Adds it to the changes of its [`pixels`](Self::pixels). Its rise is shared out among those that
    /// it touches, and each share between its own pixel and the next, by the area on either side.
    #[inline]
    pub(super) fn add_to(&self, changes: &mut [Winding]) {
        let (signs, flips) = (self.signs(), self.flips());
        let add = |change: &mut Winding, pixel: i16, mean: f32| {
            let samples = std::array::from_fn(|it| signs[it] * i16::from(flips[it] == pixel));
            change.add(&Winding { samples, mean });
        };
        let [passed @ .., last, next] = changes else {
            return;
        };
        let (mut pixel, mut start, mut rest, mut carried) = (0, self.left, self.rise, 0.0);
        for change in passed {
            let share = self.rise_in_a_pixel * (1.0 - start);
            let beyond = share * (start + 1.0) / 2.0;
            add(change, pixel, carried + share - beyond);
            (pixel, start, rest, carried) = (pixel + 1, 0.0, rest - share, beyond);
        }
        let beyond = rest * (start + self.right) / 2.0;
        add(last, pixel, carried + rest - beyond);
        add(next, pixel + 1, beyond);
    }

    /// What it adds to the winding of each sample.
    #[inline]
    fn signs(&self) -> [i16; SAMPLES] {
        let [from, beyond] = [self.samples.start, self.samples.end].map(usize::from);
        let (from, beyond) = (&SAMPLES_FROM[from], &SAMPLES_FROM[beyond]);
        std::array::from_fn(|sample| self.sign & from[sample] & !beyond[sample])
    }

    /// For each sample, the first pixel that has it on the right of the edge. All are worked out
    /// alike, which the compiler does at once.
    #[inline]
    fn flips(&self) -> [i16; SAMPLES] {
        let last = (self.pixels.len() - 1) as i16;
        std::array::from_fn(|sample| {
            let x = self.x_at_top + (DOWN[sample] - self.top) * self.slope;
            rounded(x + (0.5 - ACROSS[sample])).max(0).min(last)
        })
    }
}

/// A cast would saturate, which keeps it from being done for many at once.
#[inline]
fn rounded(value: f32) -> i16 {
    const WITHOUT_FRACTION: f32 = (3 << 22) as f32;
    (value + WITHOUT_FRACTION).to_bits() as i16
}

// `max` and `min` take several instructions, to pass over a NaN.
#[inline]
fn at_least<T: PartialOrd>(value: T, least: T) -> T {
    if value > least { value } else { least }
}

#[inline]
fn at_most<T: PartialOrd>(value: T, most: T) -> T {
    if value < most { value } else { most }
}
