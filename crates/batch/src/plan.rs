//! The frame plan: all that the GPU must do, as plain values.
//!
//! ```text
//! render pass   one page of one surface, perhaps cleared first
//!   draw call   one blend state and one set of textures
//!     span      instances that follow each other: new ones, or a run that is on the GPU
//!       instance  a typed quad, which may name the records of its item
//! ```
//!
//! Each level is one list for the whole frame, and names its part of the next by a range. So a plan
//! reuses the memory of the last. It holds no bytes for the GPU, and nothing of wgpu.

use std::ops::Range;
use std::sync::Arc;

use plyfold_atlas::{BlockFormat, Location};
use plyfold_cull::{Pool, SampleGrid, Sprites};
use plyfold_geometry::glam::{Vec2, Vec4};
use plyfold_geometry::{PixelSize, TexelRect};
use plyfold_shaders::{Features, PaintKinds, Variant};
use plyfold_tree::{Image, ImageId, LayerId, Shader};

use crate::instance::Instance;
use crate::records::{Records, RecordsId};
use crate::sprites::{PlacedSource, PlacedSprites};

/// One frame. Textures are resized first, then come moves, uploads and render passes, in order.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Plan {
    /// The atlases, by [`AtlasId`]. One that grows keeps its texels.
    pub atlases: Vec<Pages>,
    /// The pages of the even and the odd pool of views. One that grows keeps its pixels.
    pub pools: [Pages; 2],
    /// Each is read before any is written.
    pub moves: Vec<Move>,
    /// Texels to send.
    pub uploads: Vec<Upload>,
    /// Images that are gone, and of which an earlier plan asked for mipmaps.
    pub dropped_images: Vec<ImageId>,
    /// Runs to put in the heap.
    pub new_runs: Vec<NewRun>,
    /// Runs to take out of it.
    pub dropped_runs: Vec<RunId>,
    /// In the order of execution.
    pub render_passes: Vec<RenderPass>,
    /// Those of one render pass lie together, back to front.
    pub draws: Vec<Draw>,
    /// The instances of all draw calls, in order.
    pub spans: Vec<Span>,
    /// The instances that are new in this frame.
    pub instances: Vec<Instance>,
    /// What the instances of each item share.
    pub records: Records,
    /// The caller's shaders that it uses.
    pub shaders: Vec<Shader>,
    /// What each instance shades, if the options ask.
    pub quads: Vec<Quad>,
    /// Counts of what it draws.
    pub figures: Figures,
}

impl Plan {
    /// How many instances its draw calls have, those of runs included.
    #[inline]
    pub fn instance_count(&self) -> u32 {
        self.draws.last().map_or(0, |draw| draw.instances.end)
    }

    pub(crate) fn clear(&mut self) {
        self.moves.clear();
        self.uploads.clear();
        self.dropped_images.clear();
        self.new_runs.clear();
        self.dropped_runs.clear();
        self.render_passes.clear();
        self.draws.clear();
        self.spans.clear();
        self.instances.clear();
        self.records.clear();
        self.shaders.clear();
        self.quads.clear();
        self.figures = Figures::default();
    }
}

/// Counts of what a plan draws.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Figures {
    /// Views that are drawn, the output among them.
    pub views: u64,
    /// Pieces of items.
    pub items: u64,
    /// The area of all instances.
    pub pixels_shaded: u64,
    /// Compressed images that go up decoded, because the device lacks their format or they need
    /// what blocks cannot do.
    pub images_decoded: u64,
    /// Patches that left an atlas for want of room or of use.
    pub evictions: u64,
    /// Whether the frame's images need more than the texture budget.
    pub over_budget: bool,
}

/// An array texture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pages {
    /// What a texel is.
    pub format: TexelFormat,
    /// The size of a page, in texels.
    pub size: PixelSize,
    /// How many pages; without any there is no texture.
    pub count: u32,
}

/// What a texel of an atlas is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum TexelFormat {
    /// Four bytes.
    #[default]
    Rgba,
    /// One byte: coverage, or a sample of video.
    Byte,
    /// A half float: a 10-bit sample of video.
    Half,
    /// Part of a compressed block. Locations in such an atlas count blocks.
    Blocks(BlockFormat),
}

impl TexelFormat {
    /// The texels of a block, or 1 × 1.
    pub fn unit_size(self) -> PixelSize {
        if let Self::Blocks(format) = self {
            format.block_size().cast_unit()
        } else {
            PixelSize::new(1, 1)
        }
    }

