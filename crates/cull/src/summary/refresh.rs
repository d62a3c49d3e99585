//! Reads the journal, marks what changed, and summarises those layers again, from the leaves up.

use plyfold_geometry::glam::DVec2;
use plyfold_geometry::{Bounds, Homography, TexelRect};
use plyfold_tree::{Change, Content, Forest, ImageId, LayerId, Sampling, Tree};
use smallvec::SmallVec;

use super::index::WIDE;
use super::{ChangeMark, Node, Scene, Summaries, Summary, Table, Totals, measure, traits};

impl Summaries {
    pub(crate) fn refresh(&mut self, forest: &Forest<'_>) {
        puffin::profile_function!();
        self.refresh += 1;
        let same_host = self
            .tables
            .last()
            .is_some_and(|table| table.tree == forest.host().id());
        self.tables
            .retain(|table| same_host && forest.tree(table.tree).is_some());
        for (place, tree) in forest.trees().enumerate() {
            let known = self
                .tables
                .iter()
                .position(|table| table.tree == tree.id())
                .unwrap_or_else(|| {
                    self.tables.push(Table::new(tree));
                    self.tables.len() - 1
                });
            self.tables.swap(place, known);
            if let (inner, [table, ..]) = self.tables.split_at_mut(place) {
                table.refresh = self.refresh;
                Refresh {
                    table,
                    tree,
                    inner: Scene {
                        forest,
                        tables: inner,
                        use_index: false,
                    },
                }
                .run();
            }
        }
    }
}

impl Table {
    fn new(tree: &Tree) -> Self {
        let (summaries, touched, dents) = Default::default();
        Self {
            tree: tree.id(),
            seen: None,
            summaries,
            touched,
            dents,
            upset_in: 0,
            refresh: 0,
        }
    }
}

struct Refresh<'a> {
    table: &'a mut Table,
    tree: &'a Tree,
    /// The trees that this one may show, which are up to date.
    inner: Scene<'a>,
}

