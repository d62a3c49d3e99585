//! Scroll offsets, and the gestures that move them.
//!
//! A gesture becomes a *push*: a distance in pixels, which goes up through the scrollers around a
//! layer until they have taken all of it. A drag is taken at once, as far as the bounds allow. A
//! glide is taken whole by the first scroller that can move at all. If it then reaches a bound, the
//! rest is pushed on from that moment, so the content never changes its speed.

use plyfold_geometry::Vector;
use plyfold_geometry::glam::{DMat2, DVec2};
use plyfold_motion::Glide;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Tree;
use super::edit::Edit;
use crate::animation::{Property, Setting};
use crate::scrolling::{Gesture, PixelOffset, Scroller};
use crate::{Forest, LayerId, TreeError, validate};

#[derive(Clone, Debug, Default)]
pub(crate) struct Scrollers {
    pub(super) all: FxHashMap<LayerId, Scroller>,
    /// In the order in which they began.
    gliding: Vec<Gliding>,
    /// Those whose offsets or glides have changed since a follower last asked.
    pub(super) moved: FxHashSet<LayerId>,
    /// How often the offset that one shows has changed.
    pub(super) steps: u64,
}

/// The glide of one axis of a scroller.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gliding {
    layer: LayerId,
    axis: usize,
    glide: Glide,
    /// Without one, it starts when the tree's time is next set.
    start: Option<f64>,
}

/// What is left of a gesture.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Push {
    /// In the space around the tree's root.
    distance: DVec2,
    inertia: Option<f64>,
    /// When its glide starts, if that is known.
    start: Option<f64>,
}

impl Scrollers {
    pub(super) fn are_gliding(&self) -> bool {
        !self.gliding.is_empty()
    }

    pub(super) fn count_step(&mut self, layer: LayerId) {
        self.steps += u64::from(self.all.contains_key(&layer));
    }

    pub(super) fn glides_of(&self, layer: LayerId) -> impl Iterator<Item = Gliding> {
        let all = self.gliding.iter().copied();
        all.filter(move |it| it.layer == layer)
    }

    pub(super) fn set_glides(&mut self, layer: LayerId, glides: &[Gliding]) {
        if self.all.contains_key(&layer) {
            self.gliding.retain(|it| it.layer != layer);
            self.gliding.extend_from_slice(glides);
            self.moved.insert(layer);
        }
    }

    #[inline]
    pub(super) fn forget(&mut self, layer: LayerId) {
        if self.all.contains_key(&layer) {
            self.set_glides(layer, &[]);
            self.all.remove(&layer);
            self.moved.remove(&layer);
        }
    }
}

/// Scrolling.
impl Tree {
    /// Sets [`Layer::scroll`](crate::Layer::scroll). A scroller keeps it within its bounds, and
    /// stops gliding.
    pub fn set_scroll(&mut self, layer: LayerId, offset: Vector) -> Result<(), TreeError> {
        self.check_offset(layer, offset)?;
        self.perform(Edit::Scroll(layer, offset));
        Ok(())
    }

    /// Glides to an offset as after a step of the wheel, until a gesture interrupts that. A layer
    /// that is no scroller goes there at once.
    pub fn glide_to(&mut self, layer: LayerId, offset: Vector) -> Result<(), TreeError> {
        self.check_offset(layer, offset)?;
        self.perform(Edit::GlideTo(layer, offset));
        Ok(())
    }

    /// Makes a layer a scroller, changes its bounds, or makes it an ordinary layer again. Its offset
    /// is moved into the bounds, or else comes to rest where it is.
    pub fn set_scroller(
        &mut self,
        layer: LayerId,
        scroller: Option<Scroller>,
    ) -> Result<(), TreeError> {
        self.node(layer)?;
        if let Some(scroller) = &scroller {
            let checked = validate::rect("scroller.range", &scroller.range);
            checked.map_err(|fault| self.invalid(layer, fault))?;
        }
        if self.scroller(layer) != scroller {
            self.perform(Edit::Scroller(layer, scroller));
            if scroller.is_none() {
                // A follower may have scrolled it further, and will never say so now.
                self.interrupt_scroll_animation(layer);
                self.perform(Edit::Scroll(layer, self.own_scroll(layer)));
            }
        }
        Ok(())
    }

    /// What [`set_scroller`](Self::set_scroller) has set.
    pub fn scroller(&self, layer: LayerId) -> Option<Scroller> {
        self.scrollers.all.get(&layer).copied()
    }

