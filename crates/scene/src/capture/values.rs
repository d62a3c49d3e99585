//! The values that many fields share, as a scene file spells them.

use std::fmt::Debug;

use plyfold_geometry::euclid::Box2D;
use plyfold_geometry::{Color, Point, RoundedRect, Size, Transform};
use plyfold_tree::{Brush, Gradient, GradientShape};

use super::json::{Members, list, number, numbers, unless_default};
use crate::keywords;

pub(super) fn brush(brush: &Brush) -> Result<String, String> {
    match brush {
        Brush::Color(own) => Ok(color(*own)),
        Brush::Gradient(own) => gradient(own),
        other => Err(unwritable(other)),
    }
}

pub(super) fn gradient(gradient: &Gradient) -> Result<String, String> {
    let geometry = match ellipse(gradient) {
        Some(ellipse) => Members::default().with("radial", numbers(&ellipse)),
        None => {
            gradient_shape(gradient.shape())?.with("transform", transform(&gradient.transform()))
        }
    };
    let stops = gradient.stops().iter();
    let stops = stops.map(|stop| format!("[{}, {}]", number(stop.offset), color(stop.color)));
    Ok(geometry
        .with("stops", list(stops))
        .with(
            "extend",
            unless_default(gradient.extend(), keywords::EXTEND),
        )
        .object())
}

/// The centre and the radii from which [`Gradient::radial`] makes this geometry, if any.
fn ellipse(gradient: &Gradient) -> Option<[f64; 4]> {
    let [rx, _, _, ry, x, y] = gradient.transform().to_affine()?;
    let radial = Gradient::radial(Point::new(x, y), Size::new(rx, ry), []);
    let is_same = radial.shape() == gradient.shape() && radial.transform() == gradient.transform();
    (is_same && rx.min(ry) >= 0.0).then_some([x, y, rx, ry])
}

fn gradient_shape(shape: GradientShape) -> Result<Members, String> {
    let (field, value) = match shape {
        GradientShape::Linear { from, to } => ("linear", numbers(&[from.x, from.y, to.x, to.y])),
        GradientShape::Radial { from, to } => {
            let circles =
                [from, to].map(|circle| [circle.center.x, circle.center.y, circle.radius]);
            ("circles", numbers(circles.as_flattened()))
        }
        GradientShape::Conic { center, degrees } => {
            ("conic", numbers(&[center.x, center.y, degrees]))
        }
        other => return Err(unwritable(&other)),
    };
    Ok(Members::default().with(field, value))
}

/// None for the identity.
pub(super) fn transform(transform: &Transform) -> Option<String> {
    (*transform != Transform::IDENTITY).then(|| match transform.to_affine() {
        Some(affine) => numbers(&affine),
        None => numbers(&transform.matrix().to_cols_array()),
    })
}

pub(super) fn radius(shape: &RoundedRect) -> Option<String> {
    let first = shape.radii[0].width;
    if shape.radii == [Size::splat(first); 4] {
        return (first != 0.0).then(|| number(first));
    }
    Some(list(
        shape.radii.iter().map(|corner| numbers(&corner.to_array())),
    ))
}

pub(super) fn rect<Space>(rect: &Box2D<f64, Space>) -> String {
    // The difference may be rounded so that adding it back misses the far edge.
    let length = |min: f64, max: f64| {
        let near = max - min;
        [near, near.next_up(), near.next_down()]
            .into_iter()
            .find(|length| min + length == max)
            .unwrap_or(near)
    };
    numbers(&[
        rect.min.x,
        rect.min.y,
        length(rect.min.x, rect.max.x),
        length(rect.min.y, rect.max.y),
    ])
}

pub(super) fn color(Color { r, g, b, a }: Color) -> String {
    if a == 255 {
        format!("\"#{r:02x}{g:02x}{b:02x}\"")
    } else {
        format!("\"#{r:02x}{g:02x}{b:02x}{a:02x}\"")
    }
}

pub(super) fn unwritable(what: &impl Debug) -> String {
    format!("scene files cannot hold {what:?}")
}
