//! Which pixels an edit redraws.

use plyfold_geometry::{Color, PixelRect, TexelSize, Transform, rect};
use plyfold_tree::{AlphaMode, Filter, Image, Layer, Plane, Tree};

use crate::{Stage, opaque};

/// The damage of `edit`, made after a frame was drawn, from left to right.
fn damage_of(stage: &mut Stage, edit: impl FnOnce(&mut Tree)) -> Vec<PixelRect> {
    stage.cull();
    edit(&mut stage.tree);
    let mut rects = stage.cull().damage.rects().to_vec();
    rects.sort_by_key(|rect| rect.min.x);
    rects
}

#[test]
fn a_frame_without_changes_has_no_damage_and_no_walk() {
    let mut stage = Stage::new();
    let layer = stage.add(opaque(0.0, 0.0, 10.0, 10.0));
    assert_eq!(
        damage_of(&mut stage, |tree| tree.set_opacity(layer, 1.0).unwrap()),
        []
    );
    assert_eq!(
        (stage.cull().layers_visited, stage.cull().views.len()),
        (0, 0)
    );
}

#[test]
fn a_move_damages_where_the_layer_was_and_is() {
    let mut stage = Stage::new();
    let layer = stage.add(opaque(10.0, 10.0, 20.0, 20.0));
    let moved = damage_of(&mut stage, |tree| {
        tree.set_transform(layer, Transform::translate(200.5, 100.0))
            .unwrap()
    });
    assert_eq!(moved, [rect(10, 10, 20, 20), rect(210, 110, 21, 20)]);
    assert_eq!(
        damage_of(&mut stage, |tree| tree.remove(layer).unwrap()),
        [rect(210, 110, 21, 20)]
    );
}

#[test]
fn damage_to_nearly_all_of_the_output_becomes_all_of_it() {
    for (height, damaged) in [(262.0, 262), (263.0, 300)] {
        let mut stage = Stage::new();
        let layer = stage.add(opaque(0.0, 0.0, 400.0, height));
        assert_eq!(
            damage_of(&mut stage, |tree| tree.remove(layer).unwrap()),
            [rect(0, 0, 400, damaged)]
        );
    }
}

#[test]
fn what_hides_a_change_narrows_its_damage() {
    let mut stage = Stage::new();
    let layer = stage.add(opaque(0.0, 0.0, 100.0, 100.0));
    stage.add(opaque(40.0, 0.0, 200.0, 200.0));
    assert_eq!(
        damage_of(&mut stage, |tree| tree.set_opacity(layer, 0.5).unwrap()),
        [rect(0, 0, 40, 100)]
    );
}

#[test]
fn new_texels_damage_the_pixels_that_can_read_them() {
    let mut stage = Stage::new();
    let image = stage
        .tree
        .add_image(Image::from_alpha(TexelSize::splat(50), vec![9; 2500]).unwrap());
    stage.add(Layer::image(image, rect(100.0, 100.0, 100.0, 100.0)));
    let update = |tree: &mut Tree| {
        tree.update_image(
            image,
            rect(10, 10, 1, 1),
            Plane::new(&[200]),
            AlphaMode::Straight,
        )
        .unwrap()
    };
    assert_eq!(damage_of(&mut stage, update), [rect(118, 118, 6, 6)]);
}

#[test]
fn a_change_under_a_backdrop_filter_damages_all_of_it() {
    let mut stage = Stage::new();
    let speck = stage.add(opaque(120.0, 120.0, 2.0, 2.0));
    stage.add(
        Layer::group()
            .with_clip(rect(100.0, 100.0, 80.0, 60.0))
            .with_backdrop_filter(Filter::Blur(3.0)),
    );
    assert_eq!(
        damage_of(&mut stage, |tree| tree.set_opacity(speck, 0.5).unwrap()),
        [rect(100, 100, 80, 60)]
    );
}

#[test]
fn a_new_background_damages_everything() {
    assert_eq!(
        damage_of(&mut Stage::new(), |tree| tree.set_background(Color::BLACK)),
        [rect(0, 0, 400, 300)]
    );
}

#[test]
fn a_filtered_backdrop_is_kept_while_only_its_layer_s_children_change() {
    let (mut stage, glass, bounds) = (
        Stage::new(),
        rect(100, 100, 80, 60),
        rect(100.0, 100.0, 80.0, 60.0),
    );
    let speck = stage.add(opaque(120.0, 120.0, 2.0, 2.0));
    let frosted = Layer::group()
        .with_clip(bounds)
        .with_backdrop_filter(Filter::Blur(3.0));
    let frosted = stage.add_group(frosted, [opaque(110.0, 110.0, 1.0, 9.0)]);
    let caret = stage.tree.children(frosted)[0];
    let steps = [
        (caret, glass),
        (caret, rect(110, 110, 1, 9)),
        (speck, glass),
        (caret, glass),
        (caret, rect(110, 110, 1, 9)),
    ];
    for ((layer, damage), step) in steps.into_iter().zip(1_u8..) {
        assert_eq!(
            damage_of(&mut stage, |tree| tree
                .set_opacity(layer, f32::from(step) / 9.0)
                .unwrap()),
            [damage]
        );
    }
}

#[test]
fn a_removed_layer_is_erased_though_its_successor_shows_an_image_that_changed_before() {
    let mut stage = Stage::new();
    let image = Image::from_alpha(TexelSize::new(1, 1), vec![9]).unwrap();
    let image = stage.tree.add_image(image);
    let removed = stage.add(opaque(0.0, 0.0, 10.0, 10.0));
    let damage = damage_of(&mut stage, |tree| {
        tree.update_image(
            image,
            rect(0, 0, 1, 1),
            Plane::new(&[7]),
            AlphaMode::Straight,
        )
        .unwrap();
        tree.remove(removed).unwrap();
        let successor = Layer::image(image, rect(200.0, 200.0, 10.0, 10.0));
        tree.insert(tree.root(), successor).unwrap();
    });
    assert_eq!(damage, [rect(0, 0, 10, 10), rect(200, 200, 10, 10)]);
}
