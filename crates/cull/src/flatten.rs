//! Turns chunks into sprites, and keeps those while the chunks stay the same.

use std::sync::Arc;

use plyfold_geometry::glam::DVec2;
use plyfold_geometry::{Bounds, Color, Homography, Rect};
use plyfold_model::{Chunk, Images, Node, Primitive, with_stack};
use plyfold_tree::{ImageContent, ImageId, LayerId};
use rustc_hash::FxHashMap;

use crate::grid::nearest_whole;
use crate::layout::Layout;
use crate::{Sprite, SpriteSource, Sprites};

/// The sprites of a chunk go after this many drawn frames without use.
const PATIENCE: u64 = 120;
/// Origins lie on a grid of this pitch. So neighbouring chunks have the same one, and are placed by
/// one record.
const ORIGIN_PITCH: f64 = 4096.0;

/// Where the space of a chunk's sprites starts.
#[inline]
pub(crate) fn origin_of(chunk: &Chunk) -> DVec2 {
    nearest_whole(chunk.totals.bounds.center() / ORIGIN_PITCH) * ORIGIN_PITCH
}

#[derive(Default)]
pub(crate) struct FlatChunks {
    by_first_layer: FxHashMap<LayerId, FlatChunk>,
    /// Of the chunk in hand.
    sources: FxHashMap<SourceKey, Option<u16>>,
    revisions: u64,
    frame: u64,
}

struct FlatChunk {
    chunk: Chunk,
    sprites: Arc<Sprites>,
    used_in: u64,
}

#[derive(PartialEq, Eq, Hash)]
struct SourceKey {
    image: ImageId,
    /// The bits of its edges.
    part: Option<[u64; 4]>,
}

impl FlatChunks {
    pub(crate) fn begin_frame(&mut self) {
        self.frame += 1;
        if self.frame.is_multiple_of(PATIENCE / 4) {
            self.by_first_layer
                .retain(|_, flat| self.frame - flat.used_in < PATIENCE);
        }
    }

    pub(crate) fn clear(&mut self) {
        self.by_first_layer.clear();
    }

    /// The sprites of one of the chunks of `parent`.
    pub(crate) fn get(
        &mut self,
        parent: Node<'_>,
        chunk: &Chunk,
        images: &Images,
    ) -> &Arc<Sprites> {
        let [first_layer, _] = chunk.ends;
        let mut is_new = false;
        let flat = self.by_first_layer.entry(first_layer).or_insert_with(|| {
            is_new = true;
            FlatChunk::empty(chunk)
        });
        flat.used_in = self.frame;
        if is_new || !flat.chunk.is_same_as(chunk) {
            flat.chunk = chunk.clone();
            self.revisions += 1;
            self.sources.clear();
            let mut flattener = Flattener {
                sprites: Arc::make_mut(&mut flat.sprites),
                sources: &mut self.sources,
                images,
            };
            flattener.fill(parent, chunk, self.revisions);
        }
        &flat.sprites
    }
}

impl FlatChunk {
    fn empty(chunk: &Chunk) -> Self {
        let sprites = Sprites {
            first_layer: chunk.ends[0],
            revision: 0,
            origin: DVec2::ZERO,
            quads: Vec::with_capacity(chunk.totals.layers as usize),
            sources: Vec::new(),
            longest_side: 0.0,
        };
        Self {
            chunk: chunk.clone(),
            sprites: Arc::new(sprites),
            used_in: 0,
        }
    }
}

struct Flattener<'a> {
    sprites: &'a mut Sprites,
    sources: &'a mut FxHashMap<SourceKey, Option<u16>>,
    images: &'a Images,
}

impl Flattener<'_> {
    fn fill(&mut self, parent: Node<'_>, chunk: &Chunk, revision: u64) {
        self.sprites.revision = revision;
        self.sprites.origin = origin_of(chunk);
        self.sprites.quads.clear();
        self.sprites.sources.clear();
        self.sprites.longest_side = 0.0;
        let from_parent = Homography::translation(-self.sprites.origin);
        for child in chunk.places.clone().filter_map(|place| parent.child(place)) {
            self.add_layer(child, &from_parent);
        }
    }

    fn add_layer(&mut self, node: Node<'_>, from_parent: &Homography) {
        if node.bounds().is_empty() {
            return;
        }
        let to_chunk = node.spatial.to_parent().then(from_parent);
        let placed = |rect, color| sprite(rect, &to_chunk, color, node.effect.opacity);
        match &node.primitive {
            Primitive::Color(own) if own.color.a > 0 => {
                self.add_sprite(placed(own.rect, own.color))
            }
            Primitive::Image(own) => {
                let content = own.content();
                if let source @ Some(_) = self.source_of(&content) {
                    self.add_sprite(Sprite {
                        source,
                        ..placed(content.rect, content.tint)
                    });
                }
            }
            _ => {}
        }
        if node.child_count() > 0 {
            with_stack(|| {
                node.children()
                    .for_each(|child| self.add_layer(child, &to_chunk))
            });
        }
    }

    fn add_sprite(&mut self, sprite: Sprite) {
        // The shader divides by the area.
        if sprite.across.perp_dot(sprite.down).is_normal() {
            let squared = sprite
                .across
                .length_squared()
                .max(sprite.down.length_squared());
            self.sprites.longest_side = self.sprites.longest_side.max(squared.sqrt());
            self.sprites.quads.push(sprite);
        }
    }

    /// The place in the sources of what `content` shows, if it shows any texel.
    fn source_of(&mut self, content: &ImageContent) -> Option<u16> {
        let edges = content
            .source
            .map(|it| [it.min.x, it.min.y, it.max.x, it.max.y]);
        let key = SourceKey {
            image: content.image,
            part: edges.map(|edges| edges.map(f64::to_bits)),
        };
        if content.rect.is_empty() {
            return None;
        }
        *self.sources.entry(key).or_insert_with(|| {
            let image = self.images.get(content.image)?;
            let layout = Layout::new(content, &image, &Homography::IDENTITY)?;
            let (texels, _) = layout.read(image.bounds(), DVec2::ZERO, false);
            let shown = layout.source;
            self.sprites.sources.push(SpriteSource { texels, shown });
            Some(self.sprites.sources.len() as u16 - 1)
        })
    }
}

fn sprite(rect: Rect, to_chunk: &Homography, color: Color, opacity: f32) -> Sprite {
    let (rect, matrix) = (Bounds::from(rect), to_chunk.matrix());
    Sprite {
        corner: matrix.transform_point2(rect.min).as_vec2(),
        across: (matrix.x_axis.truncate() * rect.size().x).as_vec2(),
        down: (matrix.y_axis.truncate() * rect.size().y).as_vec2(),
        color,
        opacity,
        source: None,
    }
}
