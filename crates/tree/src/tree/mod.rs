//! The tree, and how it is read. Each kind of edit has a file.

mod animating;
mod edit;
mod images;
mod progress;
mod properties;
mod raster;
mod scroll_target;
mod scrolling;
mod shape;
mod time;

use std::borrow::Cow;
use std::sync::Arc;

use plyfold_geometry::Color;
use plyfold_geometry::glam::DMat2;

use self::edit::Recorders;
pub(crate) use self::edit::{Control, Edit, Recording};
use self::images::StoredImage;
pub(crate) use self::progress::Progress;
pub(crate) use self::raster::HeldScale;
use self::scrolling::Scrollers;
use crate::animation::Tracks;
use crate::arena::Arena;
use crate::children::Children;
use crate::hosts::Hosts;
use crate::journal::Journal;
use crate::stored::{LayerMut, LayerRef, Motion, StoredLayer, Wholes};
use crate::validate::Fault;
use crate::{
    Change, Content, Image, ImageId, Layer, LayerId, Revision, SharedTree, TreeError, TreeId,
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
    recorders: Recorders,

    time: f64,
    tracks: Tracks,
    /// No track changes before this time.
    due: f64,
    scrollers: Scrollers,
    /// How many scroll offsets in a row are being passed on to what follows them.
    following_depth: u8,
    /// How the space around the root lies on the output, as far as the tree knows.
    to_output: DMat2,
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
            recorders: Recorders::new(),
            time: 0.0,
            tracks: Tracks::default(),
            due: f64::INFINITY,
            scrollers: Scrollers::default(),
            following_depth: 0,
            to_output: DMat2::IDENTITY,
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
            recorders: Recorders::new(),
            tracks: self.tracks.clone(),
            scrollers: self.scrollers.clone(),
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

    /// A layer's properties as they show, with the values of its animations.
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

    /// A layer's transform, scroll offset and opacity, if the rest of its
    /// [placement](Change::Placement) is known to be as it was at `revision`. Whoever keeps copies of
    /// many layers then need not read that.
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

    /// A layer and its ancestors.
    fn lineage(&self, id: LayerId) -> impl Iterator<Item = LayerId> {
        std::iter::successors(Some(id), |&it| self.parent(it))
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
        self.images.get(id.0).map(|stored| &**stored.image())
    }

    /// An [`image`](Self::image) to keep without borrowing the tree. Nothing is copied.
    ///
    /// It stays as it is now, whatever happens to the tree. An image that is edited and read while
    /// it is held is copied, so drop it when you are done. A [`Weak`](std::sync::Weak) costs an
    /// edit no copy, and no longer upgrades after one, unless the old image is still held.
    #[inline]
    pub fn shared_image(&self, id: ImageId) -> Option<Arc<Image>> {
        self.images
            .get(id.0)
            .map(|stored| Arc::clone(stored.image()))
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

impl Tree {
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

    fn invalid(&self, id: LayerId, fault: Fault) -> TreeError {
        invalid(self.name(id), Some(id), fault)
    }

    #[inline]
    fn record(&mut self, change: Change) {
        self.journal.record(change, self.nodes.len());
    }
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
