//! How a compositor works. No option changes the picture.

pub(crate) const MIB: u64 = 1 << 20;

/// How hidden pixels are saved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Occlusion {
    /// What opaque layers hide is dropped or cut before it is drawn.
    #[default]
    Cpu,
    /// Opaque items are drawn first, front to back, and the depth test rejects what they hide.
    Depth,
    /// Everything is drawn.
    Off,
}

/// How images are placed in atlas pages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Atlas {
    /// The atlas crate's own choice.
    #[default]
    Default,
    /// Rows of similar height.
    Shelf,
    /// Shelves whose items are freed a bucket at a time.
    Bucketed,
    /// Free rectangles that are split and merged.
    Guillotine,
    /// Regions of equal slots.
    Slab,
    /// No image shares a page.
    Off,
}

/// Where shaders read per-layer constants.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Constants {
    /// A uniform buffer in a frame whose constants fit in one binding, and else the best that the
    /// device has. It works on every device, where a form that is asked for by name may be refused.
    #[default]
    Auto,
    /// Uniform buffers. On Direct3D 12 without DXC, their shaders take seconds to compile.
    Uniform,
    /// A storage buffer.
    Storage,
    /// A data texture.
    Texture,
}

/// Where a draw call's vertices live.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Buffers {
    /// In a section of a buffer that all share.
    #[default]
    Shared,
    /// In a buffer of their own: the baseline to measure against.
    PerDraw,
}

/// Where frames are spared the wait for a pipeline.
///
/// The first frame then compiles general pipelines, and later ones use those while a thread compiles
/// lean ones. The two round differently, so a few pixels may differ by 2/255 from run to run.
///
/// A frame still waits for a shader of the caller's, for a new format or depth buffer, and for a
/// blend mode that the thread has not come to yet. On OpenGL and in browsers, frames always wait.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CompileAhead {
    /// In a compositor that a presenter shows.
    #[default]
    Windows,
    /// In any.
    On,
    /// In none.
    Off,
}

/// A compositor's optimisations and budgets. Each can also be [set by name](Self::set).
///
/// ```
/// let mut options = plyfold::Options::default();
/// options.damage = false;
/// options.set("occlusion", "depth")?;
/// assert_eq!(options.occlusion, plyfold::Occlusion::Depth);
/// # Ok::<(), plyfold::SwitchError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Default: on the CPU.
    pub occlusion: Occlusion,
    /// Whether items share draw calls. Default: true.
    pub batching: bool,
    /// How many passes an item looks back through for one to join. Default: 16.
    pub look_back: usize,
    /// Whether only what changed is redrawn. Default: true.
    pub damage: bool,
    /// Whether damage is a region of many rectangles, and not the box around them. Default: true.
    pub fine_damage: bool,
    /// Whether views are kept from one frame to the next. Default: true.
    pub view_cache: bool,
    /// The bytes that kept views may hold. Default: [`AUTO_BUDGET`](Self::AUTO_BUDGET).
    pub view_cache_budget: u64,
    /// The bytes of other views that are drawn at a time. Where a frame has more, it shows those
    /// before it draws the next, which takes more draw calls. Default: 128 MiB.
    pub phase_budget: u64,
    /// Whether a kept view redraws only what changed or came into sight. Default: true.
    pub view_repair: bool,
    /// Whether layers that look the same show the same view. Default: true.
    pub view_sharing: bool,
    /// Whether opacity, masks and colour filters are pushed down to items where that saves a view.
    /// Default: true.
    pub skip_views: bool,
    /// Whether an image's empty tiles vanish and its one-colour tiles become colours. Default:
    /// true.
    pub tile_analysis: bool,
    /// Whether neighbouring small layers are drawn as one chunk, which stays on the GPU while they
    /// are unchanged. Default: true.
    pub runs: bool,
    /// Whether containers with many children are indexed, and a frame passes over embedded trees
    /// that were not edited. Default: true.
    pub index: bool,
    /// Whether shadows of rounded rectangles are computed in a shader, without a view. Default:
    /// true.
    pub shadow_shader: bool,
    /// Whether small upright glyphs are rasterised into the atlas. Else the shader draws them from
    /// their outlines, as it does all others, unless they are hinted or subpixel. Default: true.
    pub glyph_rasters: bool,
    /// Whether the shader draws small upright paths from tables of their edges, which serve at any size
    /// and place. Else they are rasterised, as all others are. Default: true.
    pub path_tables: bool,
    /// Whether `multiply`, `screen` and `exclusion` are left to the GPU's blending, and need no
    /// copy of their backdrop. Default: true.
    pub hardware_blends: bool,
    /// Whether subpixel text uses dual-source blending where the device has it. Default: true.
    pub dual_source: bool,
    /// Default: the atlas crate's choice.
    pub atlas: Atlas,
    /// The bytes of images above which those that do not show are evicted. Default: 256 MiB.
    pub texture_budget: u64,
    /// Whether an image that shows far smaller than it is goes to the GPU as the pixels that it
    /// shows, where its tiles would take too much of that budget. Default: true.
    pub presampling: bool,
    /// Whether small repeats of a large image are drawn at once, not tile by tile. Default: true.
    pub repeat_mosaics: bool,
    /// Default: the best that the device has.
    pub constants: Constants,
    /// Default: shared.
    pub buffers: Buffers,
    /// Whether slanted items are cut close to what they cover, not shaded as boxes.
    /// Default: true.
    pub trim: bool,
    /// Whether a frame that only moves the opaque pixels of a kept view is a copy between textures.
    /// Default: true.
    pub blit: bool,
    /// Default: in windows.
    pub compile_ahead: CompileAhead,
}

impl Options {
    /// The [`view_cache_budget`](Self::view_cache_budget) that follows the output's size: the bytes
    /// of four outputs, or 32 MiB if that is more. As a switch it is `auto`.
    pub const AUTO_BUDGET: u64 = plyfold_cull::CullOptions::AUTO_BUDGET;
}

impl Default for Options {
    fn default() -> Self {
        Self {
            occlusion: Occlusion::Cpu,
            batching: true,
            look_back: 16,
            damage: true,
            fine_damage: true,
            view_cache: true,
            view_cache_budget: Self::AUTO_BUDGET,
            phase_budget: 128 << 20,
            view_repair: true,
            view_sharing: true,
            skip_views: true,
            tile_analysis: true,
            runs: true,
            index: true,
            shadow_shader: true,
            glyph_rasters: true,
            path_tables: true,
            hardware_blends: true,
            dual_source: true,
            atlas: Atlas::Default,
            texture_budget: 256 * MIB,
            presampling: true,
            repeat_mosaics: true,
            constants: Constants::Auto,
            buffers: Buffers::Shared,
            trim: true,
            blit: true,
            compile_ahead: CompileAhead::Windows,
        }
    }
}
