//! What is done to a layer once it is composed: clips, masks, blend modes and filters.

use plyfold_geometry::{Bounds, Color, ColorMatrix, Rect, RoundedRect, Vector};

use crate::{FillRule, Gradient, ImageId, Path};

/// A shape outside which a layer does not show.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Clip {
    /// A rectangle, perhaps rounded.
    Rect(RoundedRect),
    /// The inside of a path.
    Path(Path, FillRule),
}

impl Clip {
    /// A box around the shape.
    #[inline]
    pub fn bounds(&self) -> Bounds {
        match self {
            Self::Rect(shape) => shape.rect.into(),
            Self::Path(path, _) => path.bounds(),
        }
    }
}

impl From<Rect> for Clip {
    fn from(rect: Rect) -> Self {
        Self::Rect(rect.into())
    }
}

impl From<RoundedRect> for Clip {
    fn from(shape: RoundedRect) -> Self {
        Self::Rect(shape)
    }
}

/// What of a mask's colour multiplies a layer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MaskMode {
    /// Its alpha.
    #[default]
    Alpha,
    /// Its alpha times 0.2125 of its red, 0.7154 of its green and 0.0721 of its blue, as in CSS.
    Luminance,
}

/// An image that multiplies a layer. Outside `rect` the layer is hidden.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mask {
    /// The image, read bilinearly.
    pub image: ImageId,
    /// What it is stretched over.
    pub rect: Rect,
    /// Default: alpha.
    pub mode: MaskMode,
}

impl Mask {
    /// The alpha of `image`, stretched over `rect`.
    pub fn new(image: ImageId, rect: Rect) -> Self {
        Self {
            image,
            rect,
            mode: MaskMode::Alpha,
        }
    }

    /// Sets [`mode`](Self::mode).
    #[must_use]
    pub fn with_mode(self, mode: MaskMode) -> Self {
        Self { mode, ..self }
    }
}

/// A gradient that multiplies a layer. Outside `rect` the layer is hidden.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GradientMask {
    /// The gradient, in the layer's space.
    pub gradient: Gradient,
    /// Where it applies.
    pub rect: Rect,
    /// Default: alpha.
    pub mode: MaskMode,
}

impl GradientMask {
    /// The alpha of `gradient`, within `rect`.
    pub fn new(gradient: Gradient, rect: Rect) -> Self {
        Self {
            gradient,
            rect,
            mode: MaskMode::Alpha,
        }
    }

    /// Sets [`mode`](Self::mode).
    #[must_use]
    pub fn with_mode(self, mode: MaskMode) -> Self {
        Self { mode, ..self }
    }
}

/// How a layer mixes with what its parent has drawn so far: the modes of CSS `mix-blend-mode`, the
/// Porter-Duff operators of a canvas, and two modes that make it a [mask](crate::Layer::as_mask).
///
/// To an operator, the layer is the *source*, and its parent's content and the siblings behind it
/// are the *destination*. Nothing else is changed, not even by a child of the root: the tree's
/// background stays. On the root itself, an operator or a mask mode is taken as `Normal`.
///
/// `Clear`, `Copy`, `SourceIn`, `DestinationIn`, `SourceOut` and `DestinationAtop` leave nothing
/// where the layer is transparent. As on a canvas, that holds beyond its bounds too, and with
/// opacity 0, but only within its clip and masks, if it has any.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names are those of CSS")]
pub enum BlendMode {
    #[default]
    Normal,
    Multiply,
    Screen,
    Overlay,
    Darken,
    Lighten,
    ColorDodge,
    ColorBurn,
    HardLight,
    SoftLight,
    Difference,
    Exclusion,
    Hue,
    Saturation,
    Color,
    Luminosity,
    PlusLighter,
    /// Neither the source nor the destination.
    Clear,
    /// The source alone.
    Copy,
    /// The destination alone.
    Destination,
    /// The source behind the destination.
    DestinationOver,
    /// The source, where the destination is.
    SourceIn,
    /// The destination, where the source is.
    DestinationIn,
    /// The source, where the destination is not.
    SourceOut,
    /// The destination, where the source is not.
    DestinationOut,
    /// The destination, and the source over it where both are.
    SourceAtop,
    /// The source, and the destination over it where both are.
    DestinationAtop,
    /// Each, where the other is not.
    Xor,
    /// The layer is a mask, by [`MaskMode::Alpha`].
    AlphaMask,
    /// The layer is a mask, by [`MaskMode::Luminance`].
    LuminanceMask,
}

