//! Which animations mean something.

use super::{Animation, Kind, Property, Setting, Value};
use crate::validate::{self, Fault};
use crate::{Layer, Problem};

impl Animation {
    /// Whether it can animate `layer`. Gives its property.
    pub(crate) fn check(&self, layer: &Layer) -> Result<Property, Fault> {
        let property = self.property();
        let property = property.ok_or(("keyframes", Problem::Rule("must not be empty")))?;
        if Setting::read(layer, property) == Setting::Color(None) {
            let rule = "is `color`, but the layer shows nothing in a single colour";
            return Err(("property", Problem::Rule(rule)));
        }
        match &self.kind {
            Kind::Keyframes(keyframes) => check_keyframes(keyframes, layer)?,
            Kind::Following(keyframes, range) => {
                validate::number("follows.range", range.from)?;
                validate::number("follows.range", range.to)?;
                check_keyframes(keyframes, layer)?;
            }
            Kind::Spring(target, spring) => {
                validate::within("spring.period", spring.period, 1e-3, 1e3)?;
                validate::within("spring.damping", spring.damping, 1e-3, 1e3)?;
                check_value(target, layer)?;
            }
            Kind::Sticky(sticky) => sticky.check()?,
        }
        validate::amount("duration", self.timing.duration)?;
        validate::number("delay", self.timing.delay)?;
        validate::number("start", self.start.unwrap_or_default())?;
        validate::within("iterations", self.timing.iterations, 0.0, f64::INFINITY)?;
        match self.easing.fault() {
            Some(rule) => Err(("easing", Problem::Rule(rule))),
            None => Ok(property),
        }
    }
}

fn check_keyframes(keyframes: &[(f64, Value)], layer: &Layer) -> Result<(), Fault> {
    let mut before = 0.0;
    for (offset, value) in keyframes {
        validate::within("keyframes", *offset, 0.0, 1.0)?;
        if *offset < std::mem::replace(&mut before, *offset) {
            return Err(("keyframes", Problem::Descends(*offset as f32)));
        }
        if value.property() != keyframes[0].1.property() {
            return Err(("keyframes", Problem::Rule("must all be of one property")));
        }
        check_value(value, layer)?;
    }
    Ok(())
}

fn check_value(value: &Value, layer: &Layer) -> Result<(), Fault> {
    match value {
        Value::Transform(list) => validate::transform(&list.to_transform()),
        Value::Opacity(opacity) => validate::opacity(*opacity),
        Value::Color(_) => Ok(()),
        Value::Scroll(offset) => validate::scroll(*offset),
        Value::Clip(shape) => validate::clip(shape),
        Value::BackdropFilters(filters) if !filters.is_empty() && layer.clip.is_none() => {
            Err(("backdrop_filters", Problem::NeedsClip))
        }
        Value::Filters(filters) | Value::BackdropFilters(filters) => {
            filters.iter().try_for_each(validate::filter)
        }
    }
}
