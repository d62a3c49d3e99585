//! A layer's `animations`.

use std::sync::Arc;

use plyfold_tree::Clip;
use plyfold_tree::animation::{self, Easing, Property, Spring};

use super::properties::filter;
use super::value::{Value, effects, keyword, optional};
use super::{Fault, Reader};
use crate::keywords;
use crate::motion::{Axis, Course, Motion};
use crate::slot::Slot;
use crate::stage::{Action, time_of};

impl<'a> Reader<'a> {
    pub(super) fn start_animations(&mut self) -> Result<(), Fault> {
        for (slot, list) in std::mem::take(&mut self.animations) {
            self.current = Some(slot);
            self.set_animations(slot, list)?;
        }
        Ok(())
    }

    /// Starts the animations of a list, in place of all that the layer has.
    fn set_animations(&mut self, slot: Slot, list: Value<'a>) -> Result<(), Fault> {
        let motions = effects(list.given(), |object| {
            let motion = self.motion(slot, object)?;
            Ok((object, motion))
        })?;
        let mut kept = Vec::new();
        for (object, motion) in motions {
            let seconds = time_of(self.frames.len()) + motion.seconds_to_watch();
            self.moves_until = Some(seconds.max(self.moves_until.unwrap_or(0.0)));
            if let Some(scroller) = motion.scroller() {
                self.replacements
                    .followers
                    .entry(scroller)
                    .or_default()
                    .push(slot);
            }
            kept.extend(self.stage.animation(slot, &motion).property());
            self.play(slot, Action::Animate(Arc::new(motion)), object)?;
        }
        self.play(slot, Action::KeepAnimations(kept.into()), list)
    }

    fn motion(&mut self, slot: Slot, object: Value<'a>) -> Result<Motion, Fault> {
        const WHAT: &str = "an animation";
        let names = [
            "property",
            "keyframes",
            "duration",
            "follows",
            "to",
            "spring",
            "sticky",
            "delay",
            "easing",
            "iterations",
            "direction",
        ];
        let [course @ .., delay, easing, iterations, direction] = object.fields(WHAT, &names)?;
        let property = || {
            object
                .needs(WHAT, "property", course[0])?
                .keyword(keywords::PROPERTY)
        };
        let course = match course {
            [None, None, None, None, None, None, Some(sticky)] => self.sticky(slot, sticky)?,
            [_, None, None, None, Some(target), spring, None] => Course::Spring(
                self.animated_value(property()?, target)?,
                optional(spring, read_spring)?.unwrap_or_default(),
            ),
            [_, keyframes, None, Some(follows), None, None, None] => {
                let keyframes =
                    self.keyframes(property()?, object.needs(WHAT, "keyframes", keyframes)?)?;
                self.following(slot, keyframes, follows)?
            }
            [_, keyframes, duration, None, None, None, None] => Course::Keyframes {
                keyframes: self
                    .keyframes(property()?, object.needs(WHAT, "keyframes", keyframes)?)?,
                duration: object.needs(WHAT, "duration", duration)?.amount()?,
            },
            _ => {
                return Err(object.fault(
                    "an animation has `keyframes` with `duration` or `follows`, or `to` and \
                     perhaps `spring`, or only `sticky`",
                ));
            }
        };
        let unused: &[_] = match course {
            Course::Keyframes { .. } => &[],
            Course::Following { .. } => &[delay, iterations, direction],
            Course::Spring(..) => &[easing, iterations, direction],
            Course::Sticky { .. } => &[delay, easing, iterations, direction],
        };
        if let Some(value) = unused.iter().flatten().next() {
            let cause = format!("`{}` means nothing to this kind of animation", value.field);
            return Err(value.fault(cause));
        }
        Ok(Motion {
            course,
            easing: optional(easing, Value::css::<Easing>)?.unwrap_or_default(),
            delay: optional(delay, Value::number)?.unwrap_or(0.0),
            iterations: optional(iterations, read_iterations)?.unwrap_or(1.0),
            direction: keyword(direction, keywords::DIRECTION)?.unwrap_or_default(),
        })
    }

