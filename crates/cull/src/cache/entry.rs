//! One kept view. All of it is relative to its layer's anchor, so that a move by whole pixels
//! changes nothing.

use plyfold_geometry::glam::{DVec2, IVec2};
use plyfold_geometry::{Homography, PixelRect};
use plyfold_tree::LayerId;

use super::pixels::KeptPixels;
use crate::damage::Part;

/// A hash of all that decides a view's pixels, but for a move by whole pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ViewKey(pub(crate) u64);

/// A layer and one of its views. A new view of an owner outdates its earlier ones.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Owner {
    pub(crate) layer: LayerId,
    /// Tells the views of one layer apart.
    pub(crate) rank: u32,
}

/// The two ways to find a view again: by its key, or by its owner and its shape.
#[derive(Clone, Copy)]
pub(crate) struct Identity {
    pub(crate) key: ViewKey,
    /// The part of the key that no repair can make up for: the job, the transform, the filters.
    pub(crate) shape: u64,
    pub(crate) owner: Owner,
    /// The revision of the owner that the view shows.
    pub(crate) revision: u64,
}

/// What a view is made of, and so which changes reach it.
#[derive(Clone, Copy)]
pub(crate) enum Source {
    /// Nothing that its key does not say.
    Fixed,
    /// Layers inside its owner.
    Layers(Watch),
    /// What is behind its owner, whose clip has these pixels.
    Backdrop { clip: PixelRect },
}

/// How a change inside a layer gets to a view of it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Watch {
    pub(crate) part: Part,
    /// Maps the layer into the view, or into the input of its blur.
    pub(crate) to_view: Homography,
    pub(crate) blur: Option<Spread>,
    /// Whether it is a shadow, so that no colour matters.
    pub(crate) is_only_alpha: bool,
}

/// What a blur does to a changed rectangle.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Spread {
    /// Pixels of the input to one of the result.
    pub(crate) shrink: DVec2,
    /// In pixels of the result.
    pub(crate) radius: IVec2,
}

impl Spread {
    pub(super) fn of(&self, changed: PixelRect) -> PixelRect {
        let shrinking = Homography::scale_then_move(self.shrink.recip(), DVec2::ZERO);
        let shrunk = shrinking.map_bounds(changed.into()).round_out();
        shrunk.inflate(self.radius.x, self.radius.y)
    }
}

pub(crate) struct Entry {
    pub(super) identity: Identity,
    pub(super) source: Source,
    pub(crate) pixels: KeptPixels,
    /// The viewport of its last request.
    pub(crate) viewport: PixelRect,
    /// The extent that backdrop filters inside it have read.
    pub(crate) read_within: PixelRect,
    /// Whether other layers than its owner have shown it. Then it stays as it is when that changes.
    pub(crate) is_shared: bool,
    /// The frames that made it, that last showed it, and that last began to fill some of it.
    pub(super) made: u64,
    pub(crate) shown: u64,
    pub(crate) filled: u64,
}

impl Entry {
    pub(crate) fn new(identity: Identity, source: Source, pixels: KeptPixels) -> Self {
        Self {
            identity,
            source,
            pixels,
            viewport: PixelRect::zero(),
            read_within: PixelRect::zero(),
            is_shared: false,
            made: 0,
            shown: 0,
            filled: 0,
        }
    }

    pub(super) fn is_backdrop(&self) -> bool {
        matches!(self.source, Source::Backdrop { .. })
    }
}
