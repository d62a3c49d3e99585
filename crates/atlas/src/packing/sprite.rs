//! What is done to an image on its way to a page, in this order: trimming, rotation, extrusion.

use crate::{ImageError, Point, Rect, RgbaImage, Size};

/// How a frame of a page was made from its image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sprite {
    /// The size of the whole image.
    pub source_size: Size,
    /// The part of the image that the frame holds.
    pub kept: Rect,
    /// Whether that part lies a quarter turn clockwise, with its top edge at the frame's right.
    pub is_rotated: bool,
}

impl Sprite {
    pub(super) fn whole(size: Size) -> Self {
        Self {
            source_size: size,
            kept: Rect::from_size(size),
            is_rotated: false,
        }
    }

    /// Whether any of the image was left out.
    pub fn is_trimmed(&self) -> bool {
        self.kept.size() != self.source_size
    }
}

/// The least rectangle around all that shows. If nothing does, the first texel, as no frame is
/// empty.
pub(super) fn trimmed(image: &RgbaImage) -> Result<(RgbaImage, Sprite), ImageError> {
    let texel_at = |point| Rect::from_origin_and_size(point, Size::splat(1));
    let kept = points(image.size())
        .filter(|&point| texel(image, point)[3] > 0)
        .map(texel_at)
        .reduce(|all, next| all.union(&next))
        .unwrap_or(texel_at(Point::zero()));
    let sprite = Sprite {
        kept,
        ..Sprite::whole(image.size())
    };
    let part = remapped(image, kept.size(), |point| point + kept.min.to_vector())?;
    Ok((part, sprite))
}

/// A quarter turn clockwise.
pub(super) fn rotated(image: &RgbaImage) -> Result<RgbaImage, ImageError> {
    let Size { width, height, .. } = image.size();
    remapped(image, Size::new(height, width), |point| {
        Point::new(point.y, height - 1 - point.x)
    })
}

/// With `margin` more texels on each side, which repeat the nearest of the image.
pub(super) fn extruded(image: &RgbaImage, margin: u32) -> Result<RgbaImage, ImageError> {
    let size = image.size();
    let nearest = |place: u32, side: u32| place.saturating_sub(margin).min(side - 1);
    remapped(image, size + Size::splat(2 * margin), |point| {
        Point::new(nearest(point.x, size.width), nearest(point.y, size.height))
    })
}

/// An image of `size`, in which each texel is the one that `source` names in `image`.
fn remapped(
    image: &RgbaImage,
    size: Size,
    source: impl Fn(Point) -> Point,
) -> Result<RgbaImage, ImageError> {
    let texels = points(size).flat_map(|point| texel(image, source(point)));
    RgbaImage::new(size, texels.collect())
}

fn points(size: Size) -> impl Iterator<Item = Point> {
    (0..size.height).flat_map(move |y| (0..size.width).map(move |x| Point::new(x, y)))
}

fn texel(image: &RgbaImage, point: Point) -> [u8; 4] {
    image.bytes().as_chunks().0[(point.y * image.size().width + point.x) as usize]
}
