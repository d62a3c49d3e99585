//! The changes that make an image from a file upright, straight RGBA.

use crate::Texture;

/// How a file's texels differ from upright, straight RGBA.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Quirks {
    pub(super) right_to_left: bool,
    pub(super) bottom_up: bool,
    pub(super) alpha: Alpha,
    /// For each channel, one of `rgba01`.
    pub(super) swizzle: Option<[u8; 4]>,
}

impl Quirks {
    /// Blocks cannot be changed without re-encoding, so any quirk decodes them.
    pub(super) fn undo(self, texture: Texture) -> Texture {
        if self == Self::default() {
            return texture;
        }
        let mut image = texture.into_rgba();
        let width = image.size().width as usize;
        let texels = image.texels_mut();
        if self.bottom_up {
            texels.reverse();
        }
        // Reversing the whole image has mirrored the rows too.
        if self.bottom_up != self.right_to_left {
            texels.chunks_exact_mut(width).for_each(<[_]>::reverse);
        }
        for texel in texels {
            if let Some(swizzle) = self.swizzle {
                *texel =
                    swizzle.map(
                        |source| match b"rgba".iter().position(|&name| name == source) {
                            Some(channel) => texel[channel],
                            None => u8::from(source == b'1') * 255,
                        },
                    );
            }
            if let [colours @ .., alpha @ 1..=254] = texel {
                colours
                    .iter_mut()
                    .for_each(|colour| *colour = self.alpha.straighten(*colour, *alpha));
            }
        }
        Texture::Rgba(image)
    }
}

/// What alpha has been multiplied into.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Alpha {
    #[default]
    Straight,
    InStoredValues,
    /// A GPU decodes an sRGB format before it blends, so there the product is one of light.
    InLinearLight,
}

impl Alpha {
    pub(super) fn new(premultiplied: bool, srgb: bool) -> Self {
        match (premultiplied, srgb) {
            (false, _) => Self::Straight,
            (true, false) => Self::InStoredValues,
            (true, true) => Self::InLinearLight,
        }
    }

    fn straighten(self, colour: u8, alpha: u8) -> u8 {
        let straight = match self {
            Self::Straight => return colour,
            Self::InStoredValues => 255.0 * f32::from(colour) / f32::from(alpha),
            Self::InLinearLight => {
                255.0 * to_srgb(from_srgb(f32::from(colour) / 255.0) * 255.0 / f32::from(alpha))
            }
        };
        straight.round() as u8
    }
}

fn from_srgb(encoded: f32) -> f32 {
    if encoded <= 0.04045 {
        encoded / 12.92
    } else {
        ((encoded + 0.055) / 1.055).powf(2.4)
    }
}

fn to_srgb(light: f32) -> f32 {
    if light <= 0.003_130_8 {
        light * 12.92
    } else {
        1.055 * light.powf(1.0 / 2.4) - 0.055
    }
}
