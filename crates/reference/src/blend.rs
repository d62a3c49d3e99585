//! The formulas of the Compositing and Blending specification.

use glam::{Vec3, Vec4, vec3};
use plyfold_tree::{BlendMode, MaskMode};

#[inline]
pub(crate) fn over(source: Vec4, backdrop: Vec4) -> Vec4 {
    source + backdrop * (1.0 - source.w)
}

#[inline]
pub(crate) fn unpremultiplied(color: Vec4) -> Vec3 {
    if color.w > 1e-6 {
        (color.truncate() / color.w).clamp(Vec3::ZERO, Vec3::ONE)
    } else {
        Vec3::ZERO
    }
}

/// How much a mask lets pass where it has this premultiplied colour.
#[inline]
pub(crate) fn mask_value(mode: MaskMode, color: Vec4) -> f32 {
    match mode {
        MaskMode::Luminance => unpremultiplied(color).dot(vec3(0.2125, 0.7154, 0.0721)) * color.w,
        _ => color.w,
    }
}

#[inline]
pub(crate) fn blend(mode: BlendMode, source: Vec4, backdrop: Vec4) -> Vec4 {
    if let Some(result) = operate(mode, source, backdrop) {
        return result;
    }
    match mode {
        BlendMode::Normal => over(source, backdrop),
        BlendMode::PlusLighter => (source + backdrop).min(Vec4::ONE),
        _ => {
            let mixed = mix(mode, unpremultiplied(source), unpremultiplied(backdrop)).extend(1.0);
            source * (1.0 - backdrop.w)
                + backdrop * (1.0 - source.w)
                + mixed * source.w * backdrop.w
        }
    }
}

/// The result of a Porter-Duff operator or a mask mode, if `mode` is one.
fn operate(mode: BlendMode, source: Vec4, backdrop: Vec4) -> Option<Vec4> {
    let (of_source, of_backdrop) = match mode {
        BlendMode::Clear => (0.0, 0.0),
        BlendMode::Copy => (1.0, 0.0),
        BlendMode::Destination => (0.0, 1.0),
        BlendMode::DestinationOver => (1.0 - backdrop.w, 1.0),
        BlendMode::SourceIn => (backdrop.w, 0.0),
        BlendMode::DestinationIn => (0.0, source.w),
        BlendMode::SourceOut => (1.0 - backdrop.w, 0.0),
        BlendMode::DestinationOut => (0.0, 1.0 - source.w),
        BlendMode::SourceAtop => (backdrop.w, 1.0 - source.w),
        BlendMode::DestinationAtop => (1.0 - backdrop.w, source.w),
        BlendMode::Xor => (1.0 - backdrop.w, 1.0 - source.w),
        BlendMode::AlphaMask => (0.0, mask_value(MaskMode::Alpha, source)),
        BlendMode::LuminanceMask => (0.0, mask_value(MaskMode::Luminance, source)),
        _ => return None,
    };
    Some(source * of_source + backdrop * of_backdrop)
}

pub(crate) fn is_operator(mode: BlendMode) -> bool {
    operate(mode, Vec4::ZERO, Vec4::ZERO).is_some()
}

/// Whether nothing is left where the source is transparent.
pub(crate) fn clears(mode: BlendMode) -> bool {
    operate(mode, Vec4::ZERO, Vec4::ONE) == Some(Vec4::ZERO)
}

fn mix(mode: BlendMode, source: Vec3, backdrop: Vec3) -> Vec3 {
    match mode {
        BlendMode::Hue => with_luminosity(
            with_saturation(source, saturation(backdrop)),
            luminosity(backdrop),
        ),
        BlendMode::Saturation => with_luminosity(
            with_saturation(backdrop, saturation(source)),
            luminosity(backdrop),
        ),
        BlendMode::Color => with_luminosity(source, luminosity(backdrop)),
        BlendMode::Luminosity => with_luminosity(backdrop, luminosity(source)),
        _ => Vec3::from_array(std::array::from_fn(|channel| {
            mix_channel(mode, source[channel], backdrop[channel])
        })),
    }
}

/// Differences this small are rounding, and must not tip the formulas that jump.
const NOISE: f32 = 1e-5;

fn mix_channel(mode: BlendMode, source: f32, backdrop: f32) -> f32 {
    match mode {
        BlendMode::Multiply => source * backdrop,
        BlendMode::Screen => source + backdrop - source * backdrop,
        BlendMode::Overlay => mix_channel(BlendMode::HardLight, backdrop, source),
        BlendMode::Darken => source.min(backdrop),
        BlendMode::Lighten => source.max(backdrop),
        BlendMode::ColorDodge if backdrop < NOISE => 0.0,
        BlendMode::ColorDodge => (backdrop / (1.0 - source)).min(1.0),
        BlendMode::ColorBurn if backdrop > 1.0 - NOISE => 1.0,
        BlendMode::ColorBurn => 1.0 - ((1.0 - backdrop) / source).min(1.0),
        BlendMode::HardLight if source <= 0.5 => 2.0 * source * backdrop,
        BlendMode::HardLight => mix_channel(BlendMode::Screen, 2.0 * source - 1.0, backdrop),
        BlendMode::SoftLight if source <= 0.5 => {
            backdrop - (1.0 - 2.0 * source) * backdrop * (1.0 - backdrop)
        }
        BlendMode::SoftLight => {
            let lifted = if backdrop <= 0.25 {
                ((16.0 * backdrop - 12.0) * backdrop + 4.0) * backdrop
            } else {
                backdrop.sqrt()
            };
            backdrop + (2.0 * source - 1.0) * (lifted - backdrop)
        }
        BlendMode::Difference => (source - backdrop).abs(),
        BlendMode::Exclusion => source + backdrop - 2.0 * source * backdrop,
        _ => source,
    }
}

fn luminosity(color: Vec3) -> f32 {
    color.dot(vec3(0.3, 0.59, 0.11))
}

fn saturation(color: Vec3) -> f32 {
    color.max_element() - color.min_element()
}

fn with_saturation(color: Vec3, wanted: f32) -> Vec3 {
    if saturation(color) > NOISE {
        (color - color.min_element()) * wanted / saturation(color)
    } else {
        Vec3::ZERO
    }
}

/// Shifts to the wanted luminosity, then fades toward that grey until every channel is in range.
fn with_luminosity(color: Vec3, wanted: f32) -> Vec3 {
    let from_grey = color - luminosity(color);
    let fit = |room: f32, needed: f32| {
        if needed > room.max(NOISE) {
            room / needed
        } else {
            1.0
        }
    };
    wanted
        + from_grey
            * fit(wanted, -from_grey.min_element())
            * fit(1.0 - wanted, from_grey.max_element())
}
