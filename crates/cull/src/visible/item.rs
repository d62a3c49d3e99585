//! Items: what to draw, and what is done to it.
//!
//! An item stands alone: the hierarchy is gone. Its [`Paint`] gives a colour at each position of
//! its own space, its outline gives that an edge, and its [`Style`] holds the effects of all layers
//! above it in the same view.

use std::ops::Range;

use plyfold_geometry::glam::{DVec2, DVec3, IVec2, Vec4};
use plyfold_geometry::{Bounds, HalfPlane, Homography, PixelRect};
use plyfold_tree::{BlendMode, LayerId, Shader};

use super::{Chain, ChunkPaint, GradientRef, Texels, ViewId, ViewRef};
use crate::grid::offset;

/// One thing to draw. It has a space of its own, which for images and views is that of their
/// texels.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Item {
    /// The layer that it comes from.
    pub layer: LayerId,
    /// What it looks like.
    pub paint: Paint,
    /// Multiplies the paint; premultiplied.
    pub color: Vec4,
    /// Maps its space into its view.
    pub to_view: Homography,
    /// Its anti-aliased outline. Without one it fills its pieces.
    pub outline: Option<Bounds>,
    /// It has only the pixels whose centres are in here, so that tiles meet without a seam.
    pub range: Option<Bounds>,
    /// Its space wraps around this.
    pub period: Option<Bounds>,
    /// What its ancestors do to it.
    pub style: Style,
    /// Its part of [`Visible::pieces`](super::Visible::pieces).
    pub pieces: Range<usize>,
}

impl Item {
    /// An item that fills its pieces.
    pub(crate) fn new(layer: LayerId, paint: Paint, to_view: Homography, style: Style) -> Self {
        Self {
            layer,
            paint,
            color: Vec4::ONE,
            to_view,
            outline: None,
            range: None,
            period: None,
            style,
            pieces: 0..0,
        }
    }

    /// An item with the pixels of a view.
    pub(crate) fn showing(layer: LayerId, shown: ViewRef, style: Style) -> Self {
        let to_view = Homography::translation(offset(shown.shift));
        Self::new(layer, Paint::View(shown.view), to_view, style)
    }

    pub(crate) fn outlined(
        layer: LayerId,
        paint: Paint,
        outline: Bounds,
        to_view: Homography,
        style: Style,
    ) -> Self {
        Self {
            outline: Some(outline),
            ..Self::new(layer, paint, to_view, style)
        }
    }
}

/// A part of an item that shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Piece {
    /// The pixels that it may touch.
    pub pixels: PixelRect,
    /// Whether it replaces each of them, so that it needs no blending.
    pub replaces: bool,
    /// Whether the edge of any of its item's clips may cross it.
    pub clipped: bool,
    /// If its item has [strips](Paint::Strips), the texel of its first pixel.
    pub texel: [u8; 2],
}

impl Piece {
    pub(crate) fn opaque(pixels: PixelRect) -> Self {
        Self {
            replaces: true,
            ..Self::blended(pixels)
        }
    }

    pub(crate) fn blended(pixels: PixelRect) -> Self {
        Self {
            pixels,
            replaces: false,
            clipped: false,
            texel: [0; 2],
        }
    }
}

/// What an item looks like.
#[derive(Clone, Debug)]
pub enum Paint {
    /// Its colour.
    Color,
    /// Its colour, under all other items of the view.
    Background,
    /// Texels of an image.
    Texels(Texels),
    /// The pixels of a view.
    View(ViewId),
    /// The alpha of a view.
    ViewAlpha(ViewId),
    /// A step of a blur.
    Step(Step),
    /// A blurred rounded rectangle.
    Shadow(Shadow),
    /// The fill and the border of one of [`Details::boxes`](super::Details::boxes).
    Box(u32),
    /// One of [`Details::box_shadows`](super::Details::box_shadows).
    BoxShadow(u32),
    /// What the caller's WGSL gives.
    Shader {
        /// The WGSL.
        shader: Shader,
        /// What it is given.
        parameters: [[f32; 4]; 4],
    },
    /// Strips of a path's coverage, on this sheet. Each piece has [texels of its own](Piece::texel).
    Strips(Texels),
    /// The item's layer and some siblings in front of it, or a phrase of its text.
    Chunk(ChunkPaint),
    /// Draws nothing. What is behind its piece must be drawn before anything reads this backdrop,
    /// and what is in front after.
    Barrier(ViewId),
}