impl Refresh<'_> {
    fn run(&mut self) {
        self.table.touched.clear();
        self.table.dents.clear();
        let seen = self.table.seen.replace(self.tree.revision());
        let Some(changes) = seen.and_then(|seen| self.tree.changes_since(seen)) else {
            self.table.upset_in = self.table.refresh;
            return self.summarise(self.tree.root(), true);
        };
        changes.for_each(|change| self.note(change));
        for (host, shared) in self.tree.embedded() {
            let root = self
                .inner
                .forest
                .shown_in(host.tree(), shared)
                .and_then(|tree| self.inner.node(tree.root()));
            if root.is_some_and(|root| root.changed() || root.tree_upset()) {
                self.touch(host, |mark| mark.inside = true);
            }
        }
        self.table.dents.sort_unstable_by_key(|(id, _)| id.index());
        for touched in 0..self.table.touched.len() {
            self.link_to_root(self.table.touched[touched]);
        }
        if !self.table.touched.is_empty() {
            self.summarise(self.tree.root(), false);
        }
    }

    fn note(&mut self, change: Change) {
        match change {
            Change::Placement(layer) => self.touch(layer, |mark| mark.whole = true),
            Change::Appearance(layer) => {
                self.touch(layer, |mark| (mark.whole, mark.inside) = (true, true))
            }
            Change::Attached { layer, parent } => {
                self.touch(layer, |mark| mark.whole = true);
                self.touch(parent, |mark| mark.children_moved = true);
            }
            Change::Detached { layer, parent } => {
                let summary = self
                    .table
                    .summaries
                    .get_mut(layer.index())
                    .filter(|summary| summary.id == Some(layer));
                if let Some(summary) = summary {
                    summary.change.old_bounds = Bounds::EMPTY;
                    self.table
                        .dents
                        .push((parent, std::mem::take(&mut summary.outer.bounds)));
                }
                self.touch(parent, |mark| mark.children_moved = true);
            }
            Change::Texels(image, texels) => {
                for layer in self.tree.image_users(image) {
                    let dent = texels.and_then(|texels| self.texels_in_layer(layer, image, texels));
                    self.table.dents.extend(dent.map(|dent| (layer, dent)));
                    self.touch(layer, |mark| {
                        (mark.whole, mark.inside) = (mark.whole || dent.is_none(), true)
                    });
                }
            }
            Change::ImageDropped(_) => {}
            _ => self.table.upset_in = self.table.refresh,
        }
    }

    /// Where `layer` shows these texels, if that is in one place.
    fn texels_in_layer(&self, layer: LayerId, image: ImageId, texels: TexelRect) -> Option<Bounds> {
        let layer = self
            .tree
            .layer(layer)
            .filter(|layer| layer.masks.is_empty())?;
        let Content::Image(content) = &layer.content else {
            return None;
        };
        let all = Bounds::from(self.tree.image(image)?.bounds());
        let source = content.source.map_or(all, Bounds::from);
        let to_layer = Homography::stretching(source, content.rect.into());
        // A pixel on the outline takes the nearest texels, however far its centre is from them.
        let shown = Bounds::from(texels)
            .inflated(DVec2::ONE)
            .intersection(source);
        (content.tile.is_none() && content.sampling != Sampling::Mipmap && all.contains(source))
            .then(|| to_layer.map_bounds(shown))
    }

    fn touch(&mut self, id: LayerId, change: impl FnOnce(&mut ChangeMark)) {
        if self.tree.layer(id).is_some() {
            self.table.touched.push(id);
            change(self.mark(id));
        }
    }

    /// The mark of this refresh on a living layer.
    #[inline]
    fn mark(&mut self, id: LayerId) -> &mut ChangeMark {
        let is_new = self
            .table
            .summaries
            .get(id.index())
            .is_none_or(|summary| summary.id != Some(id));
        if is_new {
            self.start_summary(id);
        }
        let (summary, refresh) = (&mut self.table.summaries[id.index()], self.table.refresh);
        if summary.change.refresh != refresh {
            let (whole, children_moved, old_bounds) = (is_new, is_new, summary.outer.bounds);
            summary.change = ChangeMark {
                refresh,
                whole,
                children_moved,
                old_bounds,
                ..ChangeMark::default()
            };
        }
        &mut summary.change
    }

    #[cold]
    fn start_summary(&mut self, id: LayerId) {
        let summaries = &mut self.table.summaries;
        summaries.resize_with(summaries.len().max(id.index() + 1), Summary::default);
        summaries[id.index()] = Summary {
            id: Some(id),
            ..Summary::default()
        };
    }

    fn link_to_root(&mut self, mut id: LayerId) {
        while let (false, Some(parent)) = (
            std::mem::replace(&mut self.mark(id).linked, true),
            self.tree.parent(id),
        ) {
            self.mark(id).next_sibling = self.mark(parent).first_child.replace(id);
            id = parent;
        }
    }

    fn summarise(&mut self, id: LayerId, everything: bool) {
        let ChangeMark {
            inside,
            children_moved,
            first_child,
            ..
        } = *self.mark(id);
        let children_changed = everything || children_moved || first_child.is_some();
        if children_changed {
            crate::with_stack(|| {
                self.summarise_children(id, first_child, everything || children_moved, everything)
            });
        }
        self.measure(id, inside || children_changed);
    }

    fn summarise_children(
        &mut self,
        id: LayerId,
        first_changed: Option<LayerId>,
        moved: bool,
        everything: bool,
    ) {
        if moved {
            for (&child, place) in self.tree.children(id).iter().zip(0..) {
                if everything {
                    self.summarise(child, true);
                }
                self.table.summaries[child.index()].index_in_parent = place;
            }
        }
        let mut changed = SmallVec::<[u32; 16]>::new();
        let (mut next, mut many) = (first_changed, false);
        while let Some(child) = next {
            self.summarise(child, false);
            let summary = &self.table.summaries[child.index()];
            next = summary.change.next_sibling;
            changed.push(summary.index_in_parent);
            if changed.len() == changed.inline_size() {
                many = many || !self.sum_children(id, &changed, moved);
                changed.clear();
            }
        }
        if many || !self.sum_children(id, &changed, moved) {
            self.sum_all_children(id, moved);
        }
    }

    /// Updates the index of `id` for a few changed children, if that is the cheaper way.
    fn sum_children(&mut self, id: LayerId, changed: &[u32], children_moved: bool) -> bool {
        let index = self.table.summaries[id.index()]
            .index
            .take_if(|_| !children_moved);
        let Some(mut index) = index else { return false };
        let (children, summaries) = (self.tree.children(id), &mut self.table.summaries);
        let done = index.update(changed, self.table.refresh, |place| {
            summaries[children[place].index()].outer
        });
        summaries[id.index()].children = index.total();
        summaries[id.index()].index = Some(index);
        done
    }

    fn sum_all_children(&mut self, id: LayerId, children_moved: bool) {
        let (children, summaries) = (self.tree.children(id), &mut self.table.summaries);
        let index = summaries[id.index()].index.take();
        let child = |place: usize| summaries[children[place].index()].outer;
        let (totals, index) = if children.len() < WIDE {
            (
                (0..children.len()).fold(Totals::default(), |all, place| all.and(&child(place))),
                None,
            )
        } else {
            let mut index = index.unwrap_or_default();
            index.update_all(children.len(), children_moved, child);
            (index.total(), Some(index))
        };
        (summaries[id.index()].children, summaries[id.index()].index) = (totals, index);
    }

    fn measure(&mut self, id: LayerId, changed_inside: bool) {
        let Some(node) = Node::new(self.tree, self.table, id) else {
            return;
        };
        let inner = if changed_inside {
            measure::inner(node, self.inner)
        } else {
            node.summary.inner
        };
        let placed = measure::placed(node, &inner);

        // Some effects depend on the whole of the layer, so a change in one corner shows in
        // another.
        let old = node.summary;
        let fills = |filter: &plyfold_tree::Filter| {
            filter
                .color_matrix()
                .is_some_and(|m| m.fills_transparency())
        };
        let translucent_root = node.is_root() && !self.tree.background().is_opaque();
        let is_ground = translucent_root || !placed.outer.has(traits::SUBPIXEL);
        let regrouped = placed.is_3d != old.is_3d
            || (inner.traits ^ old.inner.traits) & !traits::NOT_A_SPRITE != 0 && !node.is_root()
            || (inner.has(traits::SUBPIXEL) && is_ground && inner.opaque != old.inner.opaque)
            || (inner.bounds != old.inner.bounds && node.layer.filters.iter().any(fills));

        let summary = &mut self.table.summaries[id.index()];
        summary.change.whole |= regrouped;
        summary.revision = if changed_inside {
            self.table.refresh
        } else {
            summary.revision
        };
        (summary.inner, summary.outline, summary.outer) = (inner, placed.outline, placed.outer);
        (summary.to_parent, summary.is_3d) = (placed.to_parent, placed.is_3d);
    }
}
