//! A page of a texture, in memory.

use plyfold::PixelSize;
use plyfold::TexelRect;
use plyfold::glam::{IVec2, Vec2, Vec4};

/// Premultiplied colours, in rows from the top.
#[derive(Clone, Default)]
pub(crate) struct Page {
    size: PixelSize,
    pub(crate) texels: Vec<Vec4>,
}

impl Page {
    /// Keeps the texels that it still has room for.
    pub(crate) fn resize(&mut self, size: PixelSize) {
        if size == self.size {
            return;
        }
        let texels = vec![Vec4::ZERO; size.area() as usize];
        let old = std::mem::replace(self, Self { size, texels });
        for at in places(TexelRect::from_size(
            old.size.min(size).to_i32().cast_unit(),
        )) {
            self[at] = old[at];
        }
    }

    /// Filters bilinearly, and reads nothing outside `bounds`.
    pub(crate) fn sample(&self, at: Vec2, bounds: TexelRect) -> Vec4 {
        let first = IVec2::from(bounds.min.to_array());
        let last = IVec2::from(bounds.max.to_array()) - 1;
        let corner = (at - 0.5).floor();
        let share = at - 0.5 - corner;
        let texel = |x, y| self[(corner.as_ivec2() + IVec2::new(x, y)).clamp(first, last)];
        let row = |y| texel(0, y).lerp(texel(1, y), share.x);
        row(0).lerp(row(1), share.y)
    }

    fn offset(&self, at: IVec2) -> usize {
        at.y as usize * self.size.width as usize + at.x as usize
    }
}

impl std::ops::Index<IVec2> for Page {
    type Output = Vec4;

    fn index(&self, at: IVec2) -> &Vec4 {
        &self.texels[self.offset(at)]
    }
}

impl std::ops::IndexMut<IVec2> for Page {
    fn index_mut(&mut self, at: IVec2) -> &mut Vec4 {
        let offset = self.offset(at);
        &mut self.texels[offset]
    }
}

/// Row by row.
pub(crate) fn places(rect: TexelRect) -> impl Iterator<Item = IVec2> {
    rect.y_range()
        .flat_map(move |y| rect.x_range().map(move |x| IVec2::new(x, y)))
}
