//! One row of pixels. Each edge notes how it changes the winding where it crosses, and a sweep from
//! the left adds that up.

use plyfold_tree::FillRule;

use super::band::BandRow;
use super::bits::Bits;
use super::edges::Edge;
use super::pixel::{SAMPLE_Y, SAMPLES, Winding, sample_x};

/// Crossings are stepped through in fixed point, with so many bits of fraction.
const FRACTION_BITS: u32 = 40;
const ONE: f64 = (1_u64 << FRACTION_BITS) as f64;

/// For each sample, what takes a crossing into the first pixel that has this sample on its right.
const TO_NEXT_SAMPLE: [i64; SAMPLES] = {
    let (mut steps, mut sample) = ([0; SAMPLES], 0);
    while sample < SAMPLES {
        steps[sample] = ((1.0 - sample_x(sample)) * ONE) as i64;
        sample += 1;
    }
    steps
};

#[derive(Default)]
pub(super) struct Row {
    width: usize,
    /// From each pixel to the next. It has two more than the window, and is all zeros between rows.
    changes: Vec<Winding>,
    /// Which of those may not be zero.
    touched: Bits,
}

impl Row {
    pub(super) fn begin(&mut self, width: usize) {
        self.width = width;
        if self.changes.len() < width + 2 {
            self.changes.resize(width + 2, Winding::ZERO);
        }
        self.touched.resize(width + 2);
    }

    /// Adds the part of an edge that lies in the row `y`.
    #[inline]
    pub(super) fn add(&mut self, edge: &Edge, y: usize) {
        let y = f64::from(y as u32);
        let (top, bottom) = (at_least(edge.top, y), at_most(edge.bottom, y + 1.0));
        let width = f64::from(self.width as u32);
        let x_at = |y: f64| at_most(at_least(edge.x + (y - edge.top) * edge.slope, 0.0), width);
        let (upper, lower) = (x_at(top), x_at(bottom));
        let (left, right) = (at_most(upper, lower), at_least(upper, lower));

        let (first, last) = (left as i32, right as i32);
        self.touched.set(first as usize..last as usize + 2);
        let changes = &mut self.changes[first as usize..last as usize + 2];
        let [left, right] = [left, right].map(|x| (x - f64::from(first)) as f32);
        let rise = (bottom - top) as f32 * f32::from(edge.sign);
        add_areas(changes, left, right, rise);

        let samples_above = |at: f64| ((at - y) * SAMPLES as f64 + (1.0 - SAMPLE_Y)) as i32;
        let (from, to) = (samples_above(top), samples_above(bottom));
        let first_y = y + (f64::from(from) + SAMPLE_Y) / SAMPLES as f64;
        let mut x = ((x_at(first_y) - f64::from(first)) * ONE) as i64;
        let step = (edge.slope * (ONE / SAMPLES as f64)) as i64;
        for sample in from as usize..SAMPLES.min(to as usize) {
            let pixel = (x.wrapping_add(TO_NEXT_SAMPLE[sample]) >> FRACTION_BITS) as usize;
            let change = &mut changes[pixel.min(changes.len() - 1)].samples[sample];
            *change = change.wrapping_add(edge.sign);
            x = x.wrapping_add(step);
        }
    }

    /// Writes the coverage of all pixels that have any.
    #[inline]
    pub(super) fn finish(&mut self, rule: FillRule, out: &mut BandRow<'_>) {
        let mut winding = Winding::ZERO;
        // From here on, pixels have this coverage until another is touched.
        let (mut start, mut coverage) = (0, 0);
        self.touched.drain(|x| {
            winding.add(&std::mem::replace(&mut self.changes[x], Winding::ZERO));
            if x < self.width {
                out.fill(start..x, coverage);
                (start, coverage) = (x, winding.coverage(rule));
            }
        });
        out.fill(start..self.width, coverage);
    }
}

/// Shares out an edge's `rise` among the pixels that it crosses, and each share between its own
/// pixel and the next, by the area on either side. Positions count from the first of `changes`.
#[inline]
fn add_areas(changes: &mut [Winding], left: f32, right: f32, rise: f32) {
    let last = changes.len() - 2;
    // In `f32`, an edge that crosses from one pixel into the next may have no width.
    let rise_in_a_pixel = rise / (right - left).max(f32::MIN_POSITIVE);
    let (mut start, mut rest, mut carried) = (left, rise, 0.0);
    for change in &mut changes[..last] {
        let share = rise_in_a_pixel * (1.0 - start);
        let beyond = share * (start + 1.0) / 2.0;
        change.mean += carried + share - beyond;
        (start, rest, carried) = (0.0, rest - share, beyond);
    }
    let beyond = rest * (start + right - last as i32 as f32) / 2.0;
    changes[last].mean += carried + rest - beyond;
    changes[last + 1].mean += beyond;
}

// `f64::max` and `min` take several instructions, to pass over a NaN.
#[inline]
fn at_least(value: f64, least: f64) -> f64 {
    if value > least { value } else { least }
}

#[inline]
fn at_most(value: f64, most: f64) -> f64 {
    if value < most { value } else { most }
}
