//! The way up from a layer, through the layers that show embedded trees.

use plyfold_tree::{Forest, LayerId, TreeId};
use rustc_hash::FxHashMap;

pub(super) struct Lineage<'a> {
    forest: &'a Forest<'a>,
    /// For each embedded tree, one of the layers that show it.
    hosts: FxHashMap<TreeId, LayerId>,
}

impl<'a> Lineage<'a> {
    /// Where several layers show a tree, it goes through one that `is_drawn`, if it can.
    pub(super) fn new(forest: &'a Forest<'a>, is_drawn: impl Fn(LayerId) -> bool) -> Self {
        let mut hosts = FxHashMap::default();
        for outer in forest.trees() {
            for (host, shared) in outer.embedded() {
                if let Some(inner) = forest.shown_in(outer.id(), shared) {
                    let known = hosts.entry(inner.id()).or_insert(host);
                    if !is_drawn(*known) && is_drawn(host) {
                        *known = host;
                    }
                }
            }
        }
        Self { forest, hosts }
    }

    /// A layer, and then its ancestors.
    pub(super) fn from(&self, layer: LayerId) -> impl Iterator<Item = LayerId> {
        std::iter::successors(Some(layer), |&layer| {
            let parent = self.forest.tree(layer.tree())?.parent(layer);
            parent.or_else(|| self.hosts.get(&layer.tree()).copied())
        })
    }
}
