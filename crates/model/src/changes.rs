//! What the last commit changed in one tree.
//!
//! Each changed layer has a *mark*, and so has each of its ancestors. The marks of siblings form a
//! list, so the changes are a small tree of their own, which is walked without a look at the rest.

use plyfold_geometry::Bounds;

/// Stands for no slot at the end of a list.
const NO_SLOT: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(crate) struct Changes {
    /// Whether anything may have changed, the background too.
    pub(crate) is_everything: bool,
    pub(crate) marks: Vec<Mark>,
    /// Sorted by slot once the journal is read.
    pub(crate) parts: Vec<ChangedPart>,
}

/// How one layer changed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    pub(crate) slot: u32,
    /// All of its pixels may have changed, not just those of some children.
    pub(crate) is_whole: bool,
    /// Its three nodes must be copied again.
    pub(crate) nodes: bool,
    /// The same for its primitive.
    pub(crate) primitive: bool,
    /// The same for its list of children.
    pub(crate) children: bool,
    /// Where it was in its parent before.
    pub(crate) old_bounds: Bounds,
    pub(crate) first_child: u32,
    pub(crate) next_sibling: u32,
}

/// A part of a layer that changed although no child there did: a child left, or texels changed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ChangedPart {
    pub(crate) slot: u32,
    /// In the layer's own space.
    pub(crate) bounds: Bounds,
}

impl Changes {
    pub(crate) fn clear(&mut self) {
        self.is_everything = false;
        self.marks.clear();
        self.parts.clear();
    }

    pub(crate) fn parts_of(&self, slot: u32) -> impl Iterator<Item = Bounds> {
        let first = self.parts.partition_point(|part| part.slot < slot);
        let later = self.parts[first..].iter();
        let own = later.take_while(move |part| part.slot == slot);
        own.map(|part| part.bounds)
    }
}

impl Mark {
    pub(crate) fn new(slot: u32, old_bounds: Bounds, is_new_layer: bool) -> Self {
        Self {
            slot,
            is_whole: is_new_layer,
            nodes: is_new_layer,
            primitive: is_new_layer,
            children: is_new_layer,
            old_bounds,
            first_child: NO_SLOT,
            next_sibling: NO_SLOT,
        }
    }
}
