//! The commit of one tree: the only code of the stages that reads it.
//!
//! 1. Each entry of the journal puts a mark on a layer.
//! 2. The marks are linked up to the root.
//! 3. What changed of each marked layer is copied.
//! 4. From the root down, snapped layers are fitted to the pixels, if there are any.
//! 5. From the leaves up, the marked layers are measured again.
//!
//! A tree that is new, or has changed too much, is built from scratch instead.

use plyfold_geometry::glam::DVec2;
use plyfold_geometry::{Bounds, Color, Homography, TexelRect, Vector};
use plyfold_tree::{Change, ImageId, Layer, LayerId, Revision, Sampling, Tree};

use crate::arrange::{self, ArrangeMemory};
use crate::changes::{ChangedInside, ChangedPart, Mark};
use crate::images::Images;
use crate::index::SortMemory;
use crate::measure::measure;
use crate::node::Node;
use crate::planes::update_space;
use crate::primitive::Primitive;
use crate::primitive::embedded::Embedded;
use crate::siblings::Child;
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
            let may_snap = self.copy_marked(seen) || self.had_snapping();
            if !may_snap || self.snap_marked(seen) {
                self.measure_marked();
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
        self.measure(id, true);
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

/// Reading the journal.
impl Commit<'_> {
    #[inline]
    fn note(&mut self, change: Change) {
        match change {
            Change::Placement(layer) => self.touch(layer, |mark| {
                mark.is_whole = true;
                mark.nodes = true;
            }),
            Change::Appearance(layer) => self.touch(layer, |mark| {
                mark.change_all_inside();
                mark.nodes = true;
                mark.primitive = true;
            }),
            Change::HitTesting(layer) => self.note_hit_testing(layer),
            Change::Attached { layer, parent } => {
                self.touch(layer, |mark| {
                    mark.is_whole = true;
                    mark.is_attached = true;
                });
                self.touch(parent, |mark| mark.children = true);
            }
            Change::Detached { layer, parent } => self.note_detached(layer, parent),
            Change::Texels(image, texels) => self.note_texels(image, texels),
            Change::ImageDropped(image) => self.refresh_image(image),
            _ => self.table.changes.is_everything = true,
        }
    }

    /// Changes the mark of a layer, unless that is gone by now.
    #[inline]
    fn touch(&mut self, id: LayerId, change: impl FnOnce(&mut Mark)) {
        if self.tree.contains(id) {
            change(self.table.mark(id));
        }
    }

    /// No pixel changes, so the layer gets no mark. A new one is copied when it is attached.
    fn note_hit_testing(&mut self, id: LayerId) {
        if let Some(layer) = self.tree.unnamed_layer(id)
            && let Some(record) = self.table.at_mut(slot_of(id)).filter(|it| it.id == id)
        {
            record.copy_hit_testing_from(&layer);
        }
    }

    fn note_detached(&mut self, layer: LayerId, parent: LayerId) {
        self.touch(parent, |mark| mark.children = true);
        let commit = self.table.commit;
        self.table.extras.spaces.detach(parent, layer, commit);
        if self.table.get(layer).is_none() {
            return;
        }
        // Only the parent that it had in the last commit knows of it.
        let mark = self.table.get(layer).and_then(|it| self.table.mark_of(it));
        if mark.is_some_and(|mark| mark.is_attached) {
            return;
        }
        // Its old place is a change of the old parent, and it starts afresh in any new one.
        self.touch(layer, |mark| mark.old_bounds = Bounds::EMPTY);
        if let Some(record) = self.table.at_mut(slot_of(layer)) {
            let (bounds, place) = (record.take_bounds(), record.place_in_parent);
            if record.has(Traits::UNBOUNDED) {
                self.touch(parent, Mark::change_all_inside);
            }
            self.add_changed_part(parent, bounds, Some(place));
        }
        self.forget_if_removed(slot_of(layer));
    }

    /// Drops the records of a removed layer and of those inside it. Some may have moved out first.
    fn forget_if_removed(&mut self, slot: u32) {
        let record = self.table.at(slot);
        if record.is_some_and(|record| !self.tree.contains(record.id)) {
            for child in self.table.remove(slot) {
                with_stack(|| self.forget_if_removed(child));
            }
        }
    }

    fn note_texels(&mut self, image: ImageId, texels: Option<TexelRect>) {
        self.refresh_image(image);
        for layer in self.tree.image_users(image) {
            // A new layer is marked when it is attached. Its slot may still be another's.
            if self.table.get(layer).is_none() {
                continue;
            }
            let part = texels.and_then(|texels| self.texels_in_layer(layer, image, texels));
            let mark = self.table.mark(layer);
            mark.primitive = true;
            match part {
                Some(bounds) => self.add_changed_part(layer, bounds, None),
                None => mark.change_all_inside(),
            }
        }
    }

    fn refresh_image(&mut self, image: ImageId) {
        if self.images.contains(image) {
            self.images.set(image, self.tree.shared_image(image));
        }
    }

    /// Where `layer` shows these texels, if that is in one place. If the layer changed too, all of
    /// it is marked anyway.
    fn texels_in_layer(&self, layer: LayerId, image: ImageId, texels: TexelRect) -> Option<Bounds> {
        let record = self.table.get(layer)?;
        let Primitive::Image(primitive) = &record.primitive else {
            return None;
        };
        let content = primitive.content();
        let all = Bounds::from(self.tree.image(image)?.bounds());
        let source = content.source.map_or(all, Bounds::from);
        let is_in_one_place = record.effect.masks().is_empty()
            && content.tile.is_none()
            && content.slice.is_none()
            && content.sampling != Sampling::Mipmap
            && all.contains(source);
        // A pixel on the outline takes the nearest texels, however far its centre is from them.
        let shown = Bounds::from(texels).inflated(DVec2::ONE);
        let to_layer = Homography::stretching(source, record.content_bounds());
        is_in_one_place.then(|| to_layer.map_bounds(shown.intersection(source)))
    }

    fn add_changed_part(&mut self, layer: LayerId, bounds: Bounds, left_from: Option<u32>) {
        if self.tree.contains(layer) {
            let slot = slot_of(layer);
            self.table.changes.parts.push(ChangedPart {
                slot,
                left_from,
                bounds,
                first_in_front: 0,
            });
        }
    }

    /// Other trees have journals of their own, so the layers that show them are asked.
    fn note_embedded_trees(&mut self) {
        let tree = self.tree;
        match self.hosts {
            Some(hosts) => hosts.iter().for_each(|&host| self.note_host(host)),
            None => tree.embedded().for_each(|(host, _)| self.note_host(host)),
        }
    }

    fn note_host(&mut self, host: LayerId) {
        let Some(shared) = self.tree.shown_by(host) else {
            return;
        };
        let root = self.others.root(host, shared);
        let shown_before = match self.table.get(host).map(|record| &record.primitive) {
            Some(Primitive::Embedded(embedded)) => embedded.root,
            _ => None,
        };
        let came_or_went = shown_before != root.map(|root| root.id);
        let changed = |root: Node<'_>| root.changed() || root.tree_changed_wholly();
        if came_or_went || root.is_some_and(changed) {
            let mark = self.table.mark(host);
            mark.primitive = true;
            mark.is_whole |= came_or_went;
            mark.is_whole_inside |= came_or_went;
        }
    }
}

