//! The tree: its shape, and the edits of its layers.

mod images;

use std::borrow::Cow;
use std::sync::Arc;

use plyfold_geometry::{Color, Transform};

use self::images::StoredImage;
use crate::arena::Arena;
use crate::children::Children;
use crate::hosts::Hosts;
use crate::journal::Journal;
use crate::stored::{LayerMut, LayerRef, Motion, StoredLayer, Wholes};
use crate::validate::{self, Fault};
use crate::{
    BlendMode, Change, Clip, Content, Filter, GradientMask, Image, ImageId, Layer, LayerId, Mask,
    Problem, Revision, SharedTree, TreeError, TreeId,
};

/// The parent of the root.
const NO_PARENT: u32 = u32::MAX;

#[derive(Clone, Debug)]
struct Node {
    layer: StoredLayer,
    /// The parent's index in the arena. A parent outlives its children, so that is enough.
    parent: u32,
    /// What finds it among the parent's [`Children`].
    key: u32,
    children: Children,
}

/// Layers behind handles, the images that they show, and a record of what changed.
///
/// The root is a layer like any other, except that it cannot be removed and that its blended
/// children mix with the background too. Any number of compositors may draw one tree.
#[derive(Debug)]
pub struct Tree {
    root: LayerId,
    background: Color,
    nodes: Arena<Node>,
    wholes: Wholes,
    images: Arena<StoredImage>,
    hosts: Hosts,
    journal: Journal,
}

impl Default for Tree {
    fn default() -> Self {
        Self::new()
    }
}

/// Reading.
impl Tree {
    /// An empty root over a white background.
    pub fn new() -> Self {
        let id = TreeId::next();
        let mut nodes = Arena::new(id);
        let mut wholes = Wholes::new();
        let root = LayerId(nodes.insert(Node {
            layer: StoredLayer::new(Layer::group(), &mut wholes),
            parent: NO_PARENT,
            key: 0,
            children: Children::default(),
        }));
        let (background, journal) = (Color::WHITE, Journal::default());
        Self {
            root,
            background,
            nodes,
            wholes,
            images: Arena::new(id),
            hosts: Hosts::default(),
            journal,
        }
    }

    /// The same tree, handles and all, to take this one's place.
    pub(crate) fn successor(&self) -> Self {
        let (nodes, images) = (self.nodes.clone(), self.images.clone());
        Self {
            nodes,
            images,
            wholes: self.wholes.clone(),
            hosts: self.hosts.clone(),
            journal: self.journal.clone(),
            ..*self
        }
    }

    /// The tree as it is now, with the same handles. That copies the layers, and shares the images
    /// and the trees that they show.
    pub fn snapshot(&self) -> Arc<Self> {
        Arc::new(self.successor())
    }

    /// Tells this tree from every other.
    #[inline]
    pub fn id(&self) -> TreeId {
        self.root.tree()
    }

    /// The layer that holds all others.
    #[inline]
    pub fn root(&self) -> LayerId {
        self.root
    }

    /// The colour under everything.
    pub fn background(&self) -> Color {
        self.background
    }

    /// How many layers there are, without the root.
    pub fn layer_count(&self) -> usize {
        self.nodes.len() - 1
    }

    /// Whether the layer is in this tree.
    #[inline]
    pub fn contains(&self, id: LayerId) -> bool {
        self.nodes.get(id.0).is_some()
    }

    /// A layer's properties.
    ///
    /// The tree keeps a plain layer in a short form: one that shows nothing, a colour or a whole
    /// image, and sets no more than a name, a 2D transform, an opacity, a tint, a tag and
    /// `hit_testable`. The first call for such a layer allocates a whole [`Layer`], some 500 bytes,
    /// which the tree keeps from then on. To read many layers, use
    /// [`unnamed_layer`](Self::unnamed_layer) and [`name`](Self::name).
    #[inline]
    pub fn layer(&self, id: LayerId) -> Option<&Layer> {
        Some(self.stored(id).ok()?.lend())
    }

