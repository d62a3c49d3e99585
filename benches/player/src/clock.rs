//! CPU clocks. Unlike wall time they leave out waiting, and most of the effect of other load.

use std::time::Duration;

use cpu_time::{ProcessTime, ThreadTime};

/// The time that some of this process's threads have run.
pub struct Stopwatch {
    read: Box<dyn Fn() -> Duration>,
    last: Duration,
}

impl Stopwatch {
    /// Starts on any clock.
    pub fn start(read: impl Fn() -> Duration + 'static) -> Self {
        Self {
            last: read(),
            read: Box::new(read),
        }
    }

    /// Starts on the clock of all threads.
    pub fn process() -> Self {
        Self::start(|| ProcessTime::now().as_duration())
    }

    /// Starts on the clock of the calling thread.
    pub fn this_thread() -> Self {
        Self::start(|| ThreadTime::now().as_duration())
    }

    /// The milliseconds since the start or the previous lap.
    pub fn lap(&mut self) -> f64 {
        let now = (self.read)();
        now.saturating_sub(std::mem::replace(&mut self.last, now))
            .as_secs_f64()
            * 1e3
    }
}
