//! What an item needs beyond its instances. It lies among the frame's constants, and the instances
//! of one item share it.
//!
//! An item's records follow each other, and each starts a row:
//!
//! | Record | For |
//! | --- | --- |
//! | [`Header`] | any item that has records |
//! | [`Placement`], or else [`Slanted`] | `PLACED`, or else `GENERAL` |
//! | [`Video`], [`ComponentAlpha`], [`BlurStep`], [`Shadow`], [`StyledBox`], [`BoxShadow`] or [`Custom`] | its paint |
//! | [`Mosaic`] and each of its [`Plane`]s | the paints of a mosaic |
//! | [`Gradient`] and each [`Stop`] | `GRADIENT` |
//! | each [`ColorMatrix`] | `MATRICES` |
//! | each [`Cut`] | `CUTS` |
//! | each [`Clip`] | `CLIPS` |
//!
//! Rectangles are their left, top, right and bottom edge. Pixels count from the item's
//! [anchor](Header::anchor), and its own space from a point near it. So the numbers are small, and
//! round in the same way wherever the item is drawn.

use crate::Unorm16;
use crate::layout::{numbered, record};

record! {
    /// What the later records hold, and the effects that need only a few numbers.
    pub struct Header {
        /// The pixel of the page that the item's pixels count from.
        pub anchor: [f32; 2],
        /// Applied after the colour matrices. Without any, the instance's colour takes it.
        pub opacity: f32,
        /// The row of the gradient or else of the first matrix, cut or clip, counted from this header.
        pub first_effect_row: u32,
        /// From a pixel of the page to the same pixel of the mask.
        pub mask_offset: [i16; 2],
        /// From a pixel of the page to the same pixel of the copy of the backdrop.
        pub backdrop_offset: [i16; 2],
        /// The page of the mask.
        pub mask_page: u8,
        /// The page of the copy of the backdrop.
        pub backdrop_page: u8,
        /// The [`Mix`] with that copy.
        pub mix: u8,
        /// How many colour matrices follow.
        pub matrix_count: u8,
        /// How many cuts follow those.
        pub cut_count: u16,
        /// How many clips follow those.
        pub clip_count: u16,
    }

    /// The rows of a projective map from pixels, or to them. Each is multiplied by (x, y, 1).
    pub struct PixelMap {
        /// Gives x, before it is divided.
        pub x: [f32; 3],
        /// Gives y, before it is divided.
        pub y: [f32; 3],
        /// Gives what they are divided by, which is positive in front of the viewer.
        pub w: [f32; 3],
    }

    /// The part of [`Slanted`] that every pixel needs, and that the vertex shader hands on.
    pub struct Projection {
        /// Into the item's space.
        pub map: PixelMap,
        /// From there to the texels of its patch; if it is `PRESAMPLED`, from its pixels.
        pub to_patch: [f32; 2],
        /// 1 if it takes the nearest texel, and else 0.
        pub is_nearest: u32,
    }

    /// Where an item is that is not upright, or that picks its texels in the shader.
    pub struct Slanted {
        /// How to find a pixel's place in the item.
        pub projection: Projection,
        /// Its anti-aliased edges, in its own space.
        pub outline: [f32; 4],
        /// The texels of its patch that belong to this item, and not to the tile beside it.
        pub range: [f32; 4],
        /// Where in its patch the texels that repeat start.
        pub period_corner: [f32; 2],
        /// Their size, or zero if it does not repeat.
        pub period_size: [f32; 2],
    }

    /// Where a chunk is. With the records around it, this is all that the three nodes above the
    /// chunk do to its instances.
    pub struct Placement {
        /// From the chunk's space to the page.
        pub map: PixelMap,
        /// The [`Features`](crate::Features) that each instance has here, besides its own.
        pub features: u32,
        /// No pixel outside this rectangle is shaded.
        pub window: [i16; 4],
    }

    /// One of several patches that an item reads: chroma, the painting on white, or part of a mosaic.
    pub struct Plane {
        /// From a place on the first patch's page, or in the mosaic, to one on this page: this, then
        /// the offset.
        pub scale: [f32; 2],
        /// The offset.
        pub offset: [f32; 2],
        /// The texels of the page that may be read.
        pub texels: [i16; 4],
        /// The page.
        pub page: u32,
    }

