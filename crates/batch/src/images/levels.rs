//! Where the texels of a mipmap's levels lie.
//!
//! A mipmap is made of the texels that a layer shows and of no others, as if they were an image of
//! their own. Each level has half the width and the height of the one before, rounded up, and is
//! stretched over the same rectangle. So its edges are those of the source, repeats of it meet
//! exactly, and the last level is the mean of all.
//!
//! Subsampled chroma is half as large already, and keeps its size in level 1.

use plyfold_geometry::glam::IVec2;
use plyfold_geometry::{Bounds, Homography, TexelRect};
use plyfold_tree::Image;

use super::planes::{in_component, subsampling, to_component};
use crate::Level;

impl Level {
    /// The texels of its component that it is made of.
    pub(super) fn base(self, image: &Image) -> TexelRect {
        in_component(image, self.component, self.source)
    }

    pub(super) fn size(self, image: &Image) -> IVec2 {
        let ahead = subsampling(image, self.component) - 1;
        let halvings = (i32::from(self.number) - ahead).max(IVec2::ZERO);
        ((IVec2::from(self.base(image).size().to_array()) - 1) >> halvings) + 1
    }

    /// All of its texels.
    pub(super) fn bounds(self, image: &Image) -> TexelRect {
        TexelRect::from_size(self.size(image).to_array().into())
    }

    /// Maps positions in the image to positions in it.
    pub(crate) fn placement(self, image: &Image) -> Homography {
        let (base, own) = (self.base(image), self.bounds(image));
        let stretch = Homography::stretching(Bounds::from(base), Bounds::from(own));
        to_component(image, self.component).then(&stretch)
    }

    /// The level before it.
    pub(super) fn larger(self) -> Option<Self> {
        let number = self.number.checked_sub(1)?;
        Some(Self { number, ..self })
    }

    /// The texels of a `larger` level that some of its own are the means of.
    pub(super) fn in_larger(self, larger: Self, image: &Image, texels: TexelRect) -> TexelRect {
        let [own, other] = [self, larger].map(|it| it.size(image).as_i64vec2());
        let [min, max] = [texels.min, texels.max].map(|it| IVec2::from(it.to_array()).as_i64vec2());
        let [min, max] = [min * other / own, (max * other + own - 1) / own];
        TexelRect::new(
            min.as_ivec2().to_array().into(),
            max.as_ivec2().to_array().into(),
        )
    }

    /// The parts of it that `rect` holds, where it repeats beyond its edges.
    pub(super) fn parts_in(
        self,
        image: &Image,
        rect: TexelRect,
    ) -> impl Iterator<Item = TexelRect> {
        let (bounds, size) = (self.bounds(image), self.size(image));
        let repeats = (-1..=1).flat_map(|y| (-1..=1).map(move |x| IVec2::new(x, y)));
        repeats.filter_map(move |repeat| {
            let moved = rect.translate((repeat * size).to_array().into());
            moved.intersection(&bounds)
        })
    }

    /// Changes with the tiles of the image that some of its texels are made of, and with no others.
    pub(super) fn revision_of(self, image: &Image, texels: TexelRect) -> u64 {
        if let Some(larger) = self.larger() {
            return larger.revision_of(image, self.in_larger(larger, image, texels));
        }
        let factors = subsampling(image, self.component);
        let in_plane = texels.translate(self.base(image).min.to_vector());
        let tiles = image.tiles_in(in_plane.scale(factors.x, factors.y));
        // Each edit has a higher number than any before it, so the last one names the state of all.
        let revisions = tiles.filter_map(|index| Some(image.tile(index)?.revision));
        revisions.max().unwrap_or_default()
    }
}
