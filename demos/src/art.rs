//! Pictures computed from nothing, so that the demos need no files.

use std::f64::consts::TAU;
use std::fmt::Write;

use plyfold::glam::{DVec4, dvec4};
use plyfold::{AlphaMode, Color, Image, Layer, LayerId, Point, Rect, TexelSize, rect};

use crate::canvas::square;
use crate::{Canvas, Result};

/// Colours that go well together, in the order of their hues.
pub(crate) const ACCENTS: [u32; 7] = [0xff5c7a, 0xff9f45, 0xffd95a, 0x4fe0a0, 0x3cc8f0, 0x6d83ff, 0xc471f5];

pub(crate) fn accent(index: usize) -> Color {
    Color::hex(ACCENTS[index % ACCENTS.len()])
}

pub(crate) const fn white(alpha: u8) -> Color {
    Color::WHITE.with_alpha(alpha)
}

/// The colour at `at`, from 0 to 1, along evenly spaced stops.
pub(crate) fn ramp(stops: &[u32], at: f64) -> Color {
    let channels = |stop: u32| {
        let Color { r, g, b, a } = Color::hex(stop);
        dvec4(r.into(), g.into(), b.into(), a.into())
    };
    let place = at.clamp(0.0, 1.0) * (stops.len() - 1) as f64;
    let mixed = DVec4::lerp(channels(stops[place as usize]), channels(stops[place.ceil() as usize]), place.fract());
    let [r, g, b, a] = mixed.round().to_array().map(|channel| channel as u8);
    Color::rgba(r, g, b, a)
}

/// An image of `color(u, v)`, both from 0 to 1.
pub(crate) fn paint(width: u32, height: u32, color: impl Fn(f64, f64) -> Color) -> Result<Image> {
    let center = |index: u32, count: u32| (f64::from(index) + 0.5) / f64::from(count);
    let texels = (0..width * height).map(|index| color(center(index % width, width), center(index / width, height)));
    let bytes = texels.flat_map(|Color { r, g, b, a }| [r, g, b, a]).collect();
    Ok(Image::from_rgba(TexelSize::new(width, height), bytes, AlphaMode::Straight)?)
}

/// From the top left to the bottom right.
pub(crate) fn diagonal(stops: &[u32]) -> Result<Image> {
    paint(48, 48, |u, v| ramp(stops, (u + v) / 2.0))
}

/// A light that fades to nothing at its rim.
pub(crate) fn glow(side: u32, color: Color) -> Result<Image> {
    paint(side, side, |u, v| {
        let nearness = (1.0 - 2.0 * (u - 0.5).hypot(v - 0.5)).max(0.0);
        color.with_alpha((f64::from(color.a) * nearness * nearness).round() as u8)
    })
}

/// Fills the canvas with a dark gradient that is lightest behind the middle.
pub(crate) fn studio(canvas: &mut Canvas, stops: &[u32]) -> Result {
    canvas.tree.set_background(ramp(stops, 1.0));
    let light = paint(160, 90, |u, v| ramp(stops, 1.5 * (u - 0.5).hypot(v - 0.45)))?;
    canvas.picture(canvas.base(), light, canvas.bounds()).map(drop)
}

/// SVG data of a star around the origin.
pub(crate) fn star(points: u32, inner: f64, outer: f64) -> String {
    polygon((0..2 * points).map(|corner| {
        let (sin, cos) = (TAU * f64::from(corner) / f64::from(2 * points)).sin_cos();
        Point::new(sin, -cos) * if corner % 2 == 0 { outer } else { inner }
    }))
}

/// SVG data of the lines through `points`.
pub(crate) fn polyline(points: impl IntoIterator<Item = Point>) -> String {
    let mut data = String::from("M");
    points.into_iter().for_each(|point| _ = write!(data, " {:.2} {:.2}", point.x, point.y));
    data
}

pub(crate) fn polygon(points: impl IntoIterator<Item = Point>) -> String {
    polyline(points) + "Z"
}

/// The colours of a landscape: the sky from the top down, and the hills from far to near.
#[derive(Clone, Copy)]
pub(crate) struct Mood {
    sky: &'static [u32],
    hills: [u32; 2],
}

pub(crate) const MOODS: [Mood; 4] = [
    Mood { sky: &[0x1b1b52, 0x53308a, 0xc4508f, 0xff8f70, 0xffd08a], hills: [0xb8588f, 0x191238] },
    Mood { sky: &[0x0f5c9e, 0x3fa7d6, 0xa5e3e8, 0xfff2cf], hills: [0x7cc0c4, 0x0c3b4a] },
    Mood { sky: &[0xe8505b, 0xf98f52, 0xffcf6e, 0xfff0b8], hills: [0xee8a5a, 0x4d1636] },
    Mood { sky: &[0x061428, 0x0b3f58, 0x1b8f84, 0xa6f0c0], hills: [0x2a8482, 0x06192a] },
];

/// A sun behind ranges of hills, filling `area`. The sun's glow may reach beyond it.
pub(crate) fn landscape(canvas: &mut Canvas, parent: LayerId, area: Rect, mood: usize) -> Result {
    const RANGES: u32 = 5;
    let Mood { sky, hills } = MOODS[mood % MOODS.len()];
    let mut random = fastrand::Rng::with_seed(mood as u64 + 3);
    let at = |u: f64, v: f64| Point::new(area.min.x + u * area.width(), area.min.y + v * area.height());

    let sky = canvas.shared(&format!("sky {sky:x?}"), || paint(1, 256, |_, v| ramp(sky, v / 0.62)))?;
    canvas.add(parent, Layer::image(sky, area))?;
    let (sun, radius) = (at([0.72, 0.3, 0.55, 0.4][mood % 4], 0.46), 0.085 * area.height());
    let halo = canvas.shared("halo", || glow(96, Color::rgba(255, 236, 190, 220)))?;
    canvas.add(parent, Layer::image(halo, square(sun, 4.5 * radius)))?;
    canvas.disc(parent, sun, radius, Color::hex(0xfff4d6))?;

    for range in 0..RANGES {
        let nearness = f64::from(range) / f64::from(RANGES - 1);
        let phases: [f64; 5] = std::array::from_fn(|_| random.f64() * TAU);
        let ridge = (0..=120).map(|step| {
            let u = f64::from(step) / 120.0;
            let across = u * area.width() / area.height() * (3.4 - 1.8 * nearness);
            let octave =
                |(index, phase): (i32, f64)| (across * 1.9_f64.powi(index) + phase).sin().abs() / 2.1_f64.powi(index);
            at(u, 0.46 + 0.33 * nearness + 0.11 * (0..).zip(phases).map(octave).sum::<f64>())
        });
        canvas.shape(parent, &polygon(ridge.chain([at(1.0, 1.0), at(0.0, 1.0)])), ramp(&hills, nearness.powf(0.8)))?;
    }
    Ok(())
}

/// A rectangle of this size around the origin.
pub(crate) fn centered(width: f64, height: f64) -> Rect {
    rect(-width / 2.0, -height / 2.0, width, height)
}
