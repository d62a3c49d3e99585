//! Rectangles of pixels.

use glam::Vec4;
use plyfold_geometry::{PixelRect, rect};

/// Work that would hold more pixels than this at once is done in parts, or at a lower resolution.
pub(crate) const PIXEL_BUDGET: usize = 1 << 24;

/// A value for each pixel of a rectangle: premultiplied RGBA unless it says otherwise.
#[derive(Clone, Debug)]
pub(crate) struct Canvas<T = Vec4> {
    area: PixelRect,
    /// Empty while all are zero, so that the groups around a layer touch no memory until it is
    /// painted.
    pixels: Vec<T>,
}

impl<T: Copy + Default> Canvas<T> {
    pub(crate) fn new(area: PixelRect) -> Self {
        Self {
            area,
            pixels: Vec::with_capacity(self::area(area)),
        }
    }

    pub(crate) fn filled(area: PixelRect, value: T) -> Self {
        Self {
            area,
            pixels: vec![value; self::area(area)],
        }
    }

    pub(crate) fn from_fn(area: PixelRect, mut value: impl FnMut(i32, i32) -> T) -> Self {
        let mut canvas = Self::new(area);
        canvas.update(area, |x, y, pixel| *pixel = value(x, y));
        canvas
    }

    pub(crate) fn area(&self) -> PixelRect {
        self.area
    }

    /// Zero outside the canvas.
    #[inline]
    pub(crate) fn get(&self, x: i32, y: i32) -> T {
        self.index(x, y)
            .and_then(|index| self.pixels.get(index))
            .copied()
            .unwrap_or_default()
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, x: i32, y: i32) -> Option<&mut T> {
        self.index(x, y).map(|index| &mut self.pixels_mut()[index])
    }

    /// Visits those pixels of `area` that the canvas has.
    #[inline]
    pub(crate) fn update(&mut self, area: PixelRect, mut change: impl FnMut(i32, i32, &mut T)) {
        let area = overlap(area, self.area);
        for y in area.y_range() {
            let start = self.index(area.min.x, y).unwrap_or(0);
            for (x, pixel) in area.x_range().zip(&mut self.pixels_mut()[start..]) {
                change(x, y, pixel);
            }
        }
    }

    /// The same pixels on another rectangle.
    pub(crate) fn cropped(&self, area: PixelRect) -> Self {
        Self::from_fn(area, |x, y| self.get(x, y))
    }

    #[inline]
    fn pixels_mut(&mut self) -> &mut [T] {
        if self.pixels.is_empty() {
            self.pixels.resize(area(self.area), T::default());
        }
        &mut self.pixels
    }

    #[inline]
    fn index(&self, x: i32, y: i32) -> Option<usize> {
        let PixelRect { min, max } = self.area;
        let inside = x >= min.x && x < max.x && y >= min.y && y < max.y;
        inside.then(|| (y - min.y) as usize * (max.x - min.x) as usize + (x - min.x) as usize)
    }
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
    area.y_range()
        .step_by(rows)
        .map(move |y| overlap(rect(area.min.x, y, area.width(), rows as i32), area))
}
