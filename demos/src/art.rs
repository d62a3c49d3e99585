//! Pictures computed from nothing, so that the demos need no files.

use std::f64::consts::TAU;
use std::fmt::Write;

use plyfold::glam::{DVec4, dvec4};
use plyfold::{AlphaMode, Color, Image, Point, Rect, TexelSize, rect};

use crate::{Canvas, Result};

/// Colours that go well together, in the order of their hues.
pub(crate) const ACCENTS: [u32; 7] = [
    0xff5c7a, 0xff9f45, 0xffd95a, 0x4fe0a0, 0x3cc8f0, 0x6d83ff, 0xc471f5,
];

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
    let mixed = DVec4::lerp(
        channels(stops[place as usize]),
        channels(stops[place.ceil() as usize]),
        place.fract(),
    );
    let [r, g, b, a] = mixed.round().to_array().map(|channel| channel as u8);
    Color::rgba(r, g, b, a)
}

/// An image of `color(u, v)`, both from 0 to 1.
pub(crate) fn paint(width: u32, height: u32, color: impl Fn(f64, f64) -> Color) -> Result<Image> {
    let center = |index: u32, count: u32| (f64::from(index) + 0.5) / f64::from(count);
    let texels = (0..width * height)
        .map(|index| color(center(index % width, width), center(index / width, height)));
    let bytes = texels
        .flat_map(|Color { r, g, b, a }| [r, g, b, a])
        .collect();
    Ok(Image::from_rgba(
        TexelSize::new(width, height),
        bytes,
        AlphaMode::Straight,
    )?)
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
    canvas
        .picture(canvas.base(), light, canvas.bounds())
        .map(drop)
}

/// SVG data of a star around the origin.
pub(crate) fn star(points: u32, inner: f64, outer: f64) -> String {
    polygon((0..2 * points).map(|corner| {
        let (sin, cos) = (TAU * f64::from(corner) / f64::from(2 * points)).sin_cos();
        Point::new(sin, -cos) * if corner % 2 == 0 { outer } else { inner }
    }))
}

/// SVG data of the closed outline through `points`.
pub(crate) fn polygon(points: impl IntoIterator<Item = Point>) -> String {
    let mut data = String::from("M");
    points
        .into_iter()
        .for_each(|point| _ = write!(data, " {:.2} {:.2}", point.x, point.y));
    data + "Z"
}

/// A rectangle of this size around the origin.
pub(crate) fn centered(width: f64, height: f64) -> Rect {
    rect(-width / 2.0, -height / 2.0, width, height)
}
