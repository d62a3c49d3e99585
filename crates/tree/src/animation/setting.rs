//! One property of a layer, apart from the layer.

use plyfold_geometry::{Color, Transform, Vector};

use super::{Property, Value};
use crate::{Brush, Clip, Content, Filter, Layer};

/// Whatever a layer may have for a [`Property`]. A [`Value`] is what can be mixed: it keeps the
/// functions of a transform, and is never a path or a gradient.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Setting {
    Transform(Transform),
    Opacity(f32),
    /// None if the layer's content has no single colour.
    Color(Option<Color>),
    Scroll(Vector),
    Clip(Option<Clip>),
    Filters(Vec<Filter>),
    BackdropFilters(Vec<Filter>),
}

impl Setting {
    pub(crate) fn read(layer: &Layer, property: Property) -> Self {
        match property {
            Property::Transform => Self::Transform(layer.transform),
            Property::Opacity => Self::Opacity(layer.opacity),
            Property::Color => Self::Color(color_in(&mut layer.content.clone()).copied()),
            Property::Scroll => Self::Scroll(layer.scroll),
            Property::Clip => Self::Clip(layer.clip.clone()),
            Property::Filters => Self::Filters(layer.filters.clone()),
            Property::BackdropFilters => Self::BackdropFilters(layer.backdrop_filters.clone()),
        }
    }

    pub(crate) fn write(self, layer: &mut Layer) {
        match self {
            Self::Transform(transform) => layer.transform = transform,
            Self::Opacity(opacity) => layer.opacity = opacity,
            Self::Color(color) => {
                if let Some((own, color)) = color_in(&mut layer.content).zip(color) {
                    *own = color;
                }
            }
            Self::Scroll(offset) => layer.scroll = offset,
            Self::Clip(clip) => layer.clip = clip,
            Self::Filters(filters) => layer.filters = filters,
            Self::BackdropFilters(filters) => layer.backdrop_filters = filters,
        }
    }

    pub(crate) fn property(&self) -> Property {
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

    pub(crate) fn into_value(self) -> Option<Value> {
        Some(match self {
            Self::Transform(transform) => transform.into(),
            Self::Opacity(opacity) => Value::Opacity(opacity),
            Self::Color(color) => Value::Color(color?),
            Self::Scroll(offset) => Value::Scroll(offset),
            Self::Clip(Some(Clip::Rect(shape))) => Value::Clip(shape),
            Self::Clip(_) => return None,
            Self::Filters(filters) => Value::Filters(filters),
            Self::BackdropFilters(filters) => Value::BackdropFilters(filters),
        })
    }
}

impl From<&Value> for Setting {
    fn from(value: &Value) -> Self {
        match value {
            Value::Transform(list) => Self::Transform(list.to_transform()),
            Value::Opacity(opacity) => Self::Opacity(*opacity),
            Value::Color(color) => Self::Color(Some(*color)),
            Value::Scroll(offset) => Self::Scroll(*offset),
            Value::Clip(shape) => Self::Clip(Some(Clip::Rect(*shape))),
            Value::Filters(filters) => Self::Filters(filters.clone()),
            Value::BackdropFilters(filters) => Self::BackdropFilters(filters.clone()),
        }
    }
}

fn color_in(content: &mut Content) -> Option<&mut Color> {
    let brush = match content {
        Content::Color(color, _) => return Some(color),
        Content::Image(image) => return Some(&mut image.tint),
        Content::Path(path) => {
            let stroke = path.stroke.as_mut().map(|stroke| &mut stroke.color);
            let fill = path.fill.as_mut().filter(|_| path.fill_gradient.is_none());
            return fill.or(stroke.filter(|_| path.stroke_gradient.is_none()));
        }
        Content::Box(content) => &mut content.fill,
        Content::Text(text) => &mut text.brush,
        Content::None | Content::Tree(_) | Content::Shader(_) => return None,
    };
    match brush {
        Brush::Color(color) => Some(color),
        Brush::Gradient(_) => None,
    }
}
