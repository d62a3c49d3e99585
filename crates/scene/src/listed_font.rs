//! A font whose glyphs a scene lists itself. It is how a capture keeps a font that has no file.

use image::imageops::{self, FilterType};
use image::{ImageBuffer, Luma, Pixel, Rgba};
use plyfold_geometry::glam::{DVec2, dvec2};
use plyfold_geometry::{PixelVector, TexelSize, Vector};
use plyfold_tree::{AlphaMode, GlyphPicture, GlyphShape, GlyphSource, Image, Path, Pixels};
use rustc_hash::FxHashMap;

/// Sizes that are nearer than this many octaves differ only by rounding.
const SAME_SIZE: f64 = 1e-6;
/// A picture that scaling would take more pixels than this from its origin is not drawn.
const FURTHEST: f64 = 2048.0;

#[derive(Default)]
pub(crate) struct ListedFont {
    pub(crate) shapes: FxHashMap<u32, GlyphShape>,
    /// Each with the size of its em, in pixels.
    pub(crate) hinted: FxHashMap<u32, Vec<(f64, Path)>>,
    pub(crate) pictures: FxHashMap<u32, Vec<ListedPicture>>,
}

/// A glyph's picture, with the size and the place in a pixel that it is for.
pub(crate) struct ListedPicture {
    pub(crate) em: f64,
    pub(crate) offset: Vector,
    pub(crate) picture: GlyphPicture,
}

impl GlyphSource for ListedFont {
    fn shape(&self, glyph: u32) -> Option<GlyphShape> {
        self.shapes.get(&glyph).cloned()
    }

    fn hinted_outline(&self, glyph: u32, pixels: f64) -> Option<Path> {
        let mut outlines = self.hinted.get(&glyph)?.iter();
        let (_, path) = outlines.find(|(em, _)| octaves(*em, pixels) < SAME_SIZE)?;
        Some(path.clone())
    }

    /// Of the nearest size, the one for this offset or else the first.
    fn picture(&self, glyph: u32, pixels: f64, offset: Vector) -> Option<GlyphPicture> {
        let distance = |it: &ListedPicture| octaves(it.em, pixels);
        let nearest = self.pictures.get(&glyph)?.iter().min_by(|a, b| {
            let by_offset = (a.offset != offset).cmp(&(b.offset != offset));
            distance(a).total_cmp(&distance(b)).then(by_offset)
        })?;
        if distance(nearest) < SAME_SIZE {
            Some(nearest.picture.clone())
        } else {
            nearest.scaled(pixels / nearest.em, offset)
        }
    }
}

impl ListedPicture {
    /// Scaled about the glyph's origin, with its edges on the nearest whole pixels.
    fn scaled(&self, scale: f64, offset: Vector) -> Option<GlyphPicture> {
        let GlyphPicture { image, corner, .. } = &self.picture;
        let place = |point: DVec2| {
            let from_origin = point - dvec2(self.offset.x, self.offset.y);
            (from_origin * scale + dvec2(offset.x, offset.y)).round()
        };
        let (corner, old) = (dvec2(corner.x.into(), corner.y.into()), image.size());
        let min = place(corner);
        let max = place(corner + dvec2(old.width.into(), old.height.into()));
        let is_near = |point: DVec2| point.abs().cmple(DVec2::splat(FURTHEST)).all();
        if !(is_near(min) && is_near(max)) {
            return None;
        }
        let sides = (max - min).max(DVec2::ONE);
        let new = TexelSize::new(sides.x as u32, sides.y as u32);
        let image = match image.pixels() {
            Pixels::Alpha(coverage) => {
                Image::from_alpha(new, resized::<Luma<u8>>(coverage, old, new)?)
            }
            Pixels::Rgba(texels) => {
                let bytes = resized::<Rgba<u8>>(texels.as_flattened(), old, new)?;
                Image::from_rgba(new, bytes, AlphaMode::Premultiplied)
            }
            _ => return None,
        };
        let corner = PixelVector::new(min.x as i32, min.y as i32);
        Some(GlyphPicture::new(image.ok()?, corner))
    }
}

fn octaves(a: f64, b: f64) -> f64 {
    (a / b).log2().abs()
}

fn resized<P: Pixel<Subpixel = u8> + 'static>(
    bytes: &[u8],
    old: TexelSize,
    new: TexelSize,
) -> Option<Vec<u8>> {
    let source = ImageBuffer::<P, _>::from_raw(old.width, old.height, bytes)?;
    Some(imageops::resize(&source, new.width, new.height, FilterType::Triangle).into_raw())
}
