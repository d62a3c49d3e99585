//! 3D contexts: which planes they hold.

use plyfold_geometry::{Bounds, Homography, Transform};

use crate::node::Node;
use crate::stack::with_stack;

/// A flat part of a 3D context: a flat layer with all inside it, or the content alone of a 3D one.
#[derive(Clone, Copy)]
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
pub fn for_each_plane<'a>(root: Node<'a>, mut found: impl FnMut(&Plane<'a>)) {
    descend(root, &Transform::IDENTITY, &mut found);
}

/// Lists the content of a 3D layer, and then its children.
fn descend<'a>(node: Node<'a>, above: &Transform, found: &mut impl FnMut(&Plane<'a>)) {
    if !node.spatial.is_invertible {
        return;
    }
    let transform = node.transform().then(*above);
    report(node, true, transform, found);
    for child in node.children() {
        if child.is_3d {
            with_stack(|| descend(child, &transform, found));
        } else {
            let transform = child.transform().then(transform);
            report(child, false, transform, found);
        }
    }
}

/// Passes a plane on, unless it is empty or hides the back that it turns to the viewer.
#[inline]
fn report<'a>(
    node: Node<'a>,
    content_only: bool,
    transform: Transform,
    found: &mut impl FnMut(&Plane<'a>),
) {
    let outline = if content_only {
        node.primitive.bounds()
    } else {
        node.outline()
    };
    if !outline.is_empty() && (node.spatial.shows_its_back || !transform.shows_back()) {
        found(&Plane {
            node,
            content_only,
            outline,
            transform,
            to_parent: transform.flatten(),
        });
    }
}
