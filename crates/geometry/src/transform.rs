//! A layer's transform.

use glam::{DMat3, DMat4, DVec3, DVec4, Vec4Swizzles, dvec3, dvec4};

use crate::Homography;

/// Maps a layer's space into its parent's, as a CSS transform whose origin is (0, 0).
///
/// ```
/// use plyfold_geometry::Transform;
///
/// let tilted = Transform::rotate_degrees(90.0).then(Transform::translate(40.0, 60.0));
/// assert_eq!(tilted.to_affine().map(|m| m.map(f64::round)), Some([0.0, 1.0, -1.0, 0.0, 40.0, 60.0]));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Transform(DMat4);

impl From<DMat4> for Transform {
    fn from(matrix: DMat4) -> Self {
        Self(matrix)
    }
}

impl Transform {
    /// Changes nothing.
    pub const IDENTITY: Self = Self(DMat4::IDENTITY);

    /// CSS `matrix(a, b, c, d, e, f)`.
    pub fn from_affine([a, b, c, d, e, f]: [f64; 6]) -> Self {
        Self(DMat4::from_cols(
            dvec4(a, b, 0.0, 0.0),
            dvec4(c, d, 0.0, 0.0),
            DVec4::Z,
            dvec4(e, f, 0.0, 1.0),
        ))
    }

    /// CSS `matrix3d()`: column by column.
    pub fn from_columns(columns: [f64; 16]) -> Self {
        Self(DMat4::from_cols_array(&columns))
    }

    /// Moves within the plane.
    pub fn translate(x: f64, y: f64) -> Self {
        Self::translate_3d(x, y, 0.0)
    }

    /// Moves; positive `z` is toward the viewer.
    pub fn translate_3d(x: f64, y: f64, z: f64) -> Self {
        Self(DMat4::from_translation(dvec3(x, y, z)))
    }

    /// Scales within the plane.
    pub fn scale(x: f64, y: f64) -> Self {
        Self(DMat4::from_scale(dvec3(x, y, 1.0)))
    }

    /// Turns clockwise within the plane.
    pub fn rotate_degrees(angle: f64) -> Self {
        Self(DMat4::from_rotation_z(angle.to_radians()))
    }

    /// CSS `rotateX()`.
    pub fn rotate_x_degrees(angle: f64) -> Self {
        Self(DMat4::from_rotation_x(angle.to_radians()))
    }

    /// CSS `rotateY()`.
    pub fn rotate_y_degrees(angle: f64) -> Self {
        Self(DMat4::from_rotation_y(angle.to_radians()))
    }

    /// CSS `perspective()`: the viewer is `distance` in front of the origin.
    pub fn perspective(distance: f64) -> Self {
        Self(DMat4 {
            z_axis: dvec4(0.0, 0.0, 1.0, -1.0 / distance),
            ..DMat4::IDENTITY
        })
    }

    /// This transform first, then `next`.
    #[must_use]
    #[inline]
    pub fn then(self, next: Self) -> Self {
        Self(next.0 * self.0)
    }

    /// The matrix, which multiplies column vectors.
    #[inline]
    pub fn matrix(&self) -> &DMat4 {
        &self.0
    }

    /// The six numbers of CSS `matrix()`, if they say it all.
    #[inline]
    pub fn to_affine(&self) -> Option<[f64; 6]> {
        let m = &self.0;
        let affine = [
            m.x_axis.x, m.x_axis.y, m.y_axis.x, m.y_axis.y, m.w_axis.x, m.w_axis.y,
        ];
        // Every edit of a transform comes here, and this runs without a branch.
        let pairs = Self::from_affine(affine)
            .0
            .to_cols_array()
            .into_iter()
            .zip(m.as_ref());
        let is_same = pairs.fold(true, |all, (flat, own)| all & (flat == *own));
        is_same.then_some(affine)
    }

    /// Whether it has an inverse. A layer whose transform has none is not drawn.
    #[inline]
    pub fn is_invertible(&self) -> bool {
        self.0.determinant().is_normal()
    }

    /// Whether the viewer sees the back of the plane z = 0. A mirror within the plane is not a
    /// back.
    pub fn shows_back(&self) -> bool {
        // The inverse's zz element, which is this cofactor over the determinant.
        self.plane().determinant() * self.0.determinant() < 0.0
    }

    /// Where the plane z = 0 lands once depth is dropped.
    #[inline]
    pub fn flatten(&self) -> Homography {
        Homography::new(self.plane())
    }

    /// The z, before the division by w, of the point (x, y, 1) of the plane.
    #[inline]
    pub fn depth_row(&self) -> DVec3 {
        dvec3(self.0.x_axis.z, self.0.y_axis.z, self.0.w_axis.z)
    }

    #[inline]
    fn plane(&self) -> DMat3 {
        DMat3::from_cols(
            self.0.x_axis.xyw(),
            self.0.y_axis.xyw(),
            self.0.w_axis.xyw(),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_half_turn_shows_the_back_and_a_mirror_does_not() {
        assert!(Transform::rotate_y_degrees(180.0).shows_back());
        assert!(!Transform::rotate_y_degrees(60.0).shows_back());
        assert!(!Transform::scale(-1.0, 1.0).shows_back());
    }
}
