//! Starting and steering animations, and putting their values into the layers.

use std::sync::Arc;

use plyfold_geometry::Vector;

use super::edit::{Control, Edit};
use super::{HeldScale, Tree};
use crate::animation::{Animation, AnimationId, Clock, Driver, Playback, Property, Setting, Track};
use crate::validate;
use crate::{Layer, LayerId, RasterScale, TreeError};

/// Animations.
impl Tree {
    /// Starts an animation, in place of any of the same property. Its first value shows at once,
    /// and [`set_time`](Self::set_time) moves it on.
    ///
    /// While it lasts, edits of the property change only the layer's [own](Self::own_layer) value.
    pub fn animate(
        &mut self,
        layer: LayerId,
        animation: Animation,
    ) -> Result<AnimationId, TreeError> {
        let checked = animation.check(&self.stored(layer)?.unnamed());
        let property = checked.map_err(|fault| self.invalid(layer, fault))?;
        animation.scroller().map(|it| self.node(it)).transpose()?;
        let id = AnimationId {
            layer,
            property,
            number: self.tracks.started,
        };
        self.perform(Edit::Animate(id, Box::new(animation)));
        Ok(id)
    }

    /// The animations of a layer.
    pub fn animations(&self, layer: LayerId) -> impl Iterator<Item = AnimationId> {
        let keys = self.tracks.of_layer(layer).into_iter();
        keys.map(|key| self.tracks.all[key].id)
    }

    /// How far an animation has come, unless it is gone.
    pub fn playback(&self, id: AnimationId) -> Option<Playback> {
        let track = self.tracks.get(id)?;
        Some(Playback {
            elapsed: track.clock.elapsed(self.time),
            is_paused: matches!(track.clock, Clock::Paused { .. }),
            has_ended: track.has_ended,
        })
    }

    /// Stops an animation where it is.
    pub fn pause(&mut self, id: AnimationId) -> Result<(), TreeError> {
        self.control(id, Control::Pause)
    }

    /// Lets a paused animation go on, from the next time that is set.
    pub fn resume(&mut self, id: AnimationId) -> Result<(), TreeError> {
        self.control(id, Control::Resume)
    }

    /// Shows an animation as it is so many seconds after its start. It stays paused if it was.
    pub fn seek(&mut self, id: AnimationId, elapsed: f64) -> Result<(), TreeError> {
        validate::number("seek", elapsed).map_err(|fault| self.invalid(id.layer, fault))?;
        self.control(id, Control::Seek(elapsed))
    }

    /// Ends an animation now, and shows the layer's own value again.
    pub fn cancel(&mut self, id: AnimationId) -> Result<(), TreeError> {
        self.control(id, Control::Cancel)
    }

    /// A layer as it would be without its animations.
    pub fn own_layer(&self, id: LayerId) -> Option<Layer> {
        let mut layer = self.stored(id).ok()?.to_layer();
        for key in self.tracks.of_layer(id) {
            let track = &self.tracks.all[key];
            Setting::clone(&track.own).write(&mut layer);
            if track.chooses_raster {
                layer.raster_scale = RasterScale::Auto;
            }
        }
        Some(layer)
    }

    fn control(&mut self, id: AnimationId, control: Control) -> Result<(), TreeError> {
        let known = self.tracks.find(id);
        known.ok_or(TreeError::UnknownAnimation(id))?;
        self.perform(Edit::Control(id, control));
        Ok(())
    }
}

