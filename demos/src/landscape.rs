//! A sun behind ranges of hills: what the demos have for photographs.

use std::f64::consts::TAU;

use plyfold::glam::DVec3;
use plyfold::{Color, Image, LayerId, Point, RoundedRect, Size};

use crate::art::{paint, ramp};
use crate::{Canvas, Result};

const RANGES: usize = 5;
/// A larger picture is stretched from this many texels, so that resizing a window stays quick.
const MOST_TEXELS: f64 = 2.5e6;
const SUN: Color = Color::hex(0xfff4d6);
const HALO: Color = Color::hex(0xffecbe);

struct Mood {
    /// From the top down.
    sky: &'static [u32],
    /// Far and near.
    hills: [u32; 2],
    /// How far right the sun is.
    sun: f64,
}

const MOODS: [Mood; 4] = [
    Mood {
        sky: &[0x1b1b52, 0x53308a, 0xc4508f, 0xff8f70, 0xffd08a],
        hills: [0xb8588f, 0x191238],
        sun: 0.72,
    },
    Mood {
        sky: &[0x0f5c9e, 0x3fa7d6, 0xa5e3e8, 0xfff2cf],
        hills: [0x7cc0c4, 0x0c3b4a],
        sun: 0.3,
    },
    Mood {
        sky: &[0xe8505b, 0xf98f52, 0xffcf6e, 0xfff0b8],
        hills: [0xee8a5a, 0x4d1636],
        sun: 0.55,
    },
    Mood {
        sky: &[0x061428, 0x0b3f58, 0x1b8f84, 0xa6f0c0],
        hills: [0x2a8482, 0x06192a],
        sun: 0.4,
    },
];

impl Canvas {
    /// Adds a landscape that fills `shape`, with a texel for each pixel.
    pub(crate) fn landscape(
        &mut self,
        parent: LayerId,
        shape: impl Into<RoundedRect>,
        mood: usize,
    ) -> Result<LayerId> {
        let (shape, mood) = (shape.into(), mood % MOODS.len());
        let pixels = shape.rect.size() * self.scale();
        let size = (pixels * (MOST_TEXELS / pixels.area()).sqrt().min(1.0))
            .round()
            .max(Size::splat(1.0));
        let image = self.shared(&format!("landscape {mood} {size:?}"), || {
            picture(size, mood)
        })?;
        self.rounded_image(parent, image, shape)
    }
}

fn picture(size: Size, mood: usize) -> Result<Image> {
    let Mood { sky, hills, sun } = MOODS[mood];
    let (width, height) = (size.width as u32, size.height as u32);
    let (sun, radius) = (
        Point::new(sun * size.width, 0.46 * size.height),
        0.085 * size.height,
    );
    let sky: Vec<_> = (0..height)
        .map(|y| channels(ramp(sky, (f64::from(y) + 0.5) / size.height / 0.62)))
        .collect();
    let hills: [_; RANGES] =
        std::array::from_fn(|range| channels(ramp(&hills, nearness(range).powf(0.8))));
    let ridges = ridges(size, mood);
    paint(width, height, |u, v| {
        let at = Point::new(u * size.width, v * size.height);
        let distance = at.distance_to(sun);
        let glow = 0.86 * (1.0 - distance / (4.5 * radius)).max(0.0).powi(2);
        let mut color = sky[at.y as usize]
            .lerp(channels(HALO), glow)
            .lerp(channels(SUN), covered(radius - distance));
        for (hill, ridge) in hills.into_iter().zip(ridges[at.x as usize]) {
            color = color.lerp(hill, covered(at.y - ridge));
        }
        let [r, g, b] = (color + 0.5).to_array().map(|channel| channel as u8);
        Color::rgb(r, g, b)
    })
}

/// For each column of texels, where each range begins.
fn ridges(size: Size, mood: usize) -> Vec<[f64; RANGES]> {
    let mut random = fastrand::Rng::with_seed(mood as u64 + 3);
    let phases: [[f64; 5]; RANGES] =
        std::array::from_fn(|_| std::array::from_fn(|_| random.f64() * TAU));
    let ridge = |x: f64, range: usize| {
        let across = x / size.height * (3.4 - 1.8 * nearness(range));
        let octave = |(index, phase): (i32, f64)| {
            (across * 1.9_f64.powi(index) + phase).sin().abs() / 2.1_f64.powi(index)
        };
        size.height
            * (0.46
                + 0.33 * nearness(range)
                + 0.11 * (0..).zip(phases[range]).map(octave).sum::<f64>())
    };
    (0..size.width as u32)
        .map(|x| std::array::from_fn(|range| ridge(f64::from(x) + 0.5, range)))
        .collect()
}

fn nearness(range: usize) -> f64 {
    range as f64 / (RANGES - 1) as f64
}

/// The coverage of a texel whose middle is this far inside an edge.
fn covered(depth: f64) -> f64 {
    (0.8 * depth + 0.5).clamp(0.0, 1.0)
}

fn channels(color: Color) -> DVec3 {
    DVec3::new(color.r.into(), color.g.into(), color.b.into())
}
