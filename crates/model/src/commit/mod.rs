//! The commit of one tree: the only code of the stages that reads it.
//!
//! 1. Each entry of the journal puts a mark on a layer.
//! 2. The marks are linked up to the root.
//! 3. What changed of each marked layer is copied.
//! 4. From the root down, snapped layers are fitted to the pixels, if there are any.
//! 5. From the leaves up, the marked layers are measured again.
//!
//! Where nothing snaps, a layer that was only placed anew is copied as it is measured. A large
//! tree does not fit the processor's caches, so each pass over it counts.
//!
//! A tree that is new, or has changed too much, is built from scratch instead.

mod journal;
mod measuring;

use plyfold_geometry::glam::DVec2;
use plyfold_geometry::{Color, Vector};
use plyfold_tree::{Layer, LayerId, Revision, Tree};

use crate::arrange::{self, ArrangeMemory};
use crate::changes::Mark;
use crate::images::Images;
use crate::index::SortMemory;
use crate::node::Node;
use crate::primitive::embedded::Embedded;
use crate::snap::{Follow, Grid, Placed, SnapMemory, fit};
use crate::stack::with_stack;
use crate::table::{Table, slot_of};
use crate::tables::OtherTrees;
use crate::totals::Traits;

pub(crate) struct Commit<'a> {
    pub(crate) tree: &'a Tree,
    pub(crate) table: &'a mut Table,
    pub(crate) images: &'a mut Images,
    pub(crate) others: OtherTrees<'a>,
    /// The layers that may show another tree than before, or one that changed. With `None`, any may.
    pub(crate) hosts: Option<&'a [LayerId]>,
    pub(crate) memory: &'a mut CommitMemory,
}

/// What a commit needs for a moment, kept so that it need not allocate.
#[derive(Debug, Default)]
pub(crate) struct CommitMemory {
    /// A stack of lists of changed children, by their places in their parents.
    places: Vec<u32>,
    arranging: ArrangeMemory,
    sorting: SortMemory,
    snapping: SnapMemory,
}

impl Commit<'_> {
    pub(crate) fn run(&mut self) {
        let tree = self.tree;
        self.table.changes.clear();
        self.table.background = tree.background();
        let seen = self.table.seen.replace(tree.revision());
        // If most layers are new, building from scratch is quicker than marking each.
        let has_doubled = tree.layer_count() > 2 * self.table.slot_count() + 1024;
        if let Some(seen) = seen
            && let Some(changes) = tree.changes_since(seen)
            && !has_doubled
        {
            changes.for_each(|change| self.note(change));
            self.note_embedded_trees();
            self.link_marks();
            let may_snap = self.copy_insides() || self.had_snapping();
            if may_snap {
                self.copy_placements(seen);
                if self.snap_marked(seen) {
                    self.measure_marked(None);
                }
            } else {
                self.measure_marked(Some(seen));
            }
        } else {
            self.start_over();
        }
    }

    fn start_over(&mut self) {
        let tree = self.tree;
        self.table.changes.is_everything = true;
        self.table.clear_for(tree.layer_count() + 1);
        for image in self.images.of_tree(tree.id()) {
            self.refresh_image(image);
        }
        self.build(tree.root(), self.table.grids.outside);
    }

    /// `outer` is the grid of its parent.
    fn build(&mut self, id: LayerId, outer: Option<Grid>) {
        let grid = self.add_record(id, outer);
        let children = self.tree.children(id);
        if !children.is_empty() {
            with_stack(|| children.iter().for_each(|&child| self.build(child, grid)));
            arrange::fill(self.table, id, children);
            self.sum_children(id, self.memory.places.len());
            let inside = Node::find(self.table, id).and_then(Node::children_totals);
            if inside.is_some_and(|inside| inside.has(Traits::SNAPS)) {
                self.table.grids.give_children(slot_of(id), grid);
            }
        }
        self.measure(id);
    }

    /// Gives the grid of its children.
    fn add_record(&mut self, id: LayerId, outer: Option<Grid>) -> Option<Grid> {
        let layer = self.tree.unnamed_layer(id)?;
        self.table.insert(id);
        self.copy_from(id, &layer, true);
        let placed = Placed::new(self.tree, id, &layer, outer);
        self.fit(id, &layer, &placed);
        if Node::find(self.table, id).is_some_and(Node::has_snapping) {
            self.table.grids.offer(slot_of(id), &layer, placed.grid);
        }
        placed.grid_of_children(&layer)
    }
}

