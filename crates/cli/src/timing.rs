//! The times of a frame that the compositor cannot take by itself.

use std::time::{Duration, Instant};

use anyhow::Result;
use plyfold::{Compositor, Report};
use plyfold_figures::milliseconds;

/// Waits for the frame that was just drawn, and adds to its report that wait, and the edits before
/// the frame.
pub(crate) fn complete_times(
    report: &mut Report,
    editing: Duration,
    compositor: &Compositor,
) -> Result<()> {
    let submitted = Instant::now();
    compositor.wait()?;
    report.cpu_ms += milliseconds(editing);
    report.frame_ms += milliseconds(editing + submitted.elapsed());
    Ok(())
}
