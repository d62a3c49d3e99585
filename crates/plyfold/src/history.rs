//! What changed in the last few frames, so that a target that holds one of them can catch up.
//!
//! A *frame* here is a call of `render_to`. What other calls change in between counts towards the
//! next frame.
//!
//! ```text
//! frame         7     8     9     this one
//! changed       A     B     C     D
//! a target of age 3 holds frame 7, and lacks B, C and D
//! ```

use std::collections::VecDeque;

use plyfold_geometry::PixelRect;

/// The highest age that is remembered. `Target::with_age` names it.
const OLDEST: usize = 8;
/// With more rectangles than this in one frame, all is forgotten. That bounds the memory while no
/// frame comes, and the time to catch up.
const MOST_RECTS: usize = 4096;

#[derive(Default)]
pub(crate) struct History {
    /// For each frame that a target may hold, the latest first: what changed between it and the
    /// next, or until now.
    changed_after: VecDeque<Vec<PixelRect>>,
}

impl History {
    /// Notes pixels that differ from the last frame.
    pub(crate) fn add(&mut self, changed: &[PixelRect]) {
        match self.changed_after.front_mut() {
            Some(latest) if latest.len() + changed.len() <= MOST_RECTS => latest.extend(changed),
            _ => self.forget(),
        }
    }

    /// Makes every target's pixels unknown.
    pub(crate) fn forget(&mut self) {
        self.changed_after.clear();
    }

    /// Notes that a target now holds the picture as it is.
    pub(crate) fn finish_frame(&mut self) {
        let is_full = self.changed_after.len() == OLDEST;
        let oldest = self.changed_after.pop_back_if(|_| is_full);
        let mut changed = oldest.unwrap_or_default();
        changed.clear();
        self.changed_after.push_front(changed);
    }

    /// The pixels of `output` in which a target of this age is out of date. They may overlap.
    pub(crate) fn outdated(&self, age: u32, output: PixelRect) -> impl Iterator<Item = PixelRect> {
        let age = age as usize;
        let is_known = (1..=self.changed_after.len()).contains(&age);
        let missed = self
            .changed_after
            .iter()
            .take(if is_known { age } else { 0 });
        let missed = missed.flatten().copied();
        missed
            .chain((!is_known).then_some(output))
            .filter_map(move |pixels| pixels.intersection(&output))
    }
}
