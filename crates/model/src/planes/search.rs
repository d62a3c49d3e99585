//! The planes of a context: all of them, those near an area, and the box around them.

use plyfold_geometry::glam::DVec2;
use plyfold_geometry::{Bounds, Homography, Transform};
use smallvec::SmallVec;

use super::hierarchy::{Branch, Hierarchy, Holds};
use super::volume::Volume;
use crate::node::Node;
use crate::stack::with_stack;

/// Fewer children are looked at one by one.
const WIDE: usize = 8;
/// A box that reaches only this far beyond another does so by rounding.
const ROUNDING: f64 = 1e-9;
/// A box of this size is taken to be near everything, since a further map may overflow on it.
const HUGE: f64 = 1e9;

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

impl<'a> Plane<'a> {
    /// The plane of a layer that has `transform`, unless it is empty or hides the back that it
    /// turns to the viewer.
    #[inline]
    pub(super) fn of(node: Node<'a>, transform: Transform) -> Option<Self> {
        let outline = if node.is_3d {
            node.content_bounds()
        } else {
            node.outline()
        };
        let shows = !outline.is_empty() && (node.spatial.shows_its_back || !transform.shows_back());
        shows.then(|| Self {
            node,
            content_only: node.is_3d,
            outline,
            transform,
            to_parent: transform.flatten(),
        })
    }

    /// The box around it, in the space of the context's parent.
    #[inline]
    pub fn bounds(&self) -> Bounds {
        self.to_parent.map_bounds(self.outline)
    }
}

/// Lists the planes of the context that `root` starts, in the order of the tree.
pub fn for_each_plane<'a>(root: Node<'a>, mut found: impl FnMut(&Plane<'a>)) {
    list_all(root, &Transform::IDENTITY, &mut found);
}

/// The same, but only the planes whose box, in the space of the context's parent, `is_near`. That
/// must hold of every box that contains one of which it holds. `spare` is left as it was.
pub fn for_each_plane_near<'a>(
    root: Node<'a>,
    is_near: impl Fn(Bounds) -> bool,
    spare: &mut Vec<u32>,
    found: impl FnMut(&Plane<'a>),
) {
    let mut search = Search {
        is_near,
        slots: spare,
        found,
    };
    search.layer(root, &Transform::IDENTITY);
}

fn list_all<'a>(node: Node<'a>, above: &Transform, found: &mut impl FnMut(&Plane<'a>)) {
    if !node.spatial.is_invertible {
        return;
    }
    let transform = node.transform().then(*above);
    if let Some(plane) = Plane::of(node, transform) {
        found(&plane);
    }
    if node.is_3d {
        let children = node.children();
        with_stack(|| children.for_each(|child| list_all(child, &transform, found)));
    }
}

struct Search<'spare, IsNear, Found> {
    is_near: IsNear,
    /// A stack of lists of children.
    slots: &'spare mut Vec<u32>,
    found: Found,
}

impl<'a, IsNear: Fn(Bounds) -> bool, Found: FnMut(&Plane<'a>)> Search<'_, IsNear, Found> {
    fn layer(&mut self, node: Node<'a>, above: &Transform) {
        if !node.spatial.is_invertible {
            return;
        }
        let transform = node.transform().then(*above);
        if let Some(plane) = Plane::of(node, transform)
            && may_be_near(plane.bounds(), &self.is_near)
        {
            (self.found)(&plane);
        }
        if node.is_3d {
            with_stack(|| self.children(node, &transform));
        }
    }

    fn children(&mut self, node: Node<'a>, transform: &Transform) {
        let Some(hierarchy) = index_of(node) else {
            let children = node.children();
            return children.for_each(|child| self.layer(child, transform));
        };
        let first = self.slots.len();
        let is_near = |volume: Volume| may_be_near(volume.seen_roughly(transform), &self.is_near);
        hierarchy.any(&is_near, &mut |slot| {
            self.slots.push(slot);
            false
        });
        let place = |&slot: &u32| node.in_slot(slot).map(|child| child.place_in_parent);
        self.slots[first..].sort_unstable_by_key(place);
        for index in first..self.slots.len() {
            if let Some(child) = node.in_slot(self.slots[index]) {
                self.layer(child, transform);
            }
        }
        self.slots.truncate(first);
    }
}

