//! What is redrawn for a change.

use plyfold_geometry::{PixelRect, Region};

use crate::cover::Cover;

/// Merges the rectangles that changed into the damage of the output.
///
/// Each rectangle of damage cuts the items that cross it, so a few more pixels may cost less than
/// one more rectangle. No answer changes the picture: it is clipped to the output, and the changed
/// pixels that it leaves out are added.
pub trait DamagePolicy: Send + Sync {
    /// Adds to `damage` the rectangles to redraw. Both those and `changed` may overlap.
    ///
    /// It is not called if nothing changed, or if the output must be drawn anew. For a target that
    /// holds an older frame it is called again, with what that has missed too.
    fn merge(&mut self, changed: &[PixelRect], output: PixelRect, damage: &mut Vec<PixelRect>);
}

/// The default [`DamagePolicy`]. It joins neighbours where that adds few pixels, rounds more than
/// 1,024 rectangles out to tiles, and takes all of the output for seven eighths of it.
#[derive(Clone, Copy, Debug, Default)]
pub struct FewRectangles;

impl DamagePolicy for FewRectangles {
    fn merge(&mut self, changed: &[PixelRect], output: PixelRect, damage: &mut Vec<PixelRect>) {
        let (mut cover, mut region) = (Cover::default(), Region::default());
        cover.extend(changed.iter().copied());
        cover.take_within(output, true, &mut region);
        damage.extend(region.rects());
    }
}
