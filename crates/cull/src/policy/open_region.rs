//! The structure that remembers what is hidden.

use plyfold_geometry::{PixelRect, Region};

/// The pixels of a view that are still to be drawn, as the walk goes from front to back. Items are
/// cut to them, and layers that touch none are not entered.
///
/// It may close fewer pixels than are hidden, or close them later, as tiles do. No answer changes
/// the picture: the compositor follows it in a region of its own, and there closes only pixels that
/// an occluder has covered. An opaque piece is drawn without blending only if all of it is closed
/// at once.
pub trait OpenRegion: Send + Sync {
    /// Starts a view, in which these pixels are open and no others. They do not overlap, and in a
    /// view other than the output they may lie far from the origin.
    fn reset(&mut self, pixels: &[PixelRect]);

    /// Notes an opaque rectangle that the [`OcclusionPolicy`](crate::OcclusionPolicy) accepted.
    fn close(&mut self, occluder: PixelRect);

    /// Opens pixels again, as for a backdrop filter that reads them.
    fn reopen(&mut self, pixels: PixelRect);

    /// Adds to `open` rectangles that cover what is open of `area`. They may overlap, and reach
    /// beyond it. It is asked after each [`close`](Self::close).
    fn find_open(&mut self, area: PixelRect, open: &mut Vec<PixelRect>);
}

/// The default [`OpenRegion`]: a list of rectangles, which closes every hidden pixel.
#[derive(Clone, Debug, Default)]
pub struct ExactRegion(Region);

impl OpenRegion for ExactRegion {
    fn reset(&mut self, pixels: &[PixelRect]) {
        self.0.clear();
        pixels.iter().for_each(|&rect| self.0.add(rect));
    }

    fn close(&mut self, occluder: PixelRect) {
        self.0.subtract(occluder);
    }

    fn reopen(&mut self, pixels: PixelRect) {
        self.0.add(pixels);
    }

    fn find_open(&mut self, area: PixelRect, open: &mut Vec<PixelRect>) {
        open.extend(self.0.within(area));
    }
}
