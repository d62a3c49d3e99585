//! Which pixels an edit redraws.

use plyfold_cull::ViewReason;
use plyfold_geometry::{Color, PixelRect, PixelSize, TexelSize, Transform, Vector, rect};
use plyfold_tree::{AlphaMode, Filter, Forest, Image, Layer, Plane, Tree};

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
fn a_change_under_a_backdrop_filter_damages_what_that_spreads_it_over() {
    let mut stage = Stage::new();
    let speck = stage.add(opaque(120.0, 120.0, 2.0, 2.0));
    stage.add(
        Layer::group()
            .with_clip(rect(100.0, 100.0, 80.0, 60.0))
            .with_backdrop_filter(Filter::Blur(3.0)),
    );
    assert_eq!(
        damage_of(&mut stage, |tree| tree.set_opacity(speck, 0.5).unwrap()),
        [rect(109, 109, 24, 24)]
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
fn a_filtered_backdrop_is_drawn_again_only_after_a_change_behind_it() {
    let mut stage = Stage::new();
    let speck = stage.add(opaque(112.0, 112.0, 2.0, 2.0));
    let frosted = Layer::group()
        .with_clip(rect(100.0, 100.0, 80.0, 60.0))
        .with_backdrop_filter(Filter::Blur(3.0));
    let frosted = stage.add_group(frosted, [opaque(110.0, 110.0, 1.0, 9.0)]);
    let caret = stage.tree.children(frosted)[0];
    let beside = stage.add(opaque(110.0, 110.0, 1.0, 9.0).with_opacity(0.5));
    stage.cull();
    let steps = [
        (caret, true),
        (caret, false),
        (beside, false),
        (speck, true),
        (caret, true),
        (beside, false),
    ];
    for ((layer, blurs), step) in steps.into_iter().zip(1_u8..) {
        let opacity = f32::from(step) / 9.0;
        stage.tree.set_opacity(layer, opacity).unwrap();
        let visible = stage.cull();
        let has_blur = visible.views.iter().any(|it| it.reason == ViewReason::Blur);
        assert_eq!(has_blur, blurs, "step {step}");
        if layer != speck {
            assert_eq!(visible.damage.rects(), [rect(110, 110, 1, 9)]);
        }
    }
}

#[test]
fn hundreds_of_small_changes_damage_only_their_own_pixels() {
    let mut stage = Stage::new();
    let place = |index: u32| {
        opaque(
            (index % 20 * 200).into(),
            (index / 20 * 200).into(),
            4.0,
            4.0,
        )
    };
    let lights: Vec<_> = (0..300).map(|index| stage.add(place(index))).collect();
    let size = PixelSize::new(4000, 3000);
    stage.culler.cull(&Forest::new(&stage.tree), size);
    for light in lights {
        stage.tree.set_opacity(light, 0.5).unwrap();
    }
    let visible = stage.culler.cull(&Forest::new(&stage.tree), size);
    assert_eq!(visible.damage.area(), 300 * 4 * 4);
}

#[test]
fn a_change_inside_an_opaque_area_leaves_its_shadow_alone() {
    let mut stage = Stage::new();
    let shadow = Filter::drop_shadow(Vector::new(0.0, 4.0), 3.0, Color::BLACK);
    let parts = [(50.0, 100.0), (100.0, 4.0), (300.0, 4.0)];
    let parts = parts.map(|(x, side)| opaque(x, 100.0 - side / 2.0, side, side));
    let dialog = stage.add_group(Layer::group().with_filter(shadow), parts);
    let [_, inside, outside] = *stage.tree.children(dialog) else {
        panic!("it has three children");
    };
    assert_eq!(
        damage_of(&mut stage, |tree| tree.set_opacity(inside, 0.5).unwrap()),
        [rect(100, 98, 4, 4)]
    );
    assert_eq!(
        damage_of(&mut stage, |tree| tree.set_opacity(outside, 0.5).unwrap()),
        [rect(289, 91, 26, 26)]
    );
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
