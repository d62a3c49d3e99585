//! Which images of a frame would be better off with mipmaps.
//!
//! A sample reads two texels along each axis at most. Where a pixel is longer than that, it skips
//! some: the image shimmers, and its tiles hold texels that nothing reads.

use plyfold_cull::{Paint, Sprite, Sprites, Visible};
use plyfold_geometry::Bounds;
use plyfold_geometry::glam::DVec2;
use plyfold_tree::{Content, Forest, ImageId, LayerId, Sampling};
use rustc_hash::FxHashSet;

/// A little more than the two that a sample reads, so that half the size gets no advice.
const MOST_TEXELS_IN_A_STEP: f64 = 2.01;

/// The image layers that skip texels, front to back in each view.
pub(super) fn layers_that_skip_texels(forest: &Forest<'_>, visible: &Visible) -> Vec<LayerId> {
    let (mut layers, mut searched) = (Vec::new(), FxHashSet::default());
    for item in &visible.items {
        let first_piece = visible.pieces[item.pieces.clone()].first();
        let Some((piece, from_view)) = first_piece.zip(item.to_view.inverse()) else {
            continue;
        };
        // The sides of a pixel, in the item's space.
        let sides = from_view.axes_at(Bounds::from(piece.pixels).center());
        match &item.paint {
            Paint::Texels(texels)
                if is_too_long(sides) && lacks_mipmaps(forest, item.layer, texels.tile.image) =>
            {
                layers.push(item.layer);
            }
            Paint::Chunk(chunk) => {
                let sprites = &*chunk.sprites;
                let owners: Vec<_> = visible.layers_of(sprites).collect();
                for (number, sprite) in sprites.quads.iter().enumerate().rev() {
                    let Some(image) = skipped_image(sprites, sprite, sides) else {
                        continue;
                    };
                    let lacks = |&layer: &LayerId| lacks_mipmaps(forest, layer, image);
                    let parent = sprites.id.parent();
                    if let Some(&owner) = owners.get(number) {
                        layers.extend(Some(owner).filter(lacks));
                    } else if searched.insert((parent, image)) {
                        layers.extend(users_inside(forest, parent, image).filter(lacks));
                    }
                }
            }
            _ => {}
        }
    }
    let mut seen = FxHashSet::default();
    layers.retain(|&layer| seen.insert(layer));
    layers
}

fn is_too_long(sides: [DVec2; 2]) -> bool {
    sides
        .iter()
        .any(|side| side.length() > MOST_TEXELS_IN_A_STEP)
}

/// Whether the image is the layer's content, and not its mask or a glyph, and is not mipmapped.
fn lacks_mipmaps(forest: &Forest<'_>, layer: LayerId, image: ImageId) -> bool {
    let layer = forest
        .tree(layer.tree())
        .and_then(|tree| tree.unnamed_layer(layer));
    layer.is_some_and(|layer| match &layer.content {
        Content::Image(content) => content.image == image && content.sampling != Sampling::Mipmap,
        _ => false,
    })
}

/// The image of a sprite, if that skips texels.
fn skipped_image(sprites: &Sprites, sprite: &Sprite, sides: [DVec2; 2]) -> Option<ImageId> {
    let source = &sprites.sources[usize::from(sprite.source?)];
    let (across, down) = (sprite.across.as_dvec2(), sprite.down.as_dvec2());
    let in_texels = |side: DVec2| {
        let shares = DVec2::new(side.perp_dot(down), across.perp_dot(side));
        shares / across.perp_dot(down) * source.shown.size()
    };
    is_too_long(sides.map(in_texels)).then_some(source.texels.tile.image)
}

/// All layers under `parent` that show the image, for a sprite whose own layer is not known.
fn users_inside(
    forest: &Forest<'_>,
    parent: LayerId,
    image: ImageId,
) -> impl Iterator<Item = LayerId> {
    forest
        .tree(parent.tree())
        .into_iter()
        .flat_map(move |tree| {
            tree.image_users(image).filter(move |&layer| {
                let mut ancestors = std::iter::successors(Some(layer), |&it| tree.parent(it));
                ancestors.any(|ancestor| ancestor == parent)
            })
        })
}