/// Bringing records up to date.
impl Commit<'_> {
    fn link_marks(&mut self) {
        let changes = &mut self.table.changes;
        changes
            .parts
            .sort_unstable_by_key(|part| (part.slot, part.left_from));
        // A parent that gets its mark here is linked later in the same loop.
        let mut next = 0;
        while let Some(&Mark { slot, .. }) = self.table.changes.marks.get(next) {
            let record = self.table.at(slot);
            if let Some(parent) = record.and_then(|record| self.tree.parent(record.id)) {
                let sibling = std::mem::replace(&mut self.table.mark(parent).first_child, slot);
                self.table.changes.marks[next].next_sibling = sibling;
            }
            next += 1;
        }
    }

    /// `seen` is the moment of the last commit. Tells whether snapping may have come into the tree.
    fn copy_marked(&mut self, seen: Revision) -> bool {
        let mut has_snapping = false;
        for index in 0..self.table.changes.marks.len() {
            let mark = self.table.changes.marks[index];
            let Some(record) = self.table.at(mark.slot) else {
                continue;
            };
            // A snapped record is copied when it is fitted.
            let (id, is_exact) = (record.id, !record.spatial.is_snapped);
            if is_exact && mark.primitive {
                self.copy_layer(id, true);
                has_snapping |= Node::find(self.table, id).is_some_and(Node::has_snapping);
            } else if is_exact && mark.nodes {
                self.copy_nodes(id, seen);
            }
            if mark.children {
                arrange::rearrange(self.table, self.tree, id, &mut self.memory.arranging);
            }
        }
        has_snapping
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

    fn measure_marked(&mut self) {
        if !self.table.changes.marks.is_empty() {
            let root = self.tree.root();
            let mark = *self.table.mark(root);
            self.measure_subtree(root, &mark);
        }
    }

    fn measure_subtree(&mut self, id: LayerId, mark: &Mark) {
        let has_changed_children = self.table.at(mark.first_child).is_some();
        if mark.children || has_changed_children {
            with_stack(|| self.measure_children(id, mark));
        }
        let changed_inside = mark.primitive || mark.children || has_changed_children;
        if changed_inside {
            self.measure_changed_inside(id);
        } else {
            self.measure(id, false);
        }
    }

    fn measure_changed_inside(&mut self, id: LayerId) {
        let revision_and_inner = |table: &Table| {
            let node = Node::at(table, slot_of(id));
            node.map(|it| (it.revision, it.inner())).unwrap_or_default()
        };
        let (old_revision, before) = revision_and_inner(self.table);
        let changes_all = self.measure(id, true);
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

    fn measure_children(&mut self, id: LayerId, mark: &Mark) {
        let (first, mut next) = (self.memory.places.len(), mark.first_child);
        while let Some(child) = self.table.at(next) {
            let (child_id, child_mark) = (child.id, self.table.changes.marks[child.mark as usize]);
            self.memory.places.push(child.place_in_parent);
            let was_unbounded = child.has(Traits::UNBOUNDED) && !child_mark.is_attached;
            self.measure_subtree(child_id, &child_mark);
            let child = self.table.at(next);
            if child.is_some_and(|child| child.has(Traits::UNBOUNDED) != was_unbounded) {
                self.table.mark(id).change_all_inside();
            }
            next = child_mark.next_sibling;
        }
        self.sum_children(id, first);
        self.memory.places.truncate(first);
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

    /// The changed children are those in the stack of places from `first_changed` on.
    fn sum_children(&mut self, id: LayerId, first_changed: usize) {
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

    /// Measures the layer again. Tells whether a change inside it alters how all of it is drawn, so
    /// that all of it is damage.
    #[inline]
    fn measure(&mut self, id: LayerId, changed_inside: bool) -> bool {
        update_space(self.table, id);
        let commit = self.table.commit;
        let Some(node) = Node::at(self.table, slot_of(id)) else {
            return false;
        };
        let inner = if changed_inside {
            let mut own = node.primitive.totals(self.images);
            if node.scroll() != DVec2::ZERO {
                own.bounds = own.bounds.translated(node.scroll());
                own.opaque = own.opaque.translated(node.scroll());
            }
            own.traits.set(Traits::SNAPS, node.has_snapping());
            node.children_totals()
                .map_or(own, |children| own.and(children))
        } else {
            node.inner()
        };
        let measured = measure(node, inner);
        // A layer that was only placed anew has changed as a whole already.
        let changes_all = changed_inside && measured.changes_all_of(node);
        if let Some((record, extras)) = self.table.edit(id) {
            record.set_measures(measured.measures, extras);
            record.is_3d = measured.is_3d;
            record.has_effect = measured.has_effect;
            record.changed_in = commit;
            if changed_inside {
                record.revision = commit;
            }
        }
        changes_all
    }
}
