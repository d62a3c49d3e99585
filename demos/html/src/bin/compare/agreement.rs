//! Whether two pictures are the same, but for anti-aliasing.

use std::path::Path;

use anyhow::Result;
use plyfold::{AlphaMode, PixelSize};
use plyfold_scene::Picture;

/// Out of 255, in any channel.
const TOLERANCE: u8 = 8;
/// plyfold puts glyphs on quarters of a pixel, and Vello's curves are up to a quarter of one off.
pub(crate) const TEXT_LIMITS: Limits = Limits {
    wrong: 0.5,
    off: 8.0,
};
/// For all else.
pub(crate) const SHAPE_LIMITS: Limits = Limits {
    wrong: 0.1,
    off: 4.0,
};

/// In percent of all pixels.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    wrong: f64,
    off: f64,
}

impl std::fmt::Display for Limits {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}% wrong or {}% off", self.wrong, self.off)
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Difference {
    /// Pixels of either picture that are outside the range of the nine around them in the other.
    pub(crate) wrong: u32,
    /// Pixels that differ in place.
    pub(crate) off: u32,
}

impl Difference {
    pub(crate) fn between(a: &[u8], b: &[u8], size: PixelSize) -> Self {
        let (width, height) = (size.width as usize, size.height as usize);
        let mut difference = Self::default();
        for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
            let at = |picture: &[u8], x: usize, y: usize, channel: usize| {
                picture[4 * (y * width + x) + channel]
            };
            if (0..3)
                .all(|channel| at(a, x, y, channel).abs_diff(at(b, x, y, channel)) <= TOLERANCE)
            {
                continue;
            }
            let near =
                |middle: usize, count: usize| middle.saturating_sub(1)..(middle + 2).min(count);
            let is_outside = |own: &[u8], other: &[u8], channel: usize| {
                let value = at(own, x, y, channel);
                let around = || {
                    near(y, height)
                        .flat_map(|y| near(x, width).map(move |x| at(other, x, y, channel)))
                };
                around().all(|it| it.saturating_sub(value) > TOLERANCE)
                    || around().all(|it| value.saturating_sub(it) > TOLERANCE)
            };
            difference.off += 1;
            difference.wrong +=
                u32::from((0..3).any(|it| is_outside(a, b, it) || is_outside(b, a, it)));
        }
        difference
    }

    pub(crate) fn worsen_to(&mut self, other: Self) {
        self.wrong = self.wrong.max(other.wrong);
        self.off = self.off.max(other.off);
    }

    pub(crate) fn is_within(self, limits: Limits, size: PixelSize) -> bool {
        let percent = |count: u32| 100.0 * f64::from(count) / f64::from(size.area());
        percent(self.wrong) <= limits.wrong && percent(self.off) <= limits.off
    }
}

/// plyfold's picture, and then Vello's.
pub(crate) fn save(folder: &Path, name: &str, pixels: [Vec<u8>; 2], size: PixelSize) -> Result<()> {
    std::fs::create_dir_all(folder)?;
    for (author, pixels) in ["plyfold", "vello"].into_iter().zip(pixels) {
        let picture = Picture::new(size, pixels, AlphaMode::Premultiplied)?;
        picture.write_png(folder.join(format!("{name}-{author}.png")))?;
    }
    Ok(())
}