impl BlendMode {
    /// Every mode, with its name in CSS or on a canvas, if it has one there.
    pub const NAMED: &[(&str, Self)] = &[
        ("normal", Self::Normal),
        ("multiply", Self::Multiply),
        ("screen", Self::Screen),
        ("overlay", Self::Overlay),
        ("darken", Self::Darken),
        ("lighten", Self::Lighten),
        ("color-dodge", Self::ColorDodge),
        ("color-burn", Self::ColorBurn),
        ("hard-light", Self::HardLight),
        ("soft-light", Self::SoftLight),
        ("difference", Self::Difference),
        ("exclusion", Self::Exclusion),
        ("hue", Self::Hue),
        ("saturation", Self::Saturation),
        ("color", Self::Color),
        ("luminosity", Self::Luminosity),
        ("plus-lighter", Self::PlusLighter),
        ("clear", Self::Clear),
        ("copy", Self::Copy),
        ("destination", Self::Destination),
        ("destination-over", Self::DestinationOver),
        ("source-in", Self::SourceIn),
        ("destination-in", Self::DestinationIn),
        ("source-out", Self::SourceOut),
        ("destination-out", Self::DestinationOut),
        ("source-atop", Self::SourceAtop),
        ("destination-atop", Self::DestinationAtop),
        ("xor", Self::Xor),
        ("alpha-mask", Self::AlphaMask),
        ("luminance-mask", Self::LuminanceMask),
    ];
}

/// A blurred copy of a layer's alpha, drawn under it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DropShadow {
    /// How far the copy is moved.
    pub offset: Vector,
    /// The standard deviation of its blur.
    pub sigma: f64,
    /// Its colour.
    pub color: Color,
}

/// One of the CSS filter functions, or a colour matrix. No amount may be negative.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Filter {
    /// A Gaussian blur with this standard deviation.
    Blur(f64),
    /// See [`Filter::drop_shadow`].
    DropShadow(DropShadow),
    /// SVG's `feColorMatrix`. It reaches as far as the layer's bounds.
    Matrix(ColorMatrix),
    /// 1 changes nothing, 0 is black.
    Brightness(f32),
    /// 1 changes nothing, 0 is grey.
    Contrast(f32),
    /// From 0, which changes nothing, to 1.
    Grayscale(f32),
    /// Turns hues by this many degrees, either way.
    HueRotate(f32),
    /// From 0, which changes nothing, to 1.
    Invert(f32),
    /// 1 changes nothing, 0 is colourless.
    Saturate(f32),
    /// From 0, which changes nothing, to 1.
    Sepia(f32),
}

type Rows = [[f32; 3]; 3];

const IDENTITY: Rows = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
const ZERO: Rows = [[0.0; 3]; 3];

// The coefficients of the Filter Effects specification.
const GRAY: Rows = [[0.2126, 0.7152, 0.0722]; 3];
const LUMA: Rows = [[0.213, 0.715, 0.072]; 3];
const SEPIA: Rows = [
    [0.393, 0.769, 0.189],
    [0.349, 0.686, 0.168],
    [0.272, 0.534, 0.131],
];
const QUARTER_TURN_OF_HUE: Rows = [
    [-0.213, -0.715, 0.928],
    [0.143, 0.140, -0.283],
    [-0.787, 0.715, 0.072],
];

impl Filter {
    /// A shadow, moved by `offset` and blurred with the standard deviation `sigma`.
    pub fn drop_shadow(offset: Vector, sigma: f64, color: Color) -> Self {
        Self::DropShadow(DropShadow {
            offset,
            sigma,
            color,
        })
    }

    /// The matrix of a filter that only changes colours.
    pub fn color_matrix(&self) -> Option<ColorMatrix> {
        let mix = |a: Rows, of_a: f32, b: Rows, of_b: f32| -> Rows {
            std::array::from_fn(|row| {
                std::array::from_fn(|column| a[row][column] * of_a + b[row][column] * of_b)
            })
        };
        let toward = |target: Rows, amount: f32| mix(IDENTITY, 1.0 - amount, target, amount);
        let (rows, offset) = match *self {
            Self::Blur(_) | Self::DropShadow(_) => return None,
            Self::Matrix(matrix) => return Some(matrix),
            Self::Brightness(gain) => (toward(ZERO, 1.0 - gain), 0.0),
            Self::Contrast(gain) => (toward(ZERO, 1.0 - gain), (1.0 - gain) / 2.0),
            Self::Grayscale(amount) => (toward(GRAY, amount.min(1.0)), 0.0),
            Self::Invert(amount) => (toward(ZERO, 2.0 * amount.min(1.0)), amount.min(1.0)),
            Self::Saturate(amount) => (toward(LUMA, 1.0 - amount), 0.0),
            Self::Sepia(amount) => (toward(SEPIA, amount.min(1.0)), 0.0),
            Self::HueRotate(degrees) => {
                let (sin, cos) = degrees.to_radians().sin_cos();
                (
                    mix(toward(LUMA, 1.0 - cos), 1.0, QUARTER_TURN_OF_HUE, sin),
                    0.0,
                )
            }
        };
        Some(ColorMatrix::from_rgb_rows(rows, offset))
    }
}
