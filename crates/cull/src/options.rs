//! The switches of this stage.

use std::sync::Arc;

use plyfold_geometry::{PixelRect, area};

use crate::OcclusionPolicy;
use crate::policy::LargeOccluders;

const LEAST_AUTO_BUDGET: u64 = 32 << 20;

/// What keeps hidden pixels from being shaded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Occlusion {
    /// Opaque rectangles cut what is behind them.
    #[default]
    Cpu,
    /// Opaque pieces are marked, for the depth buffer to do the rest.
    Depth,
    /// Nothing.
    Off,
}

/// How to cull. No switch changes the picture, and all are on by default.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CullOptions {
    /// What keeps hidden pixels from being shaded.
    pub occlusion: Occlusion,
    /// Which opaque rectangles count. Default: the large ones.
    pub occlusion_policy: Arc<dyn OcclusionPolicy>,
    /// Redraws only what changed.
    pub damage: bool,
    /// Redraws regions of many rectangles, and not the boxes around them.
    pub fine_damage: bool,
    /// Keeps views from one frame to the next.
    pub view_cache: bool,
    /// The most bytes that kept views may take. Default: [`AUTO_BUDGET`](Self::AUTO_BUDGET).
    pub view_cache_budget: u64,
    /// Redraws only the part of a kept view that changed or came into sight.
    pub view_repair: bool,
    /// Lets layers that look the same show the same view.
    pub view_sharing: bool,
    /// Pushes opacity, masks, colour filters and blending down to items that do not overlap.
    pub skip_views: bool,
    /// Drops the empty parts of images and boxes, and draws their flat parts as colours.
    pub tile_analysis: bool,
    /// Passes on a chunk as one item, where that costs less than walking its layers.
    pub runs: bool,
    /// Searches wide containers by their index.
    pub index: bool,
    /// Computes the shadow of an opaque rounded rectangle instead of blurring it.
    pub shadow_shader: bool,
    /// Rasterises small upright glyphs, which are else drawn from their outlines too.
    pub glyph_rasters: bool,
    /// Has the shader draw small upright paths from their edges, which are else rasterised too.
    pub path_tables: bool,
    /// Sends only the pixels of images that show far smaller than they are, where their tiles would
    /// take too much.
    pub presampling: bool,
    /// The bytes that atlases may take. Default: 256 MiB.
    pub texture_budget: u64,
    /// Draws all small repeats of an image of several tiles as one item.
    pub repeat_mosaics: bool,
    /// Lets the GPU's blending do the blend modes that it can, which then need no copy of their
    /// backdrop.
    pub hardware_blends: bool,
    /// The longest side that a view can have. Default: 2048.
    pub max_view_side: u32,
    /// Fills [`Visible::culled`](crate::Visible::culled), and changes nothing else.
    /// Default: off.
    pub explain: bool,
}

impl CullOptions {
    /// The budget that follows the output's size: four outputs, or 32 MiB if that is more. The
    /// number is near that, and is no multiple of a pixel's bytes, so that nobody means it.
    pub const AUTO_BUDGET: u64 = LEAST_AUTO_BUDGET - 1;

    /// The most bytes that kept views may take beside this output.
    pub(crate) fn budget_for(&self, output: PixelRect) -> u64 {
        match self.view_cache_budget {
            Self::AUTO_BUDGET => LEAST_AUTO_BUDGET.max(4 * 4 * area(&output)),
            bytes => bytes,
        }
    }
}

impl Default for CullOptions {
    fn default() -> Self {
        Self {
            occlusion: Occlusion::Cpu,
            occlusion_policy: Arc::new(LargeOccluders),
            damage: true,
            fine_damage: true,
            view_cache: true,
            view_cache_budget: Self::AUTO_BUDGET,
            view_repair: true,
            view_sharing: true,
            skip_views: true,
            tile_analysis: true,
            runs: true,
            index: true,
            shadow_shader: true,
            glyph_rasters: true,
            path_tables: true,
            presampling: true,
            texture_budget: 256 << 20,
            repeat_mosaics: true,
            hardware_blends: true,
            max_view_side: 2048,
            explain: false,
        }
    }
}
