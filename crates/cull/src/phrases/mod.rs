//! Turns phrases of text into sprites, and keeps those while they hold.
//!
//! From here on a phrase is a chunk like any other: its sprites stay on the GPU, and a frame sends
//! only where they are.

mod fit;

use std::sync::Arc;

use plyfold_geometry::Color;
use plyfold_geometry::glam::vec2;
use plyfold_glyphs::{GlyphCache, GlyphImage, GlyphKind};
use plyfold_model::Node;
use plyfold_tree::{Image, ImageId, TILE_SIZE};
use rustc_hash::FxHashMap;

use self::fit::{Fit, Spot};
pub(crate) use self::fit::{Fitted, is_fitted};
use crate::{ChunkId, Sprite, SpriteSource, Sprites, Texels, TileForm};

/// The sprites of a phrase go after this many drawn frames without use.
const PATIENCE: u64 = 120;
/// They go at once when all phrases have gained this many glyphs, and have doubled. So a fast scroll
/// does not pile them up.
const SPARE_GLYPHS: usize = 16 << 10;

#[derive(Default)]
pub(crate) struct FlatPhrases {
    by_id: FxHashMap<ChunkId, FlatPhrase>,
    /// Of the phrase in hand.
    sources: FxHashMap<ImageId, u16>,
    revisions: u64,
    frame: u64,
    /// The glyphs of the phrases that were met for the first time since any were last dropped.
    gained: usize,
    /// Those of the phrases that were left then.
    left: usize,
}

struct FlatPhrase {
    sprites: Arc<Sprites>,
    made_of: Option<MadeOf>,
    /// Keeps the glyphs in their cache.
    images: Vec<Arc<Image>>,
    facts: Facts,
    made_in: u64,
    used_in: u64,
}

#[derive(Clone, Copy, PartialEq)]
struct MadeOf {
    revision: u64,
    fit: Fit,
    color: Color,
}

/// What holds of any sprite of a phrase.
#[derive(Clone, Copy, Default)]
pub(crate) struct Facts {
    pub(crate) has_colors: bool,
    /// One instance cannot draw it: it is component alpha, or more than a tile.
    pub(crate) needs_items: bool,
}

/// The sprites of a phrase in this frame.
pub(crate) struct Flattened {
    pub(crate) sprites: Arc<Sprites>,
    pub(crate) facts: Facts,
    /// Whether an earlier frame had the same.
    pub(crate) is_steady: bool,
}

impl FlatPhrases {
    pub(crate) fn finish_frame(&mut self) {
        let is_crowded = self.gained > self.left.max(SPARE_GLYPHS);
        if is_crowded || self.frame.is_multiple_of(PATIENCE / 4) {
            let patience = if is_crowded { 2 } else { PATIENCE };
            self.by_id
                .retain(|_, flat| self.frame - flat.used_in < patience);
            self.left = self.by_id.values().map(|it| it.sprites.quads.len()).sum();
            self.gained = 0;
        }
        self.frame += 1;
    }

    pub(crate) fn clear(&mut self) {
        self.by_id.clear();
    }

    /// The sprites of a phrase of `node`, in `color`.
    pub(crate) fn get(
        &mut self,
        node: Node<'_>,
        fitted: &Fitted<'_>,
        color: Color,
        glyphs: &mut GlyphCache,
    ) -> Flattened {
        let made_of = Some(MadeOf {
            revision: node.revision,
            fit: fitted.fit,
            color,
        });
        // A frame may show one phrase in several ways, as in a tree that is embedded twice. An id
        // must stand for the same sprites throughout, so each way takes the next that is free.
        let mut id = ChunkId::of_phrase(node.id, fitted.phrase.number);
        let is_taken = |flat: &FlatPhrase| flat.used_in == self.frame && flat.made_of != made_of;
        while self.by_id.get(&id).is_some_and(is_taken) {
            id.way += 1;
        }
        let flat = self.by_id.entry(id).or_insert_with(|| {
            self.gained += fitted.phrase.glyphs.len();
            FlatPhrase::empty(id, fitted.phrase.glyphs.len())
        });
        flat.used_in = self.frame;
        if std::mem::replace(&mut flat.made_of, made_of) != made_of {
            self.revisions += 1;
            self.sources.clear();
            flat.made_in = self.frame;
            Arc::make_mut(&mut flat.sprites).start_again(self.revisions, fitted.start);
            flat.fill(fitted, color, glyphs, &mut self.sources);
        }
        Flattened {
            sprites: Arc::clone(&flat.sprites),
            facts: flat.facts,
            is_steady: flat.made_in != self.frame,
        }
    }
}

impl FlatPhrase {
    fn empty(id: ChunkId, glyphs: usize) -> Self {
        Self {
            sprites: Arc::new(Sprites::with_room(id, glyphs)),
            made_of: None,
            images: Vec::new(),
            facts: Facts::default(),
            made_in: 0,
            used_in: 0,
        }
    }

    fn fill(
        &mut self,
        fitted: &Fitted<'_>,
        color: Color,
        glyphs: &mut GlyphCache,
        sources: &mut FxHashMap<ImageId, u16>,
    ) {
        let font = &fitted.run.content.font;
        self.images.clear();
        self.facts = Facts::default();
        let sprites = Arc::make_mut(&mut self.sprites);
        let mut add = |image: &GlyphImage, spot: &Spot| {
            let source = *sources.entry(image.id).or_insert_with(|| {
                self.facts.add(image);
                self.images.push(Arc::clone(&image.image));
                sprites.add_source(source_of(image))
            });
            sprites.push(sprite_of(image, spot, color, source));
        };
        for glyph in fitted.phrase.glyphs {
            let spot = fitted.spot(glyph, || glyphs.is_picture(font, glyph.id));
            if let Some(image) = glyphs.get(font, glyph.id, spot.form) {
                add(image, &spot);
            } else if let Some(spot) = spot.without_raster()
                && let Some(image) = glyphs.get(font, glyph.id, spot.form)
            {
                // It is too many ems large for a raster.
                add(image, &spot);
            }
        }
    }
}

impl Facts {
    fn add(&mut self, glyph: &GlyphImage) {
        let size = glyph.image.size();
        self.has_colors |= glyph.kind == GlyphKind::Color;
        self.needs_items |=
            glyph.kind == GlyphKind::Subpixel || size.width.max(size.height) > TILE_SIZE as u32;
    }
}

fn sprite_of(glyph: &GlyphImage, spot: &Spot, color: Color, source: u16) -> Sprite {
    let place = spot.map(glyph.place);
    let size = place.size().as_vec2();
    Sprite {
        corner: place.min.as_vec2(),
        across: vec2(size.x, 0.0),
        down: vec2(0.0, size.y),
        color: match glyph.kind {
            GlyphKind::Color => Color::WHITE.with_alpha(color.a),
            _ => color,
        },
        opacity: 1.0,
        source: Some(source),
    }
}

fn source_of(glyph: &GlyphImage) -> SpriteSource {
    let all = glyph.image.bounds();
    if glyph.kind == GlyphKind::Outline {
        return SpriteSource::of_table(glyph.id, all);
    }
    let texels = Texels {
        subpixel: glyph.kind == GlyphKind::Subpixel,
        ..Texels::all_of(glyph.id, all, TileForm::Plain)
    };
    SpriteSource {
        texels,
        shown: all.into(),
    }
}
