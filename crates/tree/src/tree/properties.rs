//! Changing the properties of a layer.

use plyfold_geometry::{Color, Transform, Vector};

use super::edit::Edit;
use super::images::StoredImage;
use super::{Tree, invalid};
use crate::animation::Setting;
use crate::validate::{self, Fault};
use crate::{
    BlendMode, Change, Clip, Content, Filter, GradientMask, Layer, LayerId, Mask, Problem,
    RasterScale, TreeError,
};

/// Changing properties. Setting the value that is already there changes nothing, and redraws
/// nothing.
impl Tree {
    /// Sets the colour under everything. It may be translucent.
    pub fn set_background(&mut self, color: Color) {
        self.perform(Edit::Background(color));
    }

    /// Sets [`Layer::transform`].
    pub fn set_transform(&mut self, id: LayerId, transform: Transform) -> Result<(), TreeError> {
        self.check_motion(id, validate::transform(&transform))?;
        if self.is_edited_plainly() {
            self.show_transform(id, &transform);
        } else {
            self.set_unless_same(id, Setting::Transform(transform));
        }
        Ok(())
    }

    /// Sets [`Layer::opacity`].
    pub fn set_opacity(&mut self, id: LayerId, opacity: f32) -> Result<(), TreeError> {
        self.check_motion(id, validate::opacity(opacity))?;
        if self.is_edited_plainly() {
            self.show_opacity(id, opacity);
        } else {
            self.set_unless_same(id, Setting::Opacity(opacity));
        }
        Ok(())
    }

    /// Sets [`Layer::blend`].
    pub fn set_blend(&mut self, id: LayerId, blend: BlendMode) -> Result<(), TreeError> {
        self.node(id)?;
        self.perform(Edit::Blend(id, blend));
        Ok(())
    }

    /// Sets [`Layer::content`].
    pub fn set_content(
        &mut self,
        id: LayerId,
        content: impl Into<Content>,
    ) -> Result<(), TreeError> {
        self.update(id, |layer| layer.content = content.into())
    }

    /// Sets [`Layer::clip`].
    pub fn set_clip(&mut self, id: LayerId, clip: Option<Clip>) -> Result<(), TreeError> {
        self.update(id, |layer| layer.clip = clip)
    }

    /// Sets [`Layer::masks`].
    pub fn set_masks(&mut self, id: LayerId, masks: Vec<Mask>) -> Result<(), TreeError> {
        self.update(id, |layer| layer.masks = masks)
    }

    /// Sets [`Layer::gradient_masks`].
    pub fn set_gradient_masks(
        &mut self,
        id: LayerId,
        masks: Vec<GradientMask>,
    ) -> Result<(), TreeError> {
        self.update(id, |layer| layer.gradient_masks = masks)
    }

    /// Sets [`Layer::filters`].
    pub fn set_filters(&mut self, id: LayerId, filters: Vec<Filter>) -> Result<(), TreeError> {
        self.update(id, |layer| layer.filters = filters)
    }

    /// Sets [`Layer::raster_scale`].
    pub fn set_raster_scale(&mut self, id: LayerId, scale: RasterScale) -> Result<(), TreeError> {
        self.update(id, |layer| layer.raster_scale = scale)
    }

    /// Sets [`Layer::tag`]. That redraws nothing.
    pub fn set_tag(&mut self, id: LayerId, tag: Option<u64>) -> Result<(), TreeError> {
        let is_testable = self.stored(id)?.unnamed().hit_testable;
        self.perform(Edit::HitTesting {
            layer: id,
            tag,
            is_testable,
        });
        Ok(())
    }

    /// Sets [`Layer::hit_testable`]. That redraws nothing.
    pub fn set_hit_testable(&mut self, id: LayerId, hit_testable: bool) -> Result<(), TreeError> {
        let tag = self.stored(id)?.unnamed().tag;
        self.perform(Edit::HitTesting {
            layer: id,
            tag,
            is_testable: hit_testable,
        });
        Ok(())
    }

    /// Changes any properties together: all of them, or none if one is refused. `edit` is given the
    /// layer's [own](Self::own_layer) values.
    pub fn update(&mut self, id: LayerId, edit: impl FnOnce(&mut Layer)) -> Result<(), TreeError> {
        let mut new = self.own_layer(id).ok_or(TreeError::UnknownLayer(id))?;
        let old_scroll = new.scroll;
        edit(&mut new);
        self.check_layer(&new, Some(id))?;
        if new.scroll != old_scroll {
            self.perform(Edit::Scroll(id, new.scroll));
        }
        self.log(|| Edit::Replace(id, Box::new(new.clone())));
        self.replace_own(id, new);
        Ok(())
    }

