//! Adding, removing and moving layers.

use super::edit::Edit;
use super::{NO_PARENT, Node, Tree};
use crate::children::Children;
use crate::stored::StoredLayer;
use crate::{Change, Layer, LayerId, TreeError};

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
        self.check_layer(&layer, None)?;
        self.log(|| Edit::Insert {
            parent,
            index,
            layer: Box::new(layer.clone()),
        });
        Ok(self.add_layer(parent, index, layer))
    }

    /// Removes a layer and all inside it, with their animations.
    pub fn remove(&mut self, id: LayerId) -> Result<(), TreeError> {
        self.parent_of_child(id)?;
        self.perform(Edit::Remove(id));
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
        if self.lineage(parent).any(|ancestor| ancestor == id) {
            return Err(TreeError::Cycle {
                layer: self.describe(id),
            });
        }
        self.perform(Edit::Move {
            layer: id,
            parent,
            index,
        });
        Ok(())
    }

    /// Puts a layer in front of its siblings.
    pub fn raise(&mut self, id: LayerId) -> Result<(), TreeError> {
        let parent = self.parent_of_child(id)?;
        self.move_to(id, parent, self.child_count(parent) - 1)
    }

    /// The parent of a layer that must have one.
    fn parent_of_child(&self, id: LayerId) -> Result<LayerId, TreeError> {
        self.node(id)?;
        self.parent(id).ok_or(TreeError::Root)
    }
}

/// What the edits do.
impl Tree {
    pub(super) fn add_layer(&mut self, parent: LayerId, index: usize, layer: Layer) -> LayerId {
        let id = LayerId(self.nodes.insert(Node {
            layer: StoredLayer::new(layer, &mut self.wholes),
            parent: NO_PARENT,
            key: 0,
            children: Children::default(),
        }));
        self.retain_resources(id);
        self.attach(id, parent, index);
        self.note_restyled(id);
        id
    }

    pub(super) fn remove_subtree(&mut self, id: LayerId) {
        self.detach(id);
        let mut pending: smallvec::SmallVec<[LayerId; 16]> = smallvec::smallvec![id];
        while let Some(id) = pending.pop() {
            if let Some(node) = self.nodes.remove(id.0) {
                let old = node.layer.remove(&mut self.wholes);
                self.forget_resources(id, &old);
                self.forget_motion(id);
                pending.extend_from_slice(node.children.as_slice());
            }
        }
    }

    pub(super) fn attach(&mut self, layer: LayerId, parent: LayerId, index: usize) {
        self.edit_children(parent, |tree, siblings| {
            let index = index.min(siblings.len());
            siblings.insert(index, layer, |child, key| tree.set_key(child, key));
            if let Ok(node) = tree.node_mut(layer) {
                node.parent = parent.0.index();
            }
            tree.record(Change::Attached { layer, parent });
        });
    }

    pub(super) fn detach(&mut self, layer: LayerId) {
        if let (Some(parent), Ok(&Node { key, .. })) = (self.parent(layer), self.node(layer)) {
            self.edit_children(parent, |tree, siblings| {
                siblings.remove(key, |child, key| tree.set_key(child, key));
                tree.record(Change::Detached { layer, parent });
            });
        }
    }

    /// They are taken out for a moment, so that the tree can be edited beside them.
    fn edit_children(&mut self, parent: LayerId, edit: impl FnOnce(&mut Self, &mut Children)) {
        let Ok(node) = self.node_mut(parent) else {
            return;
        };
        let mut children = std::mem::take(&mut node.children);
        edit(self, &mut children);
        if let Ok(node) = self.node_mut(parent) {
            node.children = children;
        }
    }

    fn set_key(&mut self, id: LayerId, key: u32) {
        if let Some(node) = self.nodes.get_mut(id.0) {
            node.key = key;
        }
    }
}

fn check_index(index: usize, children: usize) -> Result<(), TreeError> {
    if index <= children {
        Ok(())
    } else {
        Err(TreeError::Index { index, children })
    }
}
