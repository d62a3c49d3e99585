//! Colours, and the matrices that filter them.

use glam::{Mat4, Vec4};

/// An sRGB colour that is not premultiplied.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Color {
    /// Red.
    pub r: u8,
    /// Green.
    pub g: u8,
    /// Blue.
    pub b: u8,
    /// Alpha; 255 is opaque.
    pub a: u8,
}

impl Color {
    /// Shows nothing.
    pub const TRANSPARENT: Self = Self::rgba(0, 0, 0, 0);
    /// Opaque black.
    pub const BLACK: Self = Self::rgb(0, 0, 0);
    /// Opaque white.
    pub const WHITE: Self = Self::rgb(255, 255, 255);

    /// An opaque colour.
    pub const fn rgb(r: u8, g: u8, b: u8) -> Self {
        Self::rgba(r, g, b, 255)
    }

    /// A colour with alpha.
    pub const fn rgba(r: u8, g: u8, b: u8, a: u8) -> Self {
        Self { r, g, b, a }
    }

    /// An opaque colour from `0xRRGGBB`.
    pub const fn hex(rgb: u32) -> Self {
        Self::rgb((rgb >> 16) as u8, (rgb >> 8) as u8, rgb as u8)
    }

    /// The same colour with another alpha.
    #[must_use]
    pub const fn with_alpha(self, a: u8) -> Self {
        Self { a, ..self }
    }

    /// Whether it hides what is behind it.
    #[inline]
    pub const fn is_opaque(self) -> bool {
        self.a == 255
    }

    /// Red, green and blue times alpha, then alpha, each from 0 to 1.
    #[inline]
    pub fn premultiplied(self) -> Vec4 {
        Vec4::new(self.r.into(), self.g.into(), self.b.into(), 255.0) * (f32::from(self.a) / 255.0)
            / 255.0
    }
}

/// An affine map of unpremultiplied RGBA from 0 to 1, whose result is clamped: SVG's
/// `feColorMatrix`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ColorMatrix {
    linear: Mat4,
    offset: Vec4,
}

impl ColorMatrix {
    /// From the rows R, G, B and A, each four factors and an offset.
    pub fn from_rows(rows: [f32; 20]) -> Self {
        let column = |index: usize| {
            Vec4::new(
                rows[index],
                rows[5 + index],
                rows[10 + index],
                rows[15 + index],
            )
        };
        Self {
            linear: Mat4::from_cols(column(0), column(1), column(2), column(3)),
            offset: column(4),
        }
    }

    /// Mixes red, green and blue by three rows, adds `offset` to each, and leaves alpha alone.
    pub fn from_rgb_rows(rows: [[f32; 3]; 3], offset: f32) -> Self {
        let linear = Mat4::from_mat3(glam::Mat3::from_cols_array_2d(&rows).transpose());
        Self {
            linear,
            offset: Vec4::new(offset, offset, offset, 0.0),
        }
    }

    /// What [`from_rows`](Self::from_rows) takes.
    pub fn to_rows(&self) -> [f32; 20] {
        std::array::from_fn(|index| self.columns()[index % 5][index / 5])
    }

    /// What a unit of red, green, blue and alpha each add, then the offset.
    pub fn columns(&self) -> [Vec4; 5] {
        [
            self.linear.x_axis,
            self.linear.y_axis,
            self.linear.z_axis,
            self.linear.w_axis,
            self.offset,
        ]
    }

    /// Whether alpha is neither read nor changed, so that coverage and opacity may come before it
    /// or after.
    pub fn ignores_alpha(&self) -> bool {
        self.linear.row(3) == Vec4::W && self.linear.w_axis == Vec4::W && self.offset.w == 0.0
    }

    /// Whether it makes transparent pixels show.
    pub fn fills_transparency(&self) -> bool {
        self.offset.w > 0.0
    }

    /// One matrix that does this and then `next`, unless the clamp between them matters.
    pub fn merged(&self, next: &Self) -> Option<Self> {
        let (mut low, mut high) = (self.offset, self.offset);
        for column in &self.columns()[..4] {
            low += column.min(Vec4::ZERO);
            high += column.max(Vec4::ZERO);
        }
        let stays_in_range = low.min_element() > -1e-5 && high.max_element() < 1.0 + 1e-5;
        (stays_in_range && self.ignores_alpha()).then(|| Self {
            linear: next.linear * self.linear,
            offset: next.linear * self.offset + next.offset,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn gain(factor: f32) -> ColorMatrix {
        ColorMatrix::from_rgb_rows(
            [[factor, 0.0, 0.0], [0.0, factor, 0.0], [0.0, 0.0, factor]],
            0.0,
        )
    }

    #[test]
    fn matrices_merge_only_where_nothing_is_clamped_between_them() {
        assert_eq!(gain(0.5).merged(&gain(3.0)), Some(gain(1.5)));
        assert_eq!(gain(3.0).merged(&gain(0.5)), None);
    }

    #[test]
    fn rows_come_back_as_given() {
        let rows = std::array::from_fn(|index| index as f32);
        assert_eq!(ColorMatrix::from_rows(rows).to_rows(), rows);
    }
}
