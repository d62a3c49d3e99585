//! Which pass a piece joins.

use std::marker::PhantomData;

/// Decides which pass each piece of an item joins. No answer changes the picture.
///
/// The default takes the first candidate, which leaves the most room for the pieces behind.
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
