//! 3D contexts: which planes they hold, and in which order to draw them.

mod fragment;
mod graph;
mod sort;

use plyfold_geometry::{Bounds, Homography, Transform};

pub(crate) use self::sort::PlaneSorter;
use crate::summary::{Node, content_bounds};

/// A flat part of a 3D context: a flat layer with all inside it, or the content alone of a 3D one.
pub(crate) struct Plane<'a> {
    pub(crate) node: Node<'a>,
    pub(crate) content_only: bool,
    pub(crate) outline: Bounds,
    /// Into the space of the context's parent.
    pub(crate) transform: Transform,
    pub(crate) to_parent: Homography,
}

/// Lists the planes of the context that `root` starts, in the order of the tree.
pub(crate) fn for_each_plane<'a>(root: Node<'a>, mut found: impl FnMut(Plane<'a>)) {
    descend(root, true, Transform::IDENTITY, &mut found);
}

fn descend<'a>(node: Node<'a>, is_3d: bool, above: Transform, found: &mut impl FnMut(Plane<'a>)) {
    let transform = node.layer.transform.then(above);
    if is_3d && !node.layer.transform.is_invertible() {
        return;
    }
    let outline = if is_3d {
        content_bounds(&node.layer.content)
    } else {
        node.summary.outline
    };
    if !outline.is_empty() && (node.layer.backface_visible || !transform.shows_back()) {
        found(Plane {
            node,
            content_only: is_3d,
            outline,
            transform,
            to_parent: transform.flatten(),
        });
    }
    if is_3d {
        crate::with_stack(|| {
            node.child_nodes()
                .for_each(|child| descend(child, child.summary.is_3d, transform, found))
        });
    }
}
