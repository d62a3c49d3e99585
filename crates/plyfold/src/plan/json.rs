//! How a plan prints the types of other crates.

use std::fmt::Debug;

use plyfold_batch::Features;
use plyfold_geometry::euclid::Box2D;
use plyfold_geometry::{PixelRect, PixelSize};
use plyfold_tree::Shader;
use serde::{Serialize, Serializer};

fn edges<Unit>(rect: &Box2D<i32, Unit>) -> [i32; 4] {
    [rect.min.x, rect.min.y, rect.max.x, rect.max.y]
}

pub(super) fn rect<Unit, S: Serializer>(rect: &Box2D<i32, Unit>, to: S) -> Result<S::Ok, S::Error> {
    edges(rect).serialize(to)
}

pub(super) fn rects<S: Serializer>(rects: &[PixelRect], to: S) -> Result<S::Ok, S::Error> {
    to.collect_seq(rects.iter().map(edges))
}

pub(super) fn size<S: Serializer>(size: &PixelSize, to: S) -> Result<S::Ok, S::Error> {
    size.to_array().serialize(to)
}

pub(super) fn length<S: Serializer>(bytes: &[u8], to: S) -> Result<S::Ok, S::Error> {
    bytes.len().serialize(to)
}

/// A variant or a handle as Rust spells it, such as `Operator(Xor)`.
pub(super) fn name<S: Serializer>(value: &impl Debug, to: S) -> Result<S::Ok, S::Error> {
    to.collect_str(&format_args!("{value:?}"))
}

pub(super) fn name_of_some<S: Serializer>(
    value: &Option<impl Debug>,
    to: S,
) -> Result<S::Ok, S::Error> {
    value.as_ref().map(|it| format!("{it:?}")).serialize(to)
}

pub(super) fn features<S: Serializer>(features: &Features, to: S) -> Result<S::Ok, S::Error> {
    let names: Vec<_> = features.iter_names().map(|(name, _)| name).collect();
    names.serialize(to)
}

pub(super) fn shader<S: Serializer>(shader: &Option<Shader>, to: S) -> Result<S::Ok, S::Error> {
    shader.as_ref().map(Shader::wgsl).serialize(to)
}