    /// Whether no animation can hide a property, and nobody records its edits.
    #[inline]
    fn is_edited_plainly(&self) -> bool {
        self.tracks.all.is_empty() && self.recorders.is_empty()
    }

    /// Many callers set every transform in every frame, and a commit is to cost only what changed.
    fn set_unless_same(&mut self, id: LayerId, setting: Setting) {
        let is_hidden = self.tracks.of_property(id, setting.property()).is_some();
        let shown = self.stored(id).map(|stored| stored.motion());
        let is_shown = shown.is_ok_and(|shown| match &setting {
            Setting::Transform(transform) => *transform == *shown.transform,
            Setting::Opacity(opacity) => *opacity == shown.opacity,
            _ => false,
        });
        if is_hidden || !is_shown {
            self.perform(Edit::Set(id, setting));
        }
    }

    #[inline]
    fn check_motion(&self, id: LayerId, checked: Result<(), Fault>) -> Result<(), TreeError> {
        self.node(id)?;
        checked.map_err(|fault| self.invalid(id, fault))
    }

    /// Whether the tree would take `layer`: as a new one, or in place of layer `id`.
    pub fn check_layer(&self, layer: &Layer, id: Option<LayerId>) -> Result<(), TreeError> {
        let name = layer.name.as_deref();
        validate::layer(layer).map_err(|fault| invalid(name, id, fault))?;
        for image in layer.images() {
            let may_use = |stored: &StoredImage| {
                !stored.released || id.is_some_and(|id| stored.users.contains(&id.0.index()))
            };
            if !self.images.get(image.0).is_some_and(may_use) {
                return Err(TreeError::UnknownImage(image));
            }
        }
        match &layer.content {
            Content::Tree(content) if content.tree.leads_to(self.id()) => {
                Err(invalid(name, id, ("tree", Problem::ContainsItself)))
            }
            _ => Ok(()),
        }
    }
}

/// What the edits do.
impl Tree {
    pub(super) fn store_background(&mut self, color: Color) {
        if std::mem::replace(&mut self.background, color) != color {
            self.record(Change::Background);
        }
    }

    pub(super) fn store_blend(&mut self, id: LayerId, blend: BlendMode) {
        if self.stored_mut(id).is_ok_and(|mut it| it.set_blend(blend)) {
            self.record(Change::Placement(id));
            self.note_restyled(id);
        }
    }

    pub(super) fn store_hit_testing(&mut self, id: LayerId, tag: Option<u64>, is_testable: bool) {
        let stored = self.stored_mut(id);
        if stored.is_ok_and(|mut it| it.set_tag(tag) | it.set_hit_testable(is_testable)) {
            self.record(Change::HitTesting(id));
        }
    }

    /// Gives a layer new own values, but for its scroll offset.
    pub(super) fn replace_own(&mut self, id: LayerId, mut new: Layer) {
        // These go first, so that they do not count as a change of the picture below.
        self.store_hit_testing(id, new.tag, new.hit_testable);
        new.scroll = self.own_scroll(id);
        if self.tracks.all.is_empty() {
            return self.show_layer(id, new);
        }
        self.put_animations_on(id, &mut new);
        // Only `show_scroll` tells what follows the offset.
        new.scroll = self.shown_scroll(id);
        self.show_layer(id, new);
        for key in self.tracks.of_layer(id) {
            self.choose_raster_scale(key);
        }
    }

    /// Puts a setting into the layer, whether it is its own or an animation's.
    #[inline]
    pub(super) fn show(&mut self, id: LayerId, setting: Setting) {
        match setting {
            // An animation may overshoot any limit. Then its last value stays.
            Setting::Transform(transform) if validate::transform(&transform).is_err() => {}
            Setting::Transform(transform) => self.show_transform(id, &transform),
            Setting::Opacity(opacity) => self.show_opacity(id, opacity),
            Setting::Scroll(offset) => self.show_scroll(id, offset),
            Setting::Color(Some(color)) if self.show_plain_color(id, color) => {}
            other => self.show_changed(id, |layer| other.write(layer)),
        }
    }

    #[inline]
    fn show_transform(&mut self, id: LayerId, transform: &Transform) {
        if self
            .stored_mut(id)
            .is_ok_and(|mut it| it.set_transform(transform))
        {
            self.record(Change::Placement(id));
        }
    }