#[inline]
fn may_be_near(bounds: Bounds, is_near: &impl Fn(Bounds) -> bool) -> bool {
    !bounds.is_empty() && (bounds.size().max_element() > HUGE || is_near(bounds))
}

/// Whether `holds` of any plane of a layer whose box touches `area`. The layer's parent has the
/// transform `above`.
pub(super) fn any_plane_touching(
    node: Node<'_>,
    above: &Transform,
    area: Bounds,
    holds: &impl Fn(&Plane<'_>) -> bool,
) -> bool {
    let transform = node.transform().then(*above);
    let own = Plane::of(node, transform);
    if own.is_some_and(|plane| plane.bounds().touches(area) && holds(&plane)) {
        return true;
    }
    let is_near = |volume: Volume| volume.seen_roughly(&transform).touches(area);
    let mut in_child = |slot| {
        let child = node.in_slot(slot);
        child.is_some_and(|it| with_stack(|| any_plane_touching(it, &transform, area, holds)))
    };
    let space = node.spaces().of(node.id);
    space.is_some_and(|space| space.hierarchy.any(&is_near, &mut in_child))
}

/// The index of a layer's children, if it is worth asking.
fn index_of(node: Node<'_>) -> Option<&Hierarchy> {
    let has_many = node.child_count() >= WIDE || node.children().any(|child| child.is_3d);
    Some(&has_many.then(|| node.spaces().of(node.id))??.hierarchy)
}

/// The box around the planes of a layer whose parent has the transform `above`. The layer is taken
/// to be 3D if `is_3d`, whatever its record says yet.
pub(crate) fn bounds_of_planes(node: Node<'_>, is_3d: bool, above: &Transform) -> Bounds {
    let mut bounds = Bounds::EMPTY;
    grow(&mut bounds, node, is_3d, above);
    bounds
}

fn grow(bounds: &mut Bounds, node: Node<'_>, is_3d: bool, above: &Transform) {
    if !node.spatial.is_invertible {
        return;
    }
    let transform = node.transform().then(*above);
    let outline = if is_3d {
        node.content_bounds()
    } else {
        node.outline()
    };
    if !outline.is_empty() && (node.spatial.shows_its_back || !transform.shows_back()) {
        *bounds = bounds.union(transform.flatten().map_bounds(outline));
    }
    if is_3d {
        with_stack(|| grow_by_children(bounds, node, &transform));
    }
}

/// Enters only the branches that reach beyond the box so far, and the one that reaches further
/// first. So it looks at few planes but those on the edge of the context.
fn grow_by_children(bounds: &mut Bounds, node: Node<'_>, transform: &Transform) {
    let Some(hierarchy) = index_of(node) else {
        let children = node.children();
        return children.for_each(|child| grow(bounds, child, child.is_3d, transform));
    };
    let with_box = |branch| Pending::new(branch, transform);
    let mut pending: SmallVec<[_; 48]> = hierarchy.root().map(with_box).into_iter().collect();
    while let Some(Pending { branch, seen }) = pending.pop() {
        if bounds.inflated(DVec2::splat(ROUNDING)).contains(seen) {
            continue;
        }
        match branch.holds {
            Holds::Layer(slot) => {
                if let Some(child) = node.in_slot(slot) {
                    grow(bounds, child, child.is_3d, transform);
                }
            }
            Holds::Halves(halves) => {
                let [a, b] = halves.map(|half| with_box(hierarchy.branch(half)));
                let excess = |it: Bounds| (bounds.min - it.min).max(it.max - bounds.max);
                let a_is_first = excess(a.seen).max_element() > excess(b.seen).max_element();
                pending.extend(if a_is_first { [b, a] } else { [a, b] });
            }
        }
    }
}

/// A branch that is still to be looked at, and the box around it as the viewer sees it.
struct Pending<'a> {
    branch: &'a Branch,
    seen: Bounds,
}

impl<'a> Pending<'a> {
    #[inline]
    fn new(branch: &'a Branch, transform: &Transform) -> Self {
        let seen = branch.volume.seen_roughly(transform);
        Self { branch, seen }
    }
}
