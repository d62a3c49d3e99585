//! An animation, made ready to give its value at any moment. A driver never changes.

use plyfold_geometry::{Transform, Vector};
use plyfold_motion::{Easing, Moment, Phase, ROUNDING, Spring, Timing, TransformList};
use smallvec::SmallVec;

use super::blend::{Blend, Shape};
use super::{Animation, Kind, Setting, Value};
use crate::scrolling::{ScrollRange, Sticky};

/// A velocity is measured over this many seconds.
const INSTANT: f64 = 1e-6;

#[derive(Debug)]
pub(crate) enum Driver {
    Keyframes(Timing, Curve),
    Spring(Timing, Pull),
    Following(ScrollRange, Curve),
    Sticky(Box<Sticky>),
}

/// Keyframes, as the segments between them.
#[derive(Debug)]
pub(crate) struct Curve {
    easing: Easing,
    segments: SmallVec<[Segment; 1]>,
}

#[derive(Debug)]
struct Segment {
    start: f64,
    length: f64,
    blend: Blend,
}

/// A spring on its way.
#[derive(Debug)]
pub(crate) struct Pull {
    spring: Spring,
    blend: Blend,
    /// Of each number of the blend, at the start.
    velocities: Vec<f64>,
}

/// What a driver gives at one moment.
pub(crate) struct Sample {
    pub(crate) setting: Setting,
    /// For how many seconds it is sure to stay. That is infinite after the end.
    pub(crate) stays_for: f64,
}

/// The animation that a new one takes over from, and the seconds for which it has run.
pub(crate) type Running<'a> = Option<(&'a Driver, f64)>;

impl Driver {
    /// `shown` is what the property shows now. The animation must have been checked.
    pub(crate) fn new(animation: Animation, shown: Setting, running: Running<'_>) -> Self {
        let (timing, easing, shown) = (animation.timing, animation.easing, shown.into_value());
        match animation.kind {
            Kind::Keyframes(keyframes) => {
                Self::Keyframes(timing, Curve::new(keyframes, easing, shown))
            }
            Kind::Following(keyframes, range) => {
                Self::Following(range, Curve::new(keyframes, easing, shown))
            }
            Kind::Spring(target, spring) => {
                let mut once = Timing::new(timing.duration);
                once.delay = timing.delay;
                Self::Spring(once, Pull::new(spring, target, shown, running))
            }
            Kind::Sticky(sticky) => Self::Sticky(sticky),
        }
    }

    /// Its value, `elapsed` seconds after its start. One that follows a scroller goes by `scroll`.
    #[inline]
    pub(crate) fn sample(&self, elapsed: f64, scroll: Vector, own: &Setting) -> Sample {
        let resting = |setting| Sample {
            setting,
            stays_for: f64::INFINITY,
        };
        match self {
            Self::Keyframes(timing, curve) => curve.sample(timing, elapsed),
            Self::Spring(timing, pull) => match timing.at(elapsed).phase {
                Phase::Before => Sample {
                    setting: pull.blend.at(0.0),
                    stays_for: timing.delay - elapsed,
                },
                Phase::Active => Sample {
                    setting: pull.blend.build(pull.numbers(elapsed - timing.delay)),
                    stays_for: 0.0,
                },
                Phase::After => resting(pull.blend.at(1.0)),
            },
            Self::Following(range, curve) => {
                let (segment, time) = curve.segment_at(range.share(scroll));
                resting(segment.blend.at(curve.easing.apply(time)))
            }
            Self::Sticky(sticky) => resting(match own {
                Setting::Transform(own) => {
                    let shift = sticky.shift(scroll);
                    Setting::Transform(own.then(Transform::translate(shift.x, shift.y)))
                }
                other => other.clone(),
            }),
        }
    }

    /// One that follows a scroll offset has none.
    #[inline]
    fn phase(&self, elapsed: f64) -> Option<Phase> {
        match self {
            Self::Keyframes(timing, _) | Self::Spring(timing, _) => Some(timing.phase(elapsed)),
            Self::Following(..) | Self::Sticky(_) => None,
        }
    }

    /// Whether it is past its delay, and not past its end.
    pub(crate) fn is_active(&self, elapsed: f64) -> bool {
        self.phase(elapsed) == Some(Phase::Active)
    }

    #[inline]
    pub(crate) fn is_over(&self, elapsed: f64) -> bool {
        self.phase(elapsed) == Some(Phase::After)
    }

    /// The values that it passes through, or enough of them to tell how large a layer gets.
    pub(crate) fn waypoints(&self) -> impl Iterator<Item = Setting> {
        let blends: Vec<&Blend> = match self {
            Self::Keyframes(_, curve) => curve.segments.iter().map(|it| &it.blend).collect(),
            Self::Spring(_, pull) => vec![&pull.blend],
            Self::Following(..) | Self::Sticky(_) => Vec::new(),
        };
        let blends = blends.into_iter();
        blends.flat_map(|blend| [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| blend.at(share)))
    }

    /// The blend that it is in and its numbers, an instant ago and now, if it is moving smoothly.
    fn last_instant(&self, elapsed: f64) -> Option<(&Blend, [Vec<f64>; 2])> {
        let instant = [elapsed - INSTANT, elapsed];
        match self {
            Self::Spring(timing, pull) if timing.at(elapsed).phase == Phase::Active => {
                let numbers = instant.map(|time| pull.numbers(time - timing.delay).collect());
                Some((&pull.blend, numbers))
            }
            Self::Keyframes(timing, curve) if !matches!(curve.easing, Easing::Steps(..)) => {
                let [(earlier, before), (segment, now)] =
                    instant.map(|time| curve.segment_at(timing.at(time).offset));
                // It has not jumped to another segment, or back to the start.
                let is_smooth = std::ptr::eq(earlier, segment) && (now - before).abs() < 0.5;
                let numbers = [before, now].map(|time| {
                    let share = curve.easing.apply(time);
                    segment.blend.spans.iter().map(|it| it.at(share)).collect()
                });
                is_smooth.then_some((&segment.blend, numbers))
            }
            _ => None,
        }
    }
}

