//! Brings a bitmap to the size and place at which it shows.
//!
//! A pixel is the mean of the texels under a window around its centre, each by the area that the
//! window covers of it. The window is as wide as a pixel or a texel, whichever is wider. So a
//! reduced image keeps all of its detail's weight, an enlarged one is interpolated linearly, and
//! one that matches the pixels is copied. The image's own edges are anti-aliased, not blurred.

use std::ops::Range;

use plyfold_geometry::glam::Vec4;

use super::bitmap::Bitmap;
use super::frame::{Frame, transformed};

/// Premultiplied RGBA that fills `frame`.
pub(super) fn resample(bitmap: &Bitmap, frame: &Frame) -> Vec<u8> {
    let place = transformed(bitmap.bounds, frame.to_pixels);
    let columns = windows(frame.rect.x_range(), place.min.x..place.max.x, bitmap.width);
    let rows = windows(
        frame.rect.y_range(),
        place.min.y..place.max.y,
        bitmap.height,
    );

    let mut bytes = Vec::with_capacity(columns.len() * rows.len() * 4);
    let mut mixed_row = vec![Vec4::ZERO; bitmap.width];
    for row in &rows {
        mixed_row.fill(Vec4::ZERO);
        for &(y, weight) in row {
            let texels = &bitmap.texels[y * bitmap.width..][..bitmap.width];
            for (sum, texel) in mixed_row.iter_mut().zip(texels) {
                *sum += Vec4::from(texel.map(f32::from)) * weight;
            }
        }
        for column in &columns {
            let color: Vec4 = column
                .iter()
                .map(|&(x, weight)| mixed_row[x] * weight)
                .sum();
            bytes.extend(color.to_array().map(|channel| (channel + 0.5) as u8));
        }
    }
    bytes
}

/// The texels that make one pixel, along one axis, and the weight of each.
type Window = Vec<(usize, f32)>;

/// The window of each of `pixels`, where `texels` of them are stretched over `image`.
fn windows(pixels: Range<i32>, image: Range<f64>, texels: usize) -> Vec<Window> {
    let density = texels as f64 / (image.end - image.start);
    let radius = density.max(1.0) / 2.0;
    let window = |pixel: i32| {
        let pixel = f64::from(pixel);
        let covered = overlap(&(pixel..pixel + 1.0), &image);
        let center = (pixel + 0.5 - image.start) * density;
        let window = (center - radius).max(0.0)..(center + radius).min(texels as f64);
        let weight = |texel: usize| {
            let share = overlap(&(texel as f64..texel as f64 + 1.0), &window);
            (share / (window.end - window.start) * covered) as f32
        };
        let under = window.start as usize..window.end.ceil() as usize;
        under.map(|texel| (texel, weight(texel))).collect()
    };
    pixels.map(window).collect()
}

fn overlap(first: &Range<f64>, second: &Range<f64>) -> f64 {
    (first.end.min(second.end) - first.start.max(second.start)).max(0.0)
}
