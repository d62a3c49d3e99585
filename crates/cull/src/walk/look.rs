//! The *look* of a subtree: a hash of all that it shows, whichever layers those are. Equal cards
//! have one look, and so one shadow.

use std::hash::{BuildHasher, Hash, Hasher};
use std::mem::discriminant;

use plyfold_geometry::{Bounds, Homography, PixelVector, RoundedRect};
use plyfold_model::{Images, Node, Primitive, TextRun, Traits};
use plyfold_paths::Shape;
use plyfold_tree::{
    BoxContent, Clip, Filter, GradientMask, ImageContent, ImageId, LayerId, Mask, PathContent,
};
use rustc_hash::FxHashMap;

use crate::grid::{nearest_whole, offset};

/// A larger subtree is not likely to have an equal, and would take long to hash when it changes.
const MOST_LAYERS: u32 = 128;
/// The same for a longer run of text.
const MOST_GLYPHS: usize = 1024;

/// Nothing but hashes is compared, so this must mix well.
pub(super) fn hasher() -> impl Hasher {
    foldhash::quality::FixedState::default().build_hasher()
}

/// Hashes a map as seen from `anchor`, coarsely enough that rounding in the tree does not tell.
#[inline]
pub(super) fn hash_map(map: &Homography, anchor: PixelVector, hasher: &mut impl Hasher) {
    let [linear @ .., _, _, w] = map.matrix().to_cols_array();
    for value in linear {
        hasher.write_u32((value as f32).to_bits());
    }
    let fraction = nearest_whole((map.origin() - offset(anchor)) * 4096.0);
    hash_numbers([fraction.x, fraction.y, w], hasher);
}

#[inline]
pub(super) fn hash_numbers(numbers: impl IntoIterator<Item = f64>, hasher: &mut impl Hasher) {
    for number in numbers {
        hasher.write_u64(number.to_bits());
    }
}

fn hash_rect(rect: impl Into<Bounds>, hasher: &mut impl Hasher) {
    let Bounds { min, max } = rect.into();
    hash_numbers([min.x, min.y, max.x, max.y], hasher);
}

fn hash_rounded(shape: &RoundedRect, hasher: &mut impl Hasher) {
    hash_rect(shape.rect, hasher);
    hash_numbers(shape.radii.iter().flat_map(|it| it.to_array()), hasher);
}

pub(super) fn hash_filters(filters: &[Filter], hasher: &mut impl Hasher) {
    filters.len().hash(hasher);
    for filter in filters {
        discriminant(filter).hash(hasher);
        match filter {
            Filter::Blur(sigma) => hash_numbers([*sigma], hasher),
            Filter::DropShadow(shadow) => {
                hash_numbers([shadow.offset.x, shadow.offset.y, shadow.sigma], hasher);
                shadow.color.hash(hasher);
            }
            _ => {
                let columns = filter
                    .color_matrix()
                    .into_iter()
                    .flat_map(|it| it.columns());
                hash_numbers(columns.flat_map(|it| it.as_dvec4().to_array()), hasher);
            }
        }
    }
}

pub(super) fn hash_mask(mask: &Mask, images: &Images, hasher: &mut impl Hasher) {
    hash_image(mask.image, images, hasher);
    hash_rect(mask.rect, hasher);
    mask.mode.hash(hasher);
}

pub(super) fn hash_gradient_mask(mask: &GradientMask, hasher: &mut impl Hasher) {
    (&mask.gradient, mask.mode).hash(hasher);
    hash_rect(mask.rect, hasher);
}

fn hash_image(image: ImageId, images: &Images, hasher: &mut impl Hasher) {
    (image, images.get(image).map(|it| it.revision())).hash(hasher);
}

/// The looks of the layers that have had a view of late.
#[derive(Default)]
pub(crate) struct KnownLooks {
    by_layer: FxHashMap<LayerId, KnownLook>,
    /// How many were left by the last sweep.
    swept_to: usize,
}

struct KnownLook {
    revision: u64,
    look: Option<u64>,
    is_used: bool,
}

impl KnownLooks {
    pub(crate) fn clear(&mut self) {
        self.by_layer.clear();
    }

    /// Whenever their number has doubled, forgets those that were not used since the last time.
    pub(super) fn finish_frame(&mut self) {
        if self.by_layer.len() > 2 * self.swept_to + 256 {
            self.by_layer
                .retain(|_, known| std::mem::take(&mut known.is_used));
            self.swept_to = self.by_layer.len();
        }
    }
}

pub(super) struct Looks<'a> {
    pub(super) images: &'a Images,
    pub(super) known: &'a mut KnownLooks,
}

impl Looks<'_> {
    /// The look of the layer's content and children. It has none if it is large, or holds anything
    /// that depends on more than itself.
    pub(super) fn of(&mut self, node: Node<'_>) -> Option<u64> {
        if node.inner().layers > MOST_LAYERS || node.has_inside(Traits::HAS_BACKDROP) {
            return None;
        }
        if let Some(known) = self.known.by_layer.get_mut(&node.id)
            && known.revision == node.revision
        {
            known.is_used = true;
            return known.look;
        }
        let mut hasher = hasher();
        let look = hash_subtree(node, self.images, &mut hasher).map(|()| hasher.finish());
        let known = KnownLook {
            revision: node.revision,
            look,
            is_used: true,
        };
        self.known.by_layer.insert(node.id, known);
        look
    }
}

