//! Turns chunks into sprites, and keeps those while the chunks stay the same.
//!
//! The transforms and opacities *inside* a chunk are multiplied into its sprites. Those above it
//! are not, so the sprites hold for as long as no layer of the chunk changes, however its parent
//! moves. A path's sprites read tables, which hold only while the path is small and upright.

use std::sync::Arc;

use plyfold_geometry::glam::DVec2;
use plyfold_geometry::{Bounds, Color, Homography, Rect};
use plyfold_model::{Chunk, Images, Model, Node, Primitive, with_stack};
use plyfold_paths::{PathCache, Shape, Table};
use plyfold_tree::{ImageContent, ImageId, LayerId, PathContent};
use rustc_hash::FxHashMap;

use crate::grid::nearest_whole;
use crate::layout::Layout;
use crate::{ChunkId, CullOptions, Sprite, SpriteSource, Sprites};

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
    by_id: FxHashMap<ChunkId, FlatChunk>,
    /// Of the chunk in hand.
    sources: FxHashMap<SourceKey, Option<u16>>,
    revisions: u64,
    frame: u64,
    /// How many chunks were met for the first time since any were last dropped.
    newcomers: usize,
}

pub(crate) struct FlatChunk {
    pub(crate) sprites: Arc<Sprites>,
    paths: Paths,
    revision: u64,
    used_in: u64,
}

/// What the paths of a chunk ask for.
#[derive(Default)]
struct Paths {
    /// Keeps their images in the cache.
    tables: Vec<Arc<Table>>,
    /// The greatest width and height of any, in the chunk's space.
    largest: DVec2,
    /// One of them is slanted, or has no table.
    lacks_sprite: bool,
}

#[derive(PartialEq, Eq, Hash)]
struct SourceKey {
    image: ImageId,
    /// The bits of its edges.
    part: Option<[u64; 4]>,
}

impl FlatChunks {
    /// Drops the sprites of idle chunks now and then, and of dissolved ones once an eighth of all are
    /// new. So a tree whose groups are replaced in each frame does not pile them up, and one new
    /// group does not cost a look at all others.
    pub(crate) fn finish_frame(&mut self, model: &Model) {
        if self.newcomers * 8 > self.by_id.len() || self.frame.is_multiple_of(PATIENCE / 4) {
            self.newcomers = 0;
            self.by_id.retain(|id, flat| {
                // One that has only changed will use its memory again.
                let exists = || {
                    let parent = model.node(id.parent);
                    parent.is_some_and(|it| it.chunk_numbered(id.number).is_some())
                };
                let idle = self.frame - flat.used_in;
                idle == 0 || (idle < PATIENCE && exists())
            });
        }
        self.frame += 1;
    }

    pub(crate) fn clear(&mut self) {
        self.by_id.clear();
    }

    /// The sprites of one of the chunks of `parent`.
    pub(crate) fn get(
        &mut self,
        parent: Node<'_>,
        chunk: &Chunk,
        images: &Images,
        cache: &mut PathCache,
        analyses_tiles: bool,
    ) -> &FlatChunk {
        let id = ChunkId::of_children(parent.id, chunk.number);
        let mut is_new = false;
        let flat = self.by_id.entry(id).or_insert_with(|| {
            is_new = true;
            FlatChunk::empty(id, chunk)
        });
        self.newcomers += usize::from(is_new);
        flat.used_in = self.frame;
        if is_new || flat.revision != chunk.changed_in {
            flat.revision = chunk.changed_in;
            self.revisions += 1;
            self.sources.clear();
            flat.paths.clear();
            let mut flattener = Flattener {
                paths: &mut flat.paths,
                cache,
                sprites: Arc::make_mut(&mut flat.sprites),
                sources: &mut self.sources,
                images,
                analyses_tiles,
            };
            flattener.fill(parent, chunk, self.revisions);
        }
        flat
    }
}

impl FlatChunk {
    fn empty(id: ChunkId, chunk: &Chunk) -> Self {
        let sprites = Sprites::with_room(id, chunk.totals.layers as usize);
        Self {
            revision: chunk.changed_in,
            sprites: Arc::new(sprites),
            paths: Paths::default(),
            used_in: 0,
        }
    }

    /// Whether its sprites are what the walk would draw under this map.
    pub(crate) fn holds_for(&self, to_view: &Homography, options: &CullOptions) -> bool {
        let paths = &self.paths;
        // Where rounding could decide, the walk does.
        let suits = || Table::suits(paths.largest * (1.0 + 1e-9), to_view);
        !paths.lacks_sprite && (paths.tables.is_empty() || (options.path_tables && suits()))
    }
}

impl Paths {
    fn clear(&mut self) {
        self.tables.clear();
        self.largest = DVec2::ZERO;
        self.lacks_sprite = false;
    }
}