impl Curve {
    fn new(mut keyframes: Vec<(f64, Value)>, easing: Easing, shown: Option<Value>) -> Self {
        // A path is no rectangle to start from, so then the nearest keyframe holds.
        let missing = |nearest: &Value| start_towards(nearest, shown.clone());
        if let Some((_, first)) = keyframes.first().filter(|first| first.0 > 0.0) {
            keyframes.insert(0, (0.0, missing(first)));
        }
        if let Some((_, last)) = keyframes.last().filter(|last| last.0 < 1.0) {
            keyframes.push((1.0, missing(last)));
        }
        let segments = keyframes.windows(2).map(|pair| Segment {
            start: pair[0].0,
            length: pair[1].0 - pair[0].0,
            blend: Blend::new(pair[0].1.clone(), pair[1].1.clone()),
        });
        let segments = segments.collect();
        Self { easing, segments }
    }

    /// The segment that holds an offset, and how much of its time has passed there.
    #[inline]
    fn segment_at(&self, offset: f64) -> (&Segment, f64) {
        let later = &self.segments[1..];
        let segment = &self.segments[later.partition_point(|it| it.start <= offset + ROUNDING)];
        // In a segment of no length this is NaN, which `min` takes for 1.
        (
            segment,
            ((offset - segment.start).max(0.0) / segment.length).min(1.0),
        )
    }

    #[inline]
    fn sample(&self, timing: &Timing, elapsed: f64) -> Sample {
        let moment = timing.at(elapsed);
        let (segment, time) = self.segment_at(moment.offset);
        // A step at the very start is not taken before the animation runs.
        let is_outside = moment.phase != Phase::Active && moment.offset == 0.0 && time == 0.0;
        let share = if is_outside && matches!(self.easing, Easing::Steps(..)) {
            0.0
        } else {
            self.easing.apply(time)
        };
        let stays_for = match moment.phase {
            Phase::Before => timing.delay - elapsed,
            Phase::Active => {
                let still = self.time_to_change(segment, time, &moment);
                (still * segment.length * timing.duration).min(timing.end() - elapsed)
            }
            Phase::After => f64::INFINITY,
        };
        Sample {
            setting: segment.blend.at(share),
            stays_for,
        }
    }

    /// How much of a segment's time passes before the value changes. A caret can sleep that long.
    #[inline]
    fn time_to_change(&self, segment: &Segment, time: f64, moment: &Moment) -> f64 {
        let steps = match self.easing {
            Easing::Steps(count, _) => f64::from(count),
            _ if segment.blend.stands_still() => 1.0,
            _ => return 0.0,
        };
        let of_step = time * steps - (time * steps + ROUNDING).floor();
        (if moment.is_forward {
            1.0 - of_step
        } else {
            of_step
        }) / steps
    }
}

/// The value that shows, in a form that mixes well with `other`.
fn start_towards(other: &Value, shown: Option<Value>) -> Value {
    match (shown, other) {
        (Some(Value::Transform(shown)), Value::Transform(other)) => {
            Value::Transform(TransformList::spelled_like(shown.to_transform(), other))
        }
        (shown, _) => shown.unwrap_or_else(|| other.clone()),
    }
}

impl Pull {
    fn new(spring: Spring, target: Value, shown: Option<Value>, running: Running<'_>) -> Self {
        let from = start_towards(&target, shown);
        let mut blend = Blend::new(from, target.clone());
        let mut earlier: Vec<f64> = blend.spans.iter().map(|span| span.from).collect();

        let moving = running.and_then(|(driver, elapsed)| driver.last_instant(elapsed));
        if let Some((old, [before, now])) = moving.filter(|it| it.0.shape != Shape::Jump) {
            let mut onward = Blend::new(old.ends[1].clone(), target.clone());
            let mut spans = onward.spans.iter().zip(&old.spans);
            if onward.shape == old.shape && spans.all(|(new, old)| new.from == old.to) {
                // The numbers mean what they did, so they go on. That keeps whole turns, too.
                for (span, now) in onward.spans.iter_mut().zip(now) {
                    span.from = now;
                }
                onward.ends[0] = blend.ends[0].clone();
                (blend, earlier) = (onward, before);
            } else if let Some(before) = old.build(before.into_iter()).into_value() {
                let before = Blend::new(before, target);
                if before.shape == blend.shape {
                    earlier = before.spans.iter().map(|span| span.from).collect();
                }
            }
        }
        let moves = blend.spans.iter().zip(earlier);
        let velocities = moves.map(|(span, earlier)| (span.from - earlier) / INSTANT);
        Self {
            spring,
            velocities: velocities.collect(),
            blend,
        }
    }

    #[inline]
    fn numbers(&self, seconds: f64) -> impl Iterator<Item = f64> {
        let [of_distance, of_velocity] = self.spring.response(seconds);
        let numbers = self.blend.spans.iter().zip(&self.velocities);
        numbers.map(move |(span, velocity)| span.at(1.0 - of_distance) + velocity * of_velocity)
    }
}
