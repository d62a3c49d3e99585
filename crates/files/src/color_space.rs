//! Converting the colours of an image to sRGB, with moxcms.
//!
//! That is done once, when its file is read. So trees, renderers and captures know only sRGB.

use std::sync::Arc;

use image::{ColorType, DynamicImage, Rgba, RgbaImage};
use moxcms::{
    CmsError, ColorProfile, DataColorSpace, Layout, RenderingIntent, TransferCharacteristics,
    Transform8BitExecutor, Transform16BitExecutor, TransformExecutor, TransformOptions,
};
use plyfold_textures::contain_panic;

use crate::profile::set_curves;

/// The way from the four channels of an image to sRGB.
pub(crate) enum ColorSpace {
    Bytes(Arc<Transform8BitExecutor>),
    /// 16 bits are rounded only afterwards, or the shadows of a linear image would have steps.
    Deep(Arc<Transform16BitExecutor>),
    /// The channels are CMYK.
    Inks(Arc<Transform8BitExecutor>),
}

impl ColorSpace {
    /// `None` if the texels are to stay as they are: the profile is sRGB, is of no use, or is for
    /// other channels than the image has.
    pub(crate) fn new(profile: ColorProfile, texels: ColorType, has_inks: bool) -> Option<Self> {
        let profile = match (profile.color_space, has_inks) {
            (DataColorSpace::Cmyk, true) | (DataColorSpace::Rgb, false) => profile,
            (DataColorSpace::Gray, false) if !texels.has_color() => grey_as_rgb(profile)?,
            _ => return None,
        };
        let is_deep = texels.bytes_per_pixel() > texels.channel_count();
        contain_panic(|| Self::from_profile(&profile, is_deep)).ok()?
    }

    fn from_profile(profile: &ColorProfile, is_deep: bool) -> Option<Self> {
        let has_only_colorimetric_table =
            profile.lut_a_to_b_perceptual.is_none() && profile.lut_a_to_b_colorimetric.is_some();
        let options = TransformOptions {
            rendering_intent: if has_only_colorimetric_table {
                RenderingIntent::RelativeColorimetric
            } else {
                RenderingIntent::Perceptual
            },
            allow_use_cicp_transfer: false,
            // Its rounding shows in the weak channels of strong colours.
            prefer_fixed_point: false,
            ..TransformOptions::default()
        };
        let (srgb, layout) = (ColorProfile::new_srgb(), Layout::Rgba);
        let bytes = profile
            .create_transform_8bit(layout, &srgb, layout, options)
            .ok()?;
        if profile.color_space == DataColorSpace::Cmyk {
            Some(Self::Inks(bytes))
        } else if changes_nothing(&*bytes).ok()? {
            None
        } else if is_deep {
            let deep = profile.create_transform_16bit(layout, &srgb, layout, options);
            deep.ok().map(Self::Deep)
        } else {
            Some(Self::Bytes(bytes))
        }
    }

    /// Alpha stays as it is.
    pub(crate) fn convert(&self, image: DynamicImage) -> Result<RgbaImage, CmsError> {
        match self {
            Self::Bytes(transform) => {
                let mut image = image.into_rgba8();
                apply(&**transform, &mut image)?;
                Ok(image)
            }
            Self::Inks(transform) => {
                let mut image = image.into_rgba8();
                apply(&**transform, &mut image)?;
                let deepened = black_point_compensation(&**transform)?;
                for Rgba([color @ .., alpha]) in image.pixels_mut() {
                    *color = color.map(|channel| deepened[usize::from(channel)]);
                    *alpha = u8::MAX;
                }
                Ok(image)
            }
            Self::Deep(transform) => {
                let mut image = image.into_rgba16();
                apply(&**transform, &mut image)?;
                Ok(DynamicImage::from(image).into_rgba8())
            }
        }
    }
}

/// Paper reflects some light under any ink, and would show as a haze. This table for each channel
/// stretches light so that all inks together are black, as Photoshop does. moxcms leaves that out.
fn black_point_compensation(transform: &Transform8BitExecutor) -> Result<[u8; 256], CmsError> {
    /// That of L* 50. Any lighter is a press that cannot print black.
    const MAX_BLACK: f64 = 0.18;
    let srgb = TransferCharacteristics::Srgb;
    let light = |code: u8| srgb.linearize(f64::from(code) / 255.0);
    let mut darkest = [u8::MAX; 4];
    apply(transform, &mut darkest)?;
    let [red, green, blue, _] = darkest.map(light);
    let black = (0.2126 * red + 0.7152 * green + 0.0722 * blue).min(MAX_BLACK);
    Ok(std::array::from_fn(|code| {
        let stretched = (light(code as u8) - black).max(0.0) / (1.0 - black);
        (255.0 * srgb.gamma(stretched)).round() as u8
    }))
}

/// Equal channels with the curve of the greys are those greys, whatever the primaries are.
fn grey_as_rgb(grey: ColorProfile) -> Option<ColorProfile> {
    let curve = grey.gray_trc.filter(|_| grey.pcs == DataColorSpace::Xyz)?;
    let mut profile = ColorProfile::new_srgb();
    set_curves(&mut profile, curve);
    Some(profile)
}

/// The many profiles of sRGB differ in how they round it. So this tries the transform on a lattice
/// of colours and on all greys.
fn changes_nothing(transform: &Transform8BitExecutor) -> Result<bool, CmsError> {
    const ROUNDING: u8 = 2;
    let steps = || (0..=u8::MAX).step_by(51);
    let lattice = steps().flat_map(|red| {
        steps().flat_map(move |green| steps().map(move |blue| [red, green, blue, u8::MAX]))
    });
    let greys = (0..=u8::MAX).map(|grey| [grey, grey, grey, u8::MAX]);
    let before: Vec<_> = lattice.chain(greys).flatten().collect();
    let mut after = before.clone();
    apply(transform, &mut after)?;
    Ok(std::iter::zip(before, after).all(|(before, after)| before.abs_diff(after) <= ROUNDING))
}

/// In place, a few texels at a time.
fn apply<T: Copy + Default>(
    transform: &(dyn TransformExecutor<T> + Send + Sync),
    samples: &mut [T],
) -> Result<(), CmsError> {
    const TEXELS: usize = 4096;
    let mut source = Vec::new();
    for target in samples.chunks_mut(4 * TEXELS) {
        target.clone_into(&mut source);
        transform.transform(&source, target)?;
    }
    Ok(())
}
