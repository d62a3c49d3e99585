//! A transform as a product of simple steps, each of which a few numbers describe. To animate it,
//! only those numbers are mixed.

use plyfold_geometry::Transform;
use plyfold_geometry::glam::{DAffine2, DMat2, DMat4, DQuat, DVec2, DVec3, DVec4, dvec2, dvec4};
use smallvec::SmallVec;

/// One factor of a transform, with the numbers that it takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// x and y.
    Move,
    /// x and y.
    Scale,
    /// Degrees within the plane.
    Rotate,
    /// Degrees of x and of y.
    Skew,
    /// What y adds to x.
    Shear,
    MoveZ,
    ScaleZ,
    /// An axis, as long as the angle in degrees.
    Turn,
    /// What z adds to x and to y.
    ShearByZ,
    /// One over the distance of the viewer.
    Perspective,
    /// The last row of a matrix.
    Projection,
}

/// The kinds of the factors of a transform. The last applies first, as in CSS.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Steps(pub(crate) SmallVec<[Step; 16]>);

impl Steps {
    /// The transform that they make of these numbers.
    #[inline]
    pub fn transform(&self, mut numbers: impl Iterator<Item = f64>) -> Transform {
        let mut next = || numbers.next().unwrap_or_default();
        // Most transforms stay in the plane, where a product takes a fifth of the work.
        let (mut flat, mut in_depth) = (DAffine2::IDENTITY, None);
        for &step in &self.0 {
            match step {
                Step::Move => flat.translation += flat.matrix2 * dvec2(next(), next()),
                Step::Scale => flat.matrix2 *= DMat2::from_diagonal(dvec2(next(), next())),
                Step::Rotate => {
                    let across = direction(next());
                    flat.matrix2 *= DMat2::from_cols(across, across.perp());
                }
                Step::Skew => {
                    let [x, y] = [next(), next()].map(|it| it.to_radians().tan());
                    flat.matrix2 *= DMat2::from_cols(dvec2(1.0, y), dvec2(x, 1.0));
                }
                Step::Shear => flat.matrix2 *= DMat2::from_cols(DVec2::X, dvec2(next(), 1.0)),
                _ => {
                    let so_far = product(in_depth, std::mem::take(&mut flat));
                    in_depth = Some(*so_far.matrix() * matrix_in_depth(step, &mut next));
                }
            }
        }
        product(in_depth, flat)
    }
}

#[inline]
fn product(outer: Option<DMat4>, flat: DAffine2) -> Transform {
    let flat = Transform::from_affine(flat.to_cols_array());
    outer.map_or(flat, |outer| flat.then(outer.into()))
}

/// It is exact at right angles, so that an upright layer stays on its pixels.
#[inline]
fn direction(degrees: f64) -> DVec2 {
    let quarters = (degrees / 90.0 + 0.5_f64.copysign(degrees)) as i64;
    let rest = DVec2::from_angle((degrees - 90.0 * quarters as f64).to_radians());
    let quarter = [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y][(quarters & 3) as usize];
    quarter.rotate(rest)
}

fn matrix_in_depth(step: Step, next: &mut dyn FnMut() -> f64) -> DMat4 {
    let mut matrix = DMat4::IDENTITY;
    match step {
        Step::MoveZ => matrix.w_axis.z = next(),
        Step::ScaleZ => matrix.z_axis.z = next(),
        Step::Turn => {
            let degrees = DVec3::from_array(std::array::from_fn(|_| next()));
            matrix = DMat4::from_quat(DQuat::from_scaled_axis(degrees.map(f64::to_radians)));
        }
        Step::ShearByZ => matrix.z_axis = dvec4(next(), next(), 1.0, 0.0),
        Step::Perspective => matrix.z_axis.w = -next().max(0.0),
        Step::Projection => {
            matrix.w_axis = DVec4::from_array(std::array::from_fn(|_| next()));
            matrix = matrix.transpose();
        }
        Step::Move | Step::Scale | Step::Rotate | Step::Skew | Step::Shear => {}
    }
    matrix
}
