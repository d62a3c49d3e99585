//! What the walk hands on: views, their items, and the pieces of each item that show.

use std::ops::Range;

use plyfold_geometry::glam::{DVec2, IVec2, Vec4};
use plyfold_geometry::{Bounds, ColorMatrix, HalfPlane, Homography, PixelRect, PixelVector, Region, TexelRect};
use plyfold_tree::{BlendMode, FillRule, ImageId, LayerId, Path, Shader};

/// All that one frame must draw.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Visible {
    /// The pixels of the output to redraw. Without any, there are no views.
    pub damage: Region,
    /// The output first.
    pub views: Vec<View>,
    /// Those of one view lie together, front to back.
    pub items: Vec<Item>,
    /// Those of one item lie together.
    pub pieces: Vec<Piece>,
    /// The lists that [`Style::clips`] points into.
    pub clips: Chains<ItemClip>,
    /// The lists that [`Style::matrices`] points into.
    pub matrices: Chains<ColorMatrix>,
    /// Kept views that no later frame will ask for. This one may still draw or show them.
    pub released: Vec<CacheSlot>,
    /// What is not drawn, front to back, if the options ask. Layers inside these are not listed.
    pub culled: Vec<Culled>,
    /// How many layers the walk looked at.
    pub layers_visited: u64,
}

impl Visible {
    pub(crate) fn clear(&mut self) {
        self.damage.clear();
        self.views.clear();
        self.items.clear();
        self.pieces.clear();
        self.clips.clear();
        self.matrices.clear();
        self.released.clear();
        self.culled.clear();
        self.layers_visited = 0;
    }

    /// One of the views.
    #[inline]
    pub fn view(&self, id: ViewId) -> &View {
        &self.views[id.index()]
    }

    /// The pieces of one of the items.
    #[inline]
    pub fn pieces_of(&self, item: &Item) -> &[Piece] {
        &self.pieces[item.pieces.clone()]
    }
}

/// A layer that is not drawn.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Culled {
    /// The layer.
    pub layer: LayerId,
    /// Whether children of it are drawn.
    pub content_only: bool,
    /// The view that it would be drawn into.
    pub view: ViewId,
    /// The pixels of that view that it would touch.
    pub pixels: PixelRect,
    /// Why it is not.
    pub cause: CullCause,
}

/// Why a layer is not drawn.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum CullCause {
    /// It has no area, no opacity, a transform without an inverse or a hidden back.
    Empty,
    /// It is off screen or clipped away.
    Outside,
    /// Nothing changed where it is.
    Undamaged,
    /// These opaque layers are in front of it.
    Hidden(Vec<LayerId>),
}

/// A view of this frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ViewId(pub(crate) u32);

impl ViewId {
    /// The view that is the output.
    pub const OUTPUT: Self = Self(0);

    /// Its place in [`Visible::views`].
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Names a view's pixels from one frame to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CacheSlot(pub(crate) u64);

/// One of the two sets of pages that views live in. A view reads only views of the other, so that no render pass
/// reads the texture that it draws into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Pool {
    /// Read by the output.
    Even,
    /// Read by the views that the output reads.
    Odd,
}

impl Pool {
    /// The one that this one reads, and is read by.
    #[must_use]
    pub fn other(self) -> Self {
        if self == Self::Even { Self::Odd } else { Self::Even }
    }
}

/// A rectangle of pixels that items are drawn into.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct View {
    /// Its pixels, in the space of its items.
    pub rect: PixelRect,
    /// Where its pixels come from.
    pub kind: ViewKind,
    /// Why it exists.
    pub reason: ViewReason,
    /// The layer that needs it.
    pub layer: LayerId,
    /// Where it lives.
    pub pool: Pool,
    /// Set if it outlives the frame.
    pub slot: Option<CacheSlot>,
    /// Its part of [`Visible::items`].
    pub items: Range<usize>,
}

/// Where a view's pixels come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ViewKind {
    /// Its items are drawn in this frame.
    Drawn,
    /// An earlier frame drew them.
    Kept,
    /// They are those of another view, at the moment of a [`Paint::Barrier`] in it.
    Backdrop(ViewId),
}

/// Why a view exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ViewReason {
    /// It is the output.
    Output,
    /// Opacity, a mask, a colour filter or a blend mode applies to items that may overlap.
    Group,
    /// Blend modes or backdrop filters inside must not read what is behind it.
    Isolation,
    /// Items overlap on the anti-aliased edge of a clip.
    Rim,
    /// More clips are nested than one item can carry.
    DeepClips,
    /// A heavy subtree moves as one.
    Promoted,
    /// It holds the coverage of masks and paths.
    Mask,
    /// A filter reads it.
    FilterInput,
    /// It is a step of a blur.
    Blur,
    /// A blend mode or a backdrop filter reads it.
    Backdrop,
    /// It keeps a filtered backdrop while only the layer over it changes.
    SteadyBackdrop,
}

