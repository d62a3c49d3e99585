//! Whether the items of a layer overlap. If not, an effect on each is the same as one on all, and
//! needs no view.

use plyfold_geometry::{Bounds, Homography, PixelRect};
use plyfold_tree::Content;
use smallvec::SmallVec;

use super::Walker;
use crate::summary::{Node, content_bounds, is_backdrop_root, traits};

/// With more items or levels than this, they are taken to overlap.
const MOST_TO_COMPARE: usize = 32;

/// The pixels of the items seen so far.
struct Taken {
    within: PixelRect,
    rects: SmallVec<[PixelRect; MOST_TO_COMPARE]>,
}

impl Taken {
    fn part_of(&self, bounds: Bounds) -> Option<PixelRect> {
        bounds.round_out().intersection(&self.within)
    }

    /// Tells whether the pixels were free.
    fn take(&mut self, pixels: PixelRect) -> bool {
        let is_free = self.rects.len() < MOST_TO_COMPARE
            && !self.rects.iter().any(|other| other.intersects(&pixels));
        self.rects.extend(is_free.then_some(pixels));
        is_free
    }
}

impl<'a> Walker<'a> {
    /// Whether no two items of the layer's content and children share a pixel `within`.
    #[inline(never)]
    pub(super) fn is_disjoint(
        &mut self,
        node: Node<'a>,
        to_view: &Homography,
        within: PixelRect,
    ) -> bool {
        self.options.skip_views
            && self.take_all(
                node,
                to_view,
                &mut Taken {
                    within,
                    rects: SmallVec::new(),
                },
                0,
            )
    }

    fn take_all(
        &mut self,
        node: Node<'a>,
        to_view: &Homography,
        taken: &mut Taken,
        depth: usize,
    ) -> bool {
        let content = &node.layer.content;
        let may_be_several =
            node.summary.inner.has(traits::INDIVISIBLE) && !matches!(content, Content::Color(..));
        let own = taken.part_of(to_view.map_bounds(content_bounds(content)));
        if depth > MOST_TO_COMPARE
            || own.is_some_and(|pixels| may_be_several || !taken.take(pixels))
        {
            return false;
        }
        let first = self.scratch.places.len();
        self.scene
            .children_near(node, to_view, taken.within.into(), &mut self.scratch.places);
        let is_disjoint = (first..self.scratch.places.len()).all(|index| {
            let Some(child) = node.child(self.scratch.places[index]) else {
                return true;
            };
            match taken.part_of(to_view.map_bounds(child.summary.outer.bounds)) {
                None => true,
                Some(pixels) if depth == 0 && only_blends(child) => taken.take(pixels),
                Some(_) if child.summary.outer.has(traits::INDIVISIBLE) => false,
                // A child with an effect of its own sees to its own overlaps.
                Some(pixels) if is_backdrop_root(child) => taken.take(pixels),
                Some(_) => self.take_all(
                    child,
                    &child.summary.to_parent.then(to_view),
                    taken,
                    depth + 1,
                ),
            }
        });
        self.scratch.places.truncate(first);
        is_disjoint
    }
}

/// Whether its blend mode is all that keeps effects from being pushed down into it. Over nothing,
/// that has no effect.
fn only_blends(node: Node<'_>) -> bool {
    let has_filters = !node.layer.filters.is_empty() || !node.layer.backdrop_filters.is_empty();
    node.summary.outer.has(traits::BLENDS)
        && !has_filters
        && !node.summary.inner.has(traits::INDIVISIBLE)
}