    /// Gives a gesture to the nearest scroller at or around `layer`, which is the
    /// [`scroll_target`](Self::scroll_target) under the pointer. Each hands on what it cannot take, also from an embedded tree to its host.
    /// Gives back what none has taken.
    ///
    /// An animation of a scroller's offset ends where it is when a gesture reaches it.
    pub fn scroll(&mut self, layer: LayerId, gesture: Gesture) -> Result<Gesture, TreeError> {
        let distance = gesture.distance();
        validate::scroll(distance.cast_unit()).map_err(|fault| self.invalid(layer, fault))?;
        let mut push = Push {
            distance: distance.to_array().into(),
            inertia: gesture.inertia(),
            start: None,
        };
        let layer = match layer.tree() {
            tree if tree == self.id() => layer,
            _ => self.push_in_embedded(layer, &mut push)?,
        };
        self.node(layer)?;
        let left = self.push_and_log(layer, push);
        Ok(gesture.over(PixelOffset::from(left.to_array())))
    }

    fn check_offset(&self, layer: LayerId, offset: Vector) -> Result<(), TreeError> {
        self.node(layer)?;
        validate::scroll(offset).map_err(|fault| self.invalid(layer, fault))
    }

    /// Leaves in `push` what the embedded trees around `layer` have not taken, and gives the layer
    /// of this tree that shows them.
    fn push_in_embedded(&self, layer: LayerId, push: &mut Push) -> Result<LayerId, TreeError> {
        // From the inside out: a tree, where the push starts in it, and how it lies in its host.
        let (mut levels, mut start) = (Vec::new(), layer);
        let forest = Forest::new(self);
        while start.tree() != self.id() {
            let level = forest.host_of(start.tree()).and_then(|host| {
                let outer = forest.tree(host.tree())?;
                Some((
                    outer.shown_by(host)?.clone(),
                    host,
                    outer.axes_in_tree(host),
                ))
            });
            let (shared, host, axes) = level.ok_or(TreeError::UnknownLayer(layer))?;
            levels.push((shared, std::mem::replace(&mut start, host), axes));
        }
        drop(forest);

        for (index, (shared, start, _)) in levels.iter().enumerate() {
            let around = levels[index..].iter();
            let to_output = around.fold(DMat2::IDENTITY, |inner, level| level.2 * inner);
            let distance = to_output.inverse() * push.distance;
            let inside = Push { distance, ..*push };
            // A tree that is being edited keeps the gesture from its host too.
            let left = shared.edit_unless_busy(|tree| tree.push_and_log(*start, inside));
            push.distance = to_output * left.unwrap_or_default();
        }
        Ok(start)
    }

    fn push_and_log(&mut self, layer: LayerId, push: Push) -> DVec2 {
        self.log(|| Edit::Push(layer, push));
        self.push(Some(layer), push)
    }
}

/// What the edits do.
impl Tree {
    /// The offset under any animation of it.
    pub(super) fn own_scroll(&self, layer: LayerId) -> Vector {
        let track = self.tracks.of_property(layer, Property::Scroll);
        match track.map(|key| &*self.tracks.all[key].own) {
            Some(&Setting::Scroll(offset)) => offset,
            _ => self.shown_scroll(layer),
        }
    }

    /// A layer that is gone has none.
    #[inline]
    pub(super) fn shown_scroll(&self, layer: LayerId) -> Vector {
        let whole = self.stored(layer).ok().and_then(|it| it.whole());
        whole.map_or(Vector::zero(), |layer| layer.scroll)
    }

    pub(super) fn move_scroll(&mut self, layer: LayerId, mut offset: Vector) {
        if let Some(scroller) = self.scroller(layer) {
            offset = scroller.clamp(offset);
            self.scrollers.moved.insert(layer);
        }
        self.set_own(layer, Setting::Scroll(offset));
    }

    pub(super) fn jump_to(&mut self, layer: LayerId, offset: Vector) {
        self.scrollers.set_glides(layer, &[]);
        self.move_scroll(layer, offset);
    }

    pub(super) fn start_gliding_to(&mut self, layer: LayerId, offset: Vector) {
        let Some(scroller) = self.scroller(layer) else {
            return self.jump_to(layer, offset);
        };
        let [from, to] = [self.own_scroll(layer), scroller.clamp(offset)].map(Vector::to_array);
        for axis in 0..2 {
            let glide = Glide::new(from[axis], to[axis], Gesture::WHEEL_INERTIA);
            self.start_glide(layer, axis, glide, None);
        }
    }

