//! 3D contexts: which planes they hold.

use plyfold_geometry::{Bounds, Homography, Transform};

use crate::node::Node;
use crate::stack::with_stack;

/// A flat part of a 3D context: a flat layer with all inside it, or the content alone of a 3D one.
#[non_exhaustive]
pub struct Plane<'a> {
    /// The layer.
    pub node: Node<'a>,
    /// Whether its children are planes of their own.
    pub content_only: bool,
    /// The box around what it draws, in the layer's space.
    pub outline: Bounds,
    /// Into the space of the context's parent.
    pub transform: Transform,
    /// The same, with depth dropped.
    pub to_parent: Homography,
}

/// Lists the planes of the context that `root` starts, in the order of the tree.
pub fn for_each_plane<'a>(root: Node<'a>, mut found: impl FnMut(Plane<'a>)) {
    descend(root, true, Transform::IDENTITY, &mut found);
}

fn descend<'a>(node: Node<'a>, is_3d: bool, above: Transform, found: &mut impl FnMut(Plane<'a>)) {
    if is_3d && !node.spatial.is_invertible {
        return;
    }
    let transform = node.spatial.transform().then(above);
    let outline = if is_3d {
        node.primitive.bounds()
    } else {
        node.outline()
    };
    if !outline.is_empty() && (node.spatial.shows_its_back || !transform.shows_back()) {
        found(Plane {
            node,
            content_only: is_3d,
            outline,
            transform,
            to_parent: transform.flatten(),
        });
    }
    if is_3d {
        with_stack(|| {
            for child in node.children() {
                descend(child, child.is_3d, transform, found);
            }
        });
    }
}
