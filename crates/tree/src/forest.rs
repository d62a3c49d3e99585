//! Trees that are shown inside other trees.

use std::fmt;
use std::sync::{Arc, PoisonError, RwLock};

use rustc_hash::FxHashSet;

use crate::{Image, ImageId, LayerId, Tree, TreeId};

/// A tree that layers of other trees can show, through [`TreeContent`](crate::TreeContent). Clones
/// share the tree.
///
/// It may be edited from any thread. A frame shows it as it was between two calls of
/// [`edit`](Self::edit).
#[derive(Clone)]
pub struct SharedTree {
    id: TreeId,
    current: Arc<RwLock<Arc<Tree>>>,
}

impl SharedTree {
    /// Shares `tree`. Its handles stay valid.
    pub fn new(tree: Tree) -> Self {
        Self {
            id: tree.id(),
            current: Arc::new(RwLock::new(Arc::new(tree))),
        }
    }

    /// Changes the tree. `edit` must not draw, read or edit this same tree through another handle:
    /// that would wait for ever.
    pub fn edit<Result>(&self, edit: impl FnOnce(&mut Tree) -> Result) -> Result {
        let mut current = self.current.write().unwrap_or_else(PoisonError::into_inner);
        loop {
            match Arc::get_mut(&mut current) {
                Some(tree) => return edit(tree),
                None => *current = Arc::new(current.successor()),
            }
        }
    }

    /// The tree as it is now. An edit while this is held copies the layers first, but goes on
    /// sharing the images that it does not change.
    pub fn snapshot(&self) -> Arc<Tree> {
        self.current
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
    }

    /// Whether this tree is `host`, or shows it at any depth.
    pub(crate) fn leads_to(&self, host: TreeId) -> bool {
        let (mut pending, mut seen) = (vec![self.clone()], FxHashSet::default());
        while let Some(shared) = pending.pop() {
            if shared.id == host {
                return true;
            }
            // A tree that is being edited cannot be read; a cycle that slips by is cut when the
            // forest is gathered.
            if let (true, Ok(tree)) = (seen.insert(shared.id), shared.current.try_read()) {
                pending.extend(tree.embedded().map(|(_, inner)| inner.clone()));
            }
        }
        false
    }
}

impl PartialEq for SharedTree {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.current, &other.current)
    }
}

impl fmt::Debug for SharedTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("SharedTree").field(&self.id).finish()
    }
}

/// A tree and all the trees inside it, held still for one frame.
#[derive(Debug)]
pub struct Forest<'a> {
    host: &'a Tree,
    /// Each after all that it shows.
    embedded: Vec<Embedded>,
}

#[derive(Debug)]
struct Embedded {
    shared: SharedTree,
    tree: Arc<Tree>,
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
        };
        forest.gather(host, &mut smallvec::smallvec![host.id()]);
        forest
    }

    fn gather(&mut self, tree: &Tree, hosts: &mut smallvec::SmallVec<[TreeId; 4]>) {
        for (_, shared) in tree.embedded() {
            let is_known = self.find(shared).is_some() || hosts.contains(&shared.id);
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
            self.embedded.push(Embedded {
                shared: shared.clone(),
                tree: inner,
                layers,
            });
        }
    }

    fn find(&self, shared: &SharedTree) -> Option<&Embedded> {
        self.embedded.iter().find(|known| known.shared == *shared)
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
            self.trees().find(|tree| tree.id() == id)
        }
    }

    /// What a layer of the tree `host` shows for `shared`: nothing if that would never end, or is
    /// past a limit.
    pub fn shown_in(&self, host: TreeId, shared: &SharedTree) -> Option<&Tree> {
        let mut earlier = self
            .embedded
            .iter()
            .take_while(|known| known.tree.id() != host);
        earlier
            .find(|known| known.shared == *shared && known.layers <= Self::MAX_LAYERS)
            .map(|known| &*known.tree)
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