    pub(super) fn store_scroller(&mut self, layer: LayerId, scroller: Option<Scroller>) {
        match scroller {
            Some(scroller) => _ = self.scrollers.all.insert(layer, scroller),
            None => self.scrollers.forget(layer),
        }
        self.move_scroll(layer, self.own_scroll(layer));
    }

    /// Gives what the scrollers from `next` up have not taken.
    pub(super) fn push(&mut self, mut next: Option<LayerId>, mut push: Push) -> DVec2 {
        while let Some(layer) = next {
            next = self.parent(layer);
            let Some(scroller) = self.scroller(layer) else {
                continue;
            };
            let axes = self.axes_in_tree(layer);
            let distance = axes.inverse() * push.distance;
            if distance.is_finite() {
                push.distance = axes * self.take(layer, &scroller, Push { distance, ..push });
            }
            // A drag goes on without length, to stop what glides around it.
            let is_used_up = push.inertia.is_some() && push.distance == DVec2::ZERO;
            if !scroller.hands_on || is_used_up {
                return DVec2::ZERO;
            }
        }
        push.distance
    }

    /// Gives what one scroller leaves of a push, which is in its own space.
    fn take(&mut self, layer: LayerId, scroller: &Scroller, push: Push) -> DVec2 {
        self.interrupt_scroll_animation(layer);
        let offset = self.own_scroll(layer);
        let wanted = offset + Vector::from(push.distance.to_array());
        let Some(inertia) = push.inertia else {
            self.jump_to(layer, wanted);
            return (wanted - scroller.clamp(wanted)).to_array().into();
        };
        let (from, reached) = (offset.to_array(), scroller.clamp(wanted).to_array());
        let mut left = push.distance;
        for axis in (0..2).filter(|&axis| reached[axis] != from[axis]) {
            let distance = std::mem::take(&mut left[axis]);
            // Steps of the wheel add up, but a step back turns at once.
            let goal = self.scrollers.glides_of(layer).find_map(|it| {
                let goes_on = it.axis == axis && (it.glide.to - from[axis]) * distance > 0.0;
                (goes_on && it.glide.inertia == inertia).then_some(it.glide.to)
            });
            let glide = Glide::new(from[axis], goal.unwrap_or(from[axis]) + distance, inertia);
            self.start_glide(layer, axis, glide, push.start);
        }
        left
    }

    fn start_glide(&mut self, layer: LayerId, axis: usize, glide: Glide, start: Option<f64>) {
        let all = &mut self.scrollers.gliding;
        let old = all
            .iter()
            .position(|it| (it.layer, it.axis) == (layer, axis));
        // One that takes over from another must not stand still for a frame.
        let goes_on = old.is_some_and(|index| all.remove(index).start.is_some());
        if glide.from != glide.to {
            all.push(Gliding {
                layer,
                axis,
                glide,
                start: start.or(goes_on.then_some(self.time)),
            });
        }
        self.scrollers.moved.insert(layer);
    }

    /// Moves the gliding scrollers to the tree's time.
    pub(super) fn glide_on(&mut self) {
        // A glide that is handed on joins the end of the list, and so gets its turn.
        let mut index = 0;
        while let Some(gliding) = self.scrollers.gliding.get_mut(index) {
            let start = *gliding.start.get_or_insert(self.time);
            let Gliding {
                layer, axis, glide, ..
            } = *gliding;
            let mut offset = self.own_scroll(layer).to_array();
            let place = glide.at(self.time - start);
            offset[axis] = place;
            self.move_scroll(layer, offset.into());

            let reached = self.own_scroll(layer).to_array()[axis];
            if reached == place && place != glide.to {
                index += 1;
                continue;
            }
            self.scrollers.gliding.remove(index);
            if reached != place && self.scroller(layer).is_some_and(|it| it.hands_on) {
                let push = Push {
                    distance: self.axes_in_tree(layer).col(axis) * (glide.to - reached),
                    inertia: Some(glide.inertia),
                    start: Some(start + glide.seconds_to(reached)),
                };
                self.push(self.parent(layer), push);
                // That may have replaced a glide that had had its turn.
                index = 0;
            }
        }
    }
}
