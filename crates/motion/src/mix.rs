//! The transforms between two lists, by the rules of CSS Transforms 2.
//!
//! The shorter list is filled up with functions that do nothing. Functions of one kind are mixed
//! number by number. From the first pair that differs in kind, the rest of each list becomes one
//! matrix, and the parts of those are mixed.

use plyfold_geometry::Transform;
use plyfold_geometry::glam::{DQuat, DVec3};

use crate::ROUNDING;
use crate::decompose::Parts;
use crate::list::{Function, TransformList};
use crate::steps::{Step, Steps};

/// One number at both ends of a move.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Span {
    /// At its start.
    pub from: f64,
    /// At its end.
    pub to: f64,
}

impl Span {
    /// The number when so much of the way is done.
    #[inline]
    pub fn at(self, share: f64) -> f64 {
        self.from + (self.to - self.from) * share
    }
}

/// Two transform lists, written as the same steps with different numbers.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct TransformMix {
    /// The factors of both.
    pub steps: Steps,
    /// Their numbers.
    pub spans: Vec<Span>,
}

impl TransformMix {
    /// There is none if a matrix without an inverse would have to be taken apart. CSS then jumps
    /// from one list to the other half way.
    pub fn new(from: &TransformList, to: &TransformList) -> Option<Self> {
        let (mut mix, from, to) = (Self::default(), &from.0[..], &to.0[..]);
        for index in 0..from.len().max(to.len()) {
            let neutral = from.get(index).or(to.get(index))?.neutral();
            let [first, second] = [from, to].map(|list| list.get(index).unwrap_or(&neutral));
            if std::mem::discriminant(first) != std::mem::discriminant(second) {
                mix.add_parts(&product(&from[index..]), &product(&to[index..]))?;
                break;
            }
            mix.add_pair(first, second)?;
        }
        Some(mix)
    }

    /// The transform when so much of the way is done. It goes on beyond 0 and 1.
    pub fn at(&self, share: f64) -> Transform {
        self.steps
            .transform(self.spans.iter().map(|span| span.at(share)))
    }

    fn add<const N: usize>(&mut self, step: Step, from: [f64; N], to: [f64; N]) {
        self.steps.0.push(step);
        let ends = from.into_iter().zip(to);
        self.spans.extend(ends.map(|(from, to)| Span { from, to }));
    }

    /// Leaves z out if it is `neutral` at both ends, so that the transform stays in the plane.
    fn add_in_depth(&mut self, steps: [Step; 2], neutral: f64, from: DVec3, to: DVec3) {
        self.add(steps[0], [from.x, from.y], [to.x, to.y]);
        if [from.z, to.z] != [neutral; 2] {
            self.add(steps[1], [from.z], [to.z]);
        }
    }

    fn add_pair(&mut self, from: &Function, to: &Function) -> Option<()> {
        use Function::{Perspective, Rotate, Scale, Skew, Translate};
        match (from, to) {
            (&Translate(from), &Translate(to)) => {
                self.add_in_depth([Step::Move, Step::MoveZ], 0.0, from, to);
            }
            (&Scale(from), &Scale(to)) => {
                self.add_in_depth([Step::Scale, Step::ScaleZ], 1.0, from, to);
            }
            (&Rotate(axis, from), &Rotate(other, to))
                if from == 0.0 || to == 0.0 || axis.abs_diff_eq(other, 1e-9) =>
            {
                self.add_turn(axis * from, other * to);
            }
            (&Skew(from), &Skew(to)) => self.add(Step::Skew, from, to),
            (&Perspective(from), &Perspective(to)) => self.add(Step::Perspective, [from], [to]),
            _ => self.add_parts(&from.to_transform(), &to.to_transform())?,
        }
        Some(())
    }

    /// Each is an axis that is as long as its angle in degrees.
    fn add_turn(&mut self, from: DVec3, to: DVec3) {
        if [from.x, from.y, to.x, to.y] == [0.0; 4] {
            self.add(Step::Rotate, [from.z], [to.z]);
        } else {
            self.add(Step::Turn, from.into(), to.into());
        }
    }

