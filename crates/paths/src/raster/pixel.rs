//! The coverage of one pixel, from two measures of its winding.
//!
//! Summing signed areas gives the *mean* winding exactly. That is the coverage as long as nothing
//! overlaps, but counts a line that is drawn twice as twice as dark. *Samples* see overlaps, but
//! are coarse. So the samples give a first value, and tell how coverage follows winding in this
//! pixel. By that slope the value is corrected for what they miss of the mean.
//!
//! The result is exact wherever the samples meet all of just two windings, such as 0 and 2, or -1
//! and 1. With more, it is the best straight fit.

use plyfold_tree::FillRule;

pub(super) const SAMPLES: usize = 16;

/// How far down in its pixel a sample lies, beyond its number, in rows of samples. It is not quite a
/// half, so that no round coordinate meets one.
pub(super) const SAMPLE_Y: f64 = 0.500_137;

/// How far down in its pixel each sample lies.
pub(super) const DOWN: [f32; SAMPLES] = {
    let (mut down, mut sample) = ([0.0; SAMPLES], 0);
    while sample < SAMPLES {
        down[sample] = ((sample as f64 + SAMPLE_Y) / SAMPLES as f64) as f32;
        sample += 1;
    }
    down
};

/// How far right. Each has a column of its own, and each sixteenth of a pixel of any shape that
/// halving gives has one.
pub(super) const ACROSS: [f32; SAMPLES] = {
    let (mut across, mut sample) = ([0.0; SAMPLES], 0);
    while sample < SAMPLES {
        let column = (sample.reverse_bits() >> (usize::BITS - SAMPLES.ilog2())) ^ (SAMPLES / 3);
        across[sample] = (column as f32 + 0.500_291) / SAMPLES as f32;
        sample += 1;
    }
    across
};

/// Hardly more of a pixel than this slips between the samples. A larger mean without any comes of thin
/// parts that lie on each other.
const MOST_UNSEEN: f32 = 0.25;

/// How often the outline winds around the points of a pixel, or by how much that differs from the
/// pixel on its left.
#[derive(Clone, Copy)]
pub(super) struct Winding {
    pub(super) samples: [i16; SAMPLES],
    pub(super) mean: f32,
}

impl Winding {
    pub(super) const ZERO: Self = Self {
        samples: [0; SAMPLES],
        mean: 0.0,
    };

    #[inline]
    pub(super) fn add(&mut self, change: &Self) {
        for (sample, change) in self.samples.iter_mut().zip(change.samples) {
            *sample = sample.wrapping_add(change);
        }
        self.mean += change.mean;
    }

    #[inline]
    pub(super) fn coverage(&self, rule: FillRule) -> u8 {
        let lowest = self.samples.into_iter().fold(i16::MAX, i16::min);
        let highest = self.samples.into_iter().fold(i16::MIN, i16::max);
        let share = if i32::from(highest) - i32::from(lowest) <= 1 {
            share_without_overlap(self.mean, lowest | highest != 0, rule)
        } else {
            self.fitted_share(rule)
        };
        // The cast holds it between 0 and 255.
        (share * 255.0 + 0.5) as u8
    }

    #[inline]
    fn fitted_share(&self, rule: FillRule) -> f32 {
        let mask = match rule {
            FillRule::NonZero => !0,
            FillRule::EvenOdd => 1,
        };
        // Sums over the samples. They wrap only at windings of many thousands.
        let [mut windings, mut squares, mut covered, mut covered_windings] = [0_i32; 4];
        for winding in self.samples {
            let is_covered = i32::from(winding & mask != 0);
            let winding = i32::from(winding);
            windings += winding;
            squares = squares.wrapping_add(winding * winding);
            covered += is_covered;
            covered_windings += is_covered * winding;
        }
        let count = SAMPLES as i64;
        let variance = count * i64::from(squares) - i64::from(windings).pow(2);
        let covariance = count * i64::from(covered_windings) - i64::from(covered * windings);
        let slope = covariance as f32 / variance.max(1) as f32;
        let missed = self.mean - windings as f32 / SAMPLES as f32;
        covered as f32 / SAMPLES as f32 + slope * missed
    }
}

#[inline]
fn share_without_overlap(mean: f32, is_sampled: bool, rule: FillRule) -> f32 {
    let mean = mean.abs();
    match rule {
        FillRule::NonZero => mean.min(if is_sampled { 1.0 } else { MOST_UNSEEN }),
        FillRule::EvenOdd => (mean - (mean / 2.0 + 0.5) as i32 as f32 * 2.0).abs(),
    }
}
