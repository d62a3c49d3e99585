//! The layers of a tree that show other trees.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::journal::Journal;
use crate::{Change, LayerId, Revision, TreeId};

#[derive(Clone, Debug, Default)]
pub(crate) struct Hosts {
    /// By the moment at which each became one. That order decides where a cycle of trees is cut.
    in_order: BTreeMap<Revision, LayerId>,
    since: FxHashMap<LayerId, Revision>,
    /// Apart from the tree's journal, which does not name what was inside a removed layer.
    journal: Journal,
}

impl Hosts {
    pub(crate) fn iter(&self) -> impl Iterator<Item = LayerId> {
        self.in_order.values().copied()
    }

    /// Takes note of a new host, or of one that may show another tree now.
    pub(crate) fn insert(&mut self, id: LayerId) {
        let since = *self.since.entry(id).or_insert(self.journal.revision());
        self.in_order.insert(since, id);
        self.record(id);
    }

    pub(crate) fn remove(&mut self, id: LayerId) {
        if let Some(since) = self.since.remove(&id) {
            self.in_order.remove(&since);
            self.record(id);
        }
    }

    pub(crate) fn revision(&self) -> Revision {
        self.journal.revision()
    }

    /// The layers that may have begun or ceased to show a tree, unless that was too long ago.
    pub(crate) fn changed_since(
        &self,
        revision: Revision,
        tree: TreeId,
    ) -> Option<impl Iterator<Item = LayerId>> {
        let changes = self.journal.since(revision, tree)?;
        Some(changes.filter_map(|change| match change {
            Change::Appearance(id) => Some(id),
            _ => None,
        }))
    }

    fn record(&mut self, id: LayerId) {
        self.journal
            .record(Change::Appearance(id), self.since.len());
    }
}
