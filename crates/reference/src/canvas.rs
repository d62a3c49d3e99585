//! Rectangles of pixels.

use glam::{DVec2, Vec4, dvec2};
use plyfold_geometry::{PixelRect, rect};

/// Work that would hold more pixels than this at once is done in parts, or at a lower resolution.
pub(crate) const PIXEL_BUDGET: usize = 1 << 24;

/// A value for each pixel of a rectangle: premultiplied RGBA unless it says otherwise.
#[derive(Clone, Debug)]
pub(crate) struct Canvas<T = Vec4> {
    area: PixelRect,
    pixels: Vec<T>,
}

impl<T: Copy + Default> Canvas<T> {
    pub(crate) fn new(area: PixelRect) -> Self {
        Self::filled(area, T::default())
    }

    pub(crate) fn filled(area: PixelRect, value: T) -> Self {
        Self { area, pixels: vec![value; self::area(area)] }
    }

    pub(crate) fn from_fn(area: PixelRect, mut value: impl FnMut(i32, i32) -> T) -> Self {
        let mut canvas = Self::new(area);
        canvas.update(area, |x, y, pixel| *pixel = value(x, y));
        canvas
    }

    pub(crate) fn area(&self) -> PixelRect {
        self.area
    }

    pub(crate) fn pixels(&self) -> &[T] {
        &self.pixels
    }

    /// Zero outside the canvas.
    #[inline]
    pub(crate) fn get(&self, x: i32, y: i32) -> T {
        self.index(x, y).map_or_else(T::default, |index| self.pixels[index])
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, x: i32, y: i32) -> Option<&mut T> {
        self.index(x, y).map(|index| &mut self.pixels[index])
    }

    /// Visits those pixels of `area` that the canvas has.
    #[inline]
    pub(crate) fn update(&mut self, area: PixelRect, mut change: impl FnMut(i32, i32, &mut T)) {
        let area = overlap(area, self.area);
        for y in area.y_range() {
            let start = self.index(area.min.x, y).unwrap_or(0);
            for (x, pixel) in area.x_range().zip(&mut self.pixels[start..]) {
                change(x, y, pixel);
            }
        }
    }

    /// The same pixels on another rectangle.
    pub(crate) fn cropped(&self, area: PixelRect) -> Self {
        Self::from_fn(area, |x, y| self.get(x, y))
    }

    #[inline]
    fn index(&self, x: i32, y: i32) -> Option<usize> {
        let PixelRect { min, max } = self.area;
        let inside = x >= min.x && x < max.x && y >= min.y && y < max.y;
        inside.then(|| (y - min.y) as usize * (max.x - min.x) as usize + (x - min.x) as usize)
    }
}

/// The four pixels whose centres surround `at`, and their weights.
#[inline]
pub(crate) fn neighbours(at: DVec2) -> [(i32, i32, f32); 4] {
    let ((x, right), (y, down)) = (split(at.x - 0.5), split(at.y - 0.5));
    let (left, up) = (1.0 - right, 1.0 - down);
    [(x, y, left * up), (x + 1, y, right * up), (x, y + 1, left * down), (x + 1, y + 1, right * down)]
}

#[inline]
pub(crate) fn bilinear(at: DVec2, read: impl Fn(i32, i32) -> Vec4) -> Vec4 {
    let mut sum = Vec4::ZERO;
    for (x, y, weight) in neighbours(at) {
        if weight > 0.0 {
            sum += read(x, y) * weight;
        }
    }
    sum
}

/// The whole part, rounded down, and the rest.
#[inline]
pub(crate) fn split(value: f64) -> (i32, f32) {
    let value = value.clamp(-1e9, 1e9);
    let whole = value as i32 - i32::from(f64::from(value as i32) > value);
    (whole, (value - f64::from(whole)) as f32)
}

#[inline]
pub(crate) fn center(x: i32, y: i32) -> DVec2 {
    dvec2(f64::from(x) + 0.5, f64::from(y) + 0.5)
}

pub(crate) fn overlap(a: PixelRect, b: PixelRect) -> PixelRect {
    a.intersection(&b).unwrap_or(PixelRect::zero())
}

pub(crate) fn area(rect: PixelRect) -> usize {
    rect.x_range().len() * rect.y_range().len()
}

/// Cuts `area` into as many bands as it takes to bring `pixels_held` within the budget.
pub(crate) fn bands(area: PixelRect, pixels_held: usize) -> impl Iterator<Item = PixelRect> {
    let rows = (area.y_range().len() / pixels_held.div_ceil(PIXEL_BUDGET).max(1)).max(1);
    area.y_range().step_by(rows).map(move |y| overlap(rect(area.min.x, y, area.width(), rows as i32), area))
}
