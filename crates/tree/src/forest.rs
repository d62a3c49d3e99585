//! Trees that are shown inside other trees.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::inbox::SharedKey;
use crate::{Image, ImageId, LayerId, SharedTree, Tree, TreeId};

/// A tree and all the trees inside it, held still for one frame.
#[derive(Debug)]
pub struct Forest<'a> {
    host: &'a Tree,
    /// Each after all that it shows.
    embedded: Vec<Embedded>,
    /// Places in `embedded`.
    by_key: FxHashMap<SharedKey, usize>,
    by_id: FxHashMap<TreeId, usize>,
}

#[derive(Debug)]
struct Embedded {
    tree: Arc<Tree>,
    /// The first layer that was found to show it.
    host: LayerId,
    /// Its own layers, and those of the trees inside it as often as they show.
    layers: usize,
}

impl<'a> Forest<'a> {
    /// Trees inside trees are shown to this depth.
    pub const MAX_DEPTH: usize = 64;
    /// A tree is not shown inside another if it has more layers than this, counting those of the
    /// trees inside it as often as they show. A few dozen trees that each show the next twice would
    /// otherwise take years to draw.
    pub const MAX_LAYERS: usize = 1 << 22;

    /// Gathers what `host` shows. That allocates nothing if it shows no other tree.
    pub fn new(host: &'a Tree) -> Self {
        let mut forest = Self {
            host,
            embedded: Vec::new(),
            by_key: FxHashMap::default(),
            by_id: FxHashMap::default(),
        };
        forest.gather(host, &mut smallvec::smallvec![host.id()]);
        forest
    }

    fn gather(&mut self, tree: &Tree, hosts: &mut smallvec::SmallVec<[TreeId; 4]>) {
        for (host, shared) in tree.embedded() {
            let is_known = self.find(shared).is_some() || hosts.contains(&shared.first_id());
            if is_known || hosts.len() > Self::MAX_DEPTH {
                continue;
            }
            // An edit may have put another tree in the place of the one that was shared.
            let inner = shared.snapshot();
            if hosts.contains(&inner.id()) {
                continue;
            }
            hosts.push(inner.id());
            self.gather(&inner, hosts);
            hosts.pop();
            let inside = inner
                .embedded()
                .filter_map(|(_, shared)| Some(self.find(shared)?.layers));
            let layers = inside.fold(inner.layer_count() + 1, usize::saturating_add);
            self.by_key
                .entry(shared.key())
                .or_insert(self.embedded.len());
            self.by_id.entry(inner.id()).or_insert(self.embedded.len());
            self.embedded.push(Embedded {
                tree: inner,
                host,
                layers,
            });
        }
    }

    fn find(&self, shared: &SharedTree) -> Option<&Embedded> {
        Some(&self.embedded[*self.by_key.get(&shared.key())?])
    }

    /// The outermost tree.
    #[inline]
    pub fn host(&self) -> &'a Tree {
        self.host
    }

    /// Every tree, each after all that it shows.
    pub fn trees(&self) -> impl Iterator<Item = &Tree> {
        self.embedded
            .iter()
            .map(|known| &*known.tree)
            .chain([self.host])
    }

    /// The tree with this id.
    #[inline]
    pub fn tree(&self, id: TreeId) -> Option<&Tree> {
        if id == self.host.id() {
            Some(self.host)
        } else {
            Some(&self.embedded[*self.by_id.get(&id)?].tree)
        }
    }

    /// A layer that shows the tree with this id. Following these leads to the outermost tree.
    pub fn host_of(&self, id: TreeId) -> Option<LayerId> {
        Some(self.embedded[*self.by_id.get(&id)?].host)
    }

    /// What a layer of the tree `host` shows for `shared`: nothing if that would never end, or is
    /// past a limit.
    pub fn shown_in(&self, host: TreeId, shared: &SharedTree) -> Option<&Tree> {
        let place = *self.by_key.get(&shared.key())?;
        let is_earlier = self.by_id.get(&host).is_none_or(|&host| place < host);
        let known = &self.embedded[place];
        (is_earlier && known.layers <= Self::MAX_LAYERS).then_some(&*known.tree)
    }

    /// What messages call a layer of any of the trees: see [`Tree::describe`].
    pub fn describe(&self, id: LayerId) -> Option<String> {
        Some(self.tree(id.tree())?.describe(id))
    }

    /// An image of any of the trees.
    #[inline]
    pub fn image(&self, id: ImageId) -> Option<&Image> {
        self.tree(id.tree())?.image(id)
    }

    /// An image of any of the trees, to keep after the frame: see [`Tree::shared_image`].
    #[inline]
    pub fn shared_image(&self, id: ImageId) -> Option<Arc<Image>> {
        self.tree(id.tree())?.shared_image(id)
    }
}
