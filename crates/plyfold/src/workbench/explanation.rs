//! What a frame did and why, as plain values.

use std::ops::Range;

use plyfold_tree::LayerId;

use crate::Report;

/// What a frame did, and why. The sentences are for people, and may be reworded in any release.
///
/// A layer goes by its name, or else by its place: `card/2` is the third child of `card`, counted
/// from the back.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Explanation {
    /// The frame's figures. Its counts are those of a frame that is not explained.
    pub report: Report,
    /// Each layer that shades pixels, and its ancestors. Those that shade most come first.
    pub costs: Vec<LayerCost>,
    /// The render passes, in the order of execution.
    pub passes: Vec<ExplainedPass>,
    /// The output first.
    pub views: Vec<ExplainedView>,
    /// The layers with an effect or a heavy subtree that have no view.
    pub direct: Vec<ExplainedDirect>,
    /// In the order of execution.
    pub draws: Vec<ExplainedDraw>,
    /// The layers whose opaque colour the clear of the output draws, with no draw call.
    pub cleared: Vec<String>,
    /// Front to back. Layers inside these are not listed.
    pub culled: Vec<ExplainedLayer>,
    /// The image layers that show at less than half their size, and so skip texels.
    /// [`Sampling::Mipmap`](crate::Sampling::Mipmap) would help them.
    pub want_mipmaps: Vec<String>,
    /// The children that are drawn in chunks.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(super) chunked: Vec<LayerId>,
    /// The layers that show a view of another.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(super) shared_views: Vec<SharedView>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct SharedView {
    pub(super) reader: LayerId,
    /// An index into [`Explanation::views`].
    pub(super) view: usize,
}

/// What one layer of an [`Explanation`] costs.
///
/// A tree that shows in several layers counts in the subtree of one of them.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct LayerCost {
    /// The layer.
    pub layer: String,
    /// The handle of that layer.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub id: LayerId,
    /// The pixels that it shades itself, in all views: for its content, to show its views, and for
    /// its blurs, masks and backdrops. Those of all layers add up to [`Report::pixels_shaded`].
    pub pixels: u64,
    /// Its own part of [`Report::items`].
    pub items: u64,
    /// The draw calls that have any of those, as indices into [`Explanation::draws`].
    pub draws: Vec<usize>,
    /// The pixels of it and of all layers inside it.
    pub subtree_pixels: u64,
    /// The items of those.
    pub subtree_items: u64,
}

/// A render pass of an [`Explanation`].
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct ExplainedPass {
    /// What it draws into.
    pub target: String,
    /// What its views are for, such as `blurs, masks`.
    pub purpose: String,
    /// Whether it starts by clearing its target.
    pub cleared: bool,
    /// Its part of [`Explanation::draws`].
    pub draws: Range<usize>,
    /// The pixels that it shades.
    pub pixels: u64,
    /// The layer that shades most of those. It is empty if none does.
    pub largest_layer: String,
}

/// A view of an [`Explanation`].
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct ExplainedView {
    /// The layer that needs it.
    pub layer: String,
    /// The handle of that layer.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub id: LayerId,
    /// Its width and height in pixels.
    pub size: [u32; 2],
    /// Whether an earlier frame drew it.
    pub kept: bool,
    /// Why it is needed.
    pub reason: &'static str,
    /// The pixels that this frame shades in it.
    pub pixels: u64,
    /// Whether a later frame may show it.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(super) outlives_frame: bool,
}

/// A layer of an [`Explanation`] that is drawn without a view.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct ExplainedDirect {
    /// The layer.
    pub layer: String,
    /// The handle of that layer.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub id: LayerId,
    /// Why it has none.
    pub reason: &'static str,
    /// Whether that says why it is not kept.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(super) is_about_keeping: bool,
}

/// A draw call of an [`Explanation`].
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct ExplainedDraw {
    /// The number of its render pass.
    pub render_pass: usize,
    /// What it draws into.
    pub target: String,
    /// How it blends.
    pub blend: &'static str,
    /// How many quads it draws.
    pub instances: usize,
    /// The pixels that they shade.
    pub pixels: u64,
    /// What its shader is compiled for.
    pub features: Vec<String>,
    /// The layer of its first item.
    pub layer: String,
    /// The handle of that layer.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub id: LayerId,
    /// Why the draw call before could not take its items.
    pub reason: &'static str,
}

/// A culled layer of an [`Explanation`].
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct ExplainedLayer {
    /// The layer.
    pub layer: String,
    /// The handle of that layer.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub id: LayerId,
    /// Whether children of it are drawn.
    pub content_only: bool,
    /// Why it is not drawn.
    pub reason: &'static str,
    /// The opaque layers in front of it, if that is why.
    pub hidden_by: Vec<String>,
}
