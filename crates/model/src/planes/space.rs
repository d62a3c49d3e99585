//! What the model keeps of the children of one 3D layer.

use plyfold_geometry::Transform;
use plyfold_tree::LayerId;
use rustc_hash::FxHashMap;

use super::hierarchy::{Hierarchy, Key};
use super::volume::Volume;

/// The spaces of one tree, by their layers. A 3D layer has one once it has had a child.
#[derive(Debug, Default)]
pub(crate) struct Spaces(pub(super) FxHashMap<LayerId, Box<Space>>);

#[derive(Debug, Default)]
pub(super) struct Space {
    pub(super) hierarchy: Hierarchy,
    /// The children that draw anything.
    pub(super) members: FxHashMap<LayerId, Member>,
    /// Leaves that were changed in place since all were sorted.
    pub(super) changes_since_sort: usize,
    /// The commit that the fields below tell of.
    pub(super) changed_in: u64,
    /// Where the children were that left, that changed wholly, or that draw nothing any more.
    pub(super) vacated: Vec<Placed>,
    /// So many children changed that the layer counts as changed wholly.
    pub(super) has_mostly_changed: bool,
}

#[derive(Debug)]
pub(super) struct Member {
    pub(super) leaf: Key,
    pub(super) placed: Placed,
    /// Its box before it last changed, in its own space. It has none if it drew nothing then.
    pub(super) old_volume: Option<Volume>,
}

/// Where a child is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Placed {
    /// In its own space.
    pub(super) volume: Volume,
    pub(super) transform: Transform,
}

impl Spaces {
    #[inline]
    pub(super) fn of(&self, layer: LayerId) -> Option<&Space> {
        self.0.get(&layer).map(Box::as_ref)
    }

    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    pub(crate) fn remove(&mut self, layer: LayerId) {
        self.0.remove(&layer);
    }

    /// Takes note that `child` has left `parent`, whether that is a 3D layer or not.
    pub(crate) fn detach(&mut self, parent: LayerId, child: LayerId, commit: u64) {
        if let Some(space) = self.0.get_mut(&parent)
            && let Some(Member { leaf, placed, .. }) = space.members.remove(&child)
        {
            space.begin_changes(commit);
            space.hierarchy.remove(leaf);
            space.vacated.push(placed);
        }
    }
}

impl Space {
    /// Forgets what earlier commits changed.
    pub(super) fn begin_changes(&mut self, commit: u64) {
        if std::mem::replace(&mut self.changed_in, commit) != commit {
            self.vacated.clear();
            self.has_mostly_changed = false;
        }
    }
}

impl Member {
    pub(super) fn new(leaf: Key, placed: Placed) -> Self {
        Self {
            leaf,
            placed,
            old_volume: None,
        }
    }
}

impl Placed {
    #[inline]
    pub(super) fn in_parent(&self) -> Volume {
        self.volume.transformed(&self.transform)
    }
}
