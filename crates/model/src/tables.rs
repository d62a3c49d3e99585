//! The tables of the embedded trees, as the commit of another tree sees them.

use plyfold_tree::{Forest, LayerId, SharedTree, TreeId, Watcher};
use rustc_hash::FxHashMap;

use crate::node::Node;
use crate::table::Table;

pub(crate) type Tables = FxHashMap<TreeId, Box<Table>>;

/// The trees that a tree may show. They are committed before it.
#[derive(Clone, Copy)]
pub(crate) struct OtherTrees<'a> {
    pub(crate) source: Source<'a>,
    pub(crate) tables: &'a Tables,
}

/// What knows which tree is in a shared tree.
#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    Forest(&'a Forest<'a>),
    Watcher(&'a Watcher),
}

impl<'a> OtherTrees<'a> {
    /// The root of what `host` shows for `shared`.
    pub(crate) fn root(self, host: LayerId, shared: &SharedTree) -> Option<Node<'a>> {
        let root = match self.source {
            Source::Forest(forest) => forest.shown_in(host.tree(), shared)?.root(),
            Source::Watcher(watcher) => watcher.root_of(shared)?,
        };
        Node::find(self.tables.get(&root.tree())?, root)
    }
}
