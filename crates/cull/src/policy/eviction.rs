//! Which kept views go when the budget is short.

use plyfold_tree::LayerId;

/// Chooses the kept views to let go of. No answer changes the picture: a view that is needed again
/// is drawn again.
pub trait ViewEvictionPolicy: Send + Sync {
    /// Called at the end of a frame, again and again until the rest fits in the budget. `views` are
    /// all that are kept, the least recently shown first, and there is one at least.
    ///
    /// Gives the index of the one to evict. One that is out of range stands for 0.
    fn choose(&mut self, views: &[KeptView]) -> usize;
}

/// A view that outlives its frame. Only frames that draw something count.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct KeptView {
    /// The layer that it was made for, which may be gone. A layer can have several.
    pub layer: LayerId,
    /// The memory that it takes.
    pub bytes: u64,
    /// How many frames ago it was made.
    pub age: u64,
    /// How many frames ago it was last shown; 0 if this one shows it.
    pub idle_frames: u64,
    /// Whether other layers have shown it too.
    pub is_shared: bool,
}

/// The default [`ViewEvictionPolicy`].
#[derive(Clone, Copy, Debug, Default)]
pub struct LeastRecentlyShown;

impl ViewEvictionPolicy for LeastRecentlyShown {
    fn choose(&mut self, _: &[KeptView]) -> usize {
        0
    }
}
