//! Which pass a piece joins: chosen piece by piece, or for many at once.

use std::marker::PhantomData;

use plyfold_geometry::PixelRect;
use plyfold_tree::LayerId;

use crate::Bindings;
use crate::blending::Blending;

/// Decides which pass each piece of an item joins. No answer changes the picture.
///
/// A pass takes nearly anything, so there is a second candidate only where another blend state or
/// texture has come between two passes. A [`PassPolicy`] has more to decide.
pub trait BatchingPolicy: std::fmt::Debug + Send + Sync {
    /// Called for each piece, front to back, with the passes that could draw it, the foremost
    /// first. `None` starts a new pass behind all others.
    fn choose<'a>(
        &self,
        candidates: &mut dyn Iterator<Item = Candidate<'a>>,
    ) -> Option<Candidate<'a>>;
}

/// A pass that has the piece's blend state and room for its textures, and that no overlap keeps it
/// from.
#[derive(Debug)]
pub struct Candidate<'a> {
    /// How many passes were started after it.
    pub age: usize,
    /// The pieces that it holds.
    pub pieces: usize,
    /// Their area.
    pub pixels: u64,
    /// Whether the piece reads a texture that the pass does not read yet.
    pub adds_texture: bool,
    pub(crate) place: usize,
    /// Keeps a policy from answering with a candidate of an earlier call.
    pub(crate) call: PhantomData<&'a ()>,
}

/// Orders pieces into passes, with all of them in sight.
///
/// No answer changes the picture. A piece that would come in front of one that it lies under is
/// moved back to the number of that one, and pieces with one number that cannot share a draw call
/// are split, in their order.
pub trait PassPolicy: Send + Sync {
    /// Called with the blended pieces that a view draws between two reads of its backdrop, front to
    /// back. Opaque ones are drawn before them all.
    ///
    /// `passes` has a number for each piece, and comes with those of the built-in rule. The highest
    /// is drawn first, and the numbers may have gaps.
    fn order(&mut self, pieces: &[PassPiece], passes: &mut [u32]);
}

/// A rectangle of an item, as a [`PassPolicy`] sees it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PassPiece {
    /// The pixels of its view that it may touch. Pieces keep their order where these overlap.
    pub pixels: PixelRect,
    /// The layer that it comes from.
    pub layer: LayerId,
    /// What it asks of its draw call.
    pub state: DrawState,
}

/// A way to blend, and some textures: what all pieces of a draw call must agree on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DrawState {
    pub(crate) blend: Blending,
    pub(crate) bindings: Bindings,
}

impl DrawState {
    /// That of a draw call which serves both, if one can.
    #[inline]
    pub fn joined(mut self, other: Self) -> Option<Self> {
        let agree = self.blend == other.blend && self.bindings.agree_with(&other.bindings);
        self.bindings.add(&other.bindings);
        agree.then_some(self)
    }
}

/// The default [`BatchingPolicy`] and [`PassPolicy`]. Each piece joins the foremost pass that it
/// can, which leaves the most room for the pieces behind.
#[derive(Clone, Copy, Debug, Default)]
pub struct ForemostPass;

impl BatchingPolicy for ForemostPass {
    fn choose<'a>(
        &self,
        candidates: &mut dyn Iterator<Item = Candidate<'a>>,
    ) -> Option<Candidate<'a>> {
        candidates.next()
    }
}

impl PassPolicy for ForemostPass {
    fn order(&mut self, _: &[PassPiece], _: &mut [u32]) {}
}
