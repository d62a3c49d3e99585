//! Makes the image of one glyph in one form.

use plyfold_geometry::glam::{DVec2, UVec2};
use plyfold_geometry::{Bounds, Homography, TexelSize, Vector};
use plyfold_paths::{Edges, table_of};
use plyfold_tree::{AlphaMode, Font, GlyphPicture, Image, Pixels};

use crate::{GlyphKind, Level, Raster, Smoothing, raster};

/// A raster may have this many pixels. Only a glyph that is many ems large has more.
const MOST_PIXELS: u64 = 1 << 22;

/// A [`GlyphImage`](crate::GlyphImage) that has no name yet.
pub(crate) struct Made {
    pub(crate) image: Image,
    pub(crate) kind: GlyphKind,
    pub(crate) place: Bounds,
}

pub(crate) fn outline_raster(edges: &Edges, form: Raster) -> Option<Made> {
    let to_pixels = Homography::scale_then_move(DVec2::splat(form.em_pixels()), form.offset());
    let pixels = raster::pixels_of(edges, &to_pixels, form.smoothing);
    if !(1..=MOST_PIXELS).contains(&plyfold_geometry::area(&pixels)) {
        return None;
    }
    Some(Made {
        image: raster::rasterize(edges, &to_pixels, pixels, form.smoothing)?,
        kind: match form.smoothing {
            Smoothing::Subpixel => GlyphKind::Subpixel,
            Smoothing::Grey | Smoothing::MeanOfSubpixel => GlyphKind::Coverage,
        },
        place: pixels.into(),
    })
}

pub(crate) fn outline_table(edges: &Edges) -> Option<Made> {
    Some(Made {
        place: edges.bounds,
        image: table_of(edges.clone())?,
        kind: GlyphKind::Outline,
    })
}

pub(crate) fn picture_raster(font: &Font, glyph: u32, form: Raster) -> Option<Made> {
    let offset = form.offset().to_array().into();
    of_picture(font.source().picture(glyph, form.em_pixels(), offset)?)
}

/// It is filtered when it is drawn, so it gets a clear texel on every side to fade into.
pub(crate) fn free_picture(font: &Font, glyph: u32, level: Level) -> Option<Made> {
    let em = level.pixels();
    let made = of_picture(font.source().picture(glyph, em, Vector::zero())?)?;
    let size = made.image.size();
    let padded_size = TexelSize::new(size.width + 2, size.height + 2);
    let image = match made.image.pixels() {
        Pixels::Rgba(texels) => {
            let bytes = padded(texels, size).into_flattened();
            Image::from_rgba(padded_size, bytes, AlphaMode::Premultiplied)
        }
        Pixels::Alpha(texels) => Image::from_alpha(padded_size, padded(texels, size)),
        _ => return None,
    };
    let Bounds { min, max } = made.place.inflated(DVec2::ONE);
    Some(Made {
        image: image.ok()?,
        place: Bounds {
            min: min / em,
            max: max / em,
        },
        ..made
    })
}

fn of_picture(picture: GlyphPicture) -> Option<Made> {
    let kind = match picture.image.pixels() {
        Pixels::Rgba(_) => GlyphKind::Color,
        Pixels::Alpha(_) => GlyphKind::Coverage,
        _ => return None,
    };
    let min = DVec2::from(picture.corner.to_f64().to_array());
    let max = min + UVec2::from(picture.image.size().to_array()).as_dvec2();
    Some(Made {
        image: picture.image,
        kind,
        place: Bounds { min, max },
    })
}

fn padded<T: Copy + Default>(texels: &[T], size: TexelSize) -> Vec<T> {
    let (width, height) = (size.width as usize, size.height as usize);
    let mut padded = vec![T::default(); (width + 2) * (height + 2)];
    let inner_rows = padded.chunks_mut(width + 2).skip(1);
    for (to, from) in inner_rows.zip(texels.chunks(width)) {
        to[1..=width].copy_from_slice(from);
    }
    padded
}
