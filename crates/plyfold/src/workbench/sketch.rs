//! Marks on a picture, made on the CPU so that they count in no figure.

use plyfold_geometry::glam::{Vec2, Vec4};
use plyfold_geometry::{Bounds, Color, PixelRect, PixelSize, subtract};

/// An opaque picture.
pub(super) struct Sketch {
    bounds: PixelRect,
    pixels: Vec<[u8; 4]>,
}

impl Sketch {
    /// A dim, grey copy of a picture, on which colours stand out.
    pub(super) fn dimmed(size: PixelSize, picture: &[u8]) -> Self {
        let dim = |&[r, g, b, _]: &[u8; 4]| {
            let grey = 24 + ((u32::from(r) + 2 * u32::from(g) + u32::from(b)) / 8) as u8;
            [grey, grey, grey, 255]
        };
        Self {
            bounds: PixelRect::from_size(size.to_i32()),
            pixels: picture.as_chunks().0.iter().map(dim).collect(),
        }
    }

    pub(super) fn bounds(&self) -> PixelRect {
        self.bounds
    }

    pub(super) fn into_bytes(self) -> Vec<u8> {
        self.pixels.into_flattened()
    }

    /// The place of a pixel among all, row by row.
    pub(super) fn index(&self, x: i32, y: i32) -> usize {
        y as usize * self.bounds.width() as usize + x as usize
    }

    /// Blends a colour that is not premultiplied over a pixel.
    pub(super) fn tint(&mut self, index: usize, color: Color) {
        let (pixel, over) = (&mut self.pixels[index], color.premultiplied());
        let mixed = over * 255.0 + Vec4::from(pixel.map(f32::from)) * (1.0 - over.w);
        *pixel = (mixed + 0.5).to_array().map(|channel| channel as u8);
    }

    pub(super) fn fill(&mut self, rect: PixelRect, color: Color) {
        let rect = rect.intersection(&self.bounds).unwrap_or_default();
        rect.y_range().for_each(|y| {
            rect.x_range()
                .for_each(|x| self.tint(self.index(x, y), color))
        });
    }

    /// A faint rectangle with a strong outline.
    pub(super) fn mark(&mut self, rect: PixelRect, color: Color) {
        self.fill(rect, color.with_alpha(28));
        subtract(rect, rect.inflate(-1, -1)).for_each(|side| self.fill(side, color));
    }

    /// The indices of the pixels whose centres are in a convex quad, a row at a time.
    pub(super) fn rows_in(
        &self,
        corners: [Vec2; 4],
    ) -> impl Iterator<Item = std::ops::Range<usize>> + use<> {
        let pixels = Bounds::around(corners.map(|corner| corner.as_dvec2())).round_to_centers();
        let (rows, width) = (
            pixels
                .intersection(&self.bounds)
                .unwrap_or_default()
                .y_range(),
            self.bounds.width(),
        );
        rows.map(move |row| {
            let y = row as f32 + 0.5;
            let edges = (0..4).map(|index| (corners[index], corners[(index + 1) % 4]));
            let crossings = edges
                .filter(|(a, b)| (a.y < y) != (b.y < y))
                .map(|(a, b)| a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y));
            let (left, right) = crossings.fold((f32::MAX, f32::MIN), |(left, right), x| {
                (left.min(x), right.max(x))
            });
            let [left, right] = [left, right].map(|x| {
                row as usize * width as usize + (x.round() as i32).clamp(0, width) as usize
            });
            left..right
        })
    }
}
