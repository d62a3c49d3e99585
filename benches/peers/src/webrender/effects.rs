//! Colours, filters and blend modes in WebRender's terms.

use plyfold_geometry::Color;
use plyfold_player::Unsupported;
use plyfold_tree::{BlendMode, Filter};
use webrender::api::{ColorF, ColorU, FilterOp, MixBlendMode, Shadow};

use crate::scene::mix_mode;

pub(super) fn color(Color { r, g, b, a }: Color) -> ColorF {
    ColorU::new(r, g, b, a).into()
}

pub(super) fn filters(filters: &[Filter]) -> Result<Vec<FilterOp>, Unsupported> {
    filters.iter().map(filter).collect()
}

fn filter(filter: &Filter) -> Result<FilterOp, Unsupported> {
    Ok(match *filter {
        Filter::Blur(sigma) => FilterOp::Blur(sigma as f32, sigma as f32),
        Filter::DropShadow(shadow) => FilterOp::DropShadow(Shadow {
            offset: shadow.offset.to_f32().cast_unit(),
            color: color(shadow.color),
            blur_radius: shadow.sigma as f32,
        }),
        Filter::Brightness(n) => FilterOp::Brightness(n),
        Filter::Contrast(n) => FilterOp::Contrast(n),
        Filter::Grayscale(n) => FilterOp::Grayscale(n),
        Filter::HueRotate(degrees) => FilterOp::HueRotate(degrees),
        Filter::Invert(n) => FilterOp::Invert(n),
        Filter::Saturate(n) => FilterOp::Saturate(n),
        Filter::Sepia(n) => FilterOp::Sepia(n),
        _ => return Err(Unsupported("colour matrices")),
    })
}

pub(super) fn blend_mode(mode: BlendMode) -> Result<MixBlendMode, Unsupported> {
    if mode == BlendMode::PlusLighter {
        Ok(MixBlendMode::PlusLighter)
    } else {
        mix_mode!(mode, MixBlendMode)
    }
}
