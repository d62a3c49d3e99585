//! CSS's easing functions.

use std::str::FromStr;
use std::sync::Arc;

use crate::ROUNDING;
use crate::css::{Call, PERCENT, PLAIN, SyntaxError, shortened};

/// How far a value has come, for how much of the time has passed. Both go from 0 to 1, but the
/// value may overshoot.
///
/// Any easing function of CSS can be parsed: `"cubic-bezier(0.3, 0, 0, 1.2)".parse()`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Easing {
    /// At an even pace.
    #[default]
    Linear,
    /// Along a curve with the control points `[x1, y1, x2, y2]`. Each x is from 0 to 1.
    CubicBezier([f64; 4]),
    /// In this many intervals, in each of which the value holds.
    Steps(u32, StepPosition),
    /// In straight lines through points `[time, value]`, whose times do not descend.
    Points(Arc<[[f64; 2]]>),
}

/// At which of its two ends an easing of steps jumps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names are those of CSS")]
pub enum StepPosition {
    JumpStart,
    #[default]
    JumpEnd,
    JumpNone,
    JumpBoth,
}

impl Easing {
    /// CSS's `ease`.
    pub const EASE: Self = Self::CubicBezier([0.25, 0.1, 0.25, 1.0]);
    /// CSS's `ease-in`.
    pub const EASE_IN: Self = Self::CubicBezier([0.42, 0.0, 1.0, 1.0]);
    /// CSS's `ease-out`.
    pub const EASE_OUT: Self = Self::CubicBezier([0.0, 0.0, 0.58, 1.0]);
    /// CSS's `ease-in-out`.
    pub const EASE_IN_OUT: Self = Self::CubicBezier([0.42, 0.0, 0.58, 1.0]);

    /// The value at `time`, which is from 0 to 1.
    #[inline]
    pub fn apply(&self, time: f64) -> f64 {
        match *self {
            Self::Linear => time,
            Self::CubicBezier(_) if time <= 0.0 || time >= 1.0 => time.clamp(0.0, 1.0),
            Self::CubicBezier([x1, y1, x2, y2]) => {
                Cubic::new(y1, y2).at(Cubic::new(x1, x2).solve(time))
            }
            Self::Steps(count, position) => stepped(time, count.into(), position),
            Self::Points(ref points) => between_points(points, time),
        }
    }

    /// What is wrong with its numbers, if anything.
    pub fn fault(&self) -> Option<&'static str> {
        let are_finite = |numbers: &[f64]| numbers.iter().all(|it| it.is_finite());
        match self {
            Self::CubicBezier(points) if !are_finite(points) => Some("needs finite numbers"),
            Self::CubicBezier([x1, _, x2, _]) if x1.min(*x2) < 0.0 || x1.max(*x2) > 1.0 => {
                Some("needs its first and third number to be from 0 to 1")
            }
            Self::Steps(0, _) => Some("needs at least 1 step"),
            Self::Steps(1, StepPosition::JumpNone) => Some("needs 2 steps or more for `jump-none`"),
            Self::Points(points) if !are_finite(points.as_flattened()) => {
                Some("needs finite numbers")
            }
            Self::Points(points) if points.len() < 2 || !points.is_sorted_by_key(|it| it[0]) => {
                Some("needs at least 2 points, in the order of their times")
            }
            _ => None,
        }
    }
}

/// One coordinate of a Bézier curve from 0 to 1, as a polynomial.
struct Cubic([f64; 3]);

impl Cubic {
    /// A millionth of a long move is far below a pixel.
    const CLOSE_ENOUGH: f64 = 1e-7;

    #[inline]
    fn new(first: f64, second: f64) -> Self {
        let (linear, square) = (3.0 * first, 3.0 * (second - 2.0 * first));
        Self([linear, square, 1.0 - linear - square])
    }

    #[inline]
    fn at(&self, t: f64) -> f64 {
        let [linear, square, cube] = self.0;
        ((cube * t + square) * t + linear) * t
    }

    /// Where it has this value. It must never fall.
    #[inline]
    fn solve(&self, value: f64) -> f64 {
        let [linear, square, cube] = self.0;
        let (mut low, mut high, mut t) = (0.0, 1.0, value);
        // Newton's method, and halving where the curve is too flat for that.
        for _ in 0..48 {
            let error = self.at(t) - value;
            if error.abs() < Self::CLOSE_ENOUGH {
                break;
            }
            (low, high) = if error < 0.0 { (t, high) } else { (low, t) };
            t -= error / ((3.0 * cube * t + 2.0 * square) * t + linear);
            if !(low..=high).contains(&t) {
                t = (low + high) / 2.0;
            }
        }
        t
    }
}