    /// The head of a mosaic. The [`Plane`]s follow: cell by cell in rows, in each cell level by level
    /// from the largest, and in each level those of the image. Places in it are in texels of the
    /// image, from the corner of its first cell.
    pub struct Mosaic {
        /// The centres of the first and the last texel that may be read.
        pub centers: [f32; 4],
        /// The column and the row of its last cell.
        pub last_cell: [f32; 2],
        /// The side of a cell.
        pub cell_side: f32,
        /// The number of its largest level.
        pub first_level: u8,
        /// How many levels a cell has.
        pub level_count: u8,
        /// How many planes a level has.
        pub plane_count: u16,
    }

    /// A frame of video, whose luma is the instance's own patch.
    pub struct Video {
        /// The plane Cb.
        pub cb: Plane,
        /// The plane Cr.
        pub cr: Plane,
        /// What (Y, Cb, Cr, 1), as the atlas holds them, each add to red, to green and to blue.
        pub to_rgb: [[f32; 4]; 3],
    }

    /// Subpixel text, whose painting on black is the instance's own patch.
    pub struct ComponentAlpha {
        /// The painting on white.
        pub on_white: Plane,
        /// The [`ComponentOutput`].
        pub output: u32,
    }

    /// One step of a blur, which reads a view.
    pub struct BlurStep {
        /// From one tap to the next, in pixels.
        pub stride: [f32; 2],
        /// The standard deviation, in taps.
        pub sigma: f32,
        /// How many pixels it reads on each side. With 0, it takes the mean of four taps instead.
        pub radius: f32,
        /// 1 if the view is mirrored at its edges, and 0 if it has transparency around it.
        pub is_mirrored: u32,
    }

    /// A blurred rounded rectangle about the origin of the item's space.
    pub struct Shadow {
        /// Half of its width and height.
        pub half_size: [f32; 2],
        /// The standard deviation along each axis, in its corners.
        pub arc_sigma: [f32; 2],
        /// The standard deviation across the straight part of each side.
        pub side_sigmas: [f32; 4],
        /// How far inward each of those parts lies.
        pub side_insets: [f32; 4],
        /// The radii of the top left corner, then of the top right one.
        pub top_radii: [f32; 4],
        /// The same for the bottom corners, from left to right.
        pub bottom_radii: [f32; 4],
    }

    /// A rounded rectangle.
    pub struct Rounded {
        /// The rectangle.
        pub rect: [f32; 4],
        /// The radii of the top left corner, then of the top right one.
        pub top_radii: [f32; 4],
        /// The same for the bottom corners, from left to right.
        pub bottom_radii: [f32; 4],
    }

    /// The fill and the border of a box. Sides go clockwise from the left, and colours are
    /// premultiplied.
    pub struct StyledBox {
        /// The outer edge of the border.
        pub outer: Rounded,
        /// Its inner edge.
        pub inner: Rounded,
        /// The colour of each side.
        pub colors: [[Unorm16; 4]; 4],
        /// How far apart the marks of each side are, or zero if it is solid.
        pub periods: [f32; 4],
        /// Into the space of the edges.
        pub map: PixelMap,
        /// 1 for each side whose marks are dots, and 0 for dashes.
        pub is_dotted: [u8; 4],
        /// The colour of the fill.
        pub fill: [Unorm16; 4],
    }

    /// A shadow of a box.
    pub struct BoxShadow {
        /// What is blurred.
        pub shape: Rounded,
        /// The edge of the box that its place refers to.
        pub edge: Rounded,
        /// Into the space of both.
        pub map: PixelMap,
        /// The standard deviation of the blur, along each axis of that space.
        pub sigma: [f32; 2],
        /// Its [`ShadowPlace`].
        pub place: u32,
    }

    /// The head of a gradient. Its stops follow.
    pub struct Gradient {
        /// Into a space in which its line runs from the origin to (1, 0), or its first circle or its
        /// turn is about the origin.
        pub map: PixelMap,
        /// From the centre of the first circle to that of the second.
        pub travel: [f32; 2],
        /// The radius of the first circle.
        pub radius: f32,
        /// How much larger that of the second is.
        pub growth: f32,
        /// The item has only the pixels with an offset from the first of these to below the second.
        pub range: [f32; 2],
        /// Added to a pixel, it gives its place in the pattern of the dither.
        pub dither_phase: [i16; 2],
        /// How many stops follow.
        pub stop_count: u16,
        /// Its [`GradientKind`].
        pub kind: u8,
        /// Its [`Extend`].
        pub extend: u8,
    }