    fn add_parts(&mut self, from: &Transform, to: &Transform) -> Option<()> {
        let is_flat = from.to_affine().is_some() && to.to_affine().is_some();
        let (from, to) = (Parts::of(from)?, Parts::of(to)?);
        if !is_flat {
            self.add(
                Step::Projection,
                from.projection.into(),
                to.projection.into(),
            );
        }
        self.add_in_depth([Step::Move, Step::MoveZ], 0.0, from.offset, to.offset);

        // The rotation at the end, and then a share of the shortest way back from it.
        let [last, way_back] = [to.rotation, to.rotation.inverse() * from.rotation].map(degrees);
        if is_flat {
            self.add(Step::Rotate, [last.z + way_back.z], [last.z]);
        } else {
            self.add(Step::Turn, last.into(), last.into());
            self.add(Step::Turn, way_back.into(), [0.0; 3]);
            let [from, to] = [from.shear, to.shear].map(|it| [it.y, it.z]);
            self.add(Step::ShearByZ, from, to);
        }
        self.add(Step::Shear, [from.shear.x], [to.shear.x]);
        self.add_in_depth([Step::Scale, Step::ScaleZ], 1.0, from.scale, to.scale);
        Some(())
    }
}

/// The axis of a rotation, as long as its angle of at most 180 degrees.
fn degrees(rotation: DQuat) -> DVec3 {
    let shortest = if rotation.w < 0.0 {
        -rotation
    } else {
        rotation
    };
    shortest.to_scaled_axis().map(f64::to_degrees)
}

impl Function {
    /// One of its kind that does nothing.
    fn neutral(&self) -> Self {
        match *self {
            Self::Translate(_) => Self::Translate(DVec3::ZERO),
            Self::Scale(_) => Self::Scale(DVec3::ONE),
            Self::Rotate(axis, _) => Self::Rotate(axis, 0.0),
            Self::Skew(_) => Self::Skew([0.0; 2]),
            Self::Perspective(_) => Self::Perspective(0.0),
            Self::Matrix(_) => Self::Matrix(Box::default()),
        }
    }

    fn to_transform(&self) -> Transform {
        if let Self::Matrix(matrix) = self {
            return **matrix;
        }
        let mut mix = TransformMix::default();
        mix.add_pair(self, self);
        mix.at(0.0)
    }
}

fn product(functions: &[Function]) -> Transform {
    let factors = functions.iter().map(Function::to_transform);
    factors
        .reduce(|outer, inner| inner.then(outer))
        .unwrap_or_default()
}

impl TransformList {
    /// A matrix in the functions of `model`, if those can say it, so that the two mix function by
    /// function. As matrices, `scale(0)` could only jump, and a whole turn would be none.
    pub fn spelled_like(matrix: Transform, model: &Self) -> Self {
        let Some([a, b, c, d, e, f]) = matrix.to_affine() else {
            return matrix.into();
        };
        let angle = b.atan2(a).to_degrees();
        let (sin, cos) = angle.to_radians().sin_cos();
        let moves_first = matches!(model.0.first(), Some(Function::Translate(_)));
        let spell = |function: &Function| match *function {
            // After the first, such moves mostly make a pivot, which must stay where it is.
            Function::Translate(offset) if moves_first => Function::Translate(offset),
            Function::Scale(_) => Function::Scale(DVec3::new(a.hypot(b), d * cos - c * sin, 1.0)),
            // One that is turned already goes the shorter way.
            Function::Rotate(DVec3::Z, goal) if angle.abs() > ROUNDING => {
                Function::Rotate(DVec3::Z, angle + 360.0 * ((goal - angle) / 360.0).round())
            }
            ref other => other.neutral(),
        };
        let mut guess = Self(model.0.iter().map(spell).collect());
        if moves_first {
            let rest = product(&guess.0[1..]).matrix().w_axis.truncate();
            guess.0[0] = Function::Translate(DVec3::new(e, f, 0.0) - rest);
        }
        let spelled = guess.to_transform();
        let is_same = spelled.matrix().abs_diff_eq(*matrix.matrix(), ROUNDING);
        if is_same { guess } else { matrix.into() }
    }

    /// The product of its functions.
    pub fn to_transform(&self) -> Transform {
        product(&self.0)
    }
}