    /// A layer's properties, except that its name may be missing. Unlike [`layer`](Self::layer),
    /// this never allocates or makes the tree larger.
    #[inline]
    pub fn unnamed_layer(&self, id: LayerId) -> Option<Cow<'_, Layer>> {
        Some(self.stored(id).ok()?.unnamed())
    }

    /// A layer's transform and opacity, if the rest of its [placement](Change::Placement) is known
    /// to be as it was at `revision`. Whoever keeps copies of many layers then need not read that.
    #[inline]
    pub fn motion_since(&self, id: LayerId, revision: Revision) -> Option<Motion<'_>> {
        let stored = &self.nodes.get(id.0)?.layer;
        (!stored.was_restyled_after(revision)).then(|| stored.read(&self.wholes).motion())
    }

    /// A layer's [`name`](Layer::name), without allocating. An unknown layer has none.
    pub fn name(&self, id: LayerId) -> Option<&str> {
        self.stored(id).ok()?.name()
    }

    /// A layer's parent. The root and unknown layers have none.
    #[inline]
    pub fn parent(&self, id: LayerId) -> Option<LayerId> {
        let index = self.nodes.get(id.0)?.parent;
        (index != NO_PARENT).then(|| LayerId(self.nodes.handle_at(index)))
    }

    /// A layer's children, back to front. An unknown layer has none.
    ///
    /// While a long list is read between its edits, each of those shifts the slice from the nearer
    /// end. [`child_count`](Self::child_count), [`child_at`](Self::child_at) and
    /// [`index_in_parent`](Self::index_in_parent) need no slice.
    #[inline]
    pub fn children(&self, id: LayerId) -> &[LayerId] {
        let node = self.nodes.get(id.0);
        node.map_or(&[], |node| node.children.as_slice())
    }

    /// How many children a layer has.
    #[inline]
    pub fn child_count(&self, id: LayerId) -> usize {
        self.nodes.get(id.0).map_or(0, |node| node.children.len())
    }

    /// Child number `index` of `parent`, counted from the back. It takes logarithmic time.
    pub fn child_at(&self, parent: LayerId, index: usize) -> Option<LayerId> {
        self.nodes.get(parent.0)?.children.get(index)
    }

    /// How many siblings are behind a layer. It takes logarithmic time.
    pub fn index_in_parent(&self, id: LayerId) -> Option<usize> {
        let siblings = &self.nodes.get(self.parent(id)?.0)?.children;
        Some(siblings.index_of(self.nodes.get(id.0)?.key))
    }

    /// An image, for as long as it is unreleased or shown.
    #[inline]
    pub fn image(&self, id: ImageId) -> Option<&Image> {
        self.images.get(id.0).map(|stored| &*stored.image)
    }

    /// An [`image`](Self::image) to keep without borrowing the tree. Nothing is copied.
    ///
    /// It stays as it is now, whatever happens to the tree. An edit of an image that is held needs
    /// memory for a second one, so drop it when you are done. A [`Weak`](std::sync::Weak) costs an
    /// edit no copy, and no longer upgrades after one, unless the old image is still held.
    #[inline]
    pub fn shared_image(&self, id: ImageId) -> Option<Arc<Image>> {
        self.images
            .get(id.0)
            .map(|stored| Arc::clone(&stored.image))
    }

    /// The layers that show an image or are masked by it.
    pub fn image_users(&self, id: ImageId) -> impl Iterator<Item = LayerId> {
        self.images
            .get(id.0)
            .into_iter()
            .flat_map(|stored| &stored.users)
            .map(|&index| LayerId(self.nodes.handle_at(index)))
    }

    /// The layers that show other trees, and those trees.
    pub fn embedded(&self) -> impl Iterator<Item = (LayerId, &SharedTree)> {
        let hosts = self.hosts.iter();
        hosts.filter_map(|id| Some((id, self.shown_by(id)?)))
    }

    /// The tree that a layer shows, if it shows one.
    pub fn shown_by(&self, id: LayerId) -> Option<&SharedTree> {
        match &self.stored(id).ok()?.whole()?.content {
            Content::Tree(content) => Some(&content.tree),
            _ => None,
        }
    }

    pub(crate) fn hosts(&self) -> &Hosts {
        &self.hosts
    }

    /// The present moment, to ask [`changes_since`](Self::changes_since) about later.
    pub fn revision(&self) -> Revision {
        self.journal.revision()
    }

    /// What changed since then, oldest first; `None` if that was so long ago that anything may
    /// have.
    pub fn changes_since(
        &self,
        revision: Revision,
    ) -> Option<impl ExactSizeIterator<Item = Change>> {
        self.journal.since(revision, self.id())
    }

    /// A layer's name in quotes, or else its handle: what messages call it.
    pub fn describe(&self, id: LayerId) -> String {
        describe(self.name(id), Some(id))
    }
}

/// Changing the shape.
impl Tree {
    /// Adds a layer in front of the other children of `parent`.
    pub fn insert(&mut self, parent: LayerId, layer: Layer) -> Result<LayerId, TreeError> {
        self.insert_at(parent, self.child_count(parent), layer)
    }

