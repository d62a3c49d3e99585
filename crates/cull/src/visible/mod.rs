//! What the walk hands on: views, their items, and the pieces of each item that show.
//!
//! A *view* is a rectangle of pixels to draw into; the output is the first. An *item* is one thing
//! to draw there, with all that its ancestors do to it. Its *pieces* are the rectangles in which
//! nothing hides it. An item may show another view, so the views form a graph with the output at
//! its root.

mod chain;
mod details;
mod direct;
mod images;
mod item;
mod sprites;
mod texels;
mod view;

use plyfold_geometry::{ColorMatrix, PixelRect, Region};
use plyfold_tree::LayerId;
use rustc_hash::FxHashMap;

pub use self::chain::*;
pub use self::details::*;
pub use self::direct::*;
pub use self::images::*;
pub use self::item::*;
pub use self::sprites::*;
pub use self::texels::*;
pub use self::view::*;

/// All that one frame must draw.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Visible {
    /// The pixels of the output to redraw. Without any, there are no views.
    pub damage: Region,
    /// The part of the damage that may differ from the last frame.
    pub changed: Region,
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
    /// The gradients, boxes and box shadows that items point to.
    pub details: Details,
    /// The images that items read.
    pub images: FrameImages,
    /// Kept views that no later frame will ask for. This one may still draw or show them.
    pub released: Vec<CacheSlot>,
    /// How many of those went because the budget was short.
    pub evictions: u64,
    /// What is not drawn, front to back, if the options ask. Layers inside these are not listed.
    pub culled: Vec<Culled>,
    /// The layers that might have had a view and have none, if the options ask.
    pub direct: Vec<Direct>,
    /// The children that are drawn in chunks, if the options ask. Layers inside these are not
    /// listed.
    pub chunked: Vec<LayerId>,
    /// For each of those chunks, the layers that may give its sprites, back to front.
    pub(crate) sprite_layers: FxHashMap<ChunkId, Vec<LayerId>>,
    /// How many layers the walk looked at.
    pub layers_visited: u64,
}

impl Visible {
    pub(crate) fn clear(&mut self) {
        self.damage.clear();
        self.changed.clear();
        self.views.clear();
        self.items.clear();
        self.pieces.clear();
        self.clips.clear();
        self.matrices.clear();
        self.details.clear();
        self.released.clear();
        self.evictions = 0;
        self.culled.clear();
        self.direct.clear();
        self.chunked.clear();
        self.sprite_layers.clear();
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

    /// The layer of each of a chunk's sprites, if the options ask. There are none for a phrase, nor
    /// where a layer with a content gave no sprite, since it is not known which did.
    pub fn layers_of(&self, sprites: &Sprites) -> impl Iterator<Item = LayerId> {
        let layers = self.sprite_layers.get(&sprites.id);
        let layers = layers.filter(|layers| layers.len() == sprites.quads.len());
        layers.into_iter().flatten().copied()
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
    /// It is in a view other than the output, of which no pixel is drawn where it is.
    Unneeded,
    /// These opaque layers are in front of all of it.
    Hidden(Vec<LayerId>),
    /// These are in front of it wherever pixels are drawn. Elsewhere it may show.
    HiddenInDamage(Vec<LayerId>),
}
