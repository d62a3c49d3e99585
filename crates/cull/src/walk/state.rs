//! What a layer inherits from its ancestors in the same view.
//!
//! A clip is split in two. Its whole pixels go into the *scissor*, which cuts items on the CPU. An
//! edge that lies inside pixels, is rounded or is slanted makes it a *soft clip*, which also
//! travels with each item for the shader to apply.

use plyfold_geometry::{Bounds, ColorMatrix, HalfPlane, Homography, PixelRect, RoundedRect};
use plyfold_tree::BlendMode;

use crate::{Chain, Chains, CutEdge, ItemClip, Piece, Style};

#[derive(Clone, Copy)]
pub(super) struct State {
    pub(super) to_view: Homography,
    /// No pixel outside this is drawn.
    pub(super) scissor: PixelRect,
    /// A wide and a tall rectangle in which no clip of the style has an edge.
    pub(super) unclipped: [PixelRect; 2],
    pub(super) style: Style,
    /// What the style's mask is made of.
    pub(super) masks: Chain,
    /// Soft clips since the nearest ancestor that has an effect, or that needs a view.
    pub(super) soft_clips: u8,
    /// Whether the layer in hand has a soft clip itself.
    pub(super) has_rim: bool,
    /// Whether the style has an anti-aliased cut.
    pub(super) has_soft_cut: bool,
    /// Set if the next layer that has a blend mode is over nothing.
    pub(super) ignores_blend: bool,
    /// How many layers lie between the root and this one.
    pub(super) depth: u32,
}

impl State {
    pub(super) fn new(to_view: Homography, scissor: PixelRect, depth: u32) -> Self {
        Self {
            to_view,
            scissor,
            unclipped: [scissor; 2],
            style: Style::PLAIN,
            masks: Chain::EMPTY,
            soft_clips: 0,
            has_rim: false,
            has_soft_cut: false,
            ignores_blend: false,
            depth,
        }
    }

    /// The pixels of the view that `bounds`, in the layer's space, touches.
    #[inline]
    pub(super) fn pixels_of(&self, bounds: Bounds) -> PixelRect {
        self.to_view.map_bounds(bounds).round_out()
    }

    /// The pixels of the view that an opaque part of the layer covers wholly, if it is upright.
    #[inline]
    pub(super) fn opaque_pixels_of(&self, opaque: Bounds) -> PixelRect {
        if self.to_view.preserves_axes() {
            self.to_view.map_bounds(opaque).round_in()
        } else {
            PixelRect::zero()
        }
    }

    /// A piece of an item with this style that does not replace what is behind it.
    #[inline]
    pub(super) fn blended_piece(&self, pixels: PixelRect) -> Piece {
        let is_unclipped = self.style.clips.is_empty()
            || self.unclipped.iter().any(|arm| arm.contains_box(&pixels));
        Piece {
            clipped: !is_unclipped,
            ..Piece::blended(pixels)
        }
    }

    /// Whether it holds an effect that is only right on items that do not overlap.
    #[inline]
    pub(super) fn has_group_effect(&self) -> bool {
        let style = &self.style;
        style.opacity < 1.0
            || style.mask.is_some()
            || !style.matrices.is_empty()
            || style.blend != BlendMode::Normal
            || self.has_soft_cut
    }

    /// Steps into a space that `to_parent` maps into the current one.
    #[inline]
    pub(super) fn enter(&mut self, to_parent: &Homography, clips: &mut Chains<ItemClip>) {
        // What is behind the viewer has a negative w. Two such maps would multiply to a positive
        // one and show it, so whatever the outer map puts behind the viewer is cut off here.
        if to_parent.has_perspective()
            && self.to_view.has_perspective()
            && let Some(from_view) = self.to_view.inverse()
        {
            let in_front = HalfPlane(from_view.matrix().row(2)).normalized();
            let cut = ItemClip::Cut(in_front, CutEdge::Hard);
            self.style.clips = clips.push(cut, self.style.clips);
            self.unclipped = Default::default();
        }
        self.to_view = to_parent.then(&self.to_view);
    }

    /// Adds a clip, and tells whether it is a soft one.
    pub(super) fn clip_to(&mut self, shape: &RoundedRect, clips: &mut Chains<ItemClip>) -> bool {
        let rect = Bounds::from(shape.rect);
        let in_view = self.to_view.map_bounds(rect);
        let pixels = if rect.area() > 0.0 {
            in_view.round_out()
        } else {
            PixelRect::zero()
        };
        self.scissor = self.scissor.intersection(&pixels).unwrap_or_default();
        if self.to_view.preserves_axes() && !shape.is_rounded() && in_view.round_in() == pixels {
            return false;
        }
        let Some(from_view) = self.to_view.inverse() else {
            self.scissor = PixelRect::zero();
            return false;
        };
        let clip = ItemClip::Shape {
            from_view,
            rect,
            radii: shape.used_radii(),
        };
        self.style.clips = clips.push(clip, self.style.clips);
        let inside = self.pixels_inside(shape);
        for (unclipped, inside) in self.unclipped.iter_mut().zip(inside) {
            *unclipped = unclipped.intersection(&inside).unwrap_or_default();
        }
        true
    }

    /// A wide and a tall rectangle of pixels that the shape covers wholly. A slanted shape is given
    /// none.
    pub(super) fn pixels_inside(&self, shape: &RoundedRect) -> [PixelRect; 2] {
        shape.inner_cross().map(|arm| self.opaque_pixels_of(arm))
    }

    /// Puts `matrix` before those of the style, as one with the first of them if that is the same.
    pub(super) fn add_matrix(&mut self, matrix: ColorMatrix, matrices: &mut Chains<ColorMatrix>) {
        let chain = self.style.matrices;
        self.style.matrices = if let Some((next, rest)) = matrices.split(chain)
            && let Some(merged) = matrix.merged(next)
        {
            matrices.push(merged, rest)
        } else {
            matrices.push(matrix, chain)
        };
    }
}
