//! Brings the order of a layer's children up to date, at the cost of those that came or left.
//!
//! The journal says who they are, but not where they went. The tree does: each run of new
//! neighbours follows a child that stayed, or is at the very back.

use plyfold_tree::{LayerId, Tree};

use crate::changes::ChangedPart;
use crate::group::Group;
use crate::growth;
use crate::node::Node;
use crate::table::{Table, slot_of};

/// What arranging needs for a moment.
#[derive(Debug, Default)]
pub(crate) struct ArrangeMemory {
    arrivals: Vec<Arrival>,
    /// For each child that left, from the front: the slot of the next one that stayed.
    successors: Vec<Option<u32>>,
}

#[derive(Clone, Copy, Debug)]
struct Arrival {
    /// How many siblings are behind it in the tree.
    index: u32,
    slot: u32,
}

/// Gives a layer that had none all of its children.
pub(crate) fn fill(table: &mut Table, parent: LayerId, children: &[LayerId]) {
    edit_group(table, parent, |group, _| {
        group.insert(None, children.iter().copied().map(slot_of));
    });
}

/// Follows the changes of the last commit, whose marks must be linked. It also finds what is in
/// front of each part where a child left.
pub(crate) fn rearrange(
    table: &mut Table,
    tree: &Tree,
    parent: LayerId,
    memory: &mut ArrangeMemory,
) {
    let Some(node) = Node::at(table, slot_of(parent)) else {
        return;
    };
    memory.find_arrivals(node, tree);
    if node.group.is_none() && memory.arrivals.is_empty() {
        return;
    }
    edit_group(table, parent, |group, table| {
        memory.remove_departed(group, table.changes.parts_of(slot_of(parent)));
        let runs = memory.arrivals.chunk_by(|a, b| a.index + 1 == b.index);
        for run in runs.rev() {
            let index = (run[0].index as usize).checked_sub(1);
            let behind = index.and_then(|index| table.get(tree.child_at(parent, index)?));
            let slots = run.iter().map(|arrival| arrival.slot);
            group.insert(behind.map(|it| it.place_in_parent), slots);
        }
    });

    let parts = table.changes.range_of_parts(slot_of(parent));
    for (part, successor) in parts.rev().zip(&memory.successors) {
        let successor = successor.and_then(|slot| table.at(slot));
        table.changes.parts[part].first_in_front =
            successor.map_or(u32::MAX, |it| it.place_in_parent);
    }
}

impl ArrangeMemory {
    fn find_arrivals(&mut self, parent: Node<'_>, tree: &Tree) {
        let attached = parent.changed_children().filter(|it| it.was_attached());
        self.arrivals.clear();
        self.arrivals.extend(attached.filter_map(|child| {
            Some(Arrival {
                index: tree.index_in_parent(child.id)? as u32,
                slot: slot_of(child.id),
            })
        }));
        self.arrivals.sort_unstable_by_key(|arrival| arrival.index);
    }

    fn remove_departed(
        &mut self,
        group: &mut Group,
        parts: impl DoubleEndedIterator<Item = ChangedPart>,
    ) {
        self.successors.clear();
        let (mut last_removed, mut successor) = (None, None);
        for place in parts.rev().filter_map(|part| part.left_from) {
            let next = group.siblings.place_in_front(place);
            if next != last_removed {
                successor = next.and_then(|next| Some(group.siblings.at(next)?.slot));
            }
            self.successors.push(successor);
            group.remove(place);
            last_removed = Some(place);
        }
    }
}

/// Edits the group of a layer, which gets one if it has none, and gives the children their places.
fn edit_group(table: &mut Table, parent: LayerId, edit: impl FnOnce(&mut Group, &Table)) {
    let new = Group {
        started_in: table.commit,
        ..Group::default()
    };
    let Some((record, extras)) = table.edit(parent) else {
        return;
    };
    let add = || growth::insert(&mut extras.groups, new) as u32;
    let key = *record.group.get_or_insert_with(add) as usize;
    // It is taken out for a moment, so that the table can be used beside it.
    let mut group = std::mem::take(&mut table.extras.groups[key]);
    edit(&mut group, table);
    group.siblings.settle(|slot, place| {
        if let Some(child) = table.at_mut(slot) {
            child.place_in_parent = place;
            child.parent = slot_of(parent);
        }
    });
    table.extras.groups[key] = group;
}
