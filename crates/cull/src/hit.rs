//! Which layers are under a point.

use plyfold_geometry::glam::DVec2;
use plyfold_geometry::{Bounds, Homography, PixelPoint, Point};
use plyfold_model::{Model, Node, Plane, Traits, for_each_plane, for_each_plane_near, with_stack};
use plyfold_tree::LayerId;

use crate::scene::Scene;

/// Depths are compared in steps of this, so that coplanar layers keep the order of the tree.
const DEPTH_STEP: f64 = 2e-3;
/// A point on the edge of a plane may be this far outside the box around it.
const ROUNDING: f64 = 1e-6;

/// A layer whose content is under a point.
///
/// As in CSS, shapes and clips count, but not how transparent a pixel is. A layer with opacity 0 is
/// never hit, nor is one that is not [`hit_testable`](plyfold_tree::Layer::hit_testable), nor a
/// [mask](plyfold_tree::Layer::as_mask), nor any layer in those. Blend modes and operators make no
/// difference.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The layer. It may belong to an embedded tree.
    pub layer: LayerId,
    /// The point, in the layer's own space.
    pub point: Point,
    /// The layer's [`tag`](plyfold_tree::Layer::tag).
    pub tag: Option<u64>,
    /// That, or else the tag of its nearest ancestor that has one: a button's, when its label is
    /// hit. An embedded tree does not take the tags of its host, which is a hit of its own.
    pub nearest_tag: Option<u64>,
}

/// The layers whose content is under a point of the output, front first. Whether wide groups are
/// searched by their index makes no difference to the answer.
pub fn hit_test(model: &Model, point: PixelPoint, uses_index: bool) -> Vec<Hit> {
    let mut search = Search {
        scene: Scene {
            model,
            uses_index,
            drawn_commit: 0,
        },
        hits: Vec::new(),
    };
    if let Some(root) = model.root() {
        search.layer(root, point.to_array().into());
    }
    search.hits
}

struct Search<'a> {
    scene: Scene<'a>,
    hits: Vec<Hit>,
}

/// Where the line of sight meets a plane.
struct Crossing<'a> {
    plane: Plane<'a>,
    /// It rises in the order of the tree.
    number: usize,
    /// In the plane's own space.
    point: DVec2,
    /// Toward the viewer.
    depth: f64,
}

impl<'a> Search<'a> {
    fn layer(&mut self, node: Node<'a>, in_parent: DVec2) {
        if !node.is_hit_testable || !node.bounds().touches(Bounds::around([in_parent])) {
            return;
        }
        if node.is_3d {
            self.context_3d(node, in_parent);
        } else if let Some(point) = unproject(&node.to_parent(), in_parent) {
            self.flat(node, point);
        }
    }

    fn context_3d(&mut self, root: Node<'a>, in_parent: DVec2) {
        let mut crossings = Vec::new();
        let add = |&plane: &Plane<'a>| {
            if let Some(point) = unproject(&plane.to_parent, in_parent) {
                let position = *plane.transform.matrix() * point.extend(0.0).extend(1.0);
                crossings.push(Crossing {
                    plane,
                    number: crossings.len(),
                    point,
                    depth: position.z / position.w,
                });
            }
        };
        let around = Bounds::around([in_parent]).inflated(DVec2::splat(ROUNDING));
        if self.scene.uses_index {
            for_each_plane_near(root, |it| it.touches(around), &mut Vec::new(), add);
        } else {
            for_each_plane(root, add);
        }
        // A plane that is missed must not decide which others count as equally deep.
        crossings.retain(|it| it.plane.bounds().touches(around));
        crossings.retain(|it| {
            let mut in_context = it.plane.node.lineage().take_while(|it| it.id != root.id);
            in_context.all(|layer| layer.is_hit_testable)
        });

        crossings.sort_unstable_by(|a, b| b.depth.total_cmp(&a.depth));
        let mut rest = &mut crossings[..];
        while let [nearest, others @ ..] = &*rest {
            let as_near = others.partition_point(|it| it.depth >= nearest.depth - DEPTH_STEP);
            let (coplanar, behind) = rest.split_at_mut(1 + as_near);
            coplanar.sort_unstable_by_key(|it| it.number);
            for &Crossing { plane, point, .. } in coplanar.iter().rev() {
                if plane.content_only {
                    self.content(plane.node, point);
                } else {
                    self.flat(plane.node, point);
                }
            }
            rest = behind;
        }
    }

    fn flat(&mut self, node: Node<'a>, point: DVec2) {
        if node.lets_through(point) {
            let mut near = Vec::new();
            self.scene.children_near(
                node,
                &Homography::IDENTITY,
                Bounds::around([point]),
                &mut near,
            );
            let mask = foremost_mask_without(node, point);
            let in_front = |&place: &u32| mask.is_none_or(|mask| place > mask);
            let places = near.into_iter().rev().take_while(in_front);
            for child in places.filter_map(|place| node.child(place)) {
                if !child.is_mask() {
                    with_stack(|| self.layer(child, point));
                }
            }
            if mask.is_none() {
                self.content(node, point);
            }
        }
    }

    fn content(&mut self, node: Node<'a>, point: DVec2) {
        let in_layer = point - node.scroll();
        if node.primitive.is_hit(in_layer) {
            if let Some((root, rect)) = self.scene.model.embedded(node) {
                with_stack(|| self.layer(root, point - rect.min));
            }
            self.hits.push(Hit {
                layer: node.id,
                point: in_layer.to_array().into(),
                tag: node.tag(),
                nearest_tag: node.lineage().find_map(|layer| layer.tag()),
            });
        }
    }
}

/// The place of the foremost child that is a mask, and hides a point of the layer by its bounds or
/// its clip.
fn foremost_mask_without(node: Node<'_>, point: DVec2) -> Option<u32> {
    let holds_point = |mask: Node<'_>| {
        let own = unproject(&mask.to_parent(), point).filter(|_| !mask.bounds().is_empty());
        own.is_some_and(|own| mask.outline().holds(own) && mask.lets_through(own))
    };
    let hides = |child: Node<'_>| child.is_mask() && !holds_point(child);
    let mut places = Vec::new();
    node.search_traits(Traits::UNBOUNDED, &mut places);
    places
        .into_iter()
        .rfind(|&place| node.child(place).is_some_and(hides))
}

fn unproject(to_parent: &Homography, point: DVec2) -> Option<DVec2> {
    to_parent.inverse()?.map_point(point)
}
