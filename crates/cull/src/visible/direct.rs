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
    /// Its pixels depend on what is behind it.
    MixesWithBehind,
    /// Its subpixel text does not lie on an opaque part of it.
    TextOverNothing,
    /// The anti-aliased edge of a clip may cross any of its pixels.
    UnderSoftClip,
    /// The view would not fit in the budget, or in a texture.
    TooLarge,
    /// This frame draws too few of its pixels.
    TooLittleNeeded,
    /// It has not moved since it was last drawn, so damage alone saves its pixels.
    DoesNotMove,
    /// It scales, turns or moves by part of a pixel, which changes all of its pixels.
    LeavesTheGrid,
    /// Drawing it shades hardly more pixels than showing a view would.
    TooCheap,
    /// Too much of it changes or comes into sight in a frame.
    ChangesTooMuch,
    /// Its last view was a loss, which is not yet made up for.
    DidNotPay,
    /// An experiment's policy declined a view that would have paid.
    ByPolicy,
    /// Most of what is behind its backdrop filter has changed, or is new.
    BackdropChanges,
    /// Its backdrop filter lies inside a blur or a cut plane, where changes are not followed.
    BackdropNotFollowed,
}
