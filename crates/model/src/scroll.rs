//! Scrolling, which later stages see as a move of the layer.
//!
//! A scroll offset moves a layer's children and nothing else. To move each child would cost a
//! commit what the list is long, and lose its chunks and its kept pixels. So the record of a
//! scrolled layer has the *children's* space for its own: the offset is part of its transform, and
//! its clip, masks and content are moved back by as much.

use plyfold_geometry::glam::DVec2;
use plyfold_geometry::{Bounds, Transform};
use plyfold_tree::{Clip, Layer};

use crate::record::Record;

impl Record {
    /// Where the origin of its layer, and so of its primitive, is in its space.
    #[inline]
    pub fn scroll(&self) -> DVec2 {
        self.effect.scroll()
    }

    /// The box around its primitive, in its space.
    #[inline]
    pub fn content_bounds(&self) -> Bounds {
        match self.scroll() {
            DVec2::ZERO => self.primitive.bounds(),
            scroll => self.primitive.bounds().translated(scroll),
        }
    }

    /// Takes a new offset, and moves back the shapes that are no rectangles. Tells whether it
    /// differs from the last.
    pub(crate) fn set_scroll(&mut self, layer: &Layer, scroll: DVec2) -> bool {
        if self.scroll() == scroll {
            return false;
        }
        self.effect.set_scroll(scroll);
        if let (Some(Clip::Path(own, _)), Some(Clip::Path(exact, _))) =
            (self.clip_mut(), &layer.clip)
            && let Ok(moved) = exact.translated(scroll.to_array().into())
        {
            *own = moved;
        }
        let back = Transform::translate(scroll.x, scroll.y);
        let masks = self.effect.gradient_masks_mut().iter_mut();
        for (own, exact) in masks.zip(&layer.gradient_masks) {
            own.gradient = exact.gradient.clone().with_transform(back);
        }
        true
    }
}
