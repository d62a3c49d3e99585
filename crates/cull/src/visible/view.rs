//! Views: the pixels that items are drawn into.

use std::ops::Range;

use plyfold_geometry::{PixelRect, PixelVector};
use plyfold_tree::LayerId;

/// A view of this frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ViewId(pub(crate) u32);

impl ViewId {
    /// The view that is the output.
    pub const OUTPUT: Self = Self(0);

    /// Its place in [`Visible::views`](super::Visible::views).
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Names a view's pixels from one frame to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CacheSlot(pub(crate) u64);

/// One of the two sets of pages that views live in. A view reads only views of the other, so that
/// no render pass reads the texture that it draws into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Pool {
    /// Read by the output.
    Even,
    /// Read by the views that the output reads.
    Odd,
}

impl Pool {
    /// The one that this one reads, and is read by.
    #[must_use]
    pub fn other(self) -> Self {
        if self == Self::Even {
            Self::Odd
        } else {
            Self::Even
        }
    }
}

/// A rectangle of pixels that items are drawn into.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct View {
    /// Its pixels, in the space of its items.
    pub rect: PixelRect,
    /// Pixels that one opaque layer covers. What is drawn there before that layer does not show.
    pub opaque: PixelRect,
    /// Where its pixels come from.
    pub kind: ViewKind,
    /// Why it exists.
    pub reason: ViewReason,
    /// The layer that needs it.
    pub layer: LayerId,
    /// Where it lives.
    pub pool: Pool,
    /// Set if it outlives the frame. Views with the same slot have the same place on a page.
    pub slot: Option<CacheSlot>,
    /// Its part of [`Visible::items`](super::Visible::items).
    pub items: Range<usize>,
}

impl View {
    /// One that this frame draws. It has no items yet.
    pub(crate) fn drawn(rect: PixelRect, reason: ViewReason, layer: LayerId, pool: Pool) -> Self {
        Self {
            rect,
            opaque: PixelRect::zero(),
            kind: ViewKind::Drawn,
            reason,
            layer,
            pool,
            slot: None,
            items: 0..0,
        }
    }

    /// The same view, as an earlier frame left it in `slot`.
    pub(crate) fn kept_in(self, slot: CacheSlot) -> Self {
        Self {
            kind: ViewKind::Kept,
            slot: Some(slot),
            ..self
        }
    }
}

/// Where a view's pixels come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ViewKind {
    /// Its items are drawn in this frame. They cover only the pixels that are needed and not kept.
    Drawn,
    /// An earlier frame drew them.
    Kept,
    /// They are those of another view, at the moment of a [`Paint::Barrier`](super::Paint::Barrier)
    /// in it.
    Backdrop(ViewId),
}

/// Why a view exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ViewReason {
    /// It is the output.
    Output,
    /// Opacity, a mask, a colour filter or a blend mode applies to items that may overlap.
    Group,
    /// Blend modes or backdrop filters inside must not read what is behind it.
    Isolation,
    /// An operator or a mask mode acts where the layer is transparent too.
    Operator,
    /// Items overlap on the anti-aliased edge of a clip.
    Rim,
    /// More clips are nested than one item can carry.
    DeepClips,
    /// A subtree moves, and costs less to show than to draw.
    Promoted,
    /// The layer has a raster scale.
    Raster,
    /// It holds the coverage of masks and paths.
    Mask,
    /// A filter reads it.
    FilterInput,
    /// It is a step of a blur.
    Blur,
    /// A blend mode or a backdrop filter reads it.
    Backdrop,
    /// It keeps a filtered backdrop.
    SteadyBackdrop,
    /// A backdrop filter reads pixels of another view that are not to be drawn again. So that one is
    /// drawn here, and only its damage is copied.
    Detour,
}

/// A view as another sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ViewRef {
    /// The view.
    pub view: ViewId,
    /// Takes its pixels to where the reader wants them.
    pub shift: PixelVector,
}
