//! The instances of a chunk. Nothing in them depends on where the chunk is.
//!
//! An instance is a sprite together with the place of its texels. Many sprites share that place, so
//! instances are made as they are asked for, and no plan holds a second list of a large tree's.

use plyfold_cull::{Sprite, Sprites};
use plyfold_geometry::glam::Vec2;
use plyfold_shaders::{Features, PaintKind, PlacedQuad, Variant};

use crate::instance::{Instance, Shape, Template};
use crate::records::RecordsId;

/// What the sprites with one source have in common.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PlacedSource {
    pub(crate) template: Template,
    /// On its page.
    pub(crate) first_texel: Vec2,
    pub(crate) texel_count: Vec2,
    /// Whether each texel that it shows can be read as it is, by a pixel that lies on it.
    pub(crate) has_whole_texels: bool,
}

/// The sprites of a chunk, with one of `sources` for each of theirs.
#[derive(Clone, Copy)]
pub(crate) struct PlacedSprites<'a> {
    pub(crate) sprites: &'a Sprites,
    pub(crate) sources: &'a [PlacedSource],
}

impl<'a> PlacedSprites<'a> {
    /// Back to front.
    pub(crate) fn instances(
        self,
        records: Option<RecordsId>,
    ) -> impl ExactSizeIterator<Item = Instance> {
        self.sprites.quads.iter().map(move |sprite| {
            let source = self.source_of(sprite);
            let template = Template {
                color: sprite.color.premultiplied() * sprite.opacity,
                features: source.features_of(sprite),
                records,
                ..source.template
            };
            template.with_shape(Shape::Placed(PlacedQuad {
                corner: sprite.corner.into(),
                across: sprite.across.into(),
                down: sprite.down.into(),
                first_texel: source.first_texel.into(),
                texel_count: source.texel_count.into(),
            }))
        })
    }

    /// What the instances ask of the shader wherever they are.
    pub(crate) fn variant(self) -> Variant {
        let mut variant = Variant::default();
        for sprite in &self.sprites.quads {
            variant.features |= self.source_of(sprite).features_of(sprite);
        }
        for source in self.sources {
            variant |= Variant::new(Features::empty(), &[source.template.paint]);
        }
        variant
    }

    #[inline]
    fn source_of(self, sprite: &Sprite) -> &'a PlacedSource {
        let source = sprite
            .source
            .and_then(|it| self.sources.get(usize::from(it)));
        source.unwrap_or(&PlacedSource::COLOR)
    }
}

impl PlacedSource {
    const COLOR: Self = Self {
        template: Template::COLOR,
        first_texel: Vec2::ZERO,
        texel_count: Vec2::ONE,
        has_whole_texels: false,
    };

    /// What the sprite needs even where its chunk keeps to the grid of pixels.
    #[inline]
    fn features_of(&self, sprite: &Sprite) -> Features {
        let size = sprite.across + sprite.down;
        let starts_on_grid = sprite.is_upright() && is_whole(sprite.corner);
        let is_one_to_one = starts_on_grid && self.has_whole_texels && size == self.texel_count;
        let is_image = self.template.paint != PaintKind::Color;
        let mut features = Features::PLACED;
        features.set(Features::GENERAL, !sprite.is_upright());
        features.set(Features::OUTLINE, !starts_on_grid || !is_whole(size));
        features.set(Features::FILTERED, is_image && !is_one_to_one);
        features
    }
}

#[inline]
pub(crate) fn is_whole(point: Vec2) -> bool {
    point.as_ivec2().as_vec2() == point
}
