//! A tree's time, which moves its animations and its scrollers on.

use plyfold_geometry::glam::{DMat2, DVec2};
use plyfold_motion::ROUNDING;
use rustc_hash::FxHashSet;

use super::Tree;
use super::edit::{Control, Edit};
use crate::animation::{AnimationId, Clock};
use crate::{LayerId, MAX_MAGNITUDE, SharedTree, TreeError};

/// What has happened in the trees that a tree shows.
#[derive(Default)]
pub(crate) struct Inside {
    pub(crate) ended: Vec<AnimationId>,
    /// The sum of their [`Tree::scroll_steps`].
    pub(crate) scroll_steps: u64,
}

/// Time.
impl Tree {
    /// The time that was last set, in seconds. At first it is 0.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// Shows all animations and gliding scrollers as they are at `seconds`, those of embedded trees
    /// too. Call it before each frame, with any clock. Gives the animations that have ended.
    ///
    /// Nothing else in plyfold knows the time, so the same edits and times always give the same
    /// frames. An embedded tree that another thread is editing is left as it is. One that has hosts
    /// with different clocks goes on from the time of the first.
    pub fn set_time(&mut self, seconds: f64) -> Result<Vec<AnimationId>, TreeError> {
        if seconds.is_nan() || seconds.abs() > MAX_MAGNITUDE {
            return Err(TreeError::Time(seconds));
        }
        let mut ended = self.set_own_time(seconds, DMat2::IDENTITY);
        ended.extend(self.pass_time_on().ended);
        Ok(ended)
    }

    /// The time from which it may look different without an edit, if it ever may. While anything
    /// moves, that is the present. A frame's report also counts the embedded trees.
    pub fn next_change(&self) -> Option<f64> {
        if self.scrollers.are_gliding() {
            return Some(self.time);
        }
        let may_change = self.due < f64::INFINITY && !self.tracks.all.is_empty();
        may_change.then(|| self.due.max(self.time))
    }
}

impl Tree {
    /// Leaves embedded trees alone. `to_output` is how the space around its root lies on the output.
    pub(crate) fn set_own_time(&mut self, seconds: f64, to_output: DMat2) -> Vec<AnimationId> {
        self.log(|| Edit::Time(seconds, to_output));
        let ended = self.move_to_time(seconds, to_output);
        for &id in &ended {
            if self.tracks.get(id).is_some_and(|track| !track.holds) {
                self.perform(Edit::Control(id, Control::Finish));
            }
        }
        ended
    }

    pub(super) fn move_to_time(&mut self, seconds: f64, to_output: DMat2) -> Vec<AnimationId> {
        self.to_output = to_output;
        self.set_clock(seconds);
        self.refresh_tracks()
    }

    /// The first half of a step in time. Edits that follow start from where things are by now.
    pub(crate) fn set_clock(&mut self, seconds: f64) {
        if seconds < self.time {
            let tracks = self.tracks.all.iter_mut();
            tracks.for_each(|(_, track)| track.due = f64::NEG_INFINITY);
            self.due = f64::NEG_INFINITY;
        }
        self.time = seconds;
        self.glide_on();
    }

    /// The second half. Gives the animations that have reached their ends, which stay for now.
    pub(crate) fn refresh_tracks(&mut self) -> Vec<AnimationId> {
        let (mut ended, mut rastered, now) = (Vec::new(), Vec::new(), self.time);
        if self.due > now + ROUNDING {
            return ended;
        }
        self.due = f64::INFINITY;
        let mut tracks_left = self.tracks.all.len();
        for key in 0.. {
            if tracks_left == 0 {
                break;
            }
            let Some(track) = self.tracks.all.get_mut(key) else {
                continue;
            };
            tracks_left -= 1;
            rastered.extend(track.chooses_raster.then_some(key));
            if track.due > now + ROUNDING {
                self.due = self.due.min(track.due);
                continue;
            }
            if let Clock::Pending { elapsed } = track.clock {
                track.clock = Clock::Running {
                    start: now - elapsed,
                };
            }
            if let Clock::Running { start } = track.clock
                && !track.has_ended
                && track.driver.is_over(now - start)
            {
                track.has_ended = true;
                ended.push(track.id);
            }
            self.refresh_track(key);
        }
        self.choose_raster_scales(rastered);
        ended
    }

    /// Gives its time to the trees that it shows, at any depth.
    pub(crate) fn pass_time_on(&self) -> Inside {
        let (mut inside, mut seen) = (Inside::default(), FxHashSet::default());
        let mut pending: Vec<_> = self.shown_trees(DMat2::IDENTITY).collect();
        while let Some((shared, to_output)) = pending.pop() {
            if !seen.insert(shared.key()) {
                continue;
            }
            let tree = shared.snapshot();
            if tree.id() == self.id() {
                continue;
            }
            let moves = !tree.tracks.all.is_empty() || tree.scrollers.are_gliding();
            pending.extend(tree.shown_trees(to_output));
            drop(tree);
            if moves {
                inside.ended.extend(shared.keep_time(self, to_output));
            }
            inside.scroll_steps += shared.snapshot().scroll_steps();
        }
        inside
    }

    /// Those that may move or show others, each with how it lies on the output.
    fn shown_trees(&self, to_output: DMat2) -> impl Iterator<Item = (SharedTree, DMat2)> {
        let shown = self.embedded().filter(|(_, shared)| shared.may_move());
        shown.map(move |(host, shared)| (shared.clone(), to_output * self.axes_in_tree(host)))
    }

    pub(crate) fn may_move(&self) -> bool {
        !self.tracks.all.is_empty()
            || !self.scrollers.all.is_empty()
            || self.hosts.iter().next().is_some()
    }

    /// What a unit along each axis of a layer is in the space around the root.
    pub(super) fn axes_in_tree(&self, layer: LayerId) -> DMat2 {
        let layers = self.lineage(layer).filter_map(|it| self.stored(it).ok());
        layers.fold(DMat2::IDENTITY, |inner, layer| {
            let [x, y] = layer.motion().transform.flatten().axes_at(DVec2::ZERO);
            DMat2::from_cols(x, y) * inner
        })
    }
}