/// A view as another sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ViewRef {
    /// The view.
    pub view: ViewId,
    /// Takes its pixels to where the reader wants them.
    pub shift: PixelVector,
}

/// One thing to draw. It has a space of its own, which for images and views is that of their texels.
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
    /// Its part of [`Visible::pieces`].
    pub pieces: Range<usize>,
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
    /// What the caller's WGSL gives for the parameters of the item's layer.
    Shader(Shader),
    /// The coverage of a path.
    Coverage(Path, Outline),
    /// All children of the item's layer, which [`run_items`](crate::run_items) lists.
    Run {
        /// Changes with any of them.
        revision: u64,
    },
    /// Draws nothing. What is behind its piece must be drawn before anything reads this [`ViewKind::Backdrop`], and
    /// what is in front after.
    Barrier(ViewId),
}

/// The part of an image that an item reads.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Texels {
    /// Which texels, in which form.
    pub tile: TileKey,
    /// Changes with them.
    pub revision: u64,
    /// Where the image's corner is in the item's space.
    pub origin: DVec2,
    /// No texel outside this is read.
    pub source: TexelRect,
    /// Whether the nearest texel is taken, without filtering.
    pub nearest: bool,
    /// Whether each channel of component alpha keeps its own coverage.
    pub subpixel: bool,
}

/// A rectangle of an image that goes to the GPU as one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct TileKey {
    /// The image.
    pub image: ImageId,
    /// The texels, at the first level of `form`. Those around them are read too.
    pub texels: TexelRect,
    /// What comes with them.
    pub form: TileForm,
}

/// What comes with a tile's texels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TileForm {
    /// Nothing.
    Plain,
    /// Beyond the image's edges, the texels of the opposite edges.
    Wrapped,
    /// Smaller copies.
    Mipmapped {
        /// The largest level; 0 is the image itself.
        first: u8,
        /// How many levels.
        count: u8,
    },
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

/// Which area a path stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outline {
    /// Its inside.
    Fill(FillRule),
    /// A line of this width along it.
    Stroke(f64),
}

/// What is done to an item's paint, in this order.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Style {
    /// Colour filters, the first to apply first.
    pub matrices: Chain,
    /// The clips that whole pixels cannot express.
    pub clips: Chain,
    /// A view whose alpha multiplies it.
    pub mask: Option<ViewRef>,
    /// Multiplies it.
    pub opacity: f32,
    /// How it mixes with what is behind it.
    pub blend: BlendMode,
    /// A copy of what is behind it, for modes that blending hardware cannot do.
    pub backdrop: Option<ViewRef>,
}

impl Style {
    pub(crate) const PLAIN: Self = Self {
        matrices: Chain::EMPTY,
        clips: Chain::EMPTY,
        mask: None,
        opacity: 1.0,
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
    /// One side of a line in the view, without anti-aliasing: where a plane was split.
    Cut(HalfPlane),
}

/// Lists that share their tails, as the descendants of a layer share what is above it.
#[derive(Debug)]
pub struct Chains<T>(Vec<(T, Chain)>);

/// One list of a [`Chains`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Chain {
    head: u32,
    len: u32,
}

impl Chain {
    /// The list of nothing.
    pub const EMPTY: Self = Self { head: 0, len: 0 };

    /// How many values it has.
    #[inline]
    pub fn len(self) -> usize {
        self.len as usize
    }

    /// Whether it has none.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.len == 0
    }
}

impl<T> Default for Chains<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Chains<T> {
    /// The values of `chain`, the last one pushed first.
    pub fn iter(&self, chain: Chain) -> impl Iterator<Item = &T> {
        std::iter::successors(self.split(chain), |&(_, tail)| self.split(tail)).map(|(value, _)| value)
    }

    pub(crate) fn split(&self, chain: Chain) -> Option<(&T, Chain)> {
        let (value, tail) = self.0.get(chain.head as usize).filter(|_| !chain.is_empty())?;
        Some((value, *tail))
    }

    pub(crate) fn push(&mut self, value: T, tail: Chain) -> Chain {
        self.0.push((value, tail));
        Chain { head: self.0.len() as u32 - 1, len: tail.len + 1 }
    }

    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }
}