/// What the edits do.
impl Tree {
    pub(super) fn start_track(&mut self, id: AnimationId, animation: Animation) {
        self.tracks.started = id.number + 1;
        let Some(layer) = self.own_layer(id.layer) else {
            return;
        };
        let own = Setting::read(&layer, id.property);
        let old = self.tracks.of_property(id.layer, id.property);
        let shown = old.map_or_else(|| own.clone(), |key| self.setting_of(key));
        let old = old.map(|key| self.tracks.remove(key));
        let running = old.as_ref().and_then(|old| {
            let is_paused = matches!(old.clock, Clock::Paused { .. });
            (!is_paused).then(|| (&*old.driver, old.clock.elapsed(self.time)))
        });
        // One that takes over in mid-flight must not stand still for a frame.
        let is_in_flight = old
            .as_ref()
            .is_some_and(|old| matches!(old.clock, Clock::Running { .. }) && old.due <= self.time);
        let start = animation.start.or(is_in_flight.then_some(self.time));
        let key = self.tracks.insert(Track {
            id,
            clock: start.map_or(Clock::Pending { elapsed: 0.0 }, |start| Clock::Running {
                start,
            }),
            scroller: animation.scroller(),
            holds: animation.holds,
            driver: Arc::new(Driver::new(animation, shown, running)),
            own: Box::new(own),
            due: self.time,
            has_ended: false,
            chooses_raster: chooses_raster(id, &layer),
            raster_scale: old
                .as_ref()
                .and_then(|old| old.raster_scale)
                .map(HeldScale::for_new_keyframes),
        });
        self.refresh_track(key);
        self.choose_raster_scale(key);
        if id.property == Property::Scroll {
            // A follower must not go on saying that it has none.
            self.scrollers.set_glides(id.layer, &[]);
        }
    }

    pub(super) fn control_track(&mut self, id: AnimationId, control: Control) {
        let Some(key) = self.tracks.find(id) else {
            return;
        };
        let clock = self.tracks.all[key].clock;
        let elapsed = clock.elapsed(self.time);
        self.tracks.all[key].clock = match (control, clock) {
            (Control::Pause, _) => Clock::Paused { elapsed },
            (Control::Resume, Clock::Paused { .. }) => Clock::Pending { elapsed },
            (Control::Resume, _) => clock,
            (Control::Seek(elapsed), Clock::Paused { .. }) => Clock::Paused { elapsed },
            (Control::Seek(elapsed), _) => Clock::Pending { elapsed },
            (Control::Cancel, _) => {
                let own = Setting::clone(&self.tracks.all[key].own);
                return self.end_track(key, own);
            }
            (Control::Interrupt, _) => return self.end_track(key, self.setting_of(key)),
            (Control::Finish, _) => {
                let track = &self.tracks.all[key];
                let last = track
                    .driver
                    .sample(f64::INFINITY, Vector::zero(), &track.own);
                return self.end_track(key, last.setting);
            }
        };
        self.refresh_track(key);
        self.choose_raster_scale(key);
    }

    fn end_track(&mut self, key: usize, setting: Setting) {
        let track = self.tracks.remove(key);
        let layer = track.id.layer;
        if track.raster_scale.is_some() {
            self.show_changed(layer, |layer| layer.raster_scale = RasterScale::Auto);
        }
        match setting {
            Setting::Scroll(offset) => self.move_scroll(layer, offset),
            other => self.set_own(layer, other),
        }
    }

    #[inline]
    fn within_bounds(&self, layer: LayerId, setting: Setting) -> Setting {
        match setting {
            Setting::Scroll(offset) => {
                Setting::Scroll(self.scroller(layer).map_or(offset, |it| it.clamp(offset)))
            }
            other => other,
        }
    }

    /// The animation that moves a layer's scroll offset with time.
    pub(super) fn scroll_animation(&self, layer: LayerId) -> Option<AnimationId> {
        let track = &self.tracks.all[self.tracks.of_property(layer, Property::Scroll)?];
        track.scroller.is_none().then_some(track.id)
    }

    /// It is an edit of its own, since the same gesture may not get so far in a follower's tree.
    pub(super) fn interrupt_scroll_animation(&mut self, layer: LayerId) {
        if let Some(id) = self.scroll_animation(layer) {
            self.perform(Edit::Control(id, Control::Interrupt));
        }
    }