struct Flattener<'a> {
    sprites: &'a mut Sprites,
    sources: &'a mut FxHashMap<SourceKey, Option<u16>>,
    paths: &'a mut Paths,
    images: &'a Images,
    cache: &'a mut PathCache,
    analyses_tiles: bool,
}

impl Flattener<'_> {
    fn fill(&mut self, parent: Node<'_>, chunk: &Chunk, revision: u64) {
        self.sprites.start_again(revision, origin_of(chunk));
        let from_parent = Homography::translation(-self.sprites.origin);
        for child in parent.children_in(chunk) {
            self.add_layer(child, &from_parent);
        }
    }

    fn add_layer(&mut self, node: Node<'_>, from_parent: &Homography) {
        if node.bounds().is_empty() {
            return;
        }
        let to_chunk = node.to_parent().then(from_parent);
        let placed = |rect: Rect, color| sprite(rect.into(), &to_chunk, color, node.effect.opacity);
        match &node.primitive {
            Primitive::Color(own) if own.color.a > 0 => {
                self.sprites.push(placed(own.rect, own.color))
            }
            Primitive::Image(own) => {
                let content = own.content();
                if let source @ Some(_) = self.source_of(&content) {
                    self.sprites.push(Sprite {
                        source,
                        ..placed(content.rect, content.tint)
                    });
                }
            }
            Primitive::Path(own) => self.add_path(own, &to_chunk, node.effect.opacity),
            // All other kinds have the trait `NEEDS_WALK`.
            Primitive::None
            | Primitive::Color(_)
            | Primitive::Shader(_)
            | Primitive::Box(_)
            | Primitive::Text(_)
            | Primitive::Embedded(_) => {}
        }
        if node.child_count() > 0 {
            with_stack(|| {
                node.children()
                    .for_each(|child| self.add_layer(child, &to_chunk))
            });
        }
    }

    fn add_path(&mut self, content: &PathContent, to_chunk: &Homography, opacity: f32) {
        let fill = Shape::fill_of(content).zip(content.fill);
        let stroke = Shape::stroke_of(content).zip(content.stroke.map(|it| it.color));
        for (shape, color) in [fill, stroke].into_iter().flatten() {
            let scale = to_chunk.to_scale_and_offset();
            let scale = scale.filter(|_| !self.paths.lacks_sprite);
            let Some((table, scale)) = scale.and_then(|it| Some((self.cache.table(&shape)?, it.0)))
            else {
                self.paths.lacks_sprite = true;
                return;
            };
            self.paths.largest = self.paths.largest.max(shape.bounds().size() * scale.abs());
            let key = SourceKey {
                image: table.image,
                part: None,
            };
            let source = *self.sources.entry(key).or_insert_with(|| {
                self.paths.tables.push(Arc::clone(table));
                let source = SpriteSource::of_table(table.image, table.texels);
                Some(self.sprites.add_source(source))
            });
            self.sprites.push(Sprite {
                source,
                ..sprite(table.place, to_chunk, color, opacity)
            });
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
            // The same texels as the walk and a preload take, so that an atlas holds them once.
            // Where they are trimmed to their ink, a sprite reads the empty ones at their edge.
            let read = layout.read(layout.only_tile()?, DVec2::ZERO, self.analyses_tiles);
            let texels =
                Some(read.texels).filter(|it| it.tile.texels.intersects(&layout.texels))?;
            let shown = layout.source;
            Some(self.sprites.add_source(SpriteSource { texels, shown }))
        })
    }
}

/// Adds the layer of each sprite that [`Flattener::add_layer`] may make of `node`, in order. That
/// makes fewer only for what has no area or no texel.
pub(crate) fn list_sprite_layers(node: Node<'_>, layers: &mut Vec<LayerId>) {
    if node.bounds().is_empty() {
        return;
    }
    let count = match &node.primitive {
        Primitive::Color(own) => usize::from(own.color.a > 0 && !own.rect.is_empty()),
        Primitive::Image(own) => usize::from(!own.content().rect.is_empty()),
        Primitive::Path(own) => {
            usize::from(own.fill.is_some()) + usize::from(Shape::stroke_of(own).is_some())
        }
        _ => 0,
    };
    layers.extend(std::iter::repeat_n(node.id, count));
    // A chunk has too few layers to exhaust the stack.
    for child in node.children() {
        list_sprite_layers(child, layers);
    }
}

fn sprite(rect: Bounds, to_chunk: &Homography, color: Color, opacity: f32) -> Sprite {
    let matrix = to_chunk.matrix();
    Sprite {
        corner: matrix.transform_point2(rect.min).as_vec2(),
        across: (matrix.x_axis.truncate() * rect.size().x).as_vec2(),
        down: (matrix.y_axis.truncate() * rect.size().y).as_vec2(),
        color,
        opacity,
        source: None,
    }
}
