//! A layer in its tree, and the rules of CSS that say how it is drawn.

use plyfold_geometry::{Transform, Vector};
use plyfold_tree::{BlendMode, Clip, Layer, LayerId, Tree};

use crate::blend::{clears, is_operator};
use crate::snapping::Snapped;

#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    pub(crate) tree: &'a Tree,
    pub(crate) id: LayerId,
    /// As it is drawn: snapped, if it snaps.
    pub(crate) layer: &'a Layer,
    /// Whether it does. Then its text has its baselines on whole pixels.
    pub(crate) snaps: bool,
    /// The scroll offset of its parent.
    scrolled_by: Vector,
    snapped: &'a Snapped,
}

impl<'a> Node<'a> {
    pub(crate) fn root(tree: &'a Tree, snapped: &'a Snapped) -> Self {
        Self::new(tree, tree.root(), snapped)
    }

    /// The root of a tree that it shows.
    pub(crate) fn root_of(self, tree: &'a Tree) -> Self {
        Self::root(tree, self.snapped)
    }

    fn new(tree: &'a Tree, id: LayerId, snapped: &'a Snapped) -> Self {
        let layer = snapped.layer(id).or_else(|| tree.layer(id));
        Self {
            tree,
            id,
            layer: layer.expect("a tree holds its root and all children"),
            snaps: snapped.layer(id).is_some(),
            scrolled_by: Vector::zero(),
            snapped,
        }
    }

    pub(crate) fn children(self) -> impl Iterator<Item = Self> {
        self.tree.children(self.id).iter().map(move |&child| Self {
            scrolled_by: self.layer.scroll,
            ..Self::new(self.tree, child, self.snapped)
        })
    }

    /// Maps it into its parent.
    pub(crate) fn transform(self) -> Transform {
        if self.scrolled_by == Vector::zero() {
            return self.layer.transform;
        }
        let scrolled = Transform::translate(-self.scrolled_by.x, -self.scrolled_by.y);
        self.layer.transform.then(scrolled)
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
        self.has_effect()
            || (self.id != self.tree.root() && self.has_blended_child())
            || self.has_operator_child()
    }

    /// Its blend mode. A root has no parent for an operator to act on.
    pub(crate) fn blend(self) -> BlendMode {
        match self.layer.blend {
            mode if is_operator(mode) && self.id == self.tree.root() => BlendMode::Normal,
            mode => mode,
        }
    }

    pub(crate) fn is_mask(self) -> bool {
        matches!(
            self.blend(),
            BlendMode::AlphaMask | BlendMode::LuminanceMask
        )
    }

    /// Whether its operator clears, but only within its clip and masks.
    pub(crate) fn clears_within_limits(self) -> bool {
        let layer = self.layer;
        let has_masks = !layer.masks.is_empty() || !layer.gradient_masks.is_empty();
        clears(self.blend()) && !self.is_mask() && (layer.clip.is_some() || has_masks)
    }

    pub(crate) fn has_operator_child(self) -> bool {
        self.children().any(|child| is_operator(child.layer.blend))
    }

    fn has_effect(self) -> bool {
        let layer = self.layer;
        layer.opacity < 1.0
            || layer.blend != BlendMode::Normal
            || layer.raster_scale.fixed().is_some()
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