    #[inline]
    fn show_opacity(&mut self, id: LayerId, opacity: f32) {
        if self
            .stored_mut(id)
            .is_ok_and(|mut it| it.set_opacity(opacity))
        {
            self.record(Change::Placement(id));
        }
    }

    #[inline(never)]
    fn show_scroll(&mut self, id: LayerId, offset: Vector) {
        let Ok(mut stored) = self.stored_mut(id) else {
            return;
        };
        if stored.set_scroll(offset) {
            // To the stages, scrolling moves the layer, and moves its content and its picture back.
            let layer = stored.read().unnamed();
            let only_moves = layer.content == Content::None && layer.raster_scale.fixed().is_none();
            self.record(if only_moves {
                Change::Placement(id)
            } else {
                Change::Appearance(id)
            });
            self.scrollers.count_step(id);
            self.refresh_followers(id);
        }
    }

    /// Tells whether the layer is a plain one, whose colour takes no more than this.
    fn show_plain_color(&mut self, id: LayerId, color: Color) -> bool {
        let stored = self.stored_mut(id).ok();
        let has_changed = stored.and_then(|mut it| it.set_plain_color(color));
        if has_changed == Some(true) {
            self.record(Change::Appearance(id));
        }
        has_changed.is_some()
    }

    #[inline(never)]
    pub(super) fn show_changed(&mut self, id: LayerId, change: impl FnOnce(&mut Layer)) {
        if let Ok(mut layer) = self.stored(id).map(|stored| stored.to_layer()) {
            change(&mut layer);
            self.show_layer(id, layer);
        }
    }

    fn show_layer(&mut self, id: LayerId, mut new: Layer) {
        if new.clip.is_none() {
            // They may be an animation's, which has outlived the clip.
            new.backdrop_filters.clear();
        }
        let stored = self.stored_mut(id).ok();
        let Some(mut stored) = stored.filter(|stored| !stored.read().equals(&new)) else {
            return;
        };
        let old = stored.replace(new);
        if differ_only_in_name(&old, &stored.read().unnamed()) {
            return self.record(Change::HitTesting(id));
        }
        let looks_the_same = look_the_same(&old, &stored.read().unnamed());
        self.retain_resources(id);
        self.forget_resources(id, &old);
        self.record(if looks_the_same {
            Change::Placement(id)
        } else {
            Change::Appearance(id)
        });
        self.note_restyled(id);
    }

    /// Follows the entry in the journal of an edit that is more than a [`Motion`](crate::Motion).
    pub(super) fn note_restyled(&mut self, id: LayerId) {
        if let Some(node) = self.nodes.get_mut(id.0) {
            node.layer.set_restyled(self.journal.revision());
        }
    }

    pub(super) fn retain_resources(&mut self, id: LayerId) {
        let Some(node) = self.nodes.get(id.0) else {
            return;
        };
        let layer = node.layer.read(&self.wholes).unnamed();
        for image in layer.images() {
            self.images
                .get_mut(image.0)
                .map(|stored| stored.users.insert(id.0.index()));
        }
        if matches!(layer.content, Content::Tree(_)) {
            self.hosts.insert(id);
        }
    }

    /// Lets go of what `old` held, unless layer `id` still holds it.
    pub(super) fn forget_resources(&mut self, id: LayerId, old: &Layer) {
        for image in old.images() {
            if !self
                .unnamed_layer(id)
                .is_some_and(|layer| layer.images().any(|held| held == image))
            {
                self.images
                    .get_mut(image.0)
                    .map(|stored| stored.users.remove(&id.0.index()));
                self.drop_if_unused(image);
            }
        }
        let is_host = |layer: &Layer| matches!(layer.content, Content::Tree(_));
        if is_host(old) && !self.unnamed_layer(id).as_deref().is_some_and(is_host) {
            self.hosts.remove(id);
        }
    }
}

fn differ_only_in_name(old: &Layer, new: &Layer) -> bool {
    // What changes from frame to frame fails this first test, and so copies nothing.
    let is_alike = old.transform == new.transform
        && (old.opacity, old.blend, old.scroll) == (new.opacity, new.blend, new.scroll)
        && old.clip == new.clip
        && look_the_same(old, new);
    is_alike
        && Layer {
            name: new.name.clone(),
            ..old.clone()
        } == *new
}

/// Whether two layers differ at most in how they are put into their parents.
fn look_the_same(old: &Layer, new: &Layer) -> bool {
    old.content == new.content
        && old.filters == new.filters
        && old.backdrop_filters == new.backdrop_filters
        && old.preserve_3d == new.preserve_3d
        && old.snap == new.snap
        && old.raster_scale.fixed() == new.raster_scale.fixed()
}