/// Linking marks, and copying layers.
impl Commit<'_> {
    fn link_marks(&mut self) {
        let changes = &mut self.table.changes;
        changes
            .parts
            .sort_unstable_by_key(|part| (part.slot, part.left_from));
        // A parent that gets its mark here is linked later in the same loop.
        let mut next = 0;
        while let Some(&mark) = self.table.changes.marks.get(next) {
            if let Some(parent) = self.parent_of(&mark) {
                let first_child = &mut self.table.mark(parent).first_child;
                let sibling = std::mem::replace(first_child, mark.slot);
                self.table.changes.marks[next].next_sibling = sibling;
            }
            next += 1;
        }
    }

    #[inline]
    fn parent_of(&self, mark: &Mark) -> Option<LayerId> {
        if mark.is_attached {
            self.tree.parent(self.table.at(mark.slot)?.id)
        } else {
            Some(self.table.at(mark.old_parent)?.id)
        }
    }

    /// Copies the layers whose primitives changed, and the lists of children. Tells whether snapping
    /// may have come into the tree.
    fn copy_insides(&mut self) -> bool {
        let mut has_snapping = false;
        for index in 0..self.table.changes.marks.len() {
            let mark = self.table.changes.marks[index];
            if !mark.primitive && !mark.children {
                continue;
            }
            let Some(record) = self.table.at(mark.slot) else {
                continue;
            };
            let id = record.id;
            // A snapped record is copied when it is fitted.
            if mark.primitive && !record.spatial.is_snapped {
                self.copy_layer(id, true);
                has_snapping |= Node::find(self.table, id).is_some_and(Node::has_snapping);
            }
            if mark.children {
                arrange::rearrange(self.table, self.tree, id, &mut self.memory.arranging);
            }
        }
        has_snapping
    }

    /// Copies the layers that were only placed anew. `seen` is the moment of the last commit.
    fn copy_placements(&mut self, seen: Revision) {
        for index in 0..self.table.changes.marks.len() {
            let mark = self.table.changes.marks[index];
            if mark.is_only_placed()
                && let Some(record) = self.table.at(mark.slot)
                && !record.spatial.is_snapped
            {
                self.copy_nodes(record.id, seen);
            }
        }
    }

    /// Whether any layer snapped or asked to in the last commit, or a host now says that all do.
    fn had_snapping(&self) -> bool {
        let root = self.table.get(self.table.root);
        root.is_some_and(|root| root.has_inside(Traits::SNAPS))
            || self.table.grids.outside.is_some_and(Grid::snaps)
    }

    /// Tells whether any change is left to measure.
    #[inline(never)]
    fn snap_marked(&mut self, seen: Revision) -> bool {
        let mut follow = Follow {
            tree: self.tree,
            table: self.table,
            seen,
            memory: &mut self.memory.snapping,
        };
        let has_changed = follow.run();
        while let Some((id, placed)) = self.memory.snapping.to_copy.pop() {
            if let Some(layer) = self.tree.unnamed_layer(id) {
                let with_primitive = self.table.mark(id).primitive;
                self.copy_from(id, &layer, with_primitive);
                self.fit(id, &layer, &placed);
            }
        }
        has_changed
    }

    /// For a record that has just been copied.
    #[inline]
    fn fit(&mut self, id: LayerId, layer: &Layer, placed: &Placed) {
        if (placed.snaps() || layer.scroll != Vector::zero())
            && let Some((record, extras)) = self.table.edit(id)
        {
            fit(record, extras, layer, placed);
        }
    }

    /// Most edits only move or fade a layer, and then the rest of it is not even read.
    #[inline]
    fn copy_nodes(&mut self, id: LayerId, seen: Revision) {
        if let Some(motion) = self.tree.motion_since(id, seen)
            && let Some((record, extras)) = self.table.edit(id)
            && motion.scroll == Vector::zero()
            && record.scroll() == DVec2::ZERO
        {
            record
                .spatial
                .set_transform(&motion.transform, &mut extras.transforms);
            record.effect.opacity = motion.opacity;
        } else {
            self.copy_layer(id, false);
        }
    }

    fn copy_layer(&mut self, id: LayerId, with_primitive: bool) {
        if let Some(layer) = self.tree.unnamed_layer(id) {
            self.copy_from(id, &layer, with_primitive);
            self.fit(id, &layer, &Placed::default());
        }
    }

    fn copy_from(&mut self, id: LayerId, layer: &Layer, with_primitive: bool) {
        let Some((record, extras)) = self.table.edit(id) else {
            return;
        };
        record.copy_nodes_from(layer, extras);
        if with_primitive {
            record.primitive.copy_from(&layer.content, |content| {
                let root = self.others.root(id, &content.tree);
                Embedded {
                    rect: content.rect,
                    root: root.map(|root| root.id),
                    background: root.map_or(Color::TRANSPARENT, Node::tree_background),
                    inside: root.map(|root| root.outer()).unwrap_or_default(),
                }
            });
        }
        if with_primitive || !layer.masks.is_empty() {
            for image in layer.images() {
                if !self.images.contains(image) {
                    self.images.set(image, self.tree.shared_image(image));
                }
            }
        }
    }
}