    /// Adds a layer among the children of `parent`; index 0 is at the back.
    pub fn insert_at(
        &mut self,
        parent: LayerId,
        index: usize,
        layer: Layer,
    ) -> Result<LayerId, TreeError> {
        check_index(index, self.node(parent)?.children.len())?;
        self.check(None, &layer)?;
        let id = LayerId(self.nodes.insert(Node {
            layer: StoredLayer::new(layer, &mut self.wholes),
            parent: NO_PARENT,
            key: 0,
            children: Children::default(),
        }));
        self.retain_resources(id);
        self.attach(id, parent, index)?;
        self.note_restyled(id);
        Ok(id)
    }

    /// Removes a layer and all inside it.
    pub fn remove(&mut self, id: LayerId) -> Result<(), TreeError> {
        self.detach(id)?;
        let mut pending: smallvec::SmallVec<[LayerId; 16]> = smallvec::smallvec![id];
        while let Some(id) = pending.pop() {
            if let Some(node) = self.nodes.remove(id.0) {
                let old = node.layer.remove(&mut self.wholes);
                self.forget_resources(id, &old);
                pending.extend_from_slice(node.children.as_slice());
            }
        }
        Ok(())
    }

    /// Reorders or reparents: afterwards the layer is child number `index` of `parent`, counted
    /// from the back.
    pub fn move_to(&mut self, id: LayerId, parent: LayerId, index: usize) -> Result<(), TreeError> {
        let old_parent = self.parent_of_child(id)?;
        check_index(
            index,
            self.node(parent)?.children.len() - usize::from(old_parent == parent),
        )?;
        if std::iter::successors(Some(parent), |&ancestor| self.parent(ancestor))
            .any(|ancestor| ancestor == id)
        {
            return Err(TreeError::Cycle {
                layer: self.describe(id),
            });
        }
        self.detach(id)?;
        self.attach(id, parent, index)
    }

    /// Puts a layer in front of its siblings.
    pub fn raise(&mut self, id: LayerId) -> Result<(), TreeError> {
        let parent = self.parent_of_child(id)?;
        self.move_to(id, parent, self.child_count(parent) - 1)
    }

    fn attach(&mut self, layer: LayerId, parent: LayerId, index: usize) -> Result<(), TreeError> {
        let mut siblings = std::mem::take(&mut self.node_mut(parent)?.children);
        siblings.insert(index, layer, |child, key| self.set_key(child, key));
        self.node_mut(parent)?.children = siblings;
        self.node_mut(layer)?.parent = parent.0.index();
        self.record(Change::Attached { layer, parent });
        Ok(())
    }

    fn detach(&mut self, layer: LayerId) -> Result<(), TreeError> {
        let parent = self.parent_of_child(layer)?;
        let key = self.node(layer)?.key;
        let mut siblings = std::mem::take(&mut self.node_mut(parent)?.children);
        siblings.remove(key, |child, key| self.set_key(child, key));
        self.node_mut(parent)?.children = siblings;
        self.record(Change::Detached { layer, parent });
        Ok(())
    }

    fn set_key(&mut self, id: LayerId, key: u32) {
        if let Some(node) = self.nodes.get_mut(id.0) {
            node.key = key;
        }
    }
}

/// Changing properties. Setting the value that is already there changes nothing, and redraws
/// nothing.
impl Tree {
    /// Sets the colour under everything. It may be translucent.
    pub fn set_background(&mut self, color: Color) {
        if std::mem::replace(&mut self.background, color) != color {
            self.record(Change::Background);
        }
    }

    /// Sets [`Layer::transform`].
    pub fn set_transform(&mut self, id: LayerId, transform: Transform) -> Result<(), TreeError> {
        self.set_motion(id, validate::transform(&transform), |layer| {
            layer.set_transform(&transform)
        })
    }

    /// Sets [`Layer::opacity`].
    pub fn set_opacity(&mut self, id: LayerId, opacity: f32) -> Result<(), TreeError> {
        self.set_motion(id, validate::opacity(opacity), |layer| {
            layer.set_opacity(opacity)
        })
    }

