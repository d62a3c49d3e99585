//! The switches of this stage, and what the device can do.

use std::sync::Arc;

use plyfold_atlas::{AtlasOptions, BlockFormat};

use crate::BatchingPolicy;

/// How to batch, and what the device can do.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BatchOptions {
    /// Lets items share draw calls. Default: on.
    pub batching: bool,
    /// How many passes an item tries before it starts another. Default: 16.
    pub look_back: usize,
    /// The bytes of new views that are drawn ahead of one phase of their reader. Default: 128 MiB.
    pub phase_budget: u64,
    /// Draws opaque pieces front to back, into a depth buffer. Default: off.
    pub depth: bool,
    /// Draws component alpha with dual-source blending, not once for each channel. Default: off.
    pub dual_source: bool,
    /// Covers slanted items closely, not by their boxes. Default: on.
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
    /// Fills [`Plan::quads`](crate::Plan::quads) and
    /// [`Batcher::shadings`](crate::Batcher::shadings), and changes nothing else. Default: off.
    pub explain: bool,
}

impl Default for BatchOptions {
    fn default() -> Self {
        Self {
            batching: true,
            look_back: 16,
            phase_budget: 128 << 20,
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
