//! From the time since an animation started to a place among its keyframes, as in Web Animations.

use crate::ROUNDING;

/// Which way each iteration of an animation runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Direction {
    /// From the first keyframe to the last.
    #[default]
    Normal,
    /// From the last to the first.
    Reverse,
    /// Forward, then backward, and so on.
    Alternate,
    /// Backward, then forward, and so on.
    AlternateReverse,
}

/// When an animation runs, in seconds from its start.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Timing {
    /// Of one iteration.
    pub duration: f64,
    /// Before the first. A negative one starts in the middle.
    pub delay: f64,
    /// How many; a fraction, or infinity, too.
    pub iterations: f64,
    /// Which way they run.
    pub direction: Direction,
}

/// Whether an animation is still to run, runs, or has run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names are those of Web Animations")]
pub enum Phase {
    Before,
    Active,
    After,
}

/// Where an animation is at some time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Moment {
    /// Whether it runs.
    pub phase: Phase,
    /// The offset among its keyframes, from 0 to 1.
    pub offset: f64,
    /// Whether that grows with time.
    pub is_forward: bool,
}

impl Timing {
    /// One iteration, forward and at once.
    pub fn new(duration: f64) -> Self {
        Self {
            duration,
            delay: 0.0,
            iterations: 1.0,
            direction: Direction::Normal,
        }
    }

    /// When the last iteration is over.
    #[inline]
    pub fn end(&self) -> f64 {
        // Zero times infinity is no time at all.
        self.delay + (self.duration * self.iterations).max(0.0)
    }

    /// Whether it runs, so long after its start.
    #[inline]
    pub fn phase(&self, elapsed: f64) -> Phase {
        match elapsed + ROUNDING {
            elapsed if elapsed < self.delay => Phase::Before,
            elapsed if elapsed < self.end() => Phase::Active,
            _ => Phase::After,
        }
    }

    /// Where it is, so long after its start.
    #[inline]
    pub fn at(&self, elapsed: f64) -> Moment {
        let phase = self.phase(elapsed);
        let iterations = match phase {
            Phase::Before => 0.0,
            Phase::Active => (elapsed - self.delay) / self.duration,
            Phase::After if self.iterations.is_finite() => self.iterations,
            Phase::After => 1.0,
        };
        let mut whole = (iterations + ROUNDING) as u64;
        if phase == Phase::After && whole > 0 && whole as f64 >= iterations {
            // It rests at the end of its last iteration, not at the start of one more.
            whole -= 1;
        }
        let is_forward = match self.direction {
            Direction::Normal => true,
            Direction::Reverse => false,
            Direction::Alternate => whole.is_multiple_of(2),
            Direction::AlternateReverse => !whole.is_multiple_of(2),
        };
        let progress = (iterations - whole as f64).clamp(0.0, 1.0);
        Moment {
            phase,
            offset: if is_forward { progress } else { 1.0 - progress },
            is_forward,
        }
    }
}
