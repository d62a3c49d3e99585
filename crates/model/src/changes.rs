//! What the last commit changed in one tree.
//!
//! Each changed layer has a *mark*, and so has each of its ancestors. The marks of siblings form a
//! list, so the changes are a small tree of their own, which is walked without a look at the rest.

use std::ops::Range;

use plyfold_geometry::Bounds;

/// Stands for no slot at the end of a list.
pub(crate) const NO_SLOT: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(crate) struct Changes {
    /// Whether anything may have changed, the background too.
    pub(crate) is_everything: bool,
    pub(crate) marks: Vec<Mark>,
    /// Sorted by slot and old place once the journal is read.
    pub(crate) parts: Vec<ChangedPart>,
    pub(crate) insides: Vec<ChangedInside>,
}

/// How one layer changed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    pub(crate) slot: u32,
    /// All of its pixels may have changed, not just those of some children.
    pub(crate) is_whole: bool,
    /// It is new, or has another parent or another place among its siblings.
    pub(crate) is_attached: bool,
    /// The same as `is_whole`, for its subtree and its filters, wherever it is placed.
    pub(crate) is_whole_inside: bool,
    /// Its three nodes must be copied again.
    pub(crate) nodes: bool,
    /// The same for its primitive.
    pub(crate) primitive: bool,
    /// The same for its list of children.
    pub(crate) children: bool,
    /// Where it was in its parent before.
    pub(crate) old_bounds: Bounds,
    /// The slot of its parent before.
    pub(crate) old_parent: u32,
    pub(crate) first_child: u32,
    pub(crate) next_sibling: u32,
    /// Its place in [`Changes::insides`], if anything inside it changed.
    pub(crate) inside: u32,
}

/// What is known of a subtree that changed, beside where it did.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ChangedInside {
    /// The layer's [revision](crate::Record::revision) before.
    pub old_revision: u64,
    /// The box around it before, in its own space.
    pub old_bounds: Bounds,
    /// A part of its own space that was opaque before, and still is.
    pub stays_opaque: Bounds,
    /// Whether all of it may have changed, or its filters, and not just some parts and children.
    pub is_whole: bool,
}

/// A part of a layer that changed although no child there did: a child left, or texels changed.
#[derive(Clone, Copy, Debug)]
pub struct ChangedPart {
    pub(crate) slot: u32,
    /// The old place of the child that left, if one did.
    pub(crate) left_from: Option<u32>,
    /// In the layer's own space.
    pub bounds: Bounds,
    /// No child before this place is in front of the change, but those that were attached since.
    /// For a child that left, it is the place of the next sibling in front that stayed, or
    /// `u32::MAX` if none did.
    pub first_in_front: u32,
}

impl Changes {
    pub(crate) fn clear(&mut self) {
        self.is_everything = false;
        self.marks.clear();
        self.parts.clear();
        self.insides.clear();
    }

    /// Where the parts of one layer are in `parts`.
    pub(crate) fn range_of_parts(&self, slot: u32) -> Range<usize> {
        let first = self.parts.partition_point(|part| part.slot < slot);
        first..self.parts.partition_point(|part| part.slot <= slot)
    }

    pub(crate) fn parts_of(&self, slot: u32) -> impl DoubleEndedIterator<Item = ChangedPart> {
        self.parts[self.range_of_parts(slot)].iter().copied()
    }
}

impl Mark {
    pub(crate) fn change_all_inside(&mut self) {
        self.is_whole = true;
        self.is_whole_inside = true;
    }

    pub(crate) fn new(slot: u32, old_parent: u32, old_bounds: Bounds, is_new_layer: bool) -> Self {
        Self {
            slot,
            is_whole: is_new_layer,
            is_attached: is_new_layer,
            is_whole_inside: is_new_layer,
            nodes: is_new_layer,
            primitive: is_new_layer,
            children: is_new_layer,
            old_bounds,
            old_parent,
            first_child: NO_SLOT,
            next_sibling: NO_SLOT,
            inside: u32::MAX,
        }
    }

    /// Whether its nodes must be copied again, but not its primitive.
    #[inline]
    pub(crate) fn is_only_placed(&self) -> bool {
        self.nodes && !self.primitive
    }

    /// Whether any pixel may change. It does not if snapping has undone a move.
    pub(crate) fn says_anything(&self) -> bool {
        self.is_whole || self.primitive || self.children || self.first_child != NO_SLOT
    }
}
