//! Batches what shows into render passes and draw calls: the frame plan.
//!
//! [`Batcher::plan`] turns a [`Visible`] into a [`Plan`], which says all that the GPU must do and
//! needs none to make.
//!
//! 1. `images` finds each tile a place in an atlas.
//! 2. `passes` puts each view's pieces into as few passes as their overlaps allow.
//! 3. `schedule` orders the views, so that all at one depth are drawn together.
//! 4. `targets` finds each view a place on a shared page, for as long as it is needed.
//! 5. `draws` merges the passes of views that share a page, and `encode` writes their instances and
//!    constants.
//!
//! Colour, opacity, clips, masks, colour filters and most blend modes travel with the instance, and
//! atlas pages are layers of one texture. So only another blend state or another texture ends a
//! draw call.
//!
//! This crate is a stage of `plyfold`, which depends on one exact version of it.

mod bevels;
mod blit;
mod draws;
mod encode;
mod footprints;
mod images;
mod meshes;
mod passes;
mod plan;
mod policy;
mod runs;
mod schedule;
mod solids;
mod targets;
mod validate;

use std::sync::Arc;

use plyfold_atlas::{AtlasOptions, BlockFormat};
use plyfold_cull::{Texels, Visible};
use plyfold_geometry::PixelSize;
pub use plyfold_shaders::{Features, Instance, PaintKind, PaintKinds, Variant};
use plyfold_tree::Forest;

pub use crate::blit::Blit;
pub use crate::images::TexelReader;
pub use crate::plan::*;
pub use crate::policy::{BatchingPolicy, Candidate};

/// How to batch, and what the device can do.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BatchOptions {
    /// Lets items share draw calls. Default: on.
    pub batching: bool,
    /// How many passes an item tries before it starts another. Default: 16.
    pub look_back: usize,
    /// Draws opaque pieces front to back, into a depth buffer. Default: off.
    pub depth: bool,
    /// Draws component alpha with dual-source blending, not in two passes. Default: off.
    pub dual_source: bool,
    /// Covers slanted items and triangles closely, not by their boxes. Default: on.
    pub trim: bool,
    /// Chooses among the passes that a piece can join. Default: the foremost.
    pub policy: Option<Arc<dyn BatchingPolicy>>,
    /// How atlases place images; the page size is not read. Without, each tile gets a texture of
    /// its own.
    pub atlas: Option<AtlasOptions>,
    /// The bytes that atlases may take before they evict. Default: 256 MiB.
    pub texture_budget: u64,
    /// The compressed formats that the device can sample. Default: none.
    pub block_formats: Vec<BlockFormat>,
    /// A compressed patch gets room for rows of a multiple of this many bytes. Default: 1.
    pub block_row_alignment: u32,
    /// The longest side of a texture. Default: 2048.
    pub max_texture_side: u32,
    /// The most layers of a texture, up to 256. Default: 256.
    pub max_pages: u32,
    /// The rows of constants that one draw call can reach, and what the first must be a multiple
    /// of. Default: all.
    pub constants_window: Option<(u32, u32)>,
    /// Fills [`Plan::quads`]. Default: off.
    pub explain: bool,
}

impl Default for BatchOptions {
    fn default() -> Self {
        Self {
            batching: true,
            look_back: 16,
            depth: false,
            dual_source: false,
            trim: true,
            policy: None,
            atlas: Some(AtlasOptions::new(Default::default())),
            texture_budget: 256 << 20,
            block_formats: Vec::new(),
            block_row_alignment: 1,
            max_texture_side: 2048,
            max_pages: 256,
            constants_window: None,
            explain: false,
        }
    }
}

/// Why a frame cannot be drawn on this device.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PlanError {
    /// A layer needs an intermediate surface that is larger than any texture.
    #[error("layer {layer} needs a view of {} × {} pixels, but the device allows {limit} a side", .size.width, .size.height)]
    #[non_exhaustive]
    ViewTooLarge {
        /// The layer's name in quotes, or else its handle.
        layer: String,
        /// The size that it needs.
        size: PixelSize,
        /// The longest side of a texture.
        limit: u32,
    },
    /// The intermediate surfaces of the frame do not fit.
    #[error("the frame's views need more than {pages} pages of {} × {} pixels at once", .size.width, .size.height)]
    #[non_exhaustive]
    TooManyViews {
        /// The most pages allowed.
        pages: u32,
        /// The size of a page.
        size: PixelSize,
    },
    /// The images of the frame do not fit.
    #[error("the frame's images do not fit in an atlas: {0}")]
    Atlas(#[from] plyfold_atlas::AtlasError),
}

/// Plans one frame after another, and remembers where images and kept views are.
pub struct Batcher {
    options: BatchOptions,
    images: images::Images,
    runs: runs::Runs,
    meshes: meshes::Meshes,
    passes: passes::Passes,
    schedule: schedule::Schedule,
    targets: targets::Targets,
    draws: draws::Draws,
    plan: Plan,
}

impl Batcher {
    /// A batcher for a device that holds nothing yet.
    pub fn new(options: BatchOptions) -> Self {
        Self {
            images: images::Images::new(&options),
            runs: Default::default(),
            meshes: Default::default(),
            passes: Default::default(),
            schedule: Default::default(),
            targets: Default::default(),
            draws: Default::default(),
            plan: Plan::default(),
            options,
        }
    }

    /// Sets [`BatchOptions::explain`], and keeps all else.
    pub fn set_explain(&mut self, explain: bool) {
        self.options.explain = explain;
    }

    /// Has the next plan pack a set of tiles together and upload them, whether they show or not.
    pub fn preload(&mut self, tiles: Vec<Texels>) {
        self.images.preload(tiles);
    }

    /// What the last call of [`plan`](Self::plan) gave.
    pub fn last_plan(&self) -> &Plan {
        &self.plan
    }

    /// The patches that the last plan reads.
    pub fn patches_read(&self) -> impl Iterator<Item = Patch> {
        self.images.read_with(&self.runs)
    }

    /// Each page of each atlas, with a drawing of its entries as SVG.
    pub fn atlas_pages(&self) -> impl Iterator<Item = (AtlasId, u32, String)> {
        self.images.pages()
    }

    /// Plans the frame. Every plan must be executed, since the next builds on it. After an error,
    /// start over with a new batcher.
    pub fn plan(&mut self, forest: &Forest<'_>, visible: &Visible) -> Result<&Plan, PlanError> {
        puffin::profile_scope!(
            "batch",
            format!(
                "{} items in {} views",
                visible.items.len(),
                visible.views.len()
            )
        );
        let Self {
            options,
            images,
            runs,
            meshes,
            passes,
            schedule,
            targets,
            draws,
            plan,
        } = self;
        plan.clear();
        images.place(forest, visible, runs, plan)?;
        runs.refresh(forest, images, plan);
        passes.find(visible, images, runs, options);
        schedule.order(visible, passes);
        targets.place(forest, visible, schedule, options, plan)?;
        meshes.begin_frame();
        let context = encode::Context {
            forest,
            visible,
            images,
            runs,
            targets,
            options,
        };
        draws.write(&context, passes, schedule, meshes, plan);
        targets.release(&visible.released);
        if cfg!(debug_assertions)
            && let Some(output) = visible.views.first()
        {
            let checked = validate::check(plan, output.rect.size().to_u32(), options);
            assert_eq!(checked, Ok(()), "the plan breaks a rule");
        }
        Ok(plan)
    }
}
