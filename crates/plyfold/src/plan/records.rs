//! What the quads of one item share: its map, the numbers of its paint, and its effects.
//!
//! The structs are those that the shaders read. Rectangles are their left, top, right and bottom
//! edge, and a field that stands for an enum is an index into its `ALL`.

pub use plyfold_shaders::Unorm16;
pub use plyfold_shaders::records::{
    BlurStep, BoxShadow, Clip, ColorMatrix, ComponentAlpha, ComponentOutput, Custom, Cut, CutKind,
    Extend, Gradient, GradientKind, Mix, Mosaic, PixelMap, Placement, Plane, Projection, Rounded,
    Shadow, ShadowPlace, Slanted, Stop, StyledBox, Video,
};

#[cfg(feature = "serde")]
use super::json;

/// The records of one item. A quad uses those that its paint and its features call for, and effects
/// apply in the order of the fields.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Records {
    /// The pixel of the page that maps from pixels count from.
    pub anchor: [f32; 2],
    /// From pixels to the item's space.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub slanted: Option<Slanted>,
    /// Where placed quads are.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub placement: Option<Placement>,
    /// The head of a mosaic.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub mosaic: Option<Mosaic>,
    /// The planes of that.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Vec::is_empty"))]
    pub planes: Vec<Plane>,
    /// The planes and colours of video.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub video: Option<Video>,
    /// The second painting of subpixel text.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub component_alpha: Option<ComponentAlpha>,
    /// One step of a blur.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub blur_step: Option<BlurStep>,
    /// A blurred rounded rectangle.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub shadow: Option<Shadow>,
    /// What the caller's WGSL is given.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub custom: Option<Custom>,
    /// The fill and the border of a box.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub styled_box: Option<StyledBox>,
    /// A shadow of a box.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub box_shadow: Option<BoxShadow>,
    /// The head of the gradient that multiplies its paint.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub gradient: Option<Gradient>,
    /// The stops of that.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Vec::is_empty"))]
    pub stops: Vec<Stop>,
    /// Colour filters, the first to apply first.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Vec::is_empty"))]
    pub matrices: Vec<ColorMatrix>,
    /// Without matrices, the colour of a quad holds it already, unless that is placed.
    pub opacity: f32,
    /// Rounded or slanted clips.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Vec::is_empty"))]
    pub clips: Vec<Clip>,
    /// A view whose alpha multiplies it.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub mask: Option<ViewPixels>,
    /// The lines along which its plane was split.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Vec::is_empty"))]
    pub cuts: Vec<Cut>,
    /// What is behind it, for a blend mode that no [`Blend`](super::Blend) can do.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub backdrop: Option<Backdrop>,
}

/// Where the pixels of a view are, for an item that reads them one to one.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct ViewPixels {
    /// From a pixel of the item's page to the same pixel of the view.
    pub offset: [i16; 2],
    /// The view's page, in [`Draw::views`](super::Draw::views).
    pub page: u32,
}

/// A copy of what is behind an item, and how the item mixes with it.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Backdrop {
    /// The copy.
    pub pixels: ViewPixels,
    /// The blend mode.
    #[cfg_attr(feature = "serde", serde(serialize_with = "json::name"))]
    pub mix: Mix,
}
