//! Reads what a font gives.

use plyfold_fonts::Typeface;
use plyfold_geometry::{PixelRect, Vector};
use plyfold_tree::lyon::math::Point;
use plyfold_tree::{GlyphPicture, GlyphShape, GlyphSource, Path, Pixels};

pub(crate) const RED: [u8; 4] = [255, 0, 0, 255];
pub(crate) const GREEN: [u8; 4] = [0, 255, 0, 255];
pub(crate) const BLUE: [u8; 4] = [0, 0, 255, 255];
pub(crate) const CLEAR: [u8; 4] = [0; 4];

pub(crate) fn outline(face: &Typeface, character: char) -> Path {
    match face.shape(face.glyph_for(character).unwrap()) {
        Some(GlyphShape::Outline(path)) => path,
        other => panic!("{character} is {other:?}"),
    }
}

pub(crate) fn points(path: &Path) -> Vec<Point> {
    path.events().iter().map(|event| event.to()).collect()
}

/// Left, top, right and bottom, in thousandths of an em.
pub(crate) fn edges(shape: &GlyphShape) -> [i32; 4] {
    let bounds = shape.bounds();
    [bounds.min.x, bounds.min.y, bounds.max.x, bounds.max.y].map(|it| (it * 1000.0).round() as i32)
}

pub(crate) struct Picture(GlyphPicture);

impl Picture {
    pub(crate) fn of(face: &Typeface, glyph: u32, pixels: f64) -> Self {
        Self::at(face, glyph, pixels, Vector::zero())
    }

    /// It must stay within the pixels that the glyph's shape touches.
    pub(crate) fn at(face: &Typeface, glyph: u32, pixels: f64, offset: Vector) -> Self {
        let picture = Self(face.picture(glyph, pixels, offset).expect("a picture"));
        let Some(GlyphShape::Picture(room)) = face.shape(glyph) else {
            panic!("glyph {glyph} has a picture, and another shape");
        };
        let room = room.scale(pixels, pixels).translate(offset).round_out();
        assert!(room.to_i32().cast_unit().contains_box(&picture.rect()));
        picture
    }

    pub(crate) fn rect(&self) -> PixelRect {
        let size = self.0.image.size().to_i32().cast_unit();
        PixelRect::from_origin_and_size(self.0.corner.to_point(), size)
    }

    pub(crate) fn texels(&self) -> &[[u8; 4]] {
        match self.0.image.pixels() {
            Pixels::Rgba(texels) => texels,
            other => panic!("{other:?}"),
        }
    }

    /// From the pixel of the glyph's origin.
    pub(crate) fn pixel(&self, x: i32, y: i32) -> [u8; 4] {
        let rect = self.rect();
        if !rect.contains((x, y).into()) {
            return CLEAR;
        }
        self.texels()[((y - rect.min.y) * rect.width() + x - rect.min.x) as usize]
    }

    #[track_caller]
    pub(crate) fn expect(&self, x: i32, y: i32, color: [u8; 4]) {
        let found = self.pixel(x, y);
        let close = found
            .iter()
            .zip(color)
            .all(|(found, wanted)| found.abs_diff(wanted) <= 1);
        assert!(close, "({x}, {y}) is {found:?}, not {color:?}");
    }

    /// The area that it covers, in pixels.
    pub(crate) fn coverage(&self) -> f64 {
        self.texels()
            .iter()
            .map(|it| f64::from(it[3]) / 255.0)
            .sum()
    }
}
