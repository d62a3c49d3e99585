//! Which layers are under a point.

use plyfold_geometry::glam::DVec2;
use plyfold_geometry::{Bounds, Homography, Point};
use plyfold_tree::lyon::algorithms::hit_test::hit_test_path;
use plyfold_tree::lyon::geom::LineSegment;
use plyfold_tree::lyon::path::iterator::PathIterator;
use plyfold_tree::lyon::path::{self, Event};
use plyfold_tree::{Clip, Content, FillRule, LayerId, Path};

use crate::planes::for_each_plane;
use crate::summary::{Node, Scene, content_bounds};

/// How closely curves are followed, in the layer's own units.
const TOLERANCE: f32 = 0.01;
/// Depths are compared in steps of this, so that coplanar layers keep the order of the tree.
const DEPTH_STEP: f64 = 2e-3;

/// A layer whose content is under a point.
///
/// As in CSS, shapes and clips count, but not how transparent a pixel is. A layer with opacity 0 is
/// never hit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The layer. It may belong to an embedded tree.
    pub layer: LayerId,
    /// The point, in the layer's own space.
    pub point: Point,
}

pub(crate) fn hit_test(scene: Scene<'_>, point: DVec2) -> Vec<Hit> {
    let mut search = Search {
        scene,
        hits: Vec::new(),
    };
    scene
        .root()
        .into_iter()
        .for_each(|root| search.layer(root, point));
    search.hits
}

struct Search<'a> {
    scene: Scene<'a>,
    hits: Vec<Hit>,
}

impl<'a> Search<'a> {
    fn layer(&mut self, node: Node<'a>, in_parent: DVec2) {
        if !node
            .summary
            .outer
            .bounds
            .touches(Bounds::around([in_parent]))
        {
            return;
        }
        if !node.summary.is_3d {
            return unproject(&node.summary.to_parent, in_parent)
                .into_iter()
                .for_each(|point| self.flat(node, point));
        }
        let mut crossed = Vec::new();
        for_each_plane(node, |plane| {
            if let Some(point) = unproject(&plane.to_parent, in_parent) {
                let position = *plane.transform.matrix() * point.extend(0.0).extend(1.0);
                crossed.push((position.z / position.w, plane, point));
            }
        });
        while let Some(nearest) = crossed.iter().map(|&(depth, ..)| depth).reduce(f64::max) {
            let front = crossed
                .iter()
                .rposition(|&(depth, ..)| depth >= nearest - DEPTH_STEP)
                .unwrap_or(0);
            let (_, plane, point) = crossed.remove(front);
            if plane.content_only {
                self.content(plane.node, point)
            } else {
                self.flat(plane.node, point)
            }
        }
    }

    fn flat(&mut self, node: Node<'a>, point: DVec2) {
        let in_clip = match &node.layer.clip {
            Some(Clip::Rect(shape)) => shape.contains(point),
            Some(Clip::Path(path, rule)) => in_fill(path, *rule, point),
            _ => true,
        };
        if in_clip
            && node
                .layer
                .masks
                .iter()
                .all(|mask| holds(mask.rect.into(), point))
        {
            let mut near = Vec::new();
            self.scene.children_near(
                node,
                &Homography::IDENTITY,
                Bounds::around([point]),
                &mut near,
            );
            for child in near.into_iter().rev().filter_map(|place| node.child(place)) {
                crate::with_stack(|| self.layer(child, point));
            }
            self.content(node, point);
        }
    }

    fn content(&mut self, node: Node<'a>, point: DVec2) {
        let is_hit = match &node.layer.content {
            Content::Path(content) => {
                (content.fill.is_some() && in_fill(&content.path, content.fill_rule, point))
                    || content
                        .stroke
                        .is_some_and(|stroke| is_near(&content.path, stroke.width / 2.0, point))
            }
            content => holds(content_bounds(content), point),
        };
        if is_hit {
            if let Some((root, rect)) = self.scene.embedded(node) {
                crate::with_stack(|| self.layer(root, point - rect.min));
            }
            self.hits.push(Hit {
                layer: node.id,
                point: point.to_array().into(),
            });
        }
    }
}

fn unproject(to_parent: &Homography, point: DVec2) -> Option<DVec2> {
    to_parent.inverse()?.map_point(point)
}

fn holds(bounds: Bounds, point: DVec2) -> bool {
    (point.cmpge(bounds.min) & point.cmplt(bounds.max)).all()
}

fn in_fill(path: &Path, rule: FillRule, point: DVec2) -> bool {
    let rule = if rule == FillRule::EvenOdd {
        path::FillRule::EvenOdd
    } else {
        path::FillRule::NonZero
    };
    hit_test_path(
        &point.as_vec2().to_array().into(),
        path.events(),
        rule,
        tolerance(path),
    )
}

/// Whether the point is within `distance` of the path. For this, a stroke's caps and joins count as
/// round.
fn is_near(path: &Path, distance: f64, point: DVec2) -> bool {
    path.events()
        .iter()
        .flattened(tolerance(path))
        .any(|event| match event {
            Event::Line { from, to }
            | Event::End {
                last: from,
                first: to,
                close: true,
            } => {
                f64::from(
                    LineSegment { from, to }.distance_to_point(point.as_vec2().to_array().into()),
                ) <= distance
            }
            _ => false,
        })
}

fn tolerance(path: &Path) -> f32 {
    TOLERANCE.max(path.bounds().size().max_element() as f32 * 1e-6)
}
