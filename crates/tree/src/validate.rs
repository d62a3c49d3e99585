//! Which values a property may have.

use plyfold_geometry::euclid::Box2D;
use plyfold_geometry::{Size, Transform};

use crate::{Clip, Content, Filter, Layer, Problem};

/// The largest magnitude of any coordinate, size, matrix element or filter amount.
pub const MAX_MAGNITUDE: f64 = 1e15;

/// A property, as scene files spell it, and what is wrong with it.
pub(crate) type Fault = (&'static str, Problem);

pub(crate) fn layer(layer: &Layer) -> Result<(), Fault> {
    transform(&layer.transform)?;
    opacity(layer.opacity)?;
    content(&layer.content)?;
    if let Some(Clip::Rect(shape)) = &layer.clip {
        rect("clip.rect", &shape.rect)?;
        shape
            .radii
            .iter()
            .flat_map(|radius| radius.to_array())
            .try_for_each(|side| amount("clip.radius", side))?;
    }
    layer
        .masks
        .iter()
        .try_for_each(|mask| rect("masks.rect", &mask.rect))?;
    layer
        .filters
        .iter()
        .chain(&layer.backdrop_filters)
        .try_for_each(filter)?;
    if !layer.backdrop_filters.is_empty() && layer.clip.is_none() {
        return Err(("backdrop_filters", Problem::NeedsClip));
    }
    Ok(())
}

#[inline]
pub(crate) fn transform(transform: &Transform) -> Result<(), Fault> {
    let elements = transform.matrix().as_ref();
    // Most edits are transforms, and this runs without a branch.
    let is_valid = elements
        .iter()
        .fold(true, |all, element| all & (element.abs() <= MAX_MAGNITUDE));
    if is_valid {
        Ok(())
    } else {
        elements
            .iter()
            .try_for_each(|&element| number("transform", element))
    }
}

pub(crate) fn opacity(opacity: f32) -> Result<(), Fault> {
    within("opacity", opacity.into(), 0.0, 1.0)
}

fn content(content: &Content) -> Result<(), Fault> {
    match content {
        Content::None => Ok(()),
        Content::Color(_, bounds) => rect("rect", bounds),
        Content::Image(image) => {
            rect("rect", &image.rect)?;
            image
                .source
                .iter()
                .try_for_each(|source| rect("source", source))?;
            image.tile.into_iter().try_for_each(tile)
        }
        Content::Path(path) => path
            .stroke
            .iter()
            .try_for_each(|stroke| amount("stroke.width", stroke.width)),
        Content::Tree(embedded) => rect("rect", &embedded.rect),
        Content::Shader(shaded) => {
            rect("rect", &shaded.rect)?;
            shaded
                .parameters
                .as_flattened()
                .iter()
                .try_for_each(|&value| number("parameters", value.into()))
        }
    }
}

fn filter(filter: &Filter) -> Result<(), Fault> {
    match *filter {
        Filter::Blur(sigma) => amount("blur", sigma),
        Filter::DropShadow(shadow) => {
            shadow
                .offset
                .to_array()
                .into_iter()
                .try_for_each(|offset| number("drop_shadow.offset", offset))?;
            amount("drop_shadow.blur", shadow.sigma)
        }
        Filter::Matrix(matrix) => matrix
            .to_rows()
            .into_iter()
            .try_for_each(|element| number("matrix", element.into())),
        Filter::Brightness(value) => amount("brightness", value.into()),
        Filter::Contrast(value) => amount("contrast", value.into()),
        Filter::Grayscale(value) => amount("grayscale", value.into()),
        Filter::HueRotate(value) => number("hue_rotate", value.into()),
        Filter::Invert(value) => amount("invert", value.into()),
        Filter::Saturate(value) => amount("saturate", value.into()),
        Filter::Sepia(value) => amount("sepia", value.into()),
    }
}

fn tile(size: Size) -> Result<(), Fault> {
    size.to_array()
        .into_iter()
        .try_for_each(|side| amount("tile", side))?;
    if size.is_empty() {
        Err(("tile", Problem::Zero))
    } else {
        Ok(())
    }
}

fn rect<Space>(field: &'static str, rect: &Box2D<f64, Space>) -> Result<(), Fault> {
    [rect.min.x, rect.min.y, rect.max.x, rect.max.y]
        .into_iter()
        .try_for_each(|edge| number(field, edge))?;
    match rect.width().min(rect.height()) {
        side if side < 0.0 => Err((field, Problem::NegativeSize(side))),
        _ => Ok(()),
    }
}

fn number(field: &'static str, value: f64) -> Result<(), Fault> {
    within(field, value, -MAX_MAGNITUDE, MAX_MAGNITUDE)
}

fn amount(field: &'static str, value: f64) -> Result<(), Fault> {
    within(field, value, 0.0, MAX_MAGNITUDE)
}

#[inline]
fn within(field: &'static str, value: f64, min: f64, max: f64) -> Result<(), Fault> {
    if (min..=max).contains(&value) {
        Ok(())
    } else {
        Err((field, Problem::OutOfRange { value, min, max }))
    }
}
