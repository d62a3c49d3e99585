//! The plan of a frame: all that a GPU must do to draw it, as a value.
//!
//! A [`Planner`] makes plans without a device, and [`Compositor::plan`](crate::Compositor::plan)
//! gives the one that it drew. With the feature `serde`, a plan can be printed.
//!
//! ```text
//! pass        one page of one surface, perhaps cleared first
//!   draw      one way to blend, and one set of textures
//!     span    quads that follow each other: new ones, or a run that an earlier plan may have sent
//!       quad  a shape, a paint and a colour, and perhaps the records of its item
//! ```
//!
//! Each plan builds on those before it. So a back end keeps the output, the atlases, the pools of
//! views and the runs, and takes the fields of every [`Plan`] in their order. Colours are
//! premultiplied and sRGB-encoded, and are mixed as they are. The example `cpu_back_end` is one.
//!
//! New paints, features and records may come, so a back end should refuse what it does not know.

mod convert;
#[cfg(feature = "serde")]
mod json;
mod planner;
pub mod records;

pub use plyfold_batch::{Blend, Channel, Features, Operator, PaintKind, TexelFormat};
use plyfold_geometry::{PixelRect, PixelSize, TexelRect};
pub use plyfold_shaders::{PlacedQuad, SlantedQuad, UprightQuad};
use plyfold_tree::{ImageId, LayerId, Shader};

pub use self::planner::Planner;
use self::records::Records;

/// One frame. In JSON, a rectangle is its left, top, right and bottom edge.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Plan {
    /// That of the output.
    #[cfg_attr(feature = "serde", serde(serialize_with = "json::size"))]
    pub size: PixelSize,
    /// The pixels of the output that it draws. The others stay as they are.
    #[cfg_attr(feature = "serde", serde(serialize_with = "json::rects"))]
    pub damage: Vec<PixelRect>,
    /// The textures that hold images. One that is resized keeps the texels that it still has room
    /// for.
    pub atlases: Vec<Texture>,
    /// The same for the two that hold views.
    pub pools: Vec<Texture>,
    /// Each is read from the atlases as they were before this plan.
    pub moves: Vec<Move>,
    /// Texels to write after those.
    pub uploads: Vec<Upload>,
    /// The ids of runs that no plan will draw again.
    pub dropped_runs: Vec<u64>,
    /// Runs to keep for this plan and later ones.
    pub new_runs: Vec<Run>,
    /// In the order of execution.
    pub passes: Vec<Pass>,
    /// What quads and spans point to.
    pub records: Vec<Records>,
}

/// An array of equal pages.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Texture {
    /// What a texel is.
    #[cfg_attr(feature = "serde", serde(serialize_with = "json::name"))]
    pub format: TexelFormat,
    /// The size of a page.
    #[cfg_attr(feature = "serde", serde(serialize_with = "json::size"))]
    pub size: PixelSize,
    /// How many pages it has, which may be none.
    pub pages: u32,
}

/// A rectangle on a page of an atlas. In a compressed one it counts blocks.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Place {
    /// An index into [`Plan::atlases`].
    pub atlas: usize,
    /// The page.
    pub page: u32,
    /// The rectangle.
    #[cfg_attr(feature = "serde", serde(serialize_with = "json::rect"))]
    pub texels: TexelRect,
}

/// Texels that change place within an atlas.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Move {
    /// Where they are.
    pub from: Place,
    /// Where they go.
    pub to: Place,
}

/// Texels for an atlas.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Upload {
    /// Where they go.
    pub to: Place,
    /// Their rows from the top, without padding, in the format of the atlas. JSON has only how many
    /// bytes there are.
    #[cfg_attr(feature = "serde", serde(serialize_with = "json::length"))]
    pub bytes: Vec<u8>,
}

/// Quads that stay the same from frame to frame, wherever they are drawn.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Run {
    /// What spans call it.
    pub id: u64,
    /// Back to front. Each is [placed](Shape::Placed), and has no records of its own.
    pub quads: Vec<Quad>,
}

/// A texture that is drawn into.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Surface {
    /// The output, which has one page.
    Output,
    /// One of [`Plan::pools`].
    Pool(usize),
}

/// Draw calls into one page of one surface, which none of them reads.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Pass {
    /// The texture.
    pub surface: Surface,
    /// Its page.
    pub page: u32,
    /// The colour to fill the page with first.
    pub clear: Option<[f32; 4]>,
    /// In order.
    pub draws: Vec<Draw>,
}

/// One draw call.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Draw {
    /// The layer of its first item.
    #[cfg_attr(feature = "serde", serde(serialize_with = "json::name"))]
    pub layer: LayerId,
    /// What messages call that layer.
    pub layer_name: String,
    /// How it blends.
    #[cfg_attr(feature = "serde", serde(serialize_with = "json::name"))]
    pub blend: Blend,
    /// The atlas of colours that it reads, as an index into [`Plan::atlases`].
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub images: Option<usize>,
    /// The atlas of one channel that it reads.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub alphas: Option<usize>,
    /// The surface whose views it reads.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub views: Option<Surface>,
    /// The external image that it reads.
    #[cfg_attr(
        feature = "serde",
        serde(
            skip_serializing_if = "Option::is_none",
            serialize_with = "json::name_of_some"
        )
    )]
    pub external: Option<ImageId>,
    /// The WGSL of its quads that are [`PaintKind::Custom`].
    #[cfg_attr(
        feature = "serde",
        serde(
            skip_serializing_if = "Option::is_none",
            serialize_with = "json::shader"
        )
    )]
    pub shader: Option<Shader>,
    /// In order.
    pub spans: Vec<Span>,
}

/// Quads that follow each other.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Span {
    /// Quads of this frame alone.
    Quads(Vec<Quad>),
    /// Those of a run.
    #[non_exhaustive]
    Run {
        /// Its [`Run::id`].
        id: u64,
        /// How many quads it has.
        count: usize,
        /// The index into [`Plan::records`] that stands for each quad's own.
        records: usize,
    },
}

/// One instance. Positions are in pixels of the page that it is drawn on.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Quad {
    /// Where it is.
    pub shape: Shape,
    /// Where its colour comes from.
    #[cfg_attr(feature = "serde", serde(serialize_with = "json::name"))]
    pub paint: PaintKind,
    /// The page of the atlas or surface that it reads.
    pub page: u32,
    /// The texels of that page that it may read.
    #[cfg_attr(feature = "serde", serde(serialize_with = "json::rect"))]
    pub texels: TexelRect,
    /// Multiplies the paint.
    pub color: [f32; 4],
    /// What is done to it.
    #[cfg_attr(feature = "serde", serde(serialize_with = "json::features"))]
    pub features: Features,
    /// With [`Occlusion::Depth`](crate::Occlusion::Depth), it shows only where no quad that
    /// [replaces](Blend::Replace) has had less.
    pub depth: f32,
    /// An index into [`Plan::records`].
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub records: Option<usize>,
}

/// Where a [`Quad`] is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Shape {
    /// Its edges run along rows and columns of pixels.
    Upright(UprightQuad),
    /// Any four corners. [`Records::slanted`] maps pixels into the item's space.
    Slanted(SlantedQuad),
    /// A parallelogram, which [`Records::placement`] puts on the page.
    Placed(PlacedQuad),
}
