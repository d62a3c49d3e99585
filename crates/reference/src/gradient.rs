//! The colour of a gradient at a point, and of a brush at a pixel.
//!
//! A point gets an offset from the gradient's shape, and the offset a colour from its stops. A pixel
//! takes the colour at its centre, so hard edges are not anti-aliased.

use std::f64::consts::TAU;

use glam::{DVec2, Vec4};
use plyfold_geometry::{Homography, Point};
use plyfold_tree::{Brush, Circle, Gradient, GradientExtend, GradientShape, GradientStop};

use crate::grid::{TIE, center_in_layer};

/// A brush placed on the pixel grid.
pub(crate) struct Ink<'a> {
    brush: &'a Brush,
    to_layer: Homography,
}

impl<'a> Ink<'a> {
    pub(crate) fn new(brush: &'a Brush, map: &Homography) -> Self {
        Self {
            brush,
            to_layer: map.inverse().unwrap_or_default(),
        }
    }

    /// The premultiplied colour of a pixel.
    pub(crate) fn at(&self, x: i32, y: i32) -> Vec4 {
        match self.brush {
            Brush::Color(color) => color.premultiplied(),
            Brush::Gradient(gradient) => color_at(gradient, center_in_layer(&self.to_layer, x, y)),
            _ => Vec4::ZERO,
        }
    }
}

/// The premultiplied colour at a point of the layer.
pub(crate) fn color_at(gradient: &Gradient, point: DVec2) -> Vec4 {
    let to_shape = gradient.transform().flatten().inverse();
    let point = to_shape.and_then(|to_shape| to_shape.map_point(point));
    let Some(point) = point.filter(|_| has_extent(gradient.shape())) else {
        return mixed(gradient.stops(), f64::INFINITY);
    };
    offset_at(gradient.shape(), point).map_or(Vec4::ZERO, |offset| {
        mixed(gradient.stops(), extended(offset, gradient.extend()))
    })
}

fn has_extent(shape: GradientShape) -> bool {
    match shape {
        GradientShape::Linear { from, to } => from != to,
        GradientShape::Radial { from, to } => from != to,
        _ => true,
    }
}

fn offset_at(shape: GradientShape, point: DVec2) -> Option<f64> {
    match shape {
        GradientShape::Linear { from, to } => {
            let line = vector(to) - vector(from);
            Some((point - vector(from)).dot(line) / line.length_squared())
        }
        GradientShape::Radial { from, to } => last_circle_through(point, from, to),
        GradientShape::Conic { center, degrees } => {
            let outward = point - vector(center);
            let turns = outward.x.atan2(0.0 - outward.y) / TAU - degrees / 360.0;
            Some(fraction(turns))
        }
        _ => None,
    }
}

/// The largest offset whose circle goes through `point` and has no negative radius.
fn last_circle_through(point: DVec2, from: Circle, to: Circle) -> Option<f64> {
    let outward = point - vector(from.center);
    let drift = vector(to.center) - vector(from.center);
    let growth = to.radius - from.radius;
    // |outward - t * drift| = from.radius + t * growth, squared, is a t² - 2 b t + c = 0.
    let a = drift.length_squared() - growth * growth;
    let b = outward.dot(drift) + from.radius * growth;
    let c = outward.length_squared() - from.radius * from.radius;
    let discriminant = b * b - a * c;
    // Where one circle is inside the other, only rounding can make it negative.
    let discriminant = if a < 0.0 {
        discriminant.max(0.0)
    } else {
        discriminant
    };
    // This form of the roots also holds where the circles touch, and `a` is zero.
    let sum = b + discriminant.sqrt().copysign(b);
    [sum / a, c / sum]
        .into_iter()
        .filter(|offset| offset.is_finite())
        .filter(|offset| from.radius + offset * growth >= -TIE * growth.abs())
        .max_by(f64::total_cmp)
}

fn extended(offset: f64, extend: GradientExtend) -> f64 {
    match extend {
        GradientExtend::Repeat => fraction(offset),
        GradientExtend::Reflect => 1.0 - (offset.rem_euclid(2.0) - 1.0).abs(),
        _ => offset,
    }
}

/// What is left after the whole part.
fn fraction(value: f64) -> f64 {
    (value - (value + TIE).floor()).max(0.0)
}

fn mixed(stops: &[GradientStop], offset: f64) -> Vec4 {
    let passed = stops.partition_point(|stop| f64::from(stop.offset) <= offset + TIE);
    match (stops[..passed].last(), stops.get(passed)) {
        (Some(before), Some(after)) => {
            let (start, end) = (f64::from(before.offset), f64::from(after.offset));
            let share = ((offset - start) / (end - start)).max(0.0);
            let [before, after] = [before, after].map(|stop| stop.color.premultiplied());
            before.lerp(after, share as f32)
        }
        (Some(only), None) | (None, Some(only)) => only.color.premultiplied(),
        (None, None) => Vec4::ZERO,
    }
}

fn vector(point: Point) -> DVec2 {
    point.to_array().into()
}
