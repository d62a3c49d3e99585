//! How much smaller than it is an image shows, and whether its tiles are then worth their memory.
//!
//! Without mipmaps a pixel reads four texels, however many it stands for. A thumbnail of a photo
//! thus reads less than one in a hundred of those that its tiles hold. Where such tiles would not
//! fit the texture budget, the image is *presampled*: the CPU reads for each pixel what the GPU
//! would, and only those colours go up. That is work again whenever the image moves by part of a
//! pixel, so tiles stay the rule while there is room for them.

use plyfold_geometry::glam::{DVec2, Vec3Swizzles};
use plyfold_geometry::{Bounds, Homography, PixelRect, area};

use crate::CullOptions;

/// Tiles that show small may take one part in this many of the texture budget. On their way up they
/// take as much again.
const PARTS_OF_BUDGET: u64 = 3;
/// Up to this many texels for a pixel, all of them may be read.
const TEXELS_IN_A_SAMPLE: f64 = 4.0;
const TEXEL_BYTES: u64 = 4;

/// Bounds of a measure that changes from pixel to pixel in perspective.
#[derive(Clone, Copy)]
pub(crate) struct Spread {
    pub(crate) least: f64,
    pub(crate) most: f64,
}

/// How many texels each of some pixels stands for.
#[derive(Clone, Copy)]
pub(crate) struct Shrink {
    /// Along the longer of its two sides. This chooses the level of a mipmap.
    pub(crate) step: Spread,
    /// Over its area.
    pub(crate) density: Spread,
}

impl Shrink {
    /// At the horizon the most is infinite. There is none if all `pixels` lie beyond it.
    pub(crate) fn over(pixels: PixelRect, to_texels: &Homography) -> Option<Self> {
        let (matrix, pixels) = (to_texels.matrix(), Bounds::from(pixels));
        let mapped = |pixel: DVec2| *matrix * pixel.extend(1.0);
        let divisors = pixels.corners().map(|corner| mapped(corner).z);
        let smallest = divisors.into_iter().fold(f64::INFINITY, f64::min).max(0.0);
        let largest = divisors.into_iter().fold(0.0, f64::max);

        // Times the square of the divisor, a step across depends on the row alone and a step down
        // on the column alone, and both linearly.
        let [across, down] = [matrix.x_axis, matrix.y_axis].map(|axis| {
            let step = |at| axis.xy() * mapped(at).z - mapped(at).xy() * axis.z;
            lengths_between(step(pixels.min), step(pixels.max))
        });
        let determinant = matrix.determinant().abs();
        (largest > 0.0).then(|| Self {
            step: Spread {
                least: across.least.max(down.least) / largest.powi(2),
                most: across.most.max(down.most) / smallest.powi(2),
            },
            density: Spread {
                least: determinant / largest.powi(3),
                most: determinant / smallest.powi(3),
            },
        })
    }
}

/// The lengths of the vectors on the line from one to another.
fn lengths_between(first: DVec2, last: DVec2) -> Spread {
    let along = last - first;
    let nearest = -first.dot(along) / along.length_squared().max(f64::MIN_POSITIVE);
    Spread {
        least: (first + along * nearest.clamp(0.0, 1.0)).length(),
        most: first.length().max(last.length()),
    }
}

/// What a frame can spend on the tiles of images that show small.
#[derive(Debug, Default)]
pub(crate) struct Allowance {
    /// How many texels that is. There is no limit if all images together have no more.
    limit: Option<f64>,
    output_pixels: f64,
    spent: f64,
}

impl Allowance {
    pub(crate) fn new(options: &CullOptions, image_bytes: u64, output: PixelRect) -> Self {
        let bytes = options.texture_budget / PARTS_OF_BUDGET;
        let is_short = options.presampling && image_bytes > bytes;
        Self {
            limit: is_short.then_some((bytes / TEXEL_BYTES) as f64),
            output_pixels: area(&output) as f64,
            spent: 0.0,
        }
    }

    /// The most texels for a pixel that tiles may hold, if there is a limit. Images that lie side
    /// by side keep to the allowance by that alone; only a pile of them uses it up.
    #[inline]
    pub(crate) fn most_density(&self) -> Option<f64> {
        let limit = self.limit?;
        Some(if self.spent < limit {
            (limit / self.output_pixels).max(TEXELS_IN_A_SAMPLE)
        } else {
            TEXELS_IN_A_SAMPLE
        })
    }

    /// Counts the tiles that hold `density` texels for each of so many pixels.
    pub(crate) fn spend(&mut self, density: f64, pixels: f64) {
        if density > TEXELS_IN_A_SAMPLE {
            self.spent += density * pixels;
        }
    }
}
