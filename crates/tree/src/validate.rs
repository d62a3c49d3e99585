//! Which values a property may have.

use std::ops::RangeInclusive;

use plyfold_geometry::euclid::Box2D;
use plyfold_geometry::{RoundedRect, Size, Transform, Vector};

use crate::{
    BoxContent, Brush, Clip, Content, Filter, Gradient, GradientShape, Layer, PathContent, Problem,
    TextContent,
};

/// The largest magnitude of any coordinate, size, matrix element or filter amount.
pub const MAX_MAGNITUDE: f64 = 1e15;

pub(crate) const RASTER_SCALES: RangeInclusive<f64> = 1.0 / 1024.0..=1024.0;

/// A property, as scene files spell it, and what is wrong with it.
pub(crate) type Fault = (&'static str, Problem);

pub(crate) fn layer(layer: &Layer) -> Result<(), Fault> {
    transform(&layer.transform)?;
    opacity(layer.opacity)?;
    content(&layer.content)?;
    scroll(layer.scroll)?;
    if let Some(Clip::Rect(shape)) = &layer.clip {
        clip(shape)?;
    }
    if let Some(scale) = layer.raster_scale.fixed() {
        within(
            "raster_scale",
            scale,
            *RASTER_SCALES.start(),
            *RASTER_SCALES.end(),
        )?;
    }
    for mask in &layer.gradient_masks {
        rect("masks.rect", &mask.rect)?;
        gradient(&mask.gradient)?;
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

pub(crate) fn scroll(offset: Vector) -> Result<(), Fault> {
    number("scroll", offset.x).and(number("scroll", offset.y))
}

pub(crate) fn clip(shape: &RoundedRect) -> Result<(), Fault> {
    rect("clip.rect", &shape.rect)?;
    radii("clip.radius", shape)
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
            for &side in image.slice.iter().flatten() {
                amount("slice", side.into())?;
            }
            if image.slice.is_some() && image.tile.is_some() {
                return Err(("slice", Problem::SlicedAndTiled));
            }
            image.tile.into_iter().try_for_each(tile)
        }
        Content::Path(content) => path(content),
        Content::Box(content) => styled_box(content),
        Content::Text(content) => text(content),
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

fn path(content: &PathContent) -> Result<(), Fault> {
    if let Some(stroke) = content.stroke {
        amount("stroke.width", stroke.width)?;
        within("stroke.miter_limit", stroke.miter_limit, 1.0, MAX_MAGNITUDE)?;
    }
    if let Some(dashes) = &content.dashes {
        for &length in dashes.lengths() {
            amount("stroke.dash", length)?;
        }
        number("stroke.dash_offset", dashes.offset())?;
    }
    let mut gradients = content.fill_gradient.iter().chain(&content.stroke_gradient);
    gradients.try_for_each(gradient)
}

fn styled_box(content: &BoxContent) -> Result<(), Fault> {
    rect("rect", &content.shape.rect)?;
    radii("radius", &content.shape)?;
    for side in &content.border {
        amount("border.width", side.width)?;
    }
    for shadow in &content.shadows {
        number("shadows.offset", shadow.offset.x)?;
        number("shadows.offset", shadow.offset.y)?;
        amount("shadows.blur", shadow.sigma)?;
        number("shadows.spread", shadow.spread)?;
    }
    brush(&content.fill)
}

fn text(content: &TextContent) -> Result<(), Fault> {
    amount("font_size", content.size)?;
    number("at", content.origin.x)?;
    number("at", content.origin.y)?;
    for glyph in &*content.glyphs {
        number("glyphs", glyph.x.into())?;
        number("glyphs", glyph.y.into())?;
    }
    brush(&content.brush)
}

fn brush(brush: &Brush) -> Result<(), Fault> {
    match brush {
        Brush::Color(_) => Ok(()),
        Brush::Gradient(own) => gradient(own),
    }
}

fn gradient(gradient: &Gradient) -> Result<(), Fault> {
    let shape = gradient.shape();
    let elements = gradient.transform().matrix().to_cols_array();
    for value in shape.numbers().into_iter().chain(elements) {
        number("gradient", value)?;
    }
    if let GradientShape::Radial { from, to } = shape {
        amount("gradient.radius", from.radius.min(to.radius))?;
    }
    if gradient.stops().is_empty() {
        return Err(("stops", Problem::NoStops));
    }
    let mut before = 0.0;
    for stop in gradient.stops() {
        within("stops", stop.offset.into(), 0.0, 1.0)?;
        if stop.offset < std::mem::replace(&mut before, stop.offset) {
            return Err(("stops", Problem::Descends(stop.offset)));
        }
    }
    Ok(())
}

fn radii(field: &'static str, shape: &RoundedRect) -> Result<(), Fault> {
    let mut sides = shape.radii.iter().flat_map(|radius| radius.to_array());
    sides.try_for_each(|side| amount(field, side))
}

pub(crate) fn filter(filter: &Filter) -> Result<(), Fault> {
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

pub(crate) fn rect<Space>(field: &'static str, rect: &Box2D<f64, Space>) -> Result<(), Fault> {
    [rect.min.x, rect.min.y, rect.max.x, rect.max.y]
        .into_iter()
        .try_for_each(|edge| number(field, edge))?;
    match rect.width().min(rect.height()) {
        side if side < 0.0 => Err((field, Problem::NegativeSize(side))),
        _ => Ok(()),
    }
}

pub(crate) fn number(field: &'static str, value: f64) -> Result<(), Fault> {
    within(field, value, -MAX_MAGNITUDE, MAX_MAGNITUDE)
}

pub(crate) fn amount(field: &'static str, value: f64) -> Result<(), Fault> {
    within(field, value, 0.0, MAX_MAGNITUDE)
}

#[inline]
pub(crate) fn within(field: &'static str, value: f64, min: f64, max: f64) -> Result<(), Fault> {
    if (min..=max).contains(&value) {
        Ok(())
    } else {
        Err((field, Problem::OutOfRange { value, min, max }))
    }
}
