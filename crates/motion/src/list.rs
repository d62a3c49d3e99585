//! CSS's transform lists.

use std::str::FromStr;

use plyfold_geometry::Transform;
use plyfold_geometry::glam::{DVec3, dvec3};

use crate::css::{Call, DEGREES, FACTOR, PIXELS, PLAIN, SyntaxError};

/// A transform as CSS writes it. The last function applies first.
///
/// A matrix only says where a layer ends up. A list also says how: `rotate(720deg)` is two turns.
///
/// ```
/// use plyfold_motion::TransformList;
///
/// let built = TransformList::new().translate(40.0, 60.0).rotate(30.0);
/// assert_eq!("translate(40px, 60px) rotate(30deg)".parse(), Ok(built));
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TransformList(pub(crate) Vec<Function>);

/// Functions that CSS mixes with each other, such as `scaleX` and `scale3d`, are one kind here.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Function {
    Translate(DVec3),
    Scale(DVec3),
    /// An axis of length 1, and degrees.
    Rotate(DVec3, f64),
    /// Degrees of x and of y.
    Skew([f64; 2]),
    /// One over the distance of the viewer.
    Perspective(f64),
    Matrix(Box<Transform>),
}

impl TransformList {
    /// CSS's `none`.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds `translate(x, y)`.
    #[must_use]
    pub fn translate(self, x: f64, y: f64) -> Self {
        self.translate_3d(x, y, 0.0)
    }

    /// Adds `translate3d(x, y, z)`.
    #[must_use]
    pub fn translate_3d(self, x: f64, y: f64, z: f64) -> Self {
        self.with(Function::Translate(dvec3(x, y, z)))
    }

    /// Adds `scale(x, y)`.
    #[must_use]
    pub fn scale(self, x: f64, y: f64) -> Self {
        self.with(Function::Scale(dvec3(x, y, 1.0)))
    }

    /// Adds `rotate(degrees)`.
    #[must_use]
    pub fn rotate(self, degrees: f64) -> Self {
        self.rotate_3d([0.0, 0.0, 1.0], degrees)
    }

    /// Adds `rotate3d(x, y, z, degrees)`. An axis without length turns nothing.
    #[must_use]
    pub fn rotate_3d(self, axis: [f64; 3], degrees: f64) -> Self {
        self.with(match DVec3::from(axis).try_normalize() {
            Some(axis) => Function::Rotate(axis, degrees),
            None => Function::Rotate(DVec3::Z, 0.0),
        })
    }

    /// Adds `skew(x, y)`, in degrees.
    #[must_use]
    pub fn skew(self, x: f64, y: f64) -> Self {
        self.with(Function::Skew([x, y]))
    }

    /// Adds `perspective(distance)`. As in CSS, the viewer is at least one unit away.
    #[must_use]
    pub fn perspective(self, distance: f64) -> Self {
        self.with(Function::Perspective(distance.max(1.0).recip()))
    }

    /// Adds `matrix3d(…)`.
    #[must_use]
    pub fn matrix(self, transform: Transform) -> Self {
        self.with(Function::Matrix(Box::new(transform)))
    }

    /// Adds the functions of another list.
    #[must_use]
    pub fn followed_by(mut self, other: &Self) -> Self {
        self.0.extend_from_slice(&other.0);
        self
    }

    fn with(mut self, function: Function) -> Self {
        self.0.push(function);
        self
    }

    fn with_call(self, call: &Call<'_>) -> Result<Self, SyntaxError> {
        let one = |units| call.all([units]).map(|[number]| number);
        Ok(match call.name {
            "translate" => {
                let [x, y] = call.numbers(1, [PIXELS; 2])?.map(Option::unwrap_or_default);
                self.translate(x, y)
            }
            "translatex" => self.translate(one(PIXELS)?, 0.0),
            "translatey" => self.translate(0.0, one(PIXELS)?),
            "translatez" => self.translate_3d(0.0, 0.0, one(PIXELS)?),
            "translate3d" => self.with(Function::Translate(call.all([PIXELS; 3])?.into())),
            "scale" => {
                let [x, y] = call.numbers(1, [FACTOR; 2])?;
                self.scale(x.unwrap_or(1.0), y.or(x).unwrap_or(1.0))
            }
            "scalex" => self.scale(one(FACTOR)?, 1.0),
            "scaley" => self.scale(1.0, one(FACTOR)?),
            "scalez" => self.with(Function::Scale(dvec3(1.0, 1.0, one(FACTOR)?))),
            "scale3d" => self.with(Function::Scale(call.all([FACTOR; 3])?.into())),
            "rotate" | "rotatez" => self.rotate(one(DEGREES)?),
            "rotatex" => self.rotate_3d([1.0, 0.0, 0.0], one(DEGREES)?),
            "rotatey" => self.rotate_3d([0.0, 1.0, 0.0], one(DEGREES)?),
            "rotate3d" => {
                let [x, y, z, degrees] = call.all([PLAIN, PLAIN, PLAIN, DEGREES])?;
                self.rotate_3d([x, y, z], degrees)
            }
            "skew" => {
                let [x, y] = call
                    .numbers(1, [DEGREES; 2])?
                    .map(Option::unwrap_or_default);
                self.skew(x, y)
            }
            "skewx" => self.skew(one(DEGREES)?, 0.0),
            "skewy" => self.skew(0.0, one(DEGREES)?),
            "perspective" if call.arguments == ["none"] => self.perspective(f64::INFINITY),
            "perspective" if one(PIXELS)? < 0.0 => return Err(call.fault("must not be negative")),
            "perspective" => self.perspective(one(PIXELS)?),
            "matrix" => self.matrix(Transform::from_affine(call.all([PLAIN; 6])?)),
            "matrix3d" => self.matrix(Transform::from_columns(call.all([PLAIN; 16])?)),
            _ => {
                let known = "translate, scale, rotate, skew, perspective and matrix";
                return Err(call.fault(format!("is none of {known}, or their variants")));
            }
        })
    }
}

impl From<Transform> for TransformList {
    fn from(transform: Transform) -> Self {
        Self::new().matrix(transform)
    }
}

impl FromStr for TransformList {
    type Err = SyntaxError;

    fn from_str(text: &str) -> Result<Self, SyntaxError> {
        let text = text.trim().to_ascii_lowercase();
        let (mut list, mut rest) = (Self::new(), text.as_str());
        if rest == "none" {
            return Ok(list);
        }
        loop {
            let call;
            (call, rest) = Call::split_off(rest)?;
            list = list.with_call(&call)?;
            if rest.is_empty() {
                return Ok(list);
            }
        }
    }
}
