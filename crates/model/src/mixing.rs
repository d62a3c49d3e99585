//! How a layer mixes with what its parent has drawn so far.
//!
//! The blend modes of CSS only add alpha. An *operator*, which is a Porter-Duff operator or a mask
//! mode, may also take it away. So its parent always has a group of its own, and no opaque part.
//!
//! Some operators *clear*: they leave nothing where their layer is transparent. How far that goes
//! decides what the layer's bounds are.
//!
//! | Layer | Clears | Bounds |
//! | --- | --- | --- |
//! | with a clip or masks, and no mask mode | within those | those, whatever it draws |
//! | any other: it is *unbounded* | all of its parent | what it draws |
//!
//! Outside its old and its new bounds an unbounded layer has cleared, and still does. So it moves
//! and changes at the cost of any other layer. Only its coming and going change all of its parent.

use plyfold_tree::BlendMode;

use crate::node::Node;
use crate::totals::Traits;

fn is_mask(mode: BlendMode) -> bool {
    matches!(mode, BlendMode::AlphaMask | BlendMode::LuminanceMask)
}

fn clears(mode: BlendMode) -> bool {
    use BlendMode::{Clear, Copy, DestinationAtop, DestinationIn, SourceIn, SourceOut};
    is_mask(mode)
        || matches!(
            mode,
            Clear | Copy | SourceIn | DestinationIn | SourceOut | DestinationAtop
        )
}

fn is_operator(mode: BlendMode) -> bool {
    use BlendMode::{Destination, DestinationOut, DestinationOver, SourceAtop, Xor};
    clears(mode)
        || matches!(
            mode,
            Destination | DestinationOver | DestinationOut | SourceAtop | Xor
        )
}

impl Node<'_> {
    /// Its blend mode. A root has no parent for an operator to act on.
    #[inline]
    pub fn blend(self) -> BlendMode {
        match self.effect.blend {
            mode if is_operator(mode) && self.is_root() => BlendMode::Normal,
            mode => mode,
        }
    }

    /// Whether it is a mask of what is behind it.
    #[inline]
    pub fn is_mask(self) -> bool {
        is_mask(self.blend())
    }

    /// Whether its operator leaves nothing where it is transparent.
    #[inline]
    pub fn clears(self) -> bool {
        clears(self.blend())
    }

    /// Whether it clears only within its clip and masks.
    #[inline]
    pub fn clears_within_limits(self) -> bool {
        self.clears() && !self.is_mask() && (self.clip().is_some() || self.effect.has_masks())
    }

    /// Whether a child of it has an operator.
    #[inline]
    pub fn has_operator_child(self) -> bool {
        let children = self.children_totals();
        children.is_some_and(|children| children.has(Traits::OPERATES))
    }

    /// Whether its children mix in a group of their own. Those of a root mix with the background,
    /// unless one of them could take that away.
    #[inline]
    pub fn isolates_children(self) -> bool {
        self.has_blended_child() && (!self.is_root() || self.has_operator_child())
    }

    /// Those of [`Traits::OF_MIXING`] that it has.
    #[inline]
    pub(crate) fn mixing_traits(self) -> Traits {
        let mut traits = Traits::empty();
        if self.blend() != BlendMode::Normal {
            traits = Traits::BLENDS;
            traits.set(Traits::OPERATES, is_operator(self.blend()));
            traits.set(
                Traits::UNBOUNDED,
                self.clears() && !self.clears_within_limits(),
            );
        }
        traits
    }
}
