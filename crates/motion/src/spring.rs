//! A damped spring, in closed form.

use std::f64::consts::TAU;

/// A spring is at rest once its swing has died down to this share.
const AT_REST: f64 = 1e-4;
/// Within this of 1, the formulas for a spring that swings or creeps divide by nearly nothing.
const NEARLY_CRITICAL: f64 = 1e-6;

/// How a spring pulls a value to its target.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spring {
    /// The seconds of one swing, were there no damping. Less is stiffer. Default: 0.4.
    pub period: f64,
    /// With 1 it arrives as soon as it can without overshooting, and with less it bounces.
    /// Default: 1.
    pub damping: f64,
}

impl Default for Spring {
    fn default() -> Self {
        Self::new(0.4, 1.0)
    }
}

impl Spring {
    /// With this [`period`](Self::period) and this [`damping`](Self::damping).
    pub const fn new(period: f64, damping: f64) -> Self {
        Self { period, damping }
    }

    /// The seconds after which it counts as at rest.
    pub fn duration(&self) -> f64 {
        let creep = (self.damping * self.damping - 1.0).max(0.0).sqrt();
        let slowest_decay = TAU / self.period * self.damping.min(1.0 / (self.damping + creep));
        // Near a damping of 1, the swing is up to 13 times what that decay alone would leave.
        (13.0 / AT_REST).ln() / slowest_decay
    }

    /// How far from its target it is after `seconds`: for each unit of its distance at the start,
    /// and for each unit a second of its velocity then.
    #[inline]
    pub fn response(&self, seconds: f64) -> [f64; 2] {
        let natural = TAU / self.period;
        let decay = self.damping * natural;
        let rate = natural * (self.damping * self.damping - 1.0).abs().sqrt();
        let (even, odd) = if (self.damping - 1.0).abs() < NEARLY_CRITICAL {
            let left = (-decay * seconds).exp();
            (left, left * seconds)
        } else if self.damping < 1.0 {
            let (left, (sin, cos)) = ((-decay * seconds).exp(), (rate * seconds).sin_cos());
            (left * cos, left * sin / rate)
        } else {
            let [slow, fast] = [rate - decay, -rate - decay].map(|it| (it * seconds).exp());
            ((slow + fast) / 2.0, (slow - fast) / (2.0 * rate))
        };
        [even + decay * odd, odd]
    }
}
