//! The instances of a chunk. Nothing in them depends on where the chunk is.

use plyfold_cull::{Sprite, SpriteSource, Sprites};
use plyfold_geometry::glam::{Vec2, Vec4};
use plyfold_shaders::{Features, Instance, PaintKind, PlacedQuad, Unorm16, Variant};
use plyfold_staging::StagingBuffer;

use super::paint::Painted;
use crate::images::PlacedPatch;

#[derive(Default)]
pub(crate) struct SpriteWriter {
    /// One for each source of the chunk in hand.
    templates: Vec<Template>,
}

/// What the sprites with one source have in common.
#[derive(Clone, Copy)]
struct Template {
    instance: Instance,
    kind: PaintKind,
    first_texel: Vec2,
    texel_count: Vec2,
    /// Whether each texel that it shows can be read as it is, by a pixel that lies on it.
    has_whole_texels: bool,
}

impl SpriteWriter {
    /// Adds an instance for each sprite, and tells what they ask of the shader wherever they are.
    /// `patches` has one for each of their sources.
    pub(crate) fn write(
        &mut self,
        sprites: &Sprites,
        patches: impl Iterator<Item = PlacedPatch>,
        instances: &mut StagingBuffer<Instance>,
    ) -> Variant {
        self.templates.clear();
        let sources = sprites.sources.iter().zip(patches);
        self.templates
            .extend(sources.map(|(source, patch)| Template::of_source(source, &patch)));
        let plain = Template::of_color();

        let mut features = Features::empty();
        for sprite in &sprites.quads {
            let template = sprite
                .source
                .and_then(|it| self.templates.get(usize::from(it)));
            let template = template.unwrap_or(&plain);
            let own = template.features_of(sprite);
            features |= own;
            let color = sprite.color.premultiplied() * sprite.opacity;
            let instance = Instance {
                color: color.to_array().map(Unorm16::new),
                ..template.instance
            };
            instances.push(instance.with_features(own).with_shape(PlacedQuad {
                corner: sprite.corner.into(),
                across: sprite.across.into(),
                down: sprite.down.into(),
                first_texel: template.first_texel.into(),
                texel_count: template.texel_count.into(),
            }));
        }
        let paints = self
            .templates
            .iter()
            .map(|it| Variant::new(features, &[it.kind]));
        paints.fold(Variant::new(features, &[]), |all, next| all | next)
    }
}

impl Template {
    fn of_color() -> Self {
        Self {
            instance: Painted::computed(PaintKind::Color).instance(Vec4::ONE, Features::empty()),
            kind: PaintKind::Color,
            first_texel: Vec2::ZERO,
            texel_count: Vec2::ONE,
            has_whole_texels: false,
        }
    }

    fn of_source(source: &SpriteSource, patch: &PlacedPatch) -> Self {
        let painted = Painted::of_patch(&source.texels, patch);
        let (first_texel, texel_count) = (painted.on_page(source.shown.min), source.shown.size());
        Self {
            instance: painted.instance(Vec4::ONE, Features::empty()),
            kind: painted.kind,
            first_texel: first_texel.as_vec2(),
            texel_count: texel_count.as_vec2(),
            has_whole_texels: is_whole(first_texel.as_vec2())
                && !painted.reads_beyond(first_texel, texel_count),
        }
    }

    /// What the sprite needs even where its chunk keeps to the grid of pixels.
    #[inline]
    fn features_of(&self, sprite: &Sprite) -> Features {
        let size = sprite.across + sprite.down;
        let starts_on_grid = sprite.is_upright() && is_whole(sprite.corner);
        let is_one_to_one = starts_on_grid && self.has_whole_texels && size == self.texel_count;
        let mut features = Features::PLACED;
        features.set(Features::GENERAL, !sprite.is_upright());
        features.set(Features::OUTLINE, !starts_on_grid || !is_whole(size));
        features.set(
            Features::FILTERED,
            self.kind != PaintKind::Color && !is_one_to_one,
        );
        features
    }
}

#[inline]
fn is_whole(point: Vec2) -> bool {
    point.as_ivec2().as_vec2() == point
}
