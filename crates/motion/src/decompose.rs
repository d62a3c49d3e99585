//! Takes a matrix apart into a projection, a move, a rotation, a shear and a scale.

use plyfold_geometry::Transform;
use plyfold_geometry::glam::{DMat3, DMat4, DQuat, DVec3, DVec4, dvec3};

/// The factors, from the last to apply to the first.
pub(crate) struct Parts {
    /// The last row.
    pub(crate) projection: DVec4,
    pub(crate) offset: DVec3,
    pub(crate) rotation: DQuat,
    /// What y adds to x, z to x, and z to y.
    pub(crate) shear: DVec3,
    pub(crate) scale: DVec3,
}

impl Parts {
    /// A matrix without an inverse has none.
    pub(crate) fn of(transform: &Transform) -> Option<Self> {
        let matrix = *transform.matrix() / transform.matrix().w_axis.w;
        let linear = DMat3::from_mat4(matrix);
        if !linear.determinant().is_normal() {
            return None;
        }
        let offset = matrix.w_axis.truncate();
        let affine = DMat4::from_translation(offset) * DMat4::from_mat3(linear);
        let projection = affine.inverse().transpose() * matrix.row(3);

        // Gram and Schmidt: each axis loses what it has of those before it.
        let x = linear.x_axis.normalize();
        let y = linear.y_axis.reject_from_normalized(x).normalize();
        let z = linear.z_axis.reject_from_normalized(x);
        let z = z.reject_from_normalized(y).normalize();
        let axes = DMat3::from_cols(x, y, z) * DMat3::from_diagonal(mirror(transform, &linear));
        let rest = axes.transpose() * linear;
        let scale = dvec3(rest.x_axis.x, rest.y_axis.y, rest.z_axis.z);
        Some(Self {
            projection,
            offset,
            rotation: DQuat::from_mat3(&axes),
            shear: dvec3(rest.y_axis.x, rest.z_axis.x, rest.z_axis.y)
                / dvec3(scale.y, scale.z, scale.z),
            scale,
        })
    }
}

/// A mirror is no rotation, so it goes into the scale. Within the plane, CSS flips the axis that
/// points further backward, so that `scaleX(-1)` does not spin.
fn mirror(transform: &Transform, linear: &DMat3) -> DVec3 {
    if linear.determinant() > 0.0 {
        DVec3::ONE
    } else if transform.to_affine().is_none() {
        DVec3::NEG_ONE
    } else if linear.x_axis.x < linear.y_axis.y {
        dvec3(-1.0, 1.0, 1.0)
    } else {
        dvec3(1.0, -1.0, 1.0)
    }
}
