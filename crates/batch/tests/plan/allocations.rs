//! Once their memory has grown, editing, culling and batching allocate nothing.

use plyfold_geometry::{Color, RoundedRect, Transform, Vector, rect};
use plyfold_tree::{BlendMode, Filter, Layer, LayerId, Mask, Path, PathContent, Tree};

use crate::{Stage, chip};

/// Plays a motion that repeats every 40 frames. Only the frame that gives idle memory back, one in
/// 120, may allocate.
#[track_caller]
fn assert_steady(mut stage: Stage, layers: &[LayerId], edit: impl Fn(&mut Tree, LayerId, f64)) {
    let allocates = |frame: &i32| {
        let counted = allocation_counter::measure(|| {
            for (&layer, place) in layers.iter().zip(0..) {
                edit(&mut stage.tree, layer, f64::from((frame + place) % 40));
            }
            assert!(!stage.plan().draws.is_empty());
        });
        counted.count_total > 0
    };
    let frames: Vec<_> = (0..250)
        .filter(allocates)
        .filter(|&frame| frame >= 130)
        .collect();
    assert!(frames.len() <= 1, "frames {frames:?} allocate");
}

fn slide(tree: &mut Tree, layer: LayerId, step: f64) {
    tree.set_transform(layer, Transform::translate(step * 7.0, step * 3.0))
        .unwrap();
}

#[test]
fn sprites_that_move_alone_or_in_groups() {
    let mut stage = Stage::new();
    let image = stage.add_image(16, 16);
    let sprite = |place: i32| Layer::image(image, rect(f64::from(place) * 6.0, 0.0, 16.0, 16.0));
    let mut layers: Vec<_> = (0..10)
        .map(|_| stage.add_group(Layer::group(), (0..100).map(sprite)))
        .collect();
    layers.extend((0..100).map(|place| stage.add(sprite(place))));
    assert_steady(stage, &layers, slide);
}

#[test]
fn a_long_list_that_scrolls() {
    let mut stage = Stage::new();
    let list = stage.add_group(
        Layer::group(),
        (0..3000).map(|row| chip(0.0, f64::from(row) * 24.0)),
    );
    assert_steady(stage, &[list], |tree, list, step| {
        tree.set_transform(list, Transform::translate(0.0, -31.0 * step))
            .unwrap()
    });
}

#[test]
fn groups_that_fade() {
    let mut stage = Stage::new();
    let card = |place: i32| {
        Layer::group().with_transform(Transform::translate(f64::from(place) * 9.0, 0.0))
    };
    let cards: Vec<_> = (0..100)
        .map(|place| stage.add_group(card(place), [chip(0.0, 0.0), chip(5.0, 5.0)]))
        .collect();
    assert_steady(stage, &cards, |tree, card, step| {
        tree.set_opacity(card, 0.1 + step as f32 / 50.0).unwrap()
    });
}

#[test]
fn windows_with_every_effect_that_are_dragged() {
    let mut stage = Stage::new();
    let (bounds, image) = (rect(0.0, 0.0, 200.0, 150.0), stage.add_image(16, 16));
    let window = Layer::color(Color::WHITE, bounds).with_clip(RoundedRect::new(bounds, 8.0));
    let shape =
        PathContent::new(Path::from_svg("M0 0Q90 0 90 90L0 60Z").unwrap()).with_fill(Color::BLACK);
    let windows = [
        window.clone().with_filter(Filter::drop_shadow(
            Vector::new(0.0, 4.0),
            6.0,
            Color::BLACK,
        )),
        window.clone().with_backdrop_filter(Filter::Blur(9.0)),
        window
            .clone()
            .with_mask(Mask::new(image, bounds))
            .with_blend(BlendMode::Overlay),
        window,
    ];
    let windows =
        windows.map(|window| stage.add_group(window, [chip(0.0, 0.0), Layer::new(shape.clone())]));
    assert_steady(stage, &windows, slide);
}

#[test]
fn planes_that_intersect_and_turn() {
    let mut stage = Stage::new();
    let plane = |place: i32| {
        let turned = Transform::rotate_y_degrees(f64::from(place) * 23.0);
        chip(-10.0, f64::from(place) * 4.0).with_transform(Transform::scale(8.0, 2.0).then(turned))
    };
    let context = stage.add_group(Layer::group().with_preserve_3d(true), (0..60).map(plane));
    assert_steady(stage, &[context], |tree, context, step| {
        let seen = Transform::perspective(900.0).then(Transform::translate(500.0, 100.0));
        tree.set_transform(context, Transform::rotate_y_degrees(step * 9.0).then(seen))
            .unwrap();
    });
}

#[test]
fn a_few_planes_that_move_among_many() {
    let mut stage = Stage::new();
    let plane = |place: i32| chip(f64::from(place % 40) * 15.0, f64::from(place / 40) * 15.0);
    let context = stage.add_group(Layer::group().with_preserve_3d(true), (0..800).map(plane));
    let movers = stage.tree.children(context)[..5].to_vec();
    assert_steady(stage, &movers, slide);
}

#[test]
fn snapped_layers_that_move_by_fractions() {
    let mut stage = Stage::new();
    let rows = |count| (0..count).map(|row| chip(0.0, f64::from(row) * 17.3));
    let (snapped, plain) = (Layer::group().with_snap(true), Layer::group());
    let window = stage.add(snapped.clone());
    let small = stage.add_group(plain.clone(), rows(10));
    stage.tree.move_to(small, window, 0).unwrap();
    let anchor = stage.add_group(snapped, rows(1000));
    let parent = stage.add_group(plain, rows(10).map(|row| row.with_snap(true)));
    assert_steady(stage, &[small, anchor, parent], |tree, layer, step| {
        tree.set_transform(layer, Transform::translate(step * 0.7, step * -2.3))
            .unwrap()
    });
}