fn hash_subtree(node: Node<'_>, images: &Images, hasher: &mut impl Hasher) -> Option<()> {
    // The children of a root mix with its background, and those of any other layer do not.
    (node.is_root(), node.child_count()).hash(hasher);
    hash_primitive(&node.primitive, images, hasher)?;
    if !matches!(node.primitive, Primitive::None) {
        hash_numbers(node.scroll().to_array(), hasher);
    }
    for child in node.children() {
        let shows = !child.bounds().is_empty();
        (shows, child.has(Traits::UNBOUNDED)).hash(hasher);
        if shows {
            hash_nodes(child, images, hasher)?;
            hash_subtree(child, images, hasher)?;
        }
    }
    Some(())
}

fn hash_nodes(node: Node<'_>, images: &Images, hasher: &mut impl Hasher) -> Option<()> {
    if node.is_3d {
        return None;
    }
    hash_numbers(node.to_parent().matrix().to_cols_array(), hasher);
    node.clip().map(discriminant).hash(hasher);
    match node.clip() {
        None => {}
        Some(Clip::Rect(shape)) => hash_rounded(shape, hasher),
        Some(Clip::Path(path, rule)) => (path, rule).hash(hasher),
        Some(_) => return None,
    }
    let effect = &node.effect;
    (effect.opacity.to_bits(), effect.blend, effect.masks().len()).hash(hasher);
    for mask in effect.masks() {
        hash_mask(mask, images, hasher);
    }
    effect.gradient_masks().len().hash(hasher);
    for mask in effect.gradient_masks() {
        hash_gradient_mask(mask, hasher);
    }
    hash_filters(effect.filters(), hasher);
    if let Some(to_texels) = effect.to_texels() {
        hash_numbers(to_texels.matrix().to_cols_array(), hasher);
    }
    Some(())
}

fn hash_primitive(primitive: &Primitive, images: &Images, hasher: &mut impl Hasher) -> Option<()> {
    discriminant(primitive).hash(hasher);
    match primitive {
        Primitive::None => {}
        Primitive::Color(own) => {
            own.color.hash(hasher);
            hash_rect(own.rect, hasher);
        }
        Primitive::Image(own) => hash_image_content(&own.content(), images, hasher),
        Primitive::Path(own) => hash_path(own, hasher),
        Primitive::Shader(own) => {
            (own.shader.id(), own.opaque).hash(hasher);
            let parameters = own.parameters.as_flattened().iter();
            hash_numbers(parameters.copied().map(f64::from), hasher);
            hash_rect(own.rect, hasher);
        }
        Primitive::Box(own) => hash_box(own, hasher),
        Primitive::Text(own) => hash_text(own, hasher)?,
        Primitive::Embedded(_) => return None,
    }
    Some(())
}

fn hash_image_content(content: &ImageContent, images: &Images, hasher: &mut impl Hasher) {
    hash_image(content.image, images, hasher);
    hash_rect(content.rect, hasher);
    (content.tint, discriminant(&content.sampling)).hash(hasher);
    (content.source.is_some(), content.tile.is_some()).hash(hasher);
    hash_rect(content.source.unwrap_or_default(), hasher);
    hash_numbers(content.tile.unwrap_or_default().to_array(), hasher);
    content.slice.map(|it| it.map(f32::to_bits)).hash(hasher);
}

fn hash_path(content: &PathContent, hasher: &mut impl Hasher) {
    (Shape::fill_of(content), Shape::stroke_of(content)).hash(hasher);
    (content.fill, content.stroke.map(|stroke| stroke.color)).hash(hasher);
    (&content.fill_gradient, &content.stroke_gradient).hash(hasher);
}

fn hash_box(content: &BoxContent, hasher: &mut impl Hasher) {
    hash_rounded(&content.shape, hasher);
    (&content.fill, content.shadows.len()).hash(hasher);
    for side in &content.border {
        (side.width.to_bits(), side.color, side.style).hash(hasher);
    }
    for shadow in &content.shadows {
        let [x, y] = shadow.offset.to_array();
        hash_numbers([x, y, shadow.sigma, shadow.spread], hasher);
        (shadow.color, shadow.inset).hash(hasher);
    }
}

fn hash_text(run: &TextRun, hasher: &mut impl Hasher) -> Option<()> {
    let content = &run.content;
    if content.glyphs.len() > MOST_GLYPHS {
        return None;
    }
    (content.font.id(), &content.brush, content.glyphs.len()).hash(hasher);
    (content.hinting, content.subpixel, run.snaps).hash(hasher);
    hash_numbers([content.size, content.origin.x, content.origin.y], hasher);
    for glyph in &*content.glyphs {
        (glyph.id, glyph.x.to_bits(), glyph.y.to_bits()).hash(hasher);
    }
    Some(())
}
