//! What a commit does to kept views: the pixels that it changed become missing.
//!
//! Each entry knows the revision of its owner that it shows. One that is not brought up to date
//! here is never found for the new revision, so to pass over an entry is always safe.

use plyfold_geometry::{PixelRect, Region, area};
use plyfold_model::{ChangedInside, Node, with_stack};

use super::entry::{Source, Watch};
use super::{Entry, ViewCache};
use crate::cover::Cover;
use crate::damage::{Disturbance, Part, Search, SearchMemory};
use crate::scene::Scene;
use crate::{CacheSlot, CullOptions};

/// Where more children of one layer changed, the views of the others are drawn anew.
const MOST_CHILDREN: usize = 1024;

#[derive(Default)]
pub(crate) struct Follower {
    memory: SearchMemory,
    cover: Cover,
    changed: Region,
    /// The search that found `changed`. The views of one layer often have the same.
    searched: Option<Watch>,
}

impl Follower {
    /// Brings the entries and sightings of all layers that changed inside up to date.
    pub(crate) fn follow(
        &mut self,
        scene: Scene<'_>,
        options: &CullOptions,
        cache: &mut ViewCache,
    ) {
        let is_watched = !cache.entries.is_empty() || !cache.sightings.is_empty();
        if let Some(root) = scene.model.root().filter(|_| is_watched) {
            let mut following = Following {
                scene,
                options,
                cache,
                follower: self,
            };
            following.subtree(root);
        }
    }
}

struct Following<'a> {
    scene: Scene<'a>,
    options: &'a CullOptions,
    cache: &'a mut ViewCache,
    follower: &'a mut Follower,
}

impl Following<'_> {
    fn subtree(&mut self, node: Node<'_>) {
        let Some(inside) = node.changed_inside() else {
            return;
        };
        self.follower.searched = None;
        for slot in self.cache.entries.owned_by(node.id) {
            self.entry(slot, node, inside);
        }
        self.sightings(node, inside);
        let embedded = self.scene.model.embedded(node).map(|(root, _)| root);
        let children = node.changed_children().take(MOST_CHILDREN);
        with_stack(|| children.chain(embedded).for_each(|it| self.subtree(it)));
    }

    fn entry(&mut self, slot: CacheSlot, node: Node<'_>, inside: &ChangedInside) {
        let Some(&Entry {
            identity,
            source: Source::Layers(watch),
            is_shared,
            ..
        }) = self.cache.entries.get(slot)
        else {
            return;
        };
        // A tree that shows in two places is visited twice.
        if identity.revision == node.revision {
            return;
        }
        if is_shared {
            return self.cache.entries.disown(slot);
        }
        let is_known = identity.revision == inside.old_revision && self.search(node, inside, watch);
        let entries = &mut self.cache.entries;
        entries.forget_key(slot);
        if let Some(entry) = entries.get_mut(slot).filter(|_| is_known) {
            entry.identity.revision = node.revision;
            for &changed in self.follower.changed.rects() {
                let spread = watch.blur.map_or(changed, |blur| blur.of(changed));
                entry.pixels.spoil(spread);
            }
            if !entry.pixels.is_all_missing() {
                return;
            }
        }
        entries.release(slot);
    }

    fn sightings(&mut self, node: Node<'_>, inside: &ChangedInside) {
        for index in 0..self.cache.sightings.of(node.id).len() {
            let sighting = &self.cache.sightings.of(node.id)[index];
            let watch = Watch {
                part: Part::Stage(0),
                to_view: sighting.last.to_view,
                blur: None,
                is_only_alpha: false,
            };
            if sighting.is_promising()
                && sighting.last.revision == inside.old_revision
                && self.search(node, inside, watch)
            {
                let sighting = &mut self.cache.sightings.of(node.id)[index];
                sighting.last.revision = node.revision;
                sighting.changed += self.follower.changed.area_within(sighting.last.needed);
            }
        }
    }

    /// Finds the pixels that changed before any blur of `watch`, and tells whether it could.
    fn search(&mut self, node: Node<'_>, inside: &ChangedInside, watch: Watch) -> bool {
        let Follower {
            memory,
            cover,
            changed,
            searched,
        } = self.follower;
        if inside.is_whole || !self.options.view_repair {
            return false;
        }
        if searched.take() != Some(watch) {
            let search = Search::new(self.scene, memory);
            let found = search.in_view(node, watch.part, watch.to_view, watch.is_only_alpha);
            let Some(found) = found else {
                return false;
            };
            let all = found.rects.iter();
            let relevant = all.filter(|change| !(watch.is_only_alpha && change.keeps_alpha));
            cover.extend(relevant.map(|change| change.pixels));
            cover.take(self.options.fine_damage, changed);
        }
        *searched = Some(watch);
        true
    }
}

impl ViewCache {
    /// Notes a change behind a backdrop filter.
    pub(crate) fn disturb(&mut self, disturbance: &Disturbance) {
        let so_far = self.disturbed.entry(disturbance.layer).or_default();
        *so_far = so_far.saturating_add(disturbance.part.map_or(u64::MAX, |it| area(&it.pixels)));
        for slot in self.entries.owned_by(disturbance.layer) {
            if let Some(entry) = self.entries.get_mut(slot)
                && let Source::Backdrop { clip } = entry.source
            {
                match in_entry(disturbance, clip) {
                    Some(pixels) => entry.pixels.spoil(pixels),
                    None => self.entries.release(slot),
                }
            }
        }
    }
}

/// The disturbed pixels in the space where the layer's clip is `clip`, unless all may be.
fn in_entry(disturbance: &Disturbance, clip: PixelRect) -> Option<PixelRect> {
    let part = disturbance
        .part
        .filter(|it| it.clip.size() == clip.size())?;
    Some(part.pixels.translate(clip.min - part.clip.min))
}