    /// For a layer that is removed.
    #[inline]
    pub(super) fn forget_motion(&mut self, layer: LayerId) {
        for key in self.tracks.of_layer(layer) {
            self.tracks.remove(key);
        }
        self.scrollers.forget(layer);
    }

    pub(crate) fn all_animations(&self) -> impl Iterator<Item = AnimationId> {
        self.tracks.all.iter().map(|(_, track)| track.id)
    }

    /// Sets a property, under its animation if it has one.
    pub(super) fn set_own(&mut self, layer: LayerId, setting: Setting) {
        match self.tracks.of_property(layer, setting.property()) {
            Some(key) => {
                *self.tracks.all[key].own = setting;
                self.refresh_track(key);
            }
            None => self.show(layer, setting),
        }
    }

    /// Takes the own values of a layer's animations from `layer`, and gives it theirs.
    pub(super) fn put_animations_on(&mut self, id: LayerId, layer: &mut Layer) {
        for key in self.tracks.of_layer(id) {
            let track = &mut self.tracks.all[key];
            *track.own = Setting::read(layer, track.id.property);
            track.chooses_raster = chooses_raster(track.id, layer);
            track.raster_scale = track.raster_scale.filter(|_| track.chooses_raster);
            if let Some(held) = track.raster_scale {
                layer.raster_scale = RasterScale::Fixed(held.scale.into());
            }
            self.setting_of(key).write(layer);
        }
    }

    fn setting_of(&self, key: usize) -> Setting {
        let track = &self.tracks.all[key];
        let (elapsed, scroll) = (track.clock.elapsed(self.time), self.scroll_for(track));
        let sample = track.driver.sample(elapsed, scroll, &track.own);
        match sample.setting {
            // An animation may overshoot any limit. Then the transform that shows stays.
            Setting::Transform(transform) if validate::transform(&transform).is_err() => {
                let shown = self.stored(track.id.layer).map(|it| *it.motion().transform);
                Setting::Transform(shown.unwrap_or_default())
            }
            setting => self.within_bounds(track.id.layer, setting),
        }
    }

    #[inline]
    fn scroll_for(&self, track: &Track) -> Vector {
        let scroller = track.scroller;
        scroller.map_or(Vector::zero(), |it| self.shown_scroll(it))
    }

    /// Shows a track's value at the tree's time, and notes when that will change.
    #[inline]
    pub(super) fn refresh_track(&mut self, key: usize) {
        let track = &self.tracks.all[key];
        let (layer, elapsed) = (track.id.layer, track.clock.elapsed(self.time));
        let sample = track
            .driver
            .sample(elapsed, self.scroll_for(track), &track.own);

        let track = &mut self.tracks.all[key];
        let is_at_end = sample.stays_for == f64::INFINITY;
        track.has_ended &= is_at_end;
        track.due = match track.clock {
            _ if track.scroller.is_some() || track.has_ended => f64::INFINITY,
            Clock::Paused { .. } => f64::INFINITY,
            Clock::Running { .. } if !is_at_end => self.time + sample.stays_for,
            // Setting the time starts it, or tells of its end.
            Clock::Running { .. } | Clock::Pending { .. } => self.time,
        };
        self.due = self.due.min(track.due);
        self.show(layer, self.within_bounds(layer, sample.setting));
    }

    /// Brings up to date what follows a layer's scroll offset, which has changed.
    pub(super) fn refresh_followers(&mut self, scroller: LayerId) {
        /// Scrollers may follow each other in a circle.
        const LONGEST_CHAIN: u8 = 8;
        if self.following_depth < LONGEST_CHAIN {
            self.following_depth += 1;
            for key in self.tracks.following(scroller) {
                self.refresh_track(key);
            }
            self.following_depth -= 1;
        }
    }
}

fn chooses_raster(id: AnimationId, own: &Layer) -> bool {
    id.property == Property::Transform && own.raster_scale == RasterScale::Auto
}
