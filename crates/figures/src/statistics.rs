//! Figures that a few slow samples cannot move.

use std::time::Duration;

/// The middle of some samples, and the range that holds half of them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Summary {
    /// The lower quartile.
    pub low: f64,
    /// The median.
    pub median: f64,
    /// The upper quartile.
    pub high: f64,
}

impl Summary {
    /// `None` if there is no sample. A quantile that falls between two samples is interpolated.
    pub fn of(samples: impl IntoIterator<Item = f64>) -> Option<Self> {
        let sorted = sorted(samples);
        let [low, median, high] = [0.25, 0.5, 0.75].map(|share| interpolate(&sorted, share));
        Some(Self {
            low: low?,
            median: median?,
            high: high?,
        })
    }

    /// Half the distance between the quartiles, as a share of the median.
    pub fn spread(&self) -> f64 {
        if self.median > 0.0 {
            (self.high - self.low) / 2.0 / self.median
        } else {
            0.0
        }
    }
}

/// The value that this share of the samples, from 0 to 1, is not above. `None` if there is no sample.
pub fn quantile(samples: impl IntoIterator<Item = f64>, share: f64) -> Option<f64> {
    interpolate(&sorted(samples), share)
}

fn sorted(samples: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut samples: Vec<_> = samples.into_iter().collect();
    samples.sort_by(f64::total_cmp);
    samples
}

fn interpolate(sorted: &[f64], share: f64) -> Option<f64> {
    let place = share * sorted.len().checked_sub(1)? as f64;
    let below = sorted.get(place.floor() as usize)?;
    let above = sorted.get(place.ceil() as usize)?;
    Some(below + (above - below) * place.fract())
}

/// A time as a sample.
pub fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1000.0
}

/// `None` if there is no sample.
pub fn median(samples: impl IntoIterator<Item = f64>) -> Option<f64> {
    Summary::of(samples).map(|summary| summary.median)
}

/// `value` over `baseline`. Nothing costs as much as nothing, and anything else has no ratio to it.
pub fn ratio(value: f64, baseline: f64) -> Option<f64> {
    if value == baseline {
        Some(1.0)
    } else {
        Some(value / baseline).filter(|ratio| ratio.is_finite())
    }
}

/// The mean of ratios, in which a half and a double cancel.
///
/// Zeros are left out, since one would hide all the others. `None` if nothing remains.
pub fn geometric_mean(ratios: impl IntoIterator<Item = f64>) -> Option<f64> {
    let logarithms: Vec<_> = ratios
        .into_iter()
        .filter(|&ratio| ratio > 0.0)
        .map(f64::ln)
        .collect();
    (!logarithms.is_empty())
        .then(|| (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quartiles_ignore_order_and_outliers() {
        let summary = Summary::of([900.0, 2.0, 4.0, 1.0, 5.0]).unwrap();
        assert_eq!(
            (summary, summary.spread()),
            (
                Summary {
                    low: 2.0,
                    median: 4.0,
                    high: 5.0
                },
                0.375
            )
        );
        assert_eq!(
            Summary::of([4.0, 0.0]),
            Some(Summary {
                low: 1.0,
                median: 2.0,
                high: 3.0
            })
        );
        assert_eq!([median([7.0]), median([])], [Some(7.0), None]);
    }

    #[test]
    fn zeros_give_no_infinity() {
        assert_eq!(
            [ratio(1.0, 4.0), ratio(0.0, 0.0), ratio(1.0, 0.0)],
            [Some(0.25), Some(1.0), None]
        );
        assert_eq!(
            [geometric_mean([0.5, 2.0, 0.0]), geometric_mean([0.0])],
            [Some(1.0), None]
        );
        assert_eq!(Summary::of([0.0, 0.0, 1.0]).unwrap().spread(), 0.0);
    }
}
