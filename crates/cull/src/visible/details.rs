//! The gradients, boxes, box shadows and grids of samples of a frame. They are large, and most items
//! have none, so an item holds only their place here.

use std::ops::Range;

use plyfold_geometry::glam::DVec2;
use plyfold_geometry::{Color, Homography, PixelVector, RoundedRect};
use plyfold_tree::{BorderSide, Gradient};
use rustc_hash::FxHashMap;

use super::texels::SampleGrid;

/// The lists that items point into.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Details {
    /// By [`GradientRef::index`].
    pub gradients: Vec<PlacedGradient>,
    /// By the number in [`Paint::Box`](crate::Paint::Box).
    pub boxes: Vec<BoxPaint>,
    /// By the number in [`Paint::BoxShadow`](crate::Paint::BoxShadow).
    pub box_shadows: Vec<BoxShadowPaint>,
    /// By the key in [`TileForm::Presampled`](crate::TileForm::Presampled).
    pub sample_grids: FxHashMap<u64, SampleGrid>,
}

impl Details {
    pub(crate) fn clear(&mut self) {
        self.gradients.clear();
        self.boxes.clear();
        self.box_shadows.clear();
        self.sample_grids.clear();
    }
}

/// Adds `detail` to a list, and gives its place.
pub(crate) fn push_detail<T>(list: &mut Vec<T>, detail: T) -> u32 {
    list.push(detail);
    list.len() as u32 - 1
}

/// Names one of [`Details::gradients`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GradientRef {
    /// Its place.
    pub index: u32,
    /// Whether it leaves an opaque item opaque everywhere.
    pub is_opaque: bool,
}

/// A gradient in a view.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PlacedGradient {
    /// The gradient, which has an extent.
    pub gradient: Gradient,
    /// Maps the view into the space of its shape.
    pub from_view: Homography,
    /// Its dither counts from this pixel, and so moves with its layer.
    pub anchor: PixelVector,
    /// The stops that this item has. It draws only the pixels whose offsets lie between them.
    pub stops: Range<usize>,
    /// Whether its colours count as white, so that only their alpha is left.
    pub is_only_alpha: bool,
}

/// The fill and the border of a box, in the item's space.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct BoxPaint {
    /// The outer edge of the border.
    pub outer: RoundedRect,
    /// Its inner edge.
    pub inner: RoundedRect,
    /// The item's gradient multiplies this, and not the border.
    pub fill: Color,
    /// Clockwise from the top.
    pub border: [BorderSide; 4],
}

/// A shadow of a box, in the item's space.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct BoxShadowPaint {
    /// What is blurred.
    pub shape: RoundedRect,
    /// The standard deviation of the blur, along each axis.
    pub sigma: DVec2,
    /// The edge of the box that matters for its place.
    pub edge: RoundedRect,
    /// Where it shows.
    pub place: ShadowPlace,
}

/// Where a box's shadow shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShadowPlace {
    /// Outside the edge.
    Outside,
    /// Under the edge too. An opaque box hides that, and no ground shows between the two.
    Under,
    /// Inside the edge, wherever the blurred shape is not.
    Inset,
}
