//! Why a layer has no view of its own. [`ViewReason`](super::ViewReason) says why one has.

use plyfold_tree::LayerId;

/// A layer whose items go straight into the view of its parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Direct {
    /// The layer.
    pub layer: LayerId,
    /// Why it has no view.
    pub reason: DirectReason,
}

/// Why a layer has no view.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DirectReason {
    /// No effect applies to it as a whole. That goes for most layers, so none is listed for it.
    NothingToGroup,
    /// No two of its items share a pixel, so an effect can apply to each.
    ItemsAreApart,
    /// Its blended children have nothing under them to mix with.
    NothingToBlendWith,
    /// Backdrop filters or subpixel text in it must see what is behind it.
    NeedsWhatIsBehind,
    /// Its blend mode needs no copy of what is behind it.
    BlendsInHardware,
    /// It is costly to draw, but a kept view would not help.
    NotKept(NotKept),
}

/// What speaks against a view that would be there only to be kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NotKept {
    /// The options allow none.
    SwitchedOff,
    /// The layer is inside another view.
    InsideAView,
    /// Its pixels depend on what is behind it.
    MixesWithBehind,
    /// The anti-aliased edge of a clip would cross the view.
    UnderSoftClip,
    /// The view would be much larger than the output, or take too much of the budget.
    TooLarge,
    /// Its layers cover too little of their bounds.
    TooSparse,
    /// It has not been seen to move by whole pixels while nothing in it changed.
    DoesNotMoveAsOne,
    /// Other filters apply to it, or lie inside it.
    HasMoreFilters,
    /// Its backdrop is worth keeping only while changes stay inside the layer.
    BackdropNotSteady,
}
