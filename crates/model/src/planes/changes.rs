//! What the last commit changed in a 3D context.

use plyfold_geometry::{Bounds, Transform};

use super::search::{Plane, any_plane_touching, bounds_of_planes};
use super::space::Member;
use super::update::has_left_its_place;
use super::volume::Volume;
use crate::node::Node;
use crate::stack::with_stack;
use crate::totals::Traits;

/// A plane that rises by less than this for each unit along another is parallel to it.
const LEAST_SLOPE: f64 = 1e-9;

/// One change in a 3D context.
#[derive(Clone, Copy)]
pub enum PlaneChange<'a, 'plane> {
    /// Any pixel may have changed in this box, which is in the space of the context's parent. It
    /// may be empty.
    Place(Bounds),
    /// A plane that is where it was has changed inside, as a flat layer does. If it is
    /// [`content_only`](Plane::content_only), this stands only for the tree that it may show.
    Inside(&'plane Plane<'a>),
}

/// Lists what the last commit changed in the context that `root` starts, which must have
/// [changed](Node::changed).
pub fn for_each_plane_change<'a>(root: Node<'a>, mut found: impl FnMut(PlaneChange<'a, '_>)) {
    // A backdrop filter carries a change from one plane to another.
    if has_left_its_place(root) || root.has_inside(Traits::READS_BEHIND) {
        found(PlaneChange::Place(root.old_bounds()));
        if root.bounds() != root.old_bounds() {
            found(PlaneChange::Place(root.bounds()));
        }
    } else if root.spatial.is_invertible {
        Search { root, found }.space(root, &root.transform());
    }
}

struct Search<'a, Found> {
    root: Node<'a>,
    found: Found,
}

impl<'a, Found: FnMut(PlaneChange<'a, '_>)> Search<'a, Found> {
    /// A 3D layer that changed only inside. It has `transform`.
    fn space(&mut self, node: Node<'a>, transform: &Transform) {
        if let Some(content) = Plane::of(node, *transform) {
            for part in node.changed_parts() {
                let shown = part.bounds.clamped_to(content.outline);
                (self.found)(PlaneChange::Place(content.to_parent.map_bounds(shown)));
            }
            (self.found)(PlaneChange::Inside(&content));
        }
        let Some(space) = node.spaces().of(node.id) else {
            return;
        };
        for old in &space.vacated {
            self.old_place(old.volume, &old.transform.then(*transform));
        }
        for child in node.changed_children() {
            let Some(member) = space.members.get(&child.id) else {
                continue;
            };
            if has_left_its_place(child) || member.old_volume.is_none() {
                let bounds = bounds_of_planes(child, child.is_3d, transform);
                (self.found)(PlaneChange::Place(bounds));
            } else if child.spatial.is_invertible {
                let transform = child.transform().then(*transform);
                if child.is_3d {
                    with_stack(|| self.space(child, &transform));
                } else if let Some(plane) = Plane::of(child, transform) {
                    self.flat(&plane, member);
                }
            }
        }
    }

    /// A flat layer that changed only inside. Its outline decides whether it crosses another plane
    /// or only touches it, and so how all of the line between them is drawn.
    fn flat(&mut self, plane: &Plane<'a>, member: &Member) {
        let now = member.placed.volume;
        if let Some(old) = member.old_volume.filter(|&old| old != now)
            && self.may_be_crossed(plane, old.union(now).seen(&plane.transform))
        {
            self.old_place(old, &plane.transform);
            (self.found)(PlaneChange::Place(plane.bounds()));
        } else {
            (self.found)(PlaneChange::Inside(plane));
        }
    }

    /// Whether any plane that touches `area` is not parallel to this one.
    fn may_be_crossed(&self, plane: &Plane<'a>, area: Bounds) -> bool {
        let height = plane.transform.matrix().inverse().row(2);
        any_plane_touching(self.root, &Transform::IDENTITY, area, &|other| {
            let other = other.transform.matrix();
            height.dot(other.x_axis).abs() + height.dot(other.y_axis).abs() > LEAST_SLOPE
        })
    }

    fn old_place(&mut self, volume: Volume, transform: &Transform) {
        // A box in depth may look larger than all that it held.
        let seen = volume.seen(transform).clamped_to(self.root.old_bounds());
        (self.found)(PlaneChange::Place(seen));
    }
}