    fn keyframes(
        &mut self,
        property: Property,
        list: Value<'a>,
    ) -> Result<Vec<(f64, animation::Value)>, Fault> {
        let mut read = |keyframe: Value<'a>| {
            let [offset, value] = keyframe.items("a list of [offset, value]")?;
            let expected = "at offsets from 0 to 1";
            let offset = offset.number_where(expected, |it| (0.0..=1.0).contains(&it))?;
            Ok((offset, self.animated_value(property, value)?))
        };
        list.list()?.map(&mut read).collect()
    }

    fn animated_value(
        &mut self,
        property: Property,
        value: Value<'a>,
    ) -> Result<animation::Value, Fault> {
        Ok(match property {
            Property::Transform => value.transform_list()?.into(),
            Property::Opacity => animation::Value::Opacity(value.fraction()?),
            Property::Color => value.color()?.into(),
            Property::Scroll => animation::Value::Scroll(value.pair()?.into()),
            Property::Clip => match self.clip(value)? {
                Clip::Rect(shape) => animation::Value::Clip(shape),
                _ => return Err(value.fault("a clip that is animated has a `rect`, not a `path`")),
            },
            Property::Filters => animation::Value::Filters(effects(Some(value), filter)?),
            _ => animation::Value::BackdropFilters(effects(Some(value), filter)?),
        })
    }

    fn following(
        &self,
        slot: Slot,
        keyframes: Vec<(f64, animation::Value)>,
        object: Value<'a>,
    ) -> Result<Course, Fault> {
        let [layer, x, y] = object.fields("`follows`", &["layer", "x", "y"])?;
        let (axis, range) = match (x, y) {
            (Some(range), None) => (Axis::X, range),
            (None, Some(range)) => (Axis::Y, range),
            _ => return Err(object.fault("`follows` has either `x` or `y`")),
        };
        Ok(Course::Following {
            keyframes,
            scroller: self.scroller(slot, object.needs("`follows`", "layer", layer)?)?,
            axis,
            range: range.array("[from, to]", Value::number)?,
        })
    }

    fn sticky(&self, slot: Slot, object: Value<'a>) -> Result<Course, Fault> {
        let names = ["layer", "rect", "within", "top", "right", "bottom", "left"];
        let [layer, rect, within, given @ ..] = object.fields("`sticky`", &names)?;
        let mut edges = [None; 4];
        for (edge, value) in edges.iter_mut().zip(given) {
            *edge = optional(value, Value::number)?;
        }
        Ok(Course::Sticky {
            scroller: self.scroller(slot, object.needs("`sticky`", "layer", layer)?)?,
            rect: object.needs("`sticky`", "rect", rect)?.rect()?,
            within: optional(within, Value::rect)?,
            edges,
        })
    }

    fn scroller(&self, follower: Slot, name: Value<'a>) -> Result<Slot, Fault> {
        let scroller = self.named(name)?;
        if self.nodes[scroller.0].root != self.nodes[follower.0].root {
            return Err(name.fault("a layer cannot follow one of another tree"));
        }
        Ok(scroller)
    }
}

fn read_spring(object: Value<'_>) -> Result<Spring, Fault> {
    let [period, damping] = object.fields("a spring", &["period", "damping"])?;
    let usual = Spring::default();
    Ok(Spring::new(
        optional(period, Value::number)?.unwrap_or(usual.period),
        optional(damping, Value::number)?.unwrap_or(usual.damping),
    ))
}

fn read_iterations(value: Value<'_>) -> Result<f64, Fault> {
    let infinite = value.keyword(&[("infinite", f64::INFINITY)]);
    let count = infinite.or_else(|_| value.amount());
    count.map_err(|_| value.must_be("0 or more, or \"infinite\""))
}
