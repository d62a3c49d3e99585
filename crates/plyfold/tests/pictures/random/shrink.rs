//! Makes a tree that fails a check as simple as it can be while it still fails.

use plyfold::{BlendMode, BoxContent, Color, Content, Layer, LayerId, TextContent, Transform};

use super::world::World;

const SIMPLIFICATIONS: [fn(&mut Layer); 19] = [
    |layer| layer.content = Content::None,
    |layer| layer.backdrop_filters.clear(),
    |layer| _ = layer.filters.pop(),
    |layer| layer.filters.clear(),
    |layer| layer.masks.clear(),
    |layer| layer.gradient_masks.clear(),
    |layer| layer.snap = false,
    |layer| layer.scroll = Default::default(),
    |layer| layer.raster_scale = Default::default(),
    |layer| in_box(layer, |content| content.shadows.clear()),
    |layer| in_box(layer, |content| content.border = Default::default()),
    |layer| in_box(layer, |content| content.fill = Color::BLACK.into()),
    |layer| in_text(layer, |run| (run.hinting, run.subpixel) = (false, false)),
    |layer| in_text(layer, |run| run.brush = Color::BLACK.into()),
    |layer| layer.clip = None,
    |layer| layer.blend = BlendMode::Normal,
    |layer| layer.opacity = 1.0,
    |layer| layer.preserve_3d = false,
    |layer| layer.transform = Transform::IDENTITY,
];

fn in_box(layer: &mut Layer, simplify: fn(&mut BoxContent)) {
    if let Content::Box(content) = &mut layer.content {
        simplify(content);
    }
}

fn in_text(layer: &mut Layer, simplify: fn(&mut TextContent)) {
    if let Content::Text(run) = &mut layer.content {
        simplify(run);
    }
}

pub(super) fn shrink(world: &mut World, mut fails: impl FnMut(&World) -> bool) {
    for _ in 0..2 {
        shrink_layer(world, world.tree.root(), &mut fails);
    }
}

fn shrink_layer(world: &mut World, id: LayerId, fails: &mut impl FnMut(&World) -> bool) {
    for child in world.tree.children(id).to_vec() {
        // A hidden layer can still make its parent a backdrop root.
        if try_edit(
            world,
            child,
            |layer| (layer.opacity, layer.blend) = (0.0, BlendMode::Normal),
            fails,
        ) {
            world.tree.remove(child).unwrap();
        } else {
            shrink_layer(world, child, fails);
        }
    }
    SIMPLIFICATIONS
        .into_iter()
        .for_each(|simplify| _ = try_edit(world, id, simplify, fails));
}

/// Keeps the edit if the check still fails.
fn try_edit(
    world: &mut World,
    id: LayerId,
    edit: fn(&mut Layer),
    fails: &mut impl FnMut(&World) -> bool,
) -> bool {
    let before = world.tree.layer(id).unwrap().clone();
    let still_fails = world.tree.update(id, edit).is_ok()
        && (world.tree.layer(id) == Some(&before) || fails(world));
    // A layer cannot get a released image back, and then the tree stays the simpler one.
    _ = world.tree.update(id, |layer| {
        *layer = if still_fails { layer.clone() } else { before }
    });
    still_fails
}
