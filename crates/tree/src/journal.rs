//! What changed, for any number of readers.

use std::collections::VecDeque;

use plyfold_geometry::TexelRect;

use crate::arena::LocalHandle;
use crate::{Image, ImageId, LayerId, TreeId};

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
    /// face. The scroll offset of a layer that shows only its children counts too.
    Placement(LayerId),
    /// What a layer looks like by itself, and perhaps its placement too.
    Appearance(LayerId),
    /// A layer's name or tag, or whether it is hit. No pixel changes.
    HitTesting(LayerId),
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

/// A [`Change`] in 20 bytes instead of 32. The journal has room for two of them per layer.
#[derive(Clone, Copy, Debug)]
enum Entry {
    Background,
    Placement(LocalHandle),
    Appearance(LocalHandle),
    HitTesting(LocalHandle),
    Attached {
        layer: LocalHandle,
        parent: LocalHandle,
    },
    Detached {
        layer: LocalHandle,
        parent: LocalHandle,
    },
    SomeTexels(LocalHandle, PackedRect),
    AllTexels(LocalHandle),
    ImageDropped(LocalHandle),
}

impl Entry {
    #[inline]
    fn new(change: Change) -> Self {
        match change {
            Change::Background => Self::Background,
            Change::Placement(layer) => Self::Placement(layer.0.local()),
            Change::Appearance(layer) => Self::Appearance(layer.0.local()),
            Change::HitTesting(layer) => Self::HitTesting(layer.0.local()),
            Change::Attached { layer, parent } => Self::Attached {
                layer: layer.0.local(),
                parent: parent.0.local(),
            },
            Change::Detached { layer, parent } => Self::Detached {
                layer: layer.0.local(),
                parent: parent.0.local(),
            },
            Change::Texels(image, Some(texels)) => {
                Self::SomeTexels(image.0.local(), PackedRect::new(texels))
            }
            Change::Texels(image, None) => Self::AllTexels(image.0.local()),
            Change::ImageDropped(image) => Self::ImageDropped(image.0.local()),
        }
    }

    #[inline]
    fn change(self, tree: TreeId) -> Change {
        let layer_id = |handle: LocalHandle| LayerId(handle.in_tree(tree));
        let image_id = |handle: LocalHandle| ImageId(handle.in_tree(tree));
        match self {
            Self::Background => Change::Background,
            Self::Placement(layer) => Change::Placement(layer_id(layer)),
            Self::Appearance(layer) => Change::Appearance(layer_id(layer)),
            Self::HitTesting(layer) => Change::HitTesting(layer_id(layer)),
            Self::Attached { layer, parent } => Change::Attached {
                layer: layer_id(layer),
                parent: layer_id(parent),
            },
            Self::Detached { layer, parent } => Change::Detached {
                layer: layer_id(layer),
                parent: layer_id(parent),
            },
            Self::SomeTexels(image, texels) => Change::Texels(image_id(image), Some(texels.rect())),
            Self::AllTexels(image) => Change::Texels(image_id(image), None),
            Self::ImageDropped(image) => Change::ImageDropped(image_id(image)),
        }
    }
}

/// A rectangle inside an image, whose four edges are each from 0 to [`Image::MAX_SIDE`].
#[derive(Clone, Copy, Debug)]
struct PackedRect([u8; Self::BYTES]);

impl PackedRect {
    const EDGE_BITS: usize = Image::MAX_SIDE.ilog2() as usize + 1;
    const BYTES: usize = (4 * Self::EDGE_BITS).div_ceil(8);

    fn new(rect: TexelRect) -> Self {
        let mut bits = 0;
        for edge in [rect.min.x, rect.min.y, rect.max.x, rect.max.y] {
            debug_assert!((0..=Image::MAX_SIDE as i32).contains(&edge));
            bits = bits << Self::EDGE_BITS | edge as u128;
        }
        let bytes = bits.to_le_bytes();
        Self(std::array::from_fn(|index| bytes[index]))
    }

    fn rect(self) -> TexelRect {
        let mut bytes = [0; 16];
        bytes[..Self::BYTES].copy_from_slice(&self.0);
        let bits = u128::from_le_bytes(bytes);
        let mask = (1 << Self::EDGE_BITS) - 1;
        let [left, top, right, bottom] =
            [3, 2, 1, 0].map(|place| (bits >> (place * Self::EDGE_BITS)) as i32 & mask);
        TexelRect::new((left, top).into(), (right, bottom).into())
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Journal {
    changes: VecDeque<Entry>,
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
        self.make_room(layers);
        self.changes.push_back(Entry::new(change));
        self.next += 1;
    }

    fn make_room(&mut self, layers: usize) {
        let limit = 1024 + 2 * layers;
        while self.changes.len() >= limit {
            self.changes.pop_front();
        }
        // Room for all that may be kept, so that edits alone never allocate, and an eighth more, so
        // that new layers seldom do.
        if self.changes.capacity() < limit {
            self.changes
                .reserve_exact(limit + limit / 8 - self.changes.len());
        }
    }

    pub(crate) fn since(
        &self,
        revision: Revision,
        tree: TreeId,
    ) -> Option<impl ExactSizeIterator<Item = Change>> {
        let behind = usize::try_from(self.next.checked_sub(revision.0)?).ok()?;
        Some(
            self.changes
                .range(self.changes.len().checked_sub(behind)?..)
                .map(move |entry| entry.change(tree)),
        )
    }
}