    /// A gradient's colour at one offset.
    pub struct Stop {
        /// Premultiplied.
        pub color: [Unorm16; 4],
        /// The offset.
        pub offset: f32,
    }

    /// What the caller's WGSL is given.
    pub struct Custom {
        /// Those of the layer.
        pub parameters: [[f32; 4]; 4],
    }

    /// An affine map of colours that are not premultiplied.
    pub struct ColorMatrix {
        /// What a unit of red, green, blue and alpha each add.
        pub columns: [[f32; 4]; 4],
        /// What is added to all.
        pub offset: [f32; 4],
    }

    /// Where another plane splits the item.
    pub struct Cut {
        /// Times (x, y, 1) on the page, it gives a distance in pixels.
        pub line: [f32; 3],
        /// Its [`CutKind`].
        pub kind: u32,
    }

    /// An anti-aliased rounded rectangle.
    pub struct Clip {
        /// The shape, in its own space.
        pub shape: Rounded,
        /// Into that space.
        pub map: PixelMap,
    }
}

numbered! {
    /// What an instance of subpixel text puts out.
    pub enum ComponentOutput as "COMPONENT" {
        /// One colour, with the mean of the three coverages.
        Grey,
        /// The colour and the coverages, for dual-source blending.
        Both,
        /// The colour, with the coverage of red for its alpha.
        Red,
        /// The same for green.
        Green,
        /// The same for blue.
        Blue,
    }
}

numbered! {
    /// What the line of a [`Cut`] does.
    pub enum CutKind as "CUT" {
        /// It keeps the pixels on its positive side.
        Hard,
        /// It keeps that side, and is anti-aliased.
        Over,
        /// It keeps the other side, so that the item is whole once the first is drawn over it.
        Under,
        /// One of two planes ends here, on the positive side of the next line on which they cross.
        BankOver,
        /// The same on the other side.
        BankUnder,
    }
}

numbered! {
    /// A blend mode of CSS, for the shader to do with a copy of the backdrop.
    pub enum Mix as "MIX" {
        /// `multiply`.
        Multiply,
        /// `screen`.
        Screen,
        /// `exclusion`.
        Exclusion,
        /// `overlay`.
        Overlay,
        /// `darken`.
        Darken,
        /// `lighten`.
        Lighten,
        /// `color-dodge`.
        ColorDodge,
        /// `color-burn`.
        ColorBurn,
        /// `hard-light`.
        HardLight,
        /// `soft-light`.
        SoftLight,
        /// `difference`.
        Difference,
        /// `hue`.
        Hue,
        /// `saturation`.
        Saturation,
        /// `color`.
        Color,
        /// `luminosity`.
        Luminosity,
        /// `copy`. It is the first of the Porter-Duff operators, which come last.
        Copy,
        /// `source-in`.
        SourceIn,
        /// `source-out`.
        SourceOut,
        /// `destination-in`.
        DestinationIn,
        /// `destination-atop`.
        DestinationAtop,
    }
}

numbered! {
    /// Where a [`BoxShadow`] shows.
    pub enum ShadowPlace as "SHADOW" {
        /// Outside the edge.
        Outside,
        /// Under the box too.
        Under,
        /// Inside the edge, wherever the blurred shape is not.
        Inset,
    }
}

numbered! {
    /// The shape of a [`Gradient`].
    pub enum GradientKind as "GRADIENT" {
        /// Along a line.
        Linear,
        /// From one circle to another.
        Radial,
        /// Around a point.
        Conic,
    }
}

numbered! {
    /// What a [`Gradient`] shows beyond the offsets 0 and 1.
    pub enum Extend as "EXTEND" {
        /// Its first and its last colour.
        Pad,
        /// The same again.
        Repeat,
        /// The same again, every other time backward.
        Reflect,
    }
}

pub(crate) fn wgsl() -> String {
    [
        records_wgsl(),
        ComponentOutput::wgsl(),
        CutKind::wgsl(),
        Mix::wgsl(),
        ShadowPlace::wgsl(),
        GradientKind::wgsl(),
        Extend::wgsl(),
    ]
    .concat()
}
