//! What independent runs say about a figure, and how far that can be trusted.
//!
//! A run is slower or faster by some factor, so it is the logarithms of its times that are near to
//! a normal distribution. The interval is Student's, on those.

/// The 97.5th percentile of Student's distribution, for 1 to 20 degrees of freedom.
const STUDENT: [f64; 20] = [
    12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228, 2.201, 2.179, 2.160,
    2.145, 2.131, 2.120, 2.110, 2.101, 2.093, 2.086,
];

fn student(freedom: usize) -> f64 {
    // Beyond the table, this is less than 0.005 too large.
    let approximation = 1.96 + 2.52 / freedom as f64;
    STUDENT.get(freedom - 1).copied().unwrap_or(approximation)
}

/// The typical value of independent samples.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// Their geometric mean, or the plain one if any is zero.
    pub value: f64,
    /// The 95% confidence interval of the geometric mean. One sample gives none.
    pub interval: Option<Interval>,
}

/// A range of values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    /// Where it starts.
    pub low: f64,
    /// Where it ends.
    pub high: f64,
}

impl Interval {
    /// Whether `value` is in it.
    pub fn contains(&self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }
}

impl Estimate {
    /// `None` if there is no sample. Samples that are all equal give exactly their value.
    pub fn of(samples: impl IntoIterator<Item = f64>) -> Option<Self> {
        let samples: Vec<_> = samples.into_iter().collect();
        let (&first, count) = (samples.first()?, samples.len() as f64);
        if samples.iter().all(|&sample| sample == first) {
            return Some(Self {
                value: first,
                interval: (samples.len() > 1).then_some(Interval {
                    low: first,
                    high: first,
                }),
            });
        }
        if samples.iter().any(|&sample| sample <= 0.0) {
            return Some(Self {
                value: samples.iter().sum::<f64>() / count,
                interval: None,
            });
        }
        let logarithms = samples.iter().map(|sample| sample.ln());
        let mean = logarithms.clone().sum::<f64>() / count;
        let variance = logarithms.map(|it| (it - mean).powi(2)).sum::<f64>() / (count - 1.0);
        let margin = student(samples.len() - 1) * (variance / count).sqrt();
        Some(Self {
            value: mean.exp(),
            interval: Some(Interval {
                low: (mean - margin).exp(),
                high: (mean + margin).exp(),
            }),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nineteen_in_twenty_intervals_hold_the_truth() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut normal = || (0..12).map(|_| rng.f64()).sum::<f64>() - 6.0;
        for runs in [2, 3, 5, 10, 40] {
            let holds = |_: &usize| {
                let times = (0..runs).map(|_| 7.0 * (0.3 * normal()).exp());
                Estimate::of(times).unwrap().interval.unwrap().contains(7.0)
            };
            // Chance moves this count by about 14.
            let held = (0..4000).filter(holds).count();
            assert!((3740..=3860).contains(&held), "{runs} runs: {held}");
        }
    }

    #[test]
    fn counts_stay_exact_and_one_run_has_no_interval() {
        let exact = Estimate::of([123_456_789.0; 3]).unwrap();
        assert_eq!(exact.value, 123_456_789.0);
        assert_eq!(exact.interval.map(|it| it.high - it.low), Some(0.0));
        assert_eq!(Estimate::of([2.0]).unwrap().interval, None);
        let with_zero = Estimate::of([0.0, 4.0]).unwrap();
        assert_eq!((with_zero.value, with_zero.interval), (2.0, None));
        assert_eq!(Estimate::of([]), None);
    }
}
