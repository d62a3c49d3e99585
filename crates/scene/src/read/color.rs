//! Colours as CSS writes them. The `color` crate reads them, once looser spellings are put in CSS's
//! modern form.

use color::ColorSpaceTag;
use plyfold_geometry::Color;

use super::spelling::{did_you_mean, slip_suggestion};

/// How far `f32` arithmetic may move a channel from 0 to 255 that should lie on a half.
const ROUNDING_NOISE: f32 = 1e-3;
/// Far out of any channel's range, yet finite in `f32` through any conversion.
const LARGEST_NUMBER: f64 = 1e9;
/// The chroma that CSS calls 100% in `lch()`. The library takes it for 125.
const FULL_LCH_CHROMA: f64 = 150.0;

/// `text` is trimmed and in lower case.
pub(super) fn parse_color(text: &str) -> Option<Color> {
    let text = match text.strip_suffix(')').and_then(|call| call.split_once('(')) {
        None | Some(("color", _)) => &text.replace('\x0c', " "),
        Some((function, arguments)) => &modern_form(function, arguments)?,
    };
    let channels = srgb(text)?.map(|channel| channel.clamp(0.0, 1.0) * 255.0);
    let [red, green, blue, alpha] = rounded(channels, text);
    Some(Color::rgba(red, green, blue, alpha))
}

/// The library does not list the names of colours, so the near spellings are tried on it.
pub(super) fn color_suggestion(text: &str) -> Option<String> {
    let as_hex = format!("#{}", text.trim_start_matches("0x"));
    parse_color(&as_hex)
        .map(|_| did_you_mean(&as_hex))
        .or_else(|| slip_suggestion(text, |word| parse_color(word).is_some()))
}

/// Red, green, blue and alpha, which pass 0 or 1 for a colour that sRGB cannot show.
fn srgb(text: &str) -> Option<[f32; 4]> {
    let parsed = color::parse_color(text).ok()?;
    let [first, second, third, alpha] = parsed.components;
    // Browsers clamp these, and the library does not.
    let components = match parsed.cs {
        ColorSpaceTag::Hsl => [first, second, third.clamp(0.0, 100.0)],
        ColorSpaceTag::Hwb => [first, second.max(0.0), third.max(0.0)],
        _ => [first, second, third],
    };
    let [red, green, blue] = parsed.cs.convert(ColorSpaceTag::Srgb, components);
    let channels = [red, green, blue, alpha];
    channels
        .iter()
        .all(|channel| channel.is_finite())
        .then_some(channels)
}

/// Halves round up. But `hsl()` often lands on one, and there each parser's noise decides. A colour
/// that was read rightly must keep its pixels from release to release, so svgtypes has the say
/// wherever its answer is as near.
fn rounded(channels: [f32; 4], text: &str) -> [u8; 4] {
    let settled = text.parse().ok().map(
        |svgtypes::Color {
             red,
             green,
             blue,
             alpha,
         }| [red, green, blue, alpha],
    );
    std::array::from_fn(|index| {
        let is_near =
            |byte: &u8| (f32::from(*byte) - channels[index]).abs() <= 0.5 + ROUNDING_NOISE;
        let nearest = (channels[index] + ROUNDING_NOISE).round() as u8;
        settled
            .map(|bytes| bytes[index])
            .filter(is_near)
            .unwrap_or(nearest)
    })
}

/// A call as `function(first second third / alpha)`, or `None` if its meaning is in doubt.
fn modern_form(function: &str, arguments: &str) -> Option<String> {
    let (mut values, shape) = split_arguments(arguments)?;
    let is_modern = matches!(&*shape, "vvv" | "vvv/v");
    let lacks_a_channel = values.len() == 3
        && (shape.starts_with(',') || shape.contains(",,") || shape.contains('/'));
    if values.len() == 3 {
        values.push(Argument {
            number: 1.0,
            unit: "",
        });
    }
    let [mut first, mut second, mut third, mut alpha] =
        values.try_into().ok().filter(|_| !lacks_a_channel)?;
    match function {
        "rgb" | "rgba" => {}
        "hsl" | "hsla" if !is_modern => [second, third] = [second, third].map(legacy_percentage),
        _ if !is_modern => return None,
        "lch" => second = second.out_of(FULL_LCH_CHROMA),
        _ => {}
    }
    if matches!(function, "hsl" | "hsla" | "hwb") {
        first = first.within_a_turn();
    }
    alpha = alpha.out_of(1.0);
    Some(format!("{function}({first} {second} {third} / {alpha})"))
}

/// A saturation or a lightness where CSS has no bare numbers. People write them both from 0 to 1
/// and from 0 to 100.
fn legacy_percentage(value: Argument) -> Argument {
    let number = match value.unit {
        "" if value.number <= 1.0 => value.number * 100.0,
        "" | "%" => value.number.min(100.0),
        _ => return value,
    };
    Argument { number, unit: "%" }
}

/// The values, and how they stand among commas and slashes: `1, 2 3 / 4` has the shape `v,vv/v`.
fn split_arguments(text: &str) -> Option<(Vec<Argument>, String)> {
    let (mut values, mut shape, mut rest) = (Vec::new(), String::new(), text.trim_ascii_start());
    while let Some(next) = rest.chars().next() {
        if matches!(next, ',' | '/') {
            shape.push(next);
            rest = &rest[1..];
        } else {
            let (value, after) = Argument::split_off(rest).filter(|_| values.len() < 4)?;
            values.push(value);
            shape.push('v');
            rest = after;
        }
        rest = rest.trim_ascii_start();
    }
    Some((values, shape))
}

#[derive(Clone, Copy)]
struct Argument {
    number: f64,
    unit: &'static str,
}

impl Argument {
    /// The value that `text` starts with, and the rest. Values need no space between them, as in
    /// `10%20%`.
    fn split_off(text: &str) -> Option<(Self, &str)> {
        if let Some(rest) = text.strip_prefix("none") {
            let is_whole_word =
                !rest.starts_with(|next: char| next.is_alphanumeric() || next == '-');
            return is_whole_word.then_some((
                Self {
                    number: 0.0,
                    unit: "",
                },
                rest,
            ));
        }
        let mut rest = after_integer(text);
        rest = rest.strip_prefix('.').map_or(rest, after_digits);
        rest = rest.strip_prefix('e').map_or(rest, after_integer);
        let number = text[..text.len() - rest.len()].parse().ok()?;
        let unit = ["%", "deg", "grad", "rad", "turn"]
            .into_iter()
            .find(|unit| rest.starts_with(unit))
            .unwrap_or("");
        Some((Self { number, unit }, &rest[unit.len()..]))
    }

    /// As a bare number, where 100% is `full`.
    fn out_of(self, full: f64) -> Self {
        if self.unit == "%" {
            Self {
                number: self.number / 100.0 * full,
                unit: "",
            }
        } else {
            self
        }
    }

    /// The same hue, small enough for `f32` to hold exactly.
    fn within_a_turn(self) -> Self {
        let turn = match self.unit {
            "turn" => 1.0,
            "rad" => std::f64::consts::TAU,
            "grad" => 400.0,
            _ => 360.0,
        };
        Self {
            number: self.number % turn,
            ..self
        }
    }
}

impl std::fmt::Display for Argument {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "{}{}",
            self.number.clamp(-LARGEST_NUMBER, LARGEST_NUMBER),
            self.unit
        )
    }
}

fn after_integer(text: &str) -> &str {
    after_digits(text.strip_prefix(['+', '-']).unwrap_or(text))
}

fn after_digits(text: &str) -> &str {
    text.trim_start_matches(|next: char| next.is_ascii_digit())
}