fn stepped(time: f64, count: f64, position: StepPosition) -> f64 {
    let (at_start, jumps) = match position {
        StepPosition::JumpStart => (1.0, count),
        StepPosition::JumpEnd => (0.0, count),
        StepPosition::JumpNone => (0.0, count - 1.0),
        StepPosition::JumpBoth => (1.0, count + 1.0),
    };
    ((time * count + ROUNDING).floor() + at_start).min(jumps) / jumps
}

fn between_points(points: &[[f64; 2]], time: f64) -> f64 {
    let passed = points.partition_point(|point| point[0] <= time);
    // Beyond the points, the line through the nearest two goes on.
    let first = passed.saturating_sub(1).min(points.len().saturating_sub(2));
    let Some(&[from, to]) = points[first..].first_chunk() else {
        return time;
    };
    if to[0] <= from[0] {
        return to[1];
    }
    from[1] + (to[1] - from[1]) * (time - from[0]) / (to[0] - from[0])
}

impl FromStr for Easing {
    type Err = SyntaxError;

    fn from_str(text: &str) -> Result<Self, SyntaxError> {
        Ok(match text.trim().to_ascii_lowercase().as_str() {
            "linear" => Self::Linear,
            "ease" => Self::EASE,
            "ease-in" => Self::EASE_IN,
            "ease-out" => Self::EASE_OUT,
            "ease-in-out" => Self::EASE_IN_OUT,
            "step-start" => Self::Steps(1, StepPosition::JumpStart),
            "step-end" => Self::Steps(1, StepPosition::JumpEnd),
            text => match Call::split_off(text) {
                Ok((call, "")) => parse_call(&call)?,
                _ => return Err(unknown(text)),
            },
        })
    }
}

fn unknown(name: &str) -> SyntaxError {
    SyntaxError(format!(
        "`{}` is none of linear, ease, ease-in, ease-out, ease-in-out, step-start, step-end, \
         cubic-bezier(…), steps(…) and linear(…)",
        shortened(name)
    ))
}

fn parse_call(call: &Call<'_>) -> Result<Easing, SyntaxError> {
    let easing = match call.name {
        "cubic-bezier" => Easing::CubicBezier(call.all([PLAIN; 4])?),
        "steps" => parse_steps(call)?,
        "linear" => parse_points(call)?,
        name => return Err(unknown(name)),
    };
    easing
        .fault()
        .map_or(Ok(easing), |cause| Err(call.fault(cause)))
}

fn parse_steps(call: &Call<'_>) -> Result<Easing, SyntaxError> {
    let position = match call.arguments[1..] {
        [] | ["jump-end" | "end"] => StepPosition::JumpEnd,
        ["jump-start" | "start"] => StepPosition::JumpStart,
        ["jump-none"] => StepPosition::JumpNone,
        ["jump-both"] => StepPosition::JumpBoth,
        _ => {
            let positions = "jump-start, jump-end, jump-none or jump-both";
            return Err(call.fault(format!("takes a count, and perhaps {positions}")));
        }
    };
    let count = call.arguments[0].parse();
    let count = count.map_err(|_| call.fault("needs a whole number of steps"))?;
    Ok(Easing::Steps(count, position))
}

/// Each argument is a value with up to two times. Points without a time are spread evenly.
fn parse_points(call: &Call<'_>) -> Result<Easing, SyntaxError> {
    let mut given: Vec<(Option<f64>, f64)> = Vec::new();
    for argument in &call.arguments {
        let (times, values): (Vec<_>, Vec<_>) = argument
            .split_whitespace()
            .partition(|it| it.ends_with('%'));
        let (&[value], 0..=2) = (&values[..], times.len()) else {
            return Err(call.fault("takes a number and up to two percentages between commas"));
        };
        let value = call.number(value, PLAIN)?;
        if times.is_empty() {
            given.push((None, value));
        }
        for time in times {
            given.push((Some(call.number(time, PERCENT)?), value));
        }
    }
    let last = given.len() - 1;
    given[last].0.get_or_insert(1.0);
    let first = [given[0].0.unwrap_or(0.0), given[0].1];

    let mut points = vec![first];
    for stretch in given[1..].split_inclusive(|point| point.0.is_some()) {
        let start = points[points.len() - 1][0];
        let end = stretch[stretch.len() - 1].0.unwrap_or(1.0).max(start);
        for (&(_, value), number) in stretch.iter().zip(1..) {
            let share = f64::from(number) / stretch.len() as f64;
            points.push([(start + (end - start) * share).min(end), value]);
        }
    }
    Ok(Easing::Points(points.into()))
}
