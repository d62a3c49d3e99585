//! Coasting to a stop, as after a fling or a step of the wheel.

/// A glide ends this near to its goal.
const ARRIVED: f64 = 0.02;

/// A move along one axis that slows down as if by friction: its speed is always in proportion to the
/// distance that is left.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Glide {
    /// Where it starts.
    pub from: f64,
    /// Where it would come to rest.
    pub to: f64,
    /// The seconds in which it covers 63% of what is left. So it starts with the speed
    /// `(to - from) / inertia`.
    pub inertia: f64,
}

impl Glide {
    /// See the fields.
    pub fn new(from: f64, to: f64, inertia: f64) -> Self {
        Self { from, to, inertia }
    }

    /// Where it is after `seconds`. In the end that is exactly its goal.
    pub fn at(&self, seconds: f64) -> f64 {
        let left = (self.to - self.from) * (-seconds.max(0.0) / self.inertia).exp();
        if left.abs() <= ARRIVED {
            self.to
        } else {
            self.to - left
        }
    }

    /// The seconds after which it passes a place that lies between its ends.
    pub fn seconds_to(&self, place: f64) -> f64 {
        let share_left = (self.to - place).abs().max(ARRIVED) / (self.to - self.from).abs();
        -self.inertia * share_left.min(1.0).ln()
    }
}
