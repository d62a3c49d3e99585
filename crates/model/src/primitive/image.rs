//! An image, stretched or repeated over a rectangle.

use plyfold_geometry::glam::{DVec2, dvec2};
use plyfold_geometry::{Bounds, Color, Homography, Rect, Size, SourceRect};
use plyfold_tree::{Image, ImageContent, ImageId, Pixels, Sampling};

use super::kind::{Kind, bounds_of};
use crate::images::Images;
use crate::portion::Portion;
use crate::totals::{Totals, Traits};

/// An [`ImageContent`], in less memory.
#[derive(Debug)]
pub struct ImageRect {
    image: ImageId,
    tint: Color,
    pub(crate) rect: Rect,
    /// Allocated when any of it first differs from its default, and then kept.
    reading: Option<Box<Reading>>,
}

/// Which texels are read, and how.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Reading {
    source: Option<SourceRect>,
    sampling: Sampling,
    tile: Option<Size>,
    slice: Option<[f32; 4]>,
}

impl ImageRect {
    pub(super) fn new(content: &ImageContent) -> Self {
        let mut new = Self {
            image: content.image,
            tint: content.tint,
            rect: content.rect,
            reading: None,
        };
        new.copy_from(content);
        new
    }

    pub(super) fn copy_from(&mut self, content: &ImageContent) {
        self.image = content.image;
        self.tint = content.tint;
        self.rect = content.rect;
        let reading = Reading {
            source: content.source,
            sampling: content.sampling,
            tile: content.tile,
            slice: content.slice,
        };
        if reading != Reading::default() || self.reading.is_some() {
            **self.reading.get_or_insert_default() = reading;
        }
    }

    /// All that the layer says of it.
    #[inline]
    pub fn content(&self) -> ImageContent {
        let mut content = ImageContent::new(self.image, self.rect).with_tint(self.tint);
        if let Some(reading) = &self.reading {
            content.source = reading.source;
            content.sampling = reading.sampling;
            content.tile = reading.tile;
            content.slice = reading.slice;
        }
        content
    }
}

impl Kind for ImageRect {
    fn bounds(&self) -> Bounds {
        bounds_of(self.rect)
    }

    fn totals(&self, images: &Images) -> Totals {
        let mut totals = Totals::of_one(self.bounds(), false, Traits::NEEDS_WALK);
        if let Some(image) = images.get(self.image) {
            let content = self.content();
            let mut opaque = opaque_parts(&content, &image, false);
            // Rounded to what a record's brief can hold.
            let portion = Portion::of(opaque.next().unwrap_or_default(), totals.bounds);
            totals.opaque = portion.within(totals.bounds);
            if matches!(image.pixels(), Pixels::ComponentAlpha { .. }) {
                totals.traits |= Traits::SUBPIXEL | Traits::INDIVISIBLE;
            } else if is_one_quad(&content, &image) {
                totals.traits = Traits::empty();
            }
        }
        totals
    }
}

/// Whether one instance draws it, with no record of its own. An instance reads one tile.
fn is_one_quad(content: &ImageContent, image: &Image) -> bool {
    let source = content.source.map(Bounds::from);
    let shown = source.map_or(image.bounds(), |it| it.round_out().cast_unit());
    content.tile.is_none()
        && content.slice.is_none()
        && content.sampling == Sampling::Linear
        && is_picture(image)
        && image.compressed().is_none()
        && image.tiles_in(shown).nth(1).is_none()
}

/// Whether its texels are colours or coverage as they stand, so that they can be measured.
#[inline]
pub fn is_picture(image: &Image) -> bool {
    matches!(image.pixels(), Pixels::Rgba(_) | Pixels::Alpha(_))
}

/// The parts of an image layer that are opaque, in the layer's space. Unless its texels land
/// `on_grid`, samples near a translucent texel are left out.
pub fn opaque_parts<'a>(
    content: &'a ImageContent,
    image: &'a Image,
    on_grid: bool,
) -> impl Iterator<Item = Bounds> {
    let opaque_rects = image.opaque_rects().iter();
    opaque_rects.filter_map(move |&texels| in_layer(texels.into(), content, image, on_grid))
}

/// Where a layer shows nothing but these opaque texels.
fn in_layer(
    texels: Bounds,
    content: &ImageContent,
    image: &Image,
    on_grid: bool,
) -> Option<Bounds> {
    let (rect, all) = (Bounds::from(content.rect), Bounds::from(image.bounds()));
    let source = content.source.map_or(all, Bounds::from);
    if !content.tint.is_opaque() || source.intersection(all).area() <= 0.0 {
        return None;
    }
    let is_mipmapped = content.sampling == Sampling::Mipmap;
    let read = Bounds::from(source.round_out()).intersection(all);
    if let Some([top, right, bottom, left]) = content.slice {
        // Slices that meet leave no texels for the middle.
        let has_middle = source
            .size()
            .cmpgt(dvec2((left + right).into(), (top + bottom).into()));
        return (texels.contains(read) && all.contains(source) && has_middle.all()).then_some(rect);
    }
    if texels.contains(read) {
        return Some(rect);
    }
    if content.tile.is_some() || is_mipmapped || texels.intersection(read).area() <= 0.0 {
        return None;
    }
    // Where they reach the edge of what is read, no sample has a translucent neighbour.
    let margin = if on_grid { 0.0 } else { 0.5 };
    let min = DVec2::select(texels.min.cmple(read.min), source.min, texels.min + margin);
    let max = DVec2::select(texels.max.cmpge(read.max), source.max, texels.max - margin);
    let part = Bounds { min, max }.intersection(source);
    Some(Homography::stretching(source, rect).map_bounds(part))
}
