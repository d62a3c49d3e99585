//! What can be animated.

use plyfold_geometry::{Color, RoundedRect, Transform, Vector};
use plyfold_motion::TransformList;

use crate::Filter;

/// A property of a layer that can be animated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[expect(missing_docs, reason = "`Value` describes them")]
pub enum Property {
    Transform,
    Opacity,
    Color,
    Scroll,
    Clip,
    Filters,
    BackdropFilters,
}

/// A property and a value of it. Values mix as they do in CSS. One that overshoots what its
/// property allows is clamped.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// Lists with the same kinds of functions mix function by function. Others are taken apart into
    /// a move, a rotation, a shear and a scale, and turn the shorter way.
    Transform(TransformList),
    /// From 0 to 1.
    Opacity(f32),
    /// That of a rectangle, a box or text, the fill of a path or else its stroke, or the tint of an
    /// image. Colours mix premultiplied.
    Color(Color),
    /// The offset of the layer's children.
    Scroll(Vector),
    /// A rectangle and its radii.
    Clip(RoundedRect),
    /// The amounts of filters. The shorter list is filled up with filters that do nothing. If the
    /// kinds still differ, the list jumps half way.
    Filters(Vec<Filter>),
    /// The same, for what is behind the layer.
    BackdropFilters(Vec<Filter>),
}

impl Value {
    /// What it is a value of.
    pub fn property(&self) -> Property {
        match self {
            Self::Transform(_) => Property::Transform,
            Self::Opacity(_) => Property::Opacity,
            Self::Color(_) => Property::Color,
            Self::Scroll(_) => Property::Scroll,
            Self::Clip(_) => Property::Clip,
            Self::Filters(_) => Property::Filters,
            Self::BackdropFilters(_) => Property::BackdropFilters,
        }
    }
}

impl From<TransformList> for Value {
    fn from(list: TransformList) -> Self {
        Self::Transform(list)
    }
}

impl From<Transform> for Value {
    fn from(transform: Transform) -> Self {
        Self::Transform(transform.into())
    }
}

impl From<Color> for Value {
    fn from(color: Color) -> Self {
        Self::Color(color)
    }
}
