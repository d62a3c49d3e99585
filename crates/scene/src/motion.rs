//! An animation of a scene file. It names layers by their slots, so it can start in any playing.

use plyfold_geometry::Rect;
use plyfold_tree::LayerId;
use plyfold_tree::animation::{Animation, Direction, Easing, Spring, TransformList, Value};
use plyfold_tree::scrolling::{ScrollRange, Sticky};

use crate::slot::Slot;

pub(crate) struct Motion {
    pub(crate) course: Course,
    pub(crate) easing: Easing,
    pub(crate) delay: f64,
    pub(crate) iterations: f64,
    pub(crate) direction: Direction,
}

pub(crate) enum Course {
    Keyframes {
        keyframes: Vec<(f64, Value)>,
        duration: f64,
    },
    Spring(Value, Spring),
    Following {
        keyframes: Vec<(f64, Value)>,
        scroller: Slot,
        axis: Axis,
        range: [f64; 2],
    },
    Sticky {
        scroller: Slot,
        rect: Rect,
        within: Option<Rect>,
        /// Clockwise from the top.
        edges: [Option<f64>; 4],
    },
}

#[derive(Clone, Copy)]
pub(crate) enum Axis {
    X,
    Y,
}

impl Motion {
    /// The layer whose scroll offset it follows.
    pub(crate) fn scroller(&self) -> Option<Slot> {
        match self.course {
            Course::Following { scroller, .. } | Course::Sticky { scroller, .. } => Some(scroller),
            Course::Keyframes { .. } | Course::Spring(..) => None,
        }
    }

    /// `outer` comes before each transform of it, and `handle` gives the layer in a slot.
    pub(crate) fn animation(
        &self,
        outer: &TransformList,
        handle: impl Fn(Slot) -> LayerId,
    ) -> Animation {
        let placed = |value: &Value| match value {
            Value::Transform(own) => Value::Transform(outer.clone().followed_by(own)),
            other => other.clone(),
        };
        let all_placed = |keyframes: &[(f64, Value)]| {
            Vec::from_iter(keyframes.iter().map(|(offset, it)| (*offset, placed(it))))
        };
        let animation = match self.course {
            Course::Keyframes {
                ref keyframes,
                duration,
            } => Animation::keyframes(all_placed(keyframes), duration),
            Course::Spring(ref target, spring) => Animation::spring(placed(target), spring),
            Course::Following {
                ref keyframes,
                scroller,
                axis,
                range: [from, to],
            } => {
                let range = match axis {
                    Axis::X => ScrollRange::horizontal(handle(scroller), from, to),
                    Axis::Y => ScrollRange::vertical(handle(scroller), from, to),
                };
                Animation::following(range, all_placed(keyframes))
            }
            Course::Sticky {
                scroller,
                rect,
                within,
                edges: [top, right, bottom, left],
            } => {
                let mut sticky = Sticky::new(handle(scroller), rect);
                sticky = within.map_or(sticky, |it| sticky.within(it));
                sticky = top.map_or(sticky, |y| sticky.with_top(y));
                sticky = right.map_or(sticky, |x| sticky.with_right(x));
                sticky = bottom.map_or(sticky, |y| sticky.with_bottom(y));
                Animation::sticky(left.map_or(sticky, |x| sticky.with_left(x)))
            }
        };
        animation
            .with_easing(self.easing.clone())
            .with_delay(self.delay)
            .with_iterations(self.iterations)
            .with_direction(self.direction)
            .holding()
    }

    /// The seconds that it takes to see all of it: of one without end, two iterations.
    pub(crate) fn seconds_to_watch(&self) -> f64 {
        let length = match self.course {
            Course::Keyframes { duration, .. } if self.iterations.is_finite() => {
                duration * self.iterations
            }
            Course::Keyframes { duration, .. } => 2.0 * duration,
            Course::Spring(_, spring) => spring.duration(),
            Course::Following { .. } | Course::Sticky { .. } => return 0.0,
        };
        self.delay + length
    }
}
