//! Which entry leaves when room is short.

use crate::Size;

/// Chooses the images to evict. No answer is wrong: what the frame uses is not offered, and an image
/// that is needed again is inserted again.
pub trait EvictionPolicy: Send + Sync {
    /// Called again and again until a new image has room. `residents` are all that may leave, the
    /// least recently used first, and there is one at least.
    ///
    /// Gives the index of the one to evict. One that is out of range stands for 0.
    fn choose(&mut self, residents: &[Resident]) -> usize;
}

/// An entry of an atlas, as an [`EvictionPolicy`] sees it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Resident {
    /// A hash of its key. It is the same when the image comes back, so a policy can remember it.
    pub key: u64,
    /// Its size.
    pub size: Size,
    /// The page that it is on.
    pub page: u32,
    /// How many frames ago it was last used.
    pub idle_frames: u64,
    /// How many frames have used it since it was inserted.
    pub frames_used: u64,
}

/// The default [`EvictionPolicy`].
#[derive(Clone, Copy, Debug, Default)]
pub struct LeastRecentlyUsed;

impl EvictionPolicy for LeastRecentlyUsed {
    fn choose(&mut self, _: &[Resident]) -> usize {
        0
    }
}
