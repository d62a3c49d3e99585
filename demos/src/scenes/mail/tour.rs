//! What the window does until the user takes over: it scrolls, and clicks as a user would.

use super::list::ROW_HEIGHT;
use super::state::{Command, State, Target};

/// The list drifts this far in so many seconds, and then starts over.
pub(super) const DRIFT: f64 = 3000.0 * ROW_HEIGHT;
pub(super) const DRIFT_SECONDS: f64 = DRIFT / 26.0;
/// The seconds after which the cues repeat.
const PERIOD: f64 = 9.0;

#[derive(Clone, Copy)]
enum Cue {
    PointAt(Target),
    /// At the row that is this many below the top of the list.
    PointAtRow(usize),
    Press,
    Release,
}

const CUES: [(f64, Cue); 18] = [
    (0.0, Cue::PointAt(Target::Button(Command::Move))),
    (0.0, Cue::Press),
    (0.0, Cue::Release),
    (0.0, Cue::PointAt(Target::Destination(2))),
    (0.9, Cue::PointAt(Target::Destination(3))),
    (1.8, Cue::Press),
    (2.0, Cue::Release),
    (2.8, Cue::PointAtRow(2)),
    (3.2, Cue::PointAtRow(3)),
    (3.6, Cue::PointAtRow(4)),
    (4.0, Cue::Press),
    (4.1, Cue::Release),
    (5.6, Cue::PointAt(Target::Button(Command::Delete))),
    (6.0, Cue::PointAt(Target::Button(Command::Star))),
    (6.6, Cue::Press),
    (6.9, Cue::Release),
    (7.8, Cue::PointAt(Target::Button(Command::MarkUnread))),
    (8.3, Cue::PointAt(Target::Button(Command::Move))),
];

#[derive(Default)]
pub(super) struct Tour {
    /// How many cues it has played.
    played: usize,
    pointed: Option<Target>,
}

impl Tour {
    /// Plays all that is due by `time`. The result does not depend on the steps that led there.
    pub(super) fn play(&mut self, state: &mut State, time: f64) {
        loop {
            let (round, (seconds, cue)) =
                (self.played / CUES.len(), CUES[self.played % CUES.len()]);
            let due = PERIOD * round as f64 + seconds;
            if due > time {
                break;
            }
            match cue {
                Cue::PointAt(target) => self.pointed = Some(target),
                Cue::PointAtRow(below) => {
                    let row = (DRIFT * (due / DRIFT_SECONDS).fract() / ROW_HEIGHT) as usize + below;
                    let message = state.mailbox.listed().get(row);
                    self.pointed = message.map(|it| Target::Message(it.id));
                }
                Cue::Press => state.press(self.pointed),
                Cue::Release => state.release(self.pointed),
            }
            self.played += 1;
        }
        state.hovered = self.pointed;
    }
}
