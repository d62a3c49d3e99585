//! The first step of a commit: each entry of the journal puts a mark on a layer.

use plyfold_geometry::glam::DVec2;
use plyfold_geometry::{Bounds, Homography, TexelRect};
use plyfold_tree::{Change, ImageId, LayerId, Sampling};

use super::Commit;
use crate::changes::{ChangedPart, Mark};
use crate::node::Node;
use crate::primitive::Primitive;
use crate::stack::with_stack;
use crate::table::slot_of;
use crate::totals::Traits;

impl Commit<'_> {
    #[inline]
    pub(super) fn note(&mut self, change: Change) {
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

    pub(super) fn refresh_image(&mut self, image: ImageId) {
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
    pub(super) fn note_embedded_trees(&mut self) {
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