    /// Sets [`Layer::blend`].
    pub fn set_blend(&mut self, id: LayerId, blend: BlendMode) -> Result<(), TreeError> {
        if self.stored_mut(id)?.set_blend(blend) {
            self.record(Change::Placement(id));
            self.note_restyled(id);
        }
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

    /// Sets [`Layer::tag`]. That redraws nothing.
    pub fn set_tag(&mut self, id: LayerId, tag: Option<u64>) -> Result<(), TreeError> {
        if self.stored_mut(id)?.set_tag(tag) {
            self.record(Change::HitTesting(id));
        }
        Ok(())
    }

    /// Sets [`Layer::hit_testable`]. That redraws nothing.
    pub fn set_hit_testable(&mut self, id: LayerId, hit_testable: bool) -> Result<(), TreeError> {
        if self.stored_mut(id)?.set_hit_testable(hit_testable) {
            self.record(Change::HitTesting(id));
        }
        Ok(())
    }

    /// Changes any properties together: all of them, or none if one is refused.
    pub fn update(&mut self, id: LayerId, edit: impl FnOnce(&mut Layer)) -> Result<(), TreeError> {
        let mut new = self.stored(id)?.to_layer();
        edit(&mut new);
        self.check(Some(id), &new)?;
        // These go first, so that they do not count as a change of the picture below.
        self.set_tag(id, new.tag)?;
        self.set_hit_testable(id, new.hit_testable)?;
        let mut stored = self.stored_mut(id)?;
        if stored.read().equals(&new) {
            return Ok(());
        }
        let old = stored.replace(new);
        let looks_the_same = look_the_same(&old, &stored.read().unnamed());
        self.retain_resources(id);
        self.forget_resources(id, &old);
        self.record(if looks_the_same {
            Change::Placement(id)
        } else {
            Change::Appearance(id)
        });
        self.note_restyled(id);
        Ok(())
    }

    /// Follows the entry in the journal of an edit that is more than a [`Motion`].
    fn note_restyled(&mut self, id: LayerId) {
        if let Some(node) = self.nodes.get_mut(id.0) {
            node.layer.set_restyled(self.journal.revision());
        }
    }

    /// Sets a property of the [`Motion`] through `set`, which says whether that changed it.
    #[inline]
    fn set_motion(
        &mut self,
        id: LayerId,
        checked: Result<(), Fault>,
        set: impl FnOnce(&mut LayerMut<'_>) -> bool,
    ) -> Result<(), TreeError> {
        let mut layer = self.stored_mut(id)?;
        checked.map_err(|fault| invalid(layer.read().name(), Some(id), fault))?;
        if set(&mut layer) {
            self.record(Change::Placement(id));
        }
        Ok(())
    }

    /// Whether `layer` may be added, or take the place of layer `id`.
    fn check(&self, id: Option<LayerId>, layer: &Layer) -> Result<(), TreeError> {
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

impl Tree {
    fn retain_resources(&mut self, id: LayerId) {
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
    fn forget_resources(&mut self, id: LayerId, old: &Layer) {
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

    /// The parent of a layer that must have one.
    fn parent_of_child(&self, id: LayerId) -> Result<LayerId, TreeError> {
        self.node(id)?;
        self.parent(id).ok_or(TreeError::Root)
    }

    #[inline]
    fn node(&self, id: LayerId) -> Result<&Node, TreeError> {
        self.nodes.get(id.0).ok_or(TreeError::UnknownLayer(id))
    }

    #[inline]
    fn node_mut(&mut self, id: LayerId) -> Result<&mut Node, TreeError> {
        self.nodes.get_mut(id.0).ok_or(TreeError::UnknownLayer(id))
    }

    #[inline]
    fn stored(&self, id: LayerId) -> Result<LayerRef<'_>, TreeError> {
        Ok(self.node(id)?.layer.read(&self.wholes))
    }

    #[inline]
    fn stored_mut(&mut self, id: LayerId) -> Result<LayerMut<'_>, TreeError> {
        let node = self
            .nodes
            .get_mut(id.0)
            .ok_or(TreeError::UnknownLayer(id))?;
        Ok(node.layer.edit(&mut self.wholes))
    }

    #[inline]
    fn record(&mut self, change: Change) {
        self.journal.record(change, self.nodes.len());
    }
}

fn check_index(index: usize, children: usize) -> Result<(), TreeError> {
    if index <= children {
        Ok(())
    } else {
        Err(TreeError::Index { index, children })
    }
}

/// Whether two layers differ at most in how they are put into their parents.
fn look_the_same(old: &Layer, new: &Layer) -> bool {
    old.content == new.content
        && old.filters == new.filters
        && old.backdrop_filters == new.backdrop_filters
        && old.preserve_3d == new.preserve_3d
        && old.snap == new.snap
}

fn describe(name: Option<&str>, id: Option<LayerId>) -> String {
    match (name, id) {
        (Some(name), _) => format!("{name:?}"),
        (None, Some(id)) => format!("#{}", id.index()),
        (None, None) => "(unnamed)".to_owned(),
    }
}

fn invalid(name: Option<&str>, id: Option<LayerId>, (field, problem): Fault) -> TreeError {
    TreeError::Invalid {
        layer: describe(name, id),
        field,
        problem,
    }
}
