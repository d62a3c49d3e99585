//! What changed, for any number of readers.

use std::collections::VecDeque;

use plyfold_geometry::TexelRect;

use crate::{ImageId, LayerId};

/// A moment in a tree's life. Every change makes a later one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Revision(u64);

/// One change of a tree. The layers and images that it names may be gone by the time it is read.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Change {
    /// The background colour.
    Background,
    /// How a layer is put into its parent: transform, opacity, clip, masks, blend mode or back
    /// face.
    Placement(LayerId),
    /// What a layer looks like by itself, and perhaps its placement too.
    Appearance(LayerId),
    /// A layer came among the children of `parent`: it is new, or was moved.
    Attached {
        /// The child.
        layer: LayerId,
        /// Its new parent.
        parent: LayerId,
    },
    /// A layer left the children of `parent`: it was removed, or is being moved.
    Detached {
        /// The child.
        layer: LayerId,
        /// Its old parent.
        parent: LayerId,
    },
    /// These texels of an image; all of them, and perhaps its size, if `None`.
    Texels(ImageId, Option<TexelRect>),
    /// An image is gone: it was released, and no layer shows it.
    ImageDropped(ImageId),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Journal {
    changes: VecDeque<Change>,
    next: u64,
}

impl Journal {
    pub(crate) fn revision(&self) -> Revision {
        Revision(self.next)
    }

    /// A reader that is more changes behind than the tree has layers does as well to start over, so
    /// older ones go.
    #[inline]
    pub(crate) fn record(&mut self, change: Change, layers: usize) {
        while self.changes.len() >= 1024 + 2 * layers {
            self.changes.pop_front();
        }
        // Room for all that may be kept, so that edits alone never allocate.
        self.changes.reserve(1024 + 2 * layers - self.changes.len());
        self.changes.push_back(change);
        self.next += 1;
    }

    pub(crate) fn since(
        &self,
        revision: Revision,
    ) -> Option<impl ExactSizeIterator<Item = Change>> {
        let behind = usize::try_from(self.next.checked_sub(revision.0)?).ok()?;
        Some(
            self.changes
                .range(self.changes.len().checked_sub(behind)?..)
                .copied(),
        )
    }
}
