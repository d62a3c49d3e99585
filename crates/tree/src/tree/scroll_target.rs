//! Which layer gets a gesture. Hits find only content, but a scroller also takes gestures in the
//! gaps between its rows.

use plyfold_geometry::glam::DVec2;
use plyfold_geometry::{Bounds, PixelPoint};

use super::Tree;
use crate::{Clip, Content, LayerId, SharedTree};

/// Aiming gestures.
impl Tree {
    /// The layer to [`scroll`](Self::scroll) for a gesture at a point of the output: the foremost of
    /// the `hits` there, or a scroller in front of that whose clip holds the point.
    pub fn scroll_target(
        &self,
        point: PixelPoint,
        hits: impl IntoIterator<Item = LayerId>,
    ) -> Option<LayerId> {
        let hits = Vec::from_iter(hits);
        let (mut target, mut inside) = self.target_here(point.to_array().into(), &hits)?;
        let mut seen = vec![self.id()];
        while let Some((shared, point)) = inside.take() {
            let tree = shared.snapshot();
            if !seen.contains(&tree.id()) {
                seen.push(tree.id());
                (target, inside) = tree.target_here(point, &hits).unwrap_or((target, None));
            }
        }
        Some(target)
    }
}

/// The tree that a layer shows, and a point in that.
type Inside = Option<(SharedTree, DVec2)>;

impl Tree {
    /// Among its own layers.
    fn target_here(&self, point: DVec2, hits: &[LayerId]) -> Option<(LayerId, Inside)> {
        let scrollers = self.scrollers.all.keys().copied().filter(|&layer| {
            let has_clip = self
                .unnamed_layer(layer)
                .is_some_and(|it| it.clip.is_some());
            has_clip && self.point_in(layer, point).is_some()
        });
        let front = hits.iter().copied().find(|&layer| self.contains(layer));
        let target = scrollers.chain(front).max_by_key(|&it| self.way_to(it))?;
        let inside = match &self.unnamed_layer(target)?.content {
            Content::Tree(shown) => self.point_in(target, point).map(|point| {
                let corner = Bounds::from(shown.rect).min;
                (shown.tree.clone(), point - corner)
            }),
            _ => None,
        };
        Some((target, inside))
    }

    /// The indices from the root down, so the greatest is drawn last.
    fn way_to(&self, layer: LayerId) -> Vec<usize> {
        let indices = self
            .lineage(layer)
            .filter_map(|it| self.index_in_parent(it));
        let mut way = Vec::from_iter(indices);
        way.reverse();
        way
    }

    /// A point around the root in a layer's own space, unless the layer cannot be hit there.
    fn point_in(&self, layer: LayerId, mut point: DVec2) -> Option<DVec2> {
        let mut scroll = DVec2::ZERO;
        for id in Vec::from_iter(self.lineage(layer)).into_iter().rev() {
            let layer = self.unnamed_layer(id)?;
            point = layer
                .transform
                .flatten()
                .inverse()?
                .map_point(point + scroll)?;
            scroll = layer.scroll.to_array().into();
            let is_inside = layer.clip.as_ref().is_none_or(|clip| match clip {
                Clip::Rect(shape) => shape.contains(point),
                other => other.bounds().holds(point),
            });
            if !is_inside || !layer.hit_testable || layer.opacity == 0.0 {
                return None;
            }
        }
        Some(point)
    }
}
