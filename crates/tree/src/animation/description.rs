//! An animation as its caller describes it.

use plyfold_motion::{Direction, Easing, Spring, Timing};

use super::{Property, Value};
use crate::LayerId;
use crate::scrolling::{ScrollRange, Sticky};

/// A change of one property, for [`Tree::animate`](crate::Tree::animate). Times are in seconds.
#[derive(Clone, Debug, PartialEq)]
pub struct Animation {
    pub(crate) kind: Kind,
    pub(crate) timing: Timing,
    pub(crate) easing: Easing,
    pub(crate) start: Option<f64>,
    pub(crate) holds: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    Keyframes(Vec<(f64, Value)>),
    Following(Vec<(f64, Value)>, ScrollRange),
    Spring(Value, Spring),
    Sticky(Box<Sticky>),
}

impl Animation {
    /// Through values of one property, each at an offset from 0 to 1 of the duration. Where none is
    /// given for 0 or for 1, the value that shows at the start takes its place.
    pub fn keyframes<V: Into<Value>>(
        keyframes: impl IntoIterator<Item = (f64, V)>,
        duration: f64,
    ) -> Self {
        Self::of(Kind::Keyframes(listed(keyframes)), duration)
    }

    /// From one value to another.
    pub fn between<V: Into<Value>>(from: V, to: V, duration: f64) -> Self {
        Self::keyframes([(0.0, from), (1.0, to)], duration)
    }

    /// From the value that shows to another, as a transition of CSS.
    pub fn to(value: impl Into<Value>, duration: f64) -> Self {
        Self::keyframes([(1.0, value)], duration)
    }

    /// Pulls the value that shows to `target`. If that is moving, it keeps its velocity, so a
    /// spring can be given a new target at any time. It has no easing and no iterations.
    pub fn spring(target: impl Into<Value>, spring: Spring) -> Self {
        Self::of(Kind::Spring(target.into(), spring), spring.duration())
    }

    /// Keyframes that follow a scroll offset in place of time, as a scrollbar's thumb does. It has
    /// an easing but no times, and never ends.
    pub fn following<V: Into<Value>>(
        range: ScrollRange,
        keyframes: impl IntoIterator<Item = (f64, V)>,
    ) -> Self {
        Self::of(Kind::Following(listed(keyframes), range), 0.0)
    }

    /// Moves a layer from where its own transform puts it, so that it stays in sight as a scroller
    /// scrolls. It counts as an animation of the transform that never ends.
    pub fn sticky(sticky: Sticky) -> Self {
        Self::of(Kind::Sticky(Box::new(sticky)), 0.0)
    }

    fn of(kind: Kind, duration: f64) -> Self {
        Self {
            kind,
            timing: Timing::new(duration),
            easing: Easing::Linear,
            start: None,
            holds: false,
        }
    }

    /// The easing between each two keyframes. Default: linear.
    #[must_use]
    pub fn with_easing(self, easing: Easing) -> Self {
        Self { easing, ..self }
    }

    /// How long it shows its first value before it runs. A negative delay skips the beginning.
    #[must_use]
    pub fn with_delay(mut self, delay: f64) -> Self {
        self.timing.delay = delay;
        self
    }

    /// How often it runs: a fraction, or `f64::INFINITY`, too. Default: once.
    #[must_use]
    pub fn with_iterations(mut self, iterations: f64) -> Self {
        self.timing.iterations = iterations;
        self
    }

    /// Which way its iterations run. Default: forward.
    #[must_use]
    pub fn with_direction(mut self, direction: Direction) -> Self {
        self.timing.direction = direction;
        self
    }

    /// Starts it at this [time](crate::Tree::time) of the tree. By default it starts at the next
    /// time that is set, so that it is seen from its beginning however late the next frame is.
    #[must_use]
    pub fn starting_at(self, time: f64) -> Self {
        Self {
            start: Some(time),
            ..self
        }
    }

    /// Makes it stay after its end, as CSS's `forwards` does: it goes on hiding the layer's own
    /// value, and can be sought or cancelled. By default its last value becomes the layer's own, and
    /// it is gone.
    #[must_use]
    pub fn holding(self) -> Self {
        Self {
            holds: true,
            ..self
        }
    }

    /// What it animates, unless it has no keyframes.
    pub fn property(&self) -> Option<Property> {
        match &self.kind {
            Kind::Keyframes(keyframes) | Kind::Following(keyframes, _) => {
                Some(keyframes.first()?.1.property())
            }
            Kind::Spring(target, _) => Some(target.property()),
            Kind::Sticky(_) => Some(Property::Transform),
        }
    }

    /// The seconds from its start to its end, which may be infinite. One that follows a scroll
    /// offset has none.
    pub fn length(&self) -> Option<f64> {
        match self.kind {
            Kind::Keyframes(_) => Some(self.timing.end()),
            Kind::Spring(..) => Some(self.timing.delay + self.timing.duration),
            Kind::Following(..) | Kind::Sticky(_) => None,
        }
    }

    /// The layer whose scroll offset it follows.
    pub(crate) fn scroller(&self) -> Option<LayerId> {
        match &self.kind {
            Kind::Following(_, range) => Some(range.scroller),
            Kind::Sticky(sticky) => Some(sticky.scroller),
            Kind::Keyframes(_) | Kind::Spring(..) => None,
        }
    }
}

fn listed<V: Into<Value>>(keyframes: impl IntoIterator<Item = (f64, V)>) -> Vec<(f64, Value)> {
    let keyframes = keyframes.into_iter();
    keyframes.map(|(offset, it)| (offset, it.into())).collect()
}
