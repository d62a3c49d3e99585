//! Which opaque rectangles are worth cutting with.

use plyfold_geometry::{PixelRect, area};

/// Decides which opaque rectangles cut what is behind them. No answer changes the picture.
///
/// Each one that it accepts saves the pixels behind it and is drawn without blending, but splits
/// later items into more pieces.
pub trait OcclusionPolicy: std::fmt::Debug + Send + Sync {
    /// Called for each opaque rectangle that shows, front to back.
    fn accepts(&self, candidate: &Occluder) -> bool;
}

/// An opaque rectangle that the walk has come to.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Occluder {
    /// All of its pixels, whether they show or not.
    pub pixels: PixelRect,
    /// The output, in the same space.
    pub output: PixelRect,
    /// How many rectangles are still to be drawn. Every later item is tested against each.
    pub open_rects: usize,
}

/// The default [`OcclusionPolicy`]: a small or thin occluder would cost more in cuts than it saves
/// in pixels.
#[derive(Clone, Copy, Debug, Default)]
pub struct LargeOccluders;

const SMALLEST: u64 = 72 * 72;
const THINNEST: i32 = 16;
const MOST_OPEN_RECTS: usize = 192;

impl OcclusionPolicy for LargeOccluders {
    fn accepts(
        &self,
        &Occluder {
            pixels,
            output,
            open_rects,
        }: &Occluder,
    ) -> bool {
        let least_area = if open_rects < MOST_OPEN_RECTS {
            SMALLEST
        } else {
            area(&output) / 4
        };
        area(&pixels) >= least_area && pixels.width().min(pixels.height()) >= THINNEST
    }
}
