//! Which images of a frame would be better off with mipmaps.
//!
//! A sample reads two texels along each axis at most. Where a pixel is longer than that, it skips
//! some: the image shimmers, and its tiles hold texels that nothing reads.

use std::collections::HashSet;

use plyfold_cull::{Item, Paint, Sprites, Visible};
use plyfold_geometry::Bounds;
use plyfold_geometry::glam::DVec2;
use plyfold_tree::{Content, Forest, ImageId, LayerId, Sampling};

/// A little more than the two that a sample reads, so that half the size gets no advice.
const MOST_TEXELS_IN_A_STEP: f64 = 2.01;

/// The image layers that skip texels, front to back in each view.
pub(super) fn layers_that_skip_texels(forest: &Forest<'_>, visible: &Visible) -> Vec<LayerId> {
    let mut layers = Vec::new();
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
                for image in skipped_images(&chunk.sprites, sides) {
                    layers.extend(users_in_chunk(forest, item, image));
                }
            }
            _ => {}
        }
    }
    let mut seen = HashSet::new();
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
    let layer = forest.tree(layer.tree()).and_then(|tree| tree.layer(layer));
    layer.is_some_and(|layer| match &layer.content {
        Content::Image(content) => content.image == image && content.sampling != Sampling::Mipmap,
        _ => false,
    })
}

/// The images of which a sprite skips texels, each once.
fn skipped_images(sprites: &Sprites, sides: [DVec2; 2]) -> impl Iterator<Item = ImageId> {
    let mut seen = HashSet::new();
    sprites.quads.iter().rev().filter_map(move |sprite| {
        let source = &sprites.sources[usize::from(sprite.source?)];
        let (across, down) = (sprite.across.as_dvec2(), sprite.down.as_dvec2());
        let in_texels = |side: DVec2| {
            let shares = DVec2::new(side.perp_dot(down), across.perp_dot(side));
            shares / across.perp_dot(down) * source.shown.size()
        };
        let image = source.texels.tile.image;
        (is_too_long(sides.map(in_texels)) && seen.insert(image)).then_some(image)
    })
}

/// A sprite does not know its layer, so these are all under the chunk's parent that show the image.
fn users_in_chunk(forest: &Forest<'_>, chunk: &Item, image: ImageId) -> Vec<LayerId> {
    let Some(tree) = forest.tree(chunk.layer.tree()) else {
        return Vec::new();
    };
    let parent = tree.parent(chunk.layer);
    let is_inside = |layer| {
        let mut ancestors = std::iter::successors(Some(layer), |&it| tree.parent(it));
        ancestors.any(|ancestor| Some(ancestor) == parent)
    };
    let users = tree.image_users(image);
    users
        .filter(|&layer| is_inside(layer) && lacks_mipmaps(forest, layer, image))
        .collect()
}
