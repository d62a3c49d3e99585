//! The last frames, and which of them is looked at.

use std::collections::VecDeque;

use plyfold::Report;
use plyfold::inspection::Inspection;

use crate::scopes::Lane;

const MOST_FRAMES: usize = 240;
/// Older frames are dropped beyond this. The newest always stays.
const MOST_BYTES: u64 = 512 << 20;

pub(crate) struct Frame {
    /// Tells it from every other. Several may have one number, as a paused scene is edited.
    pub(crate) serial: u64,
    /// What the scene calls it.
    pub(crate) number: u64,
    pub(crate) inspection: Inspection,
    /// Its scopes. The first lane is the thread that drew it.
    pub(crate) lanes: Vec<Lane>,
}

impl Frame {
    pub(crate) fn report(&self) -> &Report {
        &self.inspection.explanation.report
    }
}

#[derive(Default)]
pub(crate) struct Timeline {
    /// Oldest first.
    frames: VecDeque<Frame>,
    /// How far before the newest the frame is that shows.
    age: usize,
    next_serial: u64,
}

impl Timeline {
    /// Adds a frame, and shows it.
    pub(crate) fn push(&mut self, number: u64, inspection: Inspection) {
        self.frames.push_back(Frame {
            serial: self.next_serial,
            number,
            inspection,
            lanes: Vec::new(),
        });
        (self.next_serial, self.age) = (self.next_serial + 1, 0);
        let mut bytes = 0;
        let newest_first = self.frames.iter().rev().take(MOST_FRAMES);
        let affordable = newest_first.take_while(|frame| {
            bytes += frame.inspection.new_bytes;
            bytes <= MOST_BYTES
        });
        self.keep_newest(affordable.count().max(1));
    }

    pub(crate) fn keep_newest(&mut self, count: usize) {
        self.frames.drain(..self.frames.len().saturating_sub(count));
        self.show(self.index());
    }

    pub(crate) fn frames(&self) -> &VecDeque<Frame> {
        &self.frames
    }

    pub(crate) fn newest_mut(&mut self) -> Option<&mut Frame> {
        self.frames.back_mut()
    }

    /// The place among [`frames`](Self::frames) of the one that shows.
    pub(crate) fn index(&self) -> usize {
        self.frames.len().saturating_sub(1 + self.age)
    }

    pub(crate) fn shown(&self) -> Option<&Frame> {
        self.frames.get(self.index())
    }

    /// The scopes of the frame that shows. puffin ends a frame only after that has been shown, so
    /// until then those of the one before stand in.
    pub(crate) fn lanes(&self) -> &[Lane] {
        let candidates = self.frames.iter().take(self.index() + 1).rev();
        let mut candidates = candidates.take(if self.shows_newest() { 2 } else { 1 });
        let found = candidates.find(|frame| !frame.lanes.is_empty());
        found.map_or(&[], |frame| &frame.lanes)
    }

    pub(crate) fn shows_newest(&self) -> bool {
        self.age == 0
    }

    /// Shows this frame, or the newest if there is no such.
    pub(crate) fn show(&mut self, index: usize) {
        self.age = self.frames.len().saturating_sub(1).saturating_sub(index);
    }
}
