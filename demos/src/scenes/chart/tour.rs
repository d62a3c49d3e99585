//! What the chart does when it is left alone: it stands still, zooms in, pans, and zooms out.

use std::ops::Range;

use plyfold::Point;

use super::view::{PLOT, View, placed};
use crate::Stretch;

/// In seconds.
const ZOOM_IN: Range<f64> = 3.0..6.0;
const PAN: Range<f64> = 7.0..11.0;
const ZOOM_OUT: Range<f64> = 12.0..15.0;
const CLOSEST: f64 = 4.0;

pub(crate) const STRETCHES: &[Stretch] = &[
    Stretch {
        name: "still",
        start: 0.0,
    },
    Stretch {
        name: "zooming",
        start: ZOOM_IN.start,
    },
];

pub(super) fn view(time: f64) -> View {
    let progress = |step: Range<f64>| {
        let share = ((time % ZOOM_OUT.end - step.start) / (step.end - step.start)).clamp(0.0, 1.0);
        share * share * (3.0 - 2.0 * share)
    };
    let fixed = Point::new(190.0, 54.0).lerp(Point::new(860.0, 66.0), progress(PAN));
    View::WHOLE.zoomed(
        CLOSEST.powf(progress(ZOOM_IN) - progress(ZOOM_OUT)),
        placed(fixed),
    )
}

/// Where the cursor is across the stage.
pub(super) fn cursor(time: f64) -> f64 {
    PLOT.center().x + 0.42 * PLOT.width() * (0.4 * time + 0.3).sin()
}
