//! The last step of a commit: from the leaves up, the marked layers are measured again.

use plyfold_geometry::glam::DVec2;
use plyfold_tree::{LayerId, Revision};

use super::Commit;
use crate::changes::{ChangedInside, Mark};
use crate::measure::{Measured, measure, measure_plain_leaf};
use crate::node::Node;
use crate::planes::update_space;
use crate::record::Record;
use crate::siblings::Child;
use crate::stack::with_stack;
use crate::table::{Table, slot_of};
use crate::totals::Traits;

impl Commit<'_> {
    /// Placements are copied on the way, if they are still those of the moment `uncopied`.
    pub(super) fn measure_marked(&mut self, uncopied: Option<Revision>) {
        if !self.table.changes.marks.is_empty() {
            let root = self.tree.root();
            let mark = *self.table.mark(root);
            self.measure_subtree(root, &mark, uncopied);
        }
    }

    #[inline]
    fn measure_subtree(&mut self, id: LayerId, mark: &Mark, uncopied: Option<Revision>) {
        if let Some(seen) = uncopied.filter(|_| mark.is_only_placed()) {
            self.copy_nodes(id, seen);
        }
        let has_changed_children = self.table.at(mark.first_child).is_some();
        if mark.children || has_changed_children {
            with_stack(|| self.measure_children(id, mark, uncopied));
        }
        let changed_inside = mark.primitive || mark.children || has_changed_children;
        if changed_inside {
            self.measure_changed_inside(id);
        } else {
            self.measure_outside(id);
        }
    }

    fn measure_changed_inside(&mut self, id: LayerId) {
        let revision_and_inner = |table: &Table| {
            let node = Node::at(table, slot_of(id));
            node.map(|it| (it.revision, it.inner())).unwrap_or_default()
        };
        let (old_revision, before) = revision_and_inner(self.table);
        let changes_all = self.measure(id);
        let (_, after) = revision_and_inner(self.table);

        let place = self.table.changes.insides.len() as u32;
        let mark = self.table.mark(id);
        mark.is_whole |= changes_all;
        mark.inside = place;
        let is_whole = changes_all || mark.is_whole_inside;
        self.table.changes.insides.push(ChangedInside {
            old_revision,
            old_bounds: before.bounds,
            stays_opaque: before.opaque.intersection(after.opaque),
            is_whole,
        });
    }

    fn measure_children(&mut self, id: LayerId, mark: &Mark, uncopied: Option<Revision>) {
        let (first, mut next) = (self.memory.places.len(), mark.first_child);
        while let Some(child) = self.table.at(next) {
            let (child_id, child_mark) = (child.id, self.table.changes.marks[child.mark as usize]);
            self.memory.places.push(child.place_in_parent);
            let was_unbounded = child.has(Traits::UNBOUNDED) && !child_mark.is_attached;
            self.measure_subtree(child_id, &child_mark, uncopied);
            let child = self.table.at(next);
            if child.is_some_and(|child| child.has(Traits::UNBOUNDED) != was_unbounded) {
                self.table.mark(id).change_all_inside();
            }
            next = child_mark.next_sibling;
        }
        self.sum_children(id, first);
        self.memory.places.truncate(first);
    }

    /// The changed children are those in the stack of places from `first_changed` on.
    pub(super) fn sum_children(&mut self, id: LayerId, first_changed: usize) {
        let Some(key) = self.table.get(id).and_then(|record| record.group) else {
            return;
        };
        // It is taken out for a moment, so that the table can be read beside it.
        let mut group = std::mem::take(&mut self.table.extras.groups[key as usize]);
        let changed = &self.memory.places[first_changed..];
        group.update(
            changed,
            self.table.commit,
            &mut self.memory.sorting,
            |slot| {
                let child = Node::at(self.table, slot).expect("each child was built or marked");
                Child {
                    id: child.id,
                    place: child.place_in_parent,
                    totals: child.outer(),
                }
            },
        );
        self.table.extras.groups[key as usize] = group;
    }

    /// Measures the layer again, from the inside. Tells whether that has changed so as to alter
    /// how all of it is drawn, so that all of it is damage.
    pub(super) fn measure(&mut self, id: LayerId) -> bool {
        update_space(self.table, id);
        let commit = self.table.commit;
        let Some(node) = Node::at(self.table, slot_of(id)) else {
            return false;
        };
        let mut own = node.primitive.totals(self.images);
        if node.scroll() != DVec2::ZERO {
            own.bounds = own.bounds.translated(node.scroll());
            own.opaque = own.opaque.translated(node.scroll());
        }
        own.traits.set(Traits::SNAPS, node.has_snapping());
        let inner = node.children_totals().map_or(own, |it| own.and(it));
        let measured = measure(node, inner);
        let changes_all = measured.changes_all_of(node);
        if let Some(record) = self.store(id, measured) {
            record.revision = commit;
        }
        changes_all
    }

    /// The same for a layer that was only placed anew.
    #[inline]
    fn measure_outside(&mut self, id: LayerId) {
        let commit = self.table.commit;
        if let Some(record) = self.table.at_mut(slot_of(id))
            && measure_plain_leaf(record)
        {
            record.changed_in = commit;
            debug_assert!(Node::find(self.table, id).is_some_and(|node| {
                let general = measure(node, node.inner());
                (general.measures.outer, general.has_effect) == (node.outer(), node.has_effect)
            }));
            return;
        }
        update_space(self.table, id);
        if let Some(node) = Node::at(self.table, slot_of(id)) {
            self.store(id, measure(node, node.inner()));
        }
    }

    #[inline]
    fn store(&mut self, id: LayerId, measured: Measured) -> Option<&mut Record> {
        let commit = self.table.commit;
        let (record, extras) = self.table.edit(id)?;
        record.set_measures(measured.measures, extras);
        record.is_3d = measured.is_3d;
        record.has_effect = measured.has_effect;
        record.changed_in = commit;
        Some(record)
    }
}
