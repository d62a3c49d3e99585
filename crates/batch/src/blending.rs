//! How a piece is blended, and how one blend state is made to do what needs more.
//!
//! **Subpixel text** has a coverage for each channel, and without dual-source blending a shader can
//! put out only one. But channels do not affect each other. So a pass of text is drawn three times,
//! each an ordinary source-over that writes one channel, and its pieces may overlap as they like.
//! Any other source-over piece comes out right in such a pass too.
//!
//! **`multiply`** is one blend state only where the target is opaque. A pixel with the colour `c`
//! and the alpha `a` would show `c + (1 - a)` over white, and *that* is multiplied just as an
//! opaque colour is, while alpha builds up as usual. So in a translucent view the white is added
//! before a series of multiplied passes, and what is left of it is removed afterwards:
//!
//! ```text
//! add white   multiply   over   multiply   remove white
//! ```
//!
//! Source-over gives the same pixels with the white as without, so it does not end a series.

use plyfold_cull::{Item, Paint, Piece};
use plyfold_tree::BlendMode;

use crate::{Blend, Operator};

/// What all pieces of a pass have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Blending {
    /// They are drawn once, with this state.
    Once(Blend),
    /// They are drawn with [`Blend::OverIn`] each channel.
    ByChannel,
}

impl Blending {
    pub(crate) const REPLACE: Self = Self::Once(Blend::Replace);
    pub(crate) const OVER: Self = Self::Once(Blend::Over);
    pub(crate) const MULTIPLY: Self = Self::Once(Blend::Multiply);

    #[inline]
    pub(crate) fn of(item: &Item, piece: &Piece, has_dual_source: bool) -> Self {
        Self::Once(match (&item.paint, item.style.blend) {
            _ if piece.replaces => Blend::Replace,
            (Paint::Texels(texels), _) if texels.subpixel && !has_dual_source => {
                return Self::ByChannel;
            }
            // The shader has mixed the colours already.
            (_, mode) if item.style.backdrop.is_some() => {
                // No colour could be laid over the target to take alpha away.
                operator(mode).map_or(Blend::Over, |_| Blend::Operator(Operator::Copy))
            }
            (_, BlendMode::PlusLighter) => Blend::Add,
            (_, BlendMode::Screen) => Blend::Screen,
            (_, BlendMode::Exclusion) => Blend::Exclusion,
            (_, BlendMode::Multiply) => Blend::Multiply,
            (_, mode) => operator(mode).map_or(Blend::Over, Blend::Operator),
        })
    }

    /// Whether it may be drawn while white is added to the target.
    pub(crate) fn works_over_white(self) -> bool {
        matches!(self, Self::OVER | Self::MULTIPLY | Self::ByChannel)
    }
}

#[inline]
fn operator(mode: BlendMode) -> Option<Operator> {
    Some(match mode {
        BlendMode::DestinationIn | BlendMode::AlphaMask | BlendMode::LuminanceMask => {
            Operator::DestinationIn
        }
        BlendMode::Copy => Operator::Copy,
        BlendMode::DestinationOver => Operator::DestinationOver,
        BlendMode::SourceIn => Operator::SourceIn,
        BlendMode::SourceOut => Operator::SourceOut,
        BlendMode::DestinationOut => Operator::DestinationOut,
        BlendMode::SourceAtop => Operator::SourceAtop,
        BlendMode::DestinationAtop => Operator::DestinationAtop,
        BlendMode::Xor => Operator::Xor,
        _ => return None,
    })
}
