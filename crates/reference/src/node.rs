//! A layer in its tree, and the rules of CSS that say how it is drawn.

use plyfold_geometry::Transform;
use plyfold_tree::{BlendMode, Clip, Layer, LayerId, Tree};

#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    pub(crate) tree: &'a Tree,
    pub(crate) id: LayerId,
    pub(crate) layer: &'a Layer,
}

impl<'a> Node<'a> {
    pub(crate) fn root(tree: &'a Tree) -> Self {
        Self::new(tree, tree.root())
    }

    fn new(tree: &'a Tree, id: LayerId) -> Self {
        Self {
            tree,
            id,
            layer: tree
                .layer(id)
                .expect("a tree holds its root and all children"),
        }
    }

    pub(crate) fn children(self) -> impl Iterator<Item = Self> {
        self.tree
            .children(self.id)
            .iter()
            .map(move |&child| Self::new(self.tree, child))
    }

    /// Whether its children share its 3D space.
    pub(crate) fn keeps_3d(self) -> bool {
        self.layer.preserve_3d
            && self.layer.clip.is_none()
            && !self.has_effect()
            && !self.has_blended_child()
    }

    /// Whether its plane is left out, given its transform from the root of its 3D context.
    pub(crate) fn is_hidden_under(self, transform: &Transform) -> bool {
        !self.layer.transform.is_invertible()
            || (!self.layer.backface_visible && transform.shows_back())
    }

    /// Whether what is inside it sees nothing of what is behind it.
    pub(crate) fn is_isolated(self) -> bool {
        self.has_effect() || (self.id != self.tree.root() && self.has_blended_child())
    }

    fn has_effect(self) -> bool {
        let layer = self.layer;
        layer.opacity < 1.0
            || layer.blend != BlendMode::Normal
            || matches!(layer.clip, Some(Clip::Path(..)))
            || !(layer.masks.is_empty()
                && layer.gradient_masks.is_empty()
                && layer.filters.is_empty()
                && layer.backdrop_filters.is_empty())
    }

    fn has_blended_child(self) -> bool {
        self.children()
            .any(|child| child.layer.blend != BlendMode::Normal)
    }
}
