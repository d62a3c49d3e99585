//! Finds the records whose grids a commit has changed, and fits them again.
//!
//! A change of grid goes down the tree, where all else in a commit goes up. So this runs between
//! copying and measuring, from the root down through the marks. It enters unmarked children only
//! where their grid is not what it was, which an anchor's stays however it moves.
//!
//! It marks the records that it changes, and takes back the mark of a move that changed nothing.

use plyfold_tree::{Layer, LayerId, Revision, Tree};

use super::fit::fit;
use super::grid::{Grid, Placed};
use crate::changes::NO_SLOT;
use crate::node::Node;
use crate::stack::with_stack;
use crate::table::{Table, slot_of};
use crate::totals::Traits;

/// What following needs for a moment.
#[derive(Debug, Default)]
pub(crate) struct SnapMemory {
    /// A stack of lists of children to visit.
    children: Vec<LayerId>,
    places: Vec<u32>,
    /// The layers that were snapped, and are still to be copied and then fitted again. Their old
    /// geometry had to stay for the comparison.
    pub(crate) to_copy: Vec<(LayerId, Placed)>,
}

pub(crate) struct Follow<'a> {
    pub(crate) tree: &'a Tree,
    pub(crate) table: &'a mut Table,
    /// The moment of the last commit.
    pub(crate) seen: Revision,
    pub(crate) memory: &'a mut SnapMemory,
}

impl Follow<'_> {
    /// The marks must be linked, and the children arranged. Tells whether anything has changed.
    pub(crate) fn run(&mut self) -> bool {
        self.visit(self.tree.root(), self.table.grids.outside)
    }

    /// Tells whether the layer has changed, or anything in it.
    fn visit(&mut self, id: LayerId, outer: Option<Grid>) -> bool {
        let Some(node) = Node::find(self.table, id) else {
            return false;
        };
        let is_concerned = outer.is_some_and(|outer| outer.snaps)
            || node.has_snapping()
            || node.has_inside(Traits::SNAPS)
            || node.changed_children().next().is_some();
        if is_concerned && let Some(layer) = self.tree.unnamed_layer(id) {
            let placed = Placed::new(self.tree, id, &layer, outer);
            self.refit(id, &layer, &placed);
            if self.tree.child_count(id) > 0 {
                with_stack(|| self.visit_children(id, placed.grid_of_children(&layer)));
            }
        }
        let mark = self.table.get(id).and_then(|it| self.table.mark_of(it));
        mark.is_some_and(|mark| mark.says_anything())
    }

    fn refit(&mut self, id: LayerId, layer: &Layer, placed: &Placed) {
        let mark = self.table.get(id).and_then(|it| self.table.mark_of(it));
        let mark = mark.copied();
        let grids = &mut self.table.grids;
        grids.offer(slot_of(id), layer, placed.grid);
        // It may show another tree now.
        let is_whole_inside = mark.is_some_and(|mark| mark.is_whole_inside);
        grids.has_new_offers |= is_whole_inside && grids.of_hosts.contains_key(&slot_of(id));

        let Some((record, extras)) = self.table.edit(id) else {
            return;
        };
        let was_snapped = record.spatial.is_snapped;
        if !was_snapped && !placed.snaps() {
            return;
        }
        let refit = fit(record, extras, layer, placed);
        let has_faded =
            std::mem::replace(&mut record.effect.opacity, layer.opacity) != layer.opacity;

        if let Some(mark) = mark.filter(|_| was_snapped) {
            let is_restyled = mark.nodes && self.tree.motion_since(id, self.seen).is_none();
            if mark.primitive || is_restyled {
                self.memory.to_copy.push((id, *placed));
            } else if !mark.is_attached {
                self.table.mark(id).is_whole = has_faded;
            }
        }
        if refit.placement || refit.inside {
            let mark = self.table.mark(id);
            mark.is_whole = true;
            mark.is_whole_inside |= refit.inside;
            mark.primitive |= refit.inside;
        }
    }

    /// Links the marks of the children anew, as some come and some go.
    fn visit_children(&mut self, id: LayerId, grid: Option<Grid>) {
        let first = self.memory.children.len();
        self.list_children(id, grid);
        let mut first_child = NO_SLOT;
        for index in first..self.memory.children.len() {
            let child = self.memory.children[index];
            if self.visit(child, grid) {
                self.table.mark(child).next_sibling = first_child;
                first_child = slot_of(child);
            }
        }
        self.memory.children.truncate(first);
        let is_marked = self.table.get(id).and_then(|it| self.table.mark_of(it));
        if is_marked.is_some() || first_child != NO_SLOT {
            self.table.mark(id).first_child = first_child;
        }
    }

    /// Those that are marked, and those that a new grid concerns.
    fn list_children(&mut self, id: LayerId, grid: Option<Grid>) {
        let is_new_grid = self.table.grids.give_children(slot_of(id), grid);
        let table = &*self.table;
        let Some(node) = Node::find(table, id) else {
            return;
        };
        let SnapMemory {
            children, places, ..
        } = self.memory;
        children.extend(node.changed_children().map(|child| child.id));
        if !is_new_grid {
            return;
        }
        if grid.is_some_and(|grid| grid.snaps) {
            node.list_places(places);
        } else {
            node.search_traits(Traits::SNAPS, places);
        }
        let concerned = places.drain(..).filter_map(|place| node.child(place));
        let unmarked = concerned.filter(|child| table.mark_of(child).is_none());
        children.extend(unmarked.map(|child| child.id));
    }
}
