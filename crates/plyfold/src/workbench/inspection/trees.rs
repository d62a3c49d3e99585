//! Copies of a tree and of all that it shows.

use std::collections::HashMap;
use std::sync::Arc;

use plyfold_tree::{Forest, Tree, TreeId};

/// About what a plain layer takes in a tree.
const BYTES_PER_LAYER: u64 = 250;

#[derive(Clone, Debug)]
pub(super) struct Trees {
    host: TreeId,
    copies: HashMap<TreeId, Arc<Tree>>,
}

impl Trees {
    /// Copies the trees that have changed since `earlier`, and shares the rest with that. The bytes
    /// of the copies are added to `new_bytes`.
    pub(super) fn copy(host: &Tree, earlier: Option<&Self>, new_bytes: &mut u64) -> Self {
        let mut copies = HashMap::new();
        for tree in Forest::new(host).trees() {
            let unchanged = earlier
                .and_then(|earlier| earlier.copies.get(&tree.id()))
                .filter(|copy| copy.revision() == tree.revision());
            let copy = unchanged.cloned().unwrap_or_else(|| {
                *new_bytes += tree.layer_count() as u64 * BYTES_PER_LAYER;
                tree.snapshot()
            });
            copies.insert(tree.id(), copy);
        }
        Self {
            host: host.id(),
            copies,
        }
    }

    pub(super) fn host(&self) -> &Tree {
        &self.copies[&self.host]
    }

    pub(super) fn get(&self, id: TreeId) -> Option<&Tree> {
        self.copies.get(&id).map(Arc::as_ref)
    }
}