/// One step of a blur, which reads the item's space from a view.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The view that it reads.
    pub source: ViewId,
    /// What it does.
    pub kernel: Kernel,
    /// Whether the source is mirrored at its edges, or has only transparency around it.
    pub mirror: bool,
}

/// The weights of a [`Step`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kernel {
    /// The mean of this many pixels across and down: 1, 2 or 4.
    Shrink(IVec2),
    /// A Gaussian along one axis.
    Gaussian {
        /// A step of one pixel along the axis.
        axis: IVec2,
        /// The standard deviation, in pixels.
        sigma: f64,
        /// How many pixels it reads on each side.
        radius: i32,
    },
}

/// A rounded rectangle under a Gaussian blur, in the item's space.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Shadow {
    /// The rectangle.
    pub rect: Bounds,
    /// Its corners, clockwise from the top left.
    pub radii: [[f32; 2]; 4],
    /// How far inward the straight part of its left, top, right and bottom side lies.
    pub inset: Vec4,
    /// The standard deviation across each of those.
    pub sigma: Vec4,
    /// The standard deviation along each axis, in its corners.
    pub arc_sigma: DVec2,
}

/// What is done to an item's paint, in this order.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Style {
    /// Multiplies the paint. Unlike the rest it is never inherited: a brush sets it.
    pub gradient: Option<GradientRef>,
    /// Colour filters, the first to apply first.
    pub matrices: Chain,
    /// The clips that whole pixels cannot express.
    pub clips: Chain,
    /// A view whose alpha multiplies it.
    pub mask: Option<ViewRef>,
    /// Multiplies it.
    pub opacity: f32,
    /// Whether its luminance takes the place of its alpha, as in a mask.
    pub is_luminance: bool,
    /// How it mixes with what is behind it.
    pub blend: BlendMode,
    /// A copy of what is behind it, for modes that blending hardware cannot do.
    pub backdrop: Option<ViewRef>,
}

impl Style {
    pub(crate) const PLAIN: Self = Self {
        gradient: None,
        matrices: Chain::EMPTY,
        clips: Chain::EMPTY,
        mask: None,
        opacity: 1.0,
        is_luminance: false,
        blend: BlendMode::Normal,
        backdrop: None,
    };
}

/// A clip that travels with an item.
#[derive(Clone, Copy, Debug)]
pub enum ItemClip {
    /// An anti-aliased rounded rectangle.
    Shape {
        /// Maps the view into the space of the shape.
        from_view: Homography,
        /// The rectangle.
        rect: Bounds,
        /// Its corners, clockwise from the top left.
        radii: [DVec2; 4],
    },
    /// One side of a line in the view: where a plane was split. It is normalized.
    Cut(HalfPlane, CutEdge),
}

/// How an item ends at a cut. Its two parts together always give what the whole would.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CutEdge {
    /// Each pixel belongs to one side.
    Hard,
    /// It is anti-aliased, and drawn over the other part.
    Over(Banks),
    /// It makes up for what the part over it lacks.
    Under(Banks),
}

/// The edges of two planes that run close beside the line on which they cross. Of a pixel on that
/// line, only the part between them counts: else a plane that ends just behind another would show
/// through it. They are normalized.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Banks {
    /// On the side where the plane that is cut is over the other.
    pub over: HalfPlane,
    /// On the other side.
    pub under: HalfPlane,
}

impl Banks {
    /// Those of a line that no edge is near.
    pub const NONE: Self = Self {
        over: HalfPlane(DVec3::Z),
        under: HalfPlane(DVec3::Z),
    };
}
