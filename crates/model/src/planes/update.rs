//! How the index of a 3D layer follows its children.

use std::collections::hash_map::Entry;

use plyfold_tree::LayerId;

use super::space::{Member, Placed, Space};
use super::volume::Volume;
use crate::measure::keeps_3d;
use crate::node::Node;
use crate::table::{Table, slot_of};

/// If one child in this many has changed, summing all boxes is quicker than moving each leaf.
const SHARE_TO_REFIT: usize = 16;
/// The leaves are sorted again once each has been changed in place this often on average.
const CHANGES_TO_SORT: usize = 32;
/// The changes of this many children are listed one by one, even if they are most of all.
const ALWAYS_LISTED: usize = 64;

/// Brings the index of a layer up to date, after its children and before its own measures.
#[inline]
pub(crate) fn update_space(table: &mut Table, id: LayerId) {
    let Some(node) = Node::at(table, slot_of(id)) else {
        return;
    };
    if keeps_3d(node) {
        update_3d(table, id);
    } else if node.is_3d {
        table.extras.spaces.remove(id);
    }
}

#[inline(never)]
fn update_3d(table: &mut Table, id: LayerId) {
    // It is taken out for a moment, so that the table can be read beside it.
    let mut space = table.extras.spaces.0.remove(&id);
    if let Some(node) = Node::at(table, slot_of(id)) {
        match &mut space {
            Some(space) => space.follow(node, table.commit),
            None if node.child_count() > 0 => space = Some(Box::new(Space::of(node))),
            None => {}
        }
    }
    if let Some(space) = space {
        table.extras.spaces.0.insert(id, space);
    }
}

impl Space {
    fn of(node: Node<'_>) -> Self {
        let mut space = Self::default();
        space.members.reserve(node.child_count());
        for child in node.children() {
            if let Some(placed) = placed(child) {
                let slot = slot_of(child.id);
                let leaf = space.hierarchy.add_loose(slot, placed.in_parent());
                space.members.insert(child.id, Member::new(leaf, placed));
            }
        }
        space.hierarchy.rebuild();
        space
    }

    fn follow(&mut self, node: Node<'_>, commit: u64) {
        self.begin_changes(commit);
        let (changed, count) = (node.changed_children().count(), node.child_count());
        self.has_mostly_changed = changed > ALWAYS_LISTED.max(count / 2);
        let in_place = changed * SHARE_TO_REFIT > count;
        for child in node.changed_children() {
            self.follow_child(child, in_place);
        }
        if in_place {
            self.changes_since_sort += changed;
            if self.changes_since_sort > CHANGES_TO_SORT * count.max(SHARE_TO_REFIT) {
                self.changes_since_sort = 0;
                self.hierarchy.rebuild();
            } else {
                self.hierarchy.refit();
            }
        }
    }

    #[inline]
    fn follow_child(&mut self, child: Node<'_>, in_place: bool) {
        let (hierarchy, slot) = (&mut self.hierarchy, slot_of(child.id));
        let (entry, placed) = (self.members.entry(child.id), placed(child));
        if let Entry::Occupied(old) = &entry
            && !self.has_mostly_changed
            && (has_left_its_place(child) || placed.is_none())
        {
            self.vacated.push(old.get().placed);
        }
        match (entry, placed) {
            (Entry::Vacant(_), None) => {}
            (Entry::Vacant(entry), Some(placed)) => {
                let leaf = hierarchy.insert(slot, placed.in_parent());
                entry.insert(Member::new(leaf, placed));
            }
            (Entry::Occupied(entry), None) => hierarchy.remove(entry.remove().leaf),
            (Entry::Occupied(entry), Some(placed)) => {
                let member = entry.into_mut();
                if in_place {
                    hierarchy.set(member.leaf, placed.in_parent());
                } else if placed != member.placed {
                    hierarchy.remove(member.leaf);
                    member.leaf = hierarchy.insert(slot, placed.in_parent());
                }
                member.old_volume = Some(member.placed.volume);
                member.placed = placed;
            }
        }
    }
}

/// Whether the last commit's changes of a layer that it changed are told as one, by where it was
/// and is.
pub(super) fn has_left_its_place(node: Node<'_>) -> bool {
    let space = || node.spaces().of(node.id);
    node.changed_wholly() || (node.is_3d && space().is_some_and(|it| it.has_mostly_changed))
}

/// Where a child of a 3D layer is, if it draws anything.
#[inline]
fn placed(child: Node<'_>) -> Option<Placed> {
    let volume = if child.is_3d {
        let space = child.spaces().of(child.id);
        let children = space.and_then(|space| Some(space.hierarchy.root()?.volume));
        let content = Volume::flat(child.content_bounds());
        children.into_iter().chain(content).reduce(Volume::union)
    } else {
        Volume::flat(child.outline())
    };
    Some(Placed {
        volume: volume?,
        transform: child.transform(),
    })
}
