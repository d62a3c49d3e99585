//! Clips: whole pixels go into the scissor, and the rest travels with the items.

use plyfold_geometry::{Bounds, HalfPlane, Homography, PixelRect, RoundedRect};

use super::{State, Walker};
use crate::ItemClip;

impl Walker<'_> {
    /// Tells whether the clip has an edge that whole pixels cannot express.
    pub(super) fn clip_to_shape(&mut self, shape: &RoundedRect, state: &mut State) -> bool {
        let (rect, to_view) = (Bounds::from(shape.rect), state.to_view);
        let in_view = to_view.map_bounds(rect);
        let pixels = if rect.area() > 0.0 {
            in_view.round_out()
        } else {
            PixelRect::zero()
        };
        state.scissor = state.scissor.intersection(&pixels).unwrap_or_default();
        if to_view.preserves_axes() && !shape.is_rounded() && in_view.round_in() == pixels {
            return false;
        }
        let Some(from_view) = to_view.inverse() else {
            state.scissor = PixelRect::zero();
            return false;
        };
        state.style.clips = self.out.clips.push(
            ItemClip::Shape {
                from_view,
                rect,
                radii: shape.used_radii(),
            },
            state.style.clips,
        );
        for (arm, own) in state
            .unclipped
            .iter_mut()
            .zip(pixels_inside(shape, &to_view))
        {
            *arm = arm.intersection(&own).unwrap_or_default();
        }
        true
    }

    /// Steps into a space that `to_parent` maps into the current one.
    pub(super) fn enter(&mut self, to_parent: &Homography, state: &mut State) {
        // Behind the viewer twice over would come out in front.
        if to_parent.has_perspective()
            && state.to_view.has_perspective()
            && let Some(back) = state.to_view.inverse()
        {
            let in_front = ItemClip::Cut(HalfPlane(back.matrix().row(2)).normalized());
            (state.style.clips, state.unclipped) = (
                self.out.clips.push(in_front, state.style.clips),
                Default::default(),
            );
        }
        state.to_view = to_parent.then(&state.to_view);
    }
}

/// A wide and a tall rectangle of pixels that the shape covers wholly. A slanted shape is given
/// none.
pub(super) fn pixels_inside(shape: &RoundedRect, to_view: &Homography) -> [PixelRect; 2] {
    let pixels = |arm: Bounds| to_view.map_bounds(arm).round_in();
    if to_view.preserves_axes() {
        shape.inner_cross().map(pixels)
    } else {
        Default::default()
    }
}
