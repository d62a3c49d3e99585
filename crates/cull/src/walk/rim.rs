//! The rim of a clip: the pixels that its edge crosses.
//!
//! A clip applies to a layer as a whole. Applied item by item, it would let a hidden item show
//! through the one in front wherever both are partly covered. So the parts of the rim in which
//! items overlap go through small views, and all the rest is drawn directly.

use plyfold_geometry::{Homography, PixelRect, RoundedRect, subtract};
use plyfold_tree::Clip;

use super::clip::pixels_inside;
use super::request::Job;
use super::{State, Walker};
use crate::ViewReason;
use crate::summary::{Node, traits};

impl<'a> Walker<'a> {
    /// Draws children and content under the layer's own soft clip.
    #[inline(never)]
    pub(super) fn draw_clipped(&mut self, node: Node<'a>, state: &State) {
        let inner = &node.summary.inner;
        let Some(Clip::Rect(shape)) = &node.layer.clip else {
            return;
        };
        // These need what is behind them, which a view does not have.
        let reads_behind = inner.has(traits::READS_BEHIND | traits::SUBPIXEL);
        if reads_behind || (node.children().is_empty() && !inner.has(traits::INDIVISIBLE)) {
            return self.draw_contents(node, state);
        }

        let first = self.scratch.set_aside.len();
        let inked = state.to_view.map_bounds(inner.bounds).round_out();
        for (part, number) in parts(shape, &state.to_view).zip(0..) {
            let Some(part) = part
                .intersection(&inked)
                .filter(|&part| self.needed(part, state).is_some())
            else {
                continue;
            };
            if !self.is_disjoint(node, &state.to_view, part) {
                let scissor = part.intersection_unchecked(&state.scissor);
                self.show(
                    node,
                    Job::Rim(number),
                    ViewReason::Rim,
                    &State { scissor, ..*state },
                );
                self.scratch
                    .set_aside
                    .extend(self.scratch.open.within(scissor));
                self.scratch.open.subtract(scissor);
            }
        }
        self.draw_contents(node, state);
        self.scratch
            .set_aside
            .drain(first..)
            .for_each(|part| self.scratch.open.add(part));
    }
}

/// The corners and the edges that are off the grid; or, of a slanted shape, all of it.
fn parts(shape: &RoundedRect, to_view: &Homography) -> impl Iterator<Item = PixelRect> + use<> {
    let [wide, tall] = pixels_inside(shape, to_view);
    subtract(to_view.map_bounds(shape.rect.into()).round_out(), wide)
        .flat_map(move |band| subtract(band, tall))
}