    /// The bytes of a block or a texel.
    pub fn unit_bytes(self) -> u32 {
        match self {
            Self::Rgba => 4,
            Self::Byte => 1,
            Self::Half => 2,
            Self::Blocks(format) => format.block_bytes(),
        }
    }
}

impl Pages {
    /// The bytes that it takes.
    pub fn bytes(&self) -> u64 {
        let units = u64::from(self.size.area() / self.format.unit_size().area());
        units * u64::from(self.format.unit_bytes()) * u64::from(self.count)
    }
}

/// An index into [`Plan::atlases`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AtlasId(pub u32);

/// The instances of a steady chunk, which stay on the GPU.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RunId(pub(crate) u64);

impl RunId {
    /// A number that no other run of its batcher has.
    pub fn number(self) -> u64 {
        self.0
    }
}

/// A rectangle of one plane of an image: what an atlas holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Patch {
    /// The image.
    pub image: ImageId,
    /// Which of its planes.
    pub plane: PlaneOf,
    /// Texels of that plane, or blocks. Beyond its edges, the plane repeats.
    pub rect: TexelRect,
}

impl Patch {
    /// Its size in texels, or in blocks.
    pub fn size(&self) -> plyfold_atlas::Size {
        self.rect.size().to_u32().cast_unit()
    }
}

/// One plane of an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PlaneOf {
    /// A picture has one (0). Component alpha has the one on black (0) and on white (1), and video
    /// Y (0), Cb (1) and Cr (2).
    Component(u8),
    /// Its compressed blocks, in one of the formats that it has.
    Blocks(BlockFormat),
    /// A level of a mipmap.
    Level(Level),
    /// Its colours at the pixels of a [`SampleGrid`]. Those of video are RGBA.
    Samples {
        /// The key of the grid.
        grid: u64,
        /// Of component alpha, which one.
        component: u8,
    },
}

/// One level of the mipmap of one component.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Level {
    /// The part of the image that the mipmap is made of.
    pub source: TexelRect,
    /// As in [`PlaneOf::Component`].
    pub component: u8,
    /// 0 is the source itself.
    pub number: u8,
}

/// Texels to send to an atlas. A [`TexelReader`](crate::TexelReader) gives their bytes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Upload {
    /// Where they come from. It is shared with the tree.
    pub image: Arc<Image>,
    /// What to send.
    pub patch: Patch,
    /// Where to sample the image, if the patch is one of samples.
    pub grid: Option<SampleGrid>,
    /// The atlas.
    pub atlas: AtlasId,
    /// The place in it.
    pub location: Location,
}

/// Texels that change place within an atlas.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Move {
    /// The atlas.
    pub atlas: AtlasId,
    /// Where they are.
    pub from: Location,
    /// Where they go.
    pub to: Location,
}

/// Instances to keep on the GPU.
#[derive(Debug)]
#[non_exhaustive]
pub struct NewRun {
    /// What later plans call them.
    pub id: RunId,
    pub(crate) sprites: Arc<Sprites>,
    pub(crate) sources: Vec<PlacedSource>,
}

impl NewRun {
    /// Back to front.
    pub fn instances(&self) -> impl ExactSizeIterator<Item = Instance> {
        self.placed().instances(None)
    }

    pub(crate) fn placed(&self) -> PlacedSprites<'_> {
        PlacedSprites {
            sprites: &self.sprites,
            sources: &self.sources,
        }
    }
}

/// A texture that is drawn into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Surface {
    /// The output.
    Output,
    /// A pool of views.
    Pool(Pool),
}

/// Draw calls into one page of one surface.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RenderPass {
    /// The texture.
    pub surface: Surface,
    /// Its layer.
    pub page: u32,
    /// The premultiplied colour to fill the page with first.
    pub clear: Option<Vec4>,
    /// Its part of [`Plan::draws`].
    pub draws: Range<usize>,
}

/// How a draw call's output is combined with its target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Blend {
    /// It replaces it.
    Replace,
    /// Source over.
    Over,
    /// The sum.
    Add,
    /// CSS `screen`.
    Screen,
    /// CSS `exclusion`.
    Exclusion,
    /// CSS `multiply`, if the target is opaque.
    Multiply,
    /// Source over, in one channel alone. The three together stand in for dual-source blending.
    OverIn(Channel),
    /// Adds to the target's colour the white that would show through it. Its alpha stays.
    AddWhite,
    /// Takes that white away again.
    RemoveWhite,
    /// A Porter-Duff operator other than source over.
    Operator(Operator),
}

