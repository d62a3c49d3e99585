//! Colours, gradients, shapes and pictures made from nothing, so that the demos need no files.

use std::f64::consts::TAU;
use std::fmt::Write;
use std::ops::Range;

use plyfold::glam::{DVec4, dvec4};
use plyfold::{
    AlphaMode, BoxContent, BoxShadow, Color, Gradient, Image, Point, Rect, RoundedRect, TexelSize,
    Vector, rect,
};

use crate::{Canvas, Result};

/// Colours that go well together, in the order of their hues.
pub(crate) const ACCENTS: [u32; 7] = [
    0xff5c7a, 0xff9f45, 0xffd95a, 0x4fe0a0, 0x3cc8f0, 0x6d83ff, 0xc471f5,
];

pub(crate) fn accent(index: usize) -> Color {
    Color::hex(ACCENTS[index % ACCENTS.len()])
}

/// Unlike `Rng::usize`, it gives the same on 32-bit systems, such as browsers.
pub(crate) fn pick(random: &mut fastrand::Rng, among: Range<usize>) -> usize {
    random.u64(among.start as u64..among.end as u64) as usize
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

/// Evenly spaced stops.
pub(crate) fn stops(colors: &[u32]) -> impl Iterator<Item = (f32, Color)> {
    let last = (colors.len() - 1) as f32;
    let stop = move |(index, &color)| (index as f32 / last, Color::hex(color));
    colors.iter().enumerate().map(stop)
}

/// From the top left of `area` to its bottom right.
pub(crate) fn diagonal(area: Rect, colors: &[u32]) -> Gradient {
    Gradient::linear(area.min, area.max, stops(colors))
}

/// From the top of `area` to its bottom.
pub(crate) fn vertical(area: Rect, colors: &[u32]) -> Gradient {
    Gradient::linear(area.min, Point::new(area.min.x, area.max.y), stops(colors))
}

/// A light that fades to nothing on the ellipse inside `area`.
pub(crate) fn glow(area: Rect, color: Color) -> Gradient {
    let stops = (0..=8_u8).map(|step| {
        let offset = f32::from(step) / 8.0;
        let alpha = f32::from(color.a) * (1.0 - offset).powi(2);
        (offset, color.with_alpha(alpha.round() as u8))
    });
    Gradient::radial(area.center(), area.size() / 2.0, stops)
}

/// The shadow of something that is `height` above what is behind it.
pub(crate) fn shadow(height: f64, alpha: u8) -> BoxShadow {
    let offset = Vector::new(0.0, 0.7 * height);
    BoxShadow::new(offset, height, Color::rgba(8, 4, 24, alpha))
}

/// A line of light inside the top edge of a box.
pub(crate) fn highlight(alpha: u8) -> BoxShadow {
    BoxShadow::new(Vector::new(0.0, 1.0), 0.0, white(alpha)).with_inset(true)
}

/// The part of a progress bar's `track` that is filled.
pub(crate) fn progress(track: Rect, share: f64) -> BoxContent {
    let done = rect(
        track.min.x,
        track.min.y,
        share * track.width(),
        track.height(),
    );
    BoxContent::new(RoundedRect::new(done, track.height() / 2.0), Color::WHITE)
}

/// Fills the canvas with a dark gradient that is lightest behind the middle.
pub(crate) fn studio(canvas: &mut Canvas, colors: &[u32]) -> Result {
    canvas.tree.set_background(ramp(colors, 1.0));
    let size = canvas.size();
    let center = Point::new(0.5 * size.width, 0.45 * size.height);
    let light = Gradient::radial(center, size / 1.5, stops(colors));
    canvas
        .plate(canvas.base(), canvas.bounds(), light)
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
