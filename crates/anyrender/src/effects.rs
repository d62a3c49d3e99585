//! Blend modes and filters.

use anyrender::filters::{FilterEffect, FilterGraphNode, FilterInput, FilterSource};
use peniko::{Compose, Mix};
use plyfold::{BlendMode, ColorMatrix, Filter, Vector};

use crate::convert;

/// A layer has a mix or an operator. Of both, it takes the operator.
pub(crate) fn blend_mode(peniko::BlendMode { mix, compose }: peniko::BlendMode) -> BlendMode {
    match compose {
        Compose::SrcOver => mixed(mix),
        Compose::Clear => BlendMode::Clear,
        Compose::Copy => BlendMode::Copy,
        Compose::Dest => BlendMode::Destination,
        Compose::DestOver => BlendMode::DestinationOver,
        Compose::SrcIn => BlendMode::SourceIn,
        Compose::DestIn => BlendMode::DestinationIn,
        Compose::SrcOut => BlendMode::SourceOut,
        Compose::DestOut => BlendMode::DestinationOut,
        Compose::SrcAtop => BlendMode::SourceAtop,
        Compose::DestAtop => BlendMode::DestinationAtop,
        Compose::Xor => BlendMode::Xor,
        Compose::Plus | Compose::PlusLighter => BlendMode::PlusLighter,
    }
}

fn mixed(mix: Mix) -> BlendMode {
    match mix {
        Mix::Normal => BlendMode::Normal,
        Mix::Multiply => BlendMode::Multiply,
        Mix::Screen => BlendMode::Screen,
        Mix::Overlay => BlendMode::Overlay,
        Mix::Darken => BlendMode::Darken,
        Mix::Lighten => BlendMode::Lighten,
        Mix::ColorDodge => BlendMode::ColorDodge,
        Mix::ColorBurn => BlendMode::ColorBurn,
        Mix::HardLight => BlendMode::HardLight,
        Mix::SoftLight => BlendMode::SoftLight,
        Mix::Difference => BlendMode::Difference,
        Mix::Exclusion => BlendMode::Exclusion,
        Mix::Hue => BlendMode::Hue,
        Mix::Saturation => BlendMode::Saturation,
        Mix::Color => BlendMode::Color,
        Mix::Luminosity => BlendMode::Luminosity,
    }
}

/// The filters of a graph that is a chain, as CSS makes them. The error says what is in the way.
pub(crate) fn filters(graph: &anyrender::Filter) -> Result<Vec<Filter>, &'static str> {
    let mut filters = Vec::new();
    let mut next = graph.nodes().get(usize::from(graph.output().0));
    while let Some(FilterGraphNode { effect, inputs }) = next {
        filters.push(filter(effect).ok_or("it is no blur, shadow or colour matrix")?);
        next = match inputs.primary {
            _ if filters.len() > graph.nodes().len() => return Err("it reads its own result"),
            Some(FilterInput::Result(id)) => graph.nodes().get(usize::from(id.0)),
            None | Some(FilterInput::Source(FilterSource::SourceGraphic)) => None,
            Some(FilterInput::Source(FilterSource::SourceAlpha)) => {
                filters.push(Filter::Brightness(0.0));
                None
            }
            Some(FilterInput::Source(_)) => return Err("it reads more than its layer"),
        };
    }
    filters.reverse();
    Ok(filters)
}

fn filter(effect: &FilterEffect) -> Option<Filter> {
    Some(match effect {
        FilterEffect::GaussianBlur(blur) => Filter::Blur(blur.std_deviation.into()),
        FilterEffect::DropShadow(shadow) => Filter::drop_shadow(
            Vector::new(shadow.dx.into(), shadow.dy.into()),
            shadow.std_deviation.into(),
            convert::color(shadow.color),
        ),
        FilterEffect::ColorMatrix(matrix) => Filter::Matrix(ColorMatrix::from_rows(matrix.0)),
        _ => return None,
    })
}
