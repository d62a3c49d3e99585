//! The layers of a chunk or the glyphs of a phrase, as plain quads in one space.

use std::sync::Arc;

use plyfold_geometry::glam::{DVec2, Vec2, Vec4};
use plyfold_geometry::{Bounds, Color, PixelRect, TexelRect};
use plyfold_paths::OUTLINE_SIDE;
use plyfold_tree::{ImageId, LayerId};

use super::texels::{Texels, TileForm};

/// What an item shows that stands for a whole [`Chunk`](plyfold_model::Chunk).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ChunkPaint {
    /// Its quads, in the item's space.
    pub sprites: Arc<Sprites>,
    /// They may touch only these pixels. The item's one piece is the part of those that they reach.
    pub window: PixelRect,
    /// Whether later frames are likely to show the same sprites.
    pub is_steady: bool,
}

/// The quads of a chunk.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sprites {
    /// Names the chunk from frame to frame.
    pub id: ChunkId,
    /// Changes with any of them.
    pub revision: u64,
    /// Where their space starts in that of the chunk's parent. It is near them, so that `f32` is
    /// exact enough.
    pub origin: DVec2,
    /// Back to front.
    pub quads: Vec<Sprite>,
    /// What they read, each once.
    pub sources: Vec<SpriteSource>,
    /// The left, top, right and bottom edge of each. They are apart from the rest, as every frame
    /// reads them to count its pixels.
    pub boxes: Vec<Vec4>,
    pub(crate) areas: Areas,
}

/// Names a chunk, and then whichever takes its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ChunkId {
    pub(crate) parent: LayerId,
    pub(crate) number: u32,
    /// 0 for children. A phrase of the parent's own text has one from 1 on for each way in which
    /// a frame shows it.
    pub(crate) way: u32,
}

impl ChunkId {
    /// The layer whose children or glyphs it holds.
    #[inline]
    pub fn parent(self) -> LayerId {
        self.parent
    }

    pub(crate) fn of_children(parent: LayerId, number: u32) -> Self {
        Self {
            parent,
            number,
            way: 0,
        }
    }

    pub(crate) fn of_phrase(parent: LayerId, number: u32) -> Self {
        Self {
            parent,
            number,
            way: 1,
        }
    }
}

impl Sprites {
    pub(crate) fn with_room(id: ChunkId, count: usize) -> Self {
        Self {
            id,
            revision: 0,
            origin: DVec2::ZERO,
            quads: Vec::with_capacity(count),
            sources: Vec::new(),
            boxes: Vec::with_capacity(count),
            areas: Areas::default(),
        }
    }

    /// Empties it, and keeps its memory.
    pub(crate) fn start_again(&mut self, revision: u64, origin: DVec2) {
        self.revision = revision;
        self.origin = origin;
        self.quads.clear();
        self.sources.clear();
        self.boxes.clear();
        self.areas = Areas::default();
    }

    /// Gives its place among the sources.
    pub(crate) fn add_source(&mut self, source: SpriteSource) -> u16 {
        self.sources.push(source);
        self.sources.len() as u16 - 1
    }

    /// Adds a sprite in front, unless it has no area: the shader divides by that.
    #[inline]
    pub(crate) fn push(&mut self, sprite: Sprite) {
        let Sprite { across, down, .. } = sprite;
        let area = across.perp_dot(down).abs();
        if area.is_normal() {
            let areas = &mut self.areas;
            areas.own += area;
            areas.boxes += (across.abs() + down.abs()).element_product();
            areas.turned_boxes += area + (across.length_squared() + down.length_squared()) / 2.0;
            let min = sprite.corner + across.min(Vec2::ZERO) + down.min(Vec2::ZERO);
            let max = sprite.corner + across.max(Vec2::ZERO) + down.max(Vec2::ZERO);
            self.boxes.push(Vec4::from((min, max)));
            self.quads.push(sprite);
        }
    }
}

/// Sums over the sprites of a chunk, in its own units. A sprite shades all of the box around it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Areas {
    /// Of the sprites themselves.
    pub(crate) own: f32,
    /// Of their boxes.
    pub(crate) boxes: f32,
    /// The most that their boxes can have when the chunk is turned.
    pub(crate) turned_boxes: f32,
}

/// A parallelogram with a colour, which may multiply a part of an image.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Sprite {
    /// Its top left corner.
    pub corner: Vec2,
    /// From there to its top right corner.
    pub across: Vec2,
    /// From there to its bottom left corner.
    pub down: Vec2,
    /// Its colour, or the tint of its image.
    pub color: Color,
    /// Multiplies that.
    pub opacity: f32,
    /// Its place in [`Sprites::sources`], if it shows an image.
    pub source: Option<u16>,
}

impl Sprite {
    /// Whether it is a rectangle that is neither turned nor mirrored.
    #[inline]
    pub fn is_upright(&self) -> bool {
        self.across.y == 0.0 && self.down.x == 0.0 && self.across.x > 0.0 && self.down.y > 0.0
    }
}

/// A part of an image that lies within one tile.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SpriteSource {
    /// That tile.
    pub texels: Texels,
    /// The part of it that is stretched over a sprite.
    pub shown: Bounds,
}

impl SpriteSource {
    /// The outline in the table that has these texels.
    pub(crate) fn of_table(image: ImageId, texels: TexelRect) -> Self {
        Self {
            texels: Texels::all_of(image, texels, TileForm::Outline),
            shown: Bounds::around([DVec2::ZERO, DVec2::splat(OUTLINE_SIDE)]),
        }
    }
}
