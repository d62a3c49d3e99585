//! What a follower's copy of a tree knows better than the original: when its animations really
//! started, stopped and turned, and where the user has scrolled.

use std::sync::Arc;

use plyfold_geometry::Vector;
use rustc_hash::FxHashMap;

use super::Tree;
use super::scrolling::Gliding;
use crate::LayerId;
use crate::animation::{AnimationId, Clock, Driver};

#[derive(Debug, Default)]
pub(crate) struct Progress {
    pub(crate) tracks: FxHashMap<AnimationId, (Clock, Arc<Driver>)>,
    pub(crate) scrollers: FxHashMap<LayerId, Scrolled>,
}

#[derive(Debug)]
pub(crate) struct Scrolled {
    offset: Vector,
    glides: Vec<Gliding>,
    /// If it is missing, a gesture may have ended one.
    animation: Option<AnimationId>,
}

impl Tree {
    /// Notes these animations, and the scrollers that have moved since the last call.
    pub(crate) fn note_progress(&mut self, steered: &[AnimationId], progress: &mut Progress) {
        for &id in steered {
            match self.tracks.get(id) {
                Some(track) => progress
                    .tracks
                    .insert(id, (track.clock, track.driver.clone())),
                None => progress.tracks.remove(&id),
            };
        }
        // An application need never ask.
        if progress.tracks.len() > 2 * self.tracks.all.len() {
            let tracks = &mut progress.tracks;
            tracks.retain(|&id, _| self.tracks.find(id).is_some());
        }
        if progress.scrollers.len() > 2 * self.scrollers.all.len() {
            let scrollers = &mut progress.scrollers;
            scrollers.retain(|&layer, _| self.scroller(layer).is_some());
        }
        for layer in std::mem::take(&mut self.scrollers.moved) {
            let scrolled = Scrolled {
                offset: self.own_scroll(layer),
                glides: self.scrollers.glides_of(layer).collect(),
                animation: self.scroll_animation(layer),
            };
            progress.scrollers.insert(layer, scrolled);
        }
    }

    /// Notes that an animation stays where it is, however much time has passed.
    pub(crate) fn note_standstill(&self, id: AnimationId, progress: &mut Progress) {
        progress.tracks.remove(&id);
        if let Some(track) = self.tracks.get(id)
            && let Clock::Running { start } = track.clock
        {
            let elapsed = self.time - start;
            let waiting = (Clock::Pending { elapsed }, Arc::clone(&track.driver));
            progress.tracks.insert(id, waiting);
        }
    }

    /// Grows whenever a scroller shows another offset.
    pub(crate) fn scroll_steps(&self) -> u64 {
        self.scrollers.steps
    }

    pub(crate) fn count_all_scrollers_as_moved(&mut self) {
        self.scrollers.moved.extend(self.scrollers.all.keys());
    }

    pub(crate) fn has_scrolled(&self) -> bool {
        !self.scrollers.moved.is_empty()
    }

    pub(super) fn adopt(&mut self, progress: &Progress) {
        for (&id, (clock, driver)) in &progress.tracks {
            if let Some(key) = self.tracks.find(id) {
                let track = &mut self.tracks.all[key];
                (track.clock, track.driver) = (*clock, Arc::clone(driver));
                self.refresh_track(key);
                self.choose_raster_scale(key);
            }
        }
        for (&layer, scrolled) in &progress.scrollers {
            // Under an animation that has ended here, the follower's own offset is out of date.
            let has_ended = scrolled
                .animation
                .is_some_and(|id| self.tracks.find(id).is_none());
            if self.scroller(layer).is_some() && !has_ended {
                if scrolled.animation.is_none() {
                    self.interrupt_scroll_animation(layer);
                }
                self.scrollers.set_glides(layer, &scrolled.glides);
                self.move_scroll(layer, scrolled.offset);
            }
        }
    }
}