/// The Porter-Duff operators that are drawn with. `clear` is `destination-out` of an opaque colour,
/// and `destination` draws nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "the names are those of a canvas")]
pub enum Operator {
    /// Unlike [`Blend::Replace`], it keeps its place among the blended draw calls.
    Copy,
    DestinationOver,
    SourceIn,
    DestinationIn,
    SourceOut,
    DestinationOut,
    SourceAtop,
    DestinationAtop,
    Xor,
}

/// A channel of the target, for [`Blend::OverIn`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Channel {
    /// Red.
    Red,
    /// Green, and alpha with it.
    Green,
    /// Blue.
    Blue,
}

impl Channel {
    /// All three.
    pub const ALL: [Self; 3] = [Self::Red, Self::Green, Self::Blue];
}

/// The textures that a draw call reads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Bindings {
    /// An atlas of colours.
    pub images: Option<AtlasId>,
    /// An atlas of one channel.
    pub alphas: Option<AtlasId>,
    /// Views.
    pub views: Option<Surface>,
    /// The caller's texture.
    pub external: Option<ImageId>,
    /// The id of one of [`Plan::shaders`].
    pub shader: Option<u64>,
}

impl Bindings {
    /// Whether one draw call can serve both: no slot is asked for two textures.
    #[inline]
    pub(crate) fn agree_with(&self, other: &Self) -> bool {
        fn agree<T: PartialEq>(own: &Option<T>, other: &Option<T>) -> bool {
            other.is_none() || own.is_none() || own == other
        }
        agree(&self.images, &other.images)
            && agree(&self.alphas, &other.alphas)
            && agree(&self.views, &other.views)
            && agree(&self.external, &other.external)
            && agree(&self.shader, &other.shader)
    }

    /// Fills its empty slots from `other`.
    #[inline]
    pub(crate) fn add(&mut self, other: &Self) {
        fn fill<T: Copy>(own: &mut Option<T>, other: &Option<T>) {
            if other.is_some() && own.is_none() {
                *own = *other;
            }
        }
        fill(&mut self.images, &other.images);
        fill(&mut self.alphas, &other.alphas);
        fill(&mut self.views, &other.views);
        fill(&mut self.external, &other.external);
        fill(&mut self.shader, &other.shader);
    }
}

/// Why the draw call before could not take a draw call's items.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DrawReason {
    /// It is the first of its render pass.
    NewTarget,
    /// It blends in another way.
    BlendState,
    /// It reads another texture.
    Texture,
    /// It runs another shader of the caller's.
    Shader,
    /// The constants that one binding can reach were used up.
    ConstantsFull,
    /// Batching is off, or did not look back far enough.
    NotBatched,
}

/// One draw call.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Draw {
    /// How it blends.
    pub blend: Blend,
    /// What it reads.
    pub bindings: Bindings,
    /// The features that any of its instances has.
    pub features: Features,
    /// The paints that they have.
    pub paints: PaintKinds,
    /// Its instances among those of all [`Plan::spans`].
    pub instances: Range<u32>,
    /// Its part of [`Plan::spans`].
    pub spans: Range<usize>,
    /// The row at which its window of constants starts.
    pub first_row: u32,
    /// Why it exists.
    pub reason: DrawReason,
    /// The layer of its first item.
    pub layer: LayerId,
}

impl Draw {
    /// The leanest shader that can draw it.
    #[inline]
    pub fn variant(&self) -> Variant {
        Variant {
            features: self.features,
            paints: self.paints,
        }
    }
}

/// The pixels that one instance shades.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Quad {
    /// An index into [`Plan::draws`]; none for a piece that a clear draws.
    pub draw: Option<usize>,
    /// The layer that it comes from.
    pub layer: LayerId,
    /// An index into the views of the frame.
    pub view: usize,
    /// In the space of that view, in order.
    pub corners: [Vec2; 4],
}

/// Instances that follow each other.
#[derive(Clone, Debug)]
pub enum Span {
    /// These of [`Plan::instances`].
    Fresh(Range<usize>),
    /// Those of a run.
    Run {
        /// The run.
        run: RunId,
        /// How many it has.
        count: usize,
        /// Where they are drawn, and with which effects.
        records: RecordsId,
    },
}

impl Span {
    /// How many instances it has.
    #[inline]
    pub fn count(&self) -> usize {
        match self {
            Self::Fresh(range) => range.len(),
            Self::Run { count, .. } => *count,
        }
    }
}
