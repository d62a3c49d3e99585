//! Whether the items of a layer overlap. If not, an effect on each is the same as one on all, and
//! needs no view.

use plyfold_geometry::{Bounds, Homography, PixelRect};
use plyfold_model::{Node, Primitive, Traits};
use smallvec::SmallVec;

use crate::scene::Scene;

/// With more items or levels than this, they are taken to overlap.
const MOST_TO_COMPARE: usize = 32;

/// Whether no two items of the layer's content and children share a pixel `within`. `places` is
/// spare memory, which is left as it was.
#[inline(never)]
pub(super) fn are_items_apart<'a>(
    scene: Scene<'a>,
    node: Node<'a>,
    to_view: &Homography,
    within: PixelRect,
    places: &mut Vec<u32>,
) -> bool {
    let mut claims = Claims {
        scene,
        within,
        taken: SmallVec::new(),
        places,
    };
    claims.claim_subtree(node, to_view, 0)
}

/// Each item claims its pixels. The methods tell whether those were still free.
struct Claims<'walk, 'a> {
    scene: Scene<'a>,
    within: PixelRect,
    taken: SmallVec<[PixelRect; MOST_TO_COMPARE]>,
    places: &'walk mut Vec<u32>,
}

impl<'a> Claims<'_, 'a> {
    fn pixels_of(&self, bounds: Bounds, to_view: &Homography) -> Option<PixelRect> {
        let pixels = to_view.map_bounds(bounds).round_out();
        pixels.intersection(&self.within)
    }

    fn claim(&mut self, pixels: PixelRect) -> bool {
        let is_free = self.taken.len() < MOST_TO_COMPARE
            && !self.taken.iter().any(|other| other.intersects(&pixels));
        if is_free {
            self.taken.push(pixels);
        }
        is_free
    }

    fn claim_subtree(&mut self, node: Node<'a>, to_view: &Homography, depth: usize) -> bool {
        if depth > MOST_TO_COMPARE || !self.claim_content(node, to_view) {
            return false;
        }
        let first = self.places.len();
        self.scene
            .children_near(node, to_view, self.within.into(), self.places);
        let are_free = (first..self.places.len()).all(|index| {
            let child = node.child(self.places[index]);
            child.is_none_or(|child| self.claim_child(child, to_view, depth))
        });
        self.places.truncate(first);
        are_free
    }

    fn claim_content(&mut self, node: Node<'a>, to_view: &Homography) -> bool {
        let may_overlap_itself =
            node.has_inside(Traits::INDIVISIBLE) && !matches!(node.primitive, Primitive::Color(_));
        let pixels = self.pixels_of(node.content_bounds(), to_view);
        pixels.is_none_or(|pixels| !may_overlap_itself && self.claim(pixels))
    }

    fn claim_child(&mut self, child: Node<'a>, to_view: &Homography, depth: usize) -> bool {
        let Some(pixels) = self.pixels_of(child.bounds(), to_view) else {
            return true;
        };
        if depth == 0 && only_blends(child) {
            self.claim(pixels)
        } else if child.has(Traits::INDIVISIBLE) {
            false
        } else if child.has_effect {
            // A child with an effect of its own sees to its own overlaps.
            self.claim(pixels)
        } else {
            self.claim_subtree(child, &child.to_parent().then(to_view), depth + 1)
        }
    }
}

/// Whether its blend mode is all that keeps effects from being pushed down into it. Over nothing,
/// that has no effect.
fn only_blends(node: Node<'_>) -> bool {
    let has_filters =
        !node.effect.filters().is_empty() || !node.effect.backdrop_filters().is_empty();
    node.has(Traits::BLENDS) && !has_filters && !node.has_inside(Traits::INDIVISIBLE)
}
