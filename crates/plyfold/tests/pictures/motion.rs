//! What animations, scroll offsets and raster scales show, and what they cost.

use plyfold::animation::{Animation, Value};
use plyfold::{
    Color, Layer, LayerId, PixelPoint, RasterScale, SharedTree, Transform, Tree, TreeContent,
    Vector, rect,
};

use crate::build::{BLUE, Build, RED, SIZE, moved, square, tree_over};
use crate::picture::{VIEW_ROUNDING, bytes};
use crate::screen::screens;

/// Squares that overlap, so that none can be left out or merged.
fn squares(count: u32) -> impl Iterator<Item = Layer> {
    (0..count).map(|index| {
        let color = Color::rgba((index * 37) as u8, (index * 91) as u8, 200, 200);
        let [x, y] = [index % 20, index / 20].map(|it| 3.0 * f64::from(it));
        Layer::color(color, square(x, y, 5.0))
    })
}

fn with_squares(tree: &mut Tree, layer: Layer) -> LayerId {
    tree.add_group(layer, squares(400))
}

#[test]
fn a_scroll_offset_moves_the_children_and_not_the_clip_or_the_content() {
    let screens = &mut *screens();
    let frame = Layer::color(RED, square(8.0, 8.0, 40.0)).with_clip(square(8.0, 8.0, 50.0));
    let [mut scrolled, mut plain] = [(); 2].map(|()| tree_over(Color::WHITE));
    let list = with_squares(&mut scrolled, frame.clone());
    let frame = plain.add(frame);
    let content = plain.add_in(frame, Layer::group());
    squares(400).for_each(|it| _ = plain.add_in(content, it));

    for offset in [(0.0, 0.0), (0.0, 7.0), (-20.0, 7.0), (3.5, -12.25)].map(Vector::from) {
        scrolled.set_scroll(list, offset).unwrap();
        let shift = Transform::translate(-offset.x, -offset.y);
        plain.set_transform(content, shift).unwrap();
        let picture = screens.step(&scrolled, SIZE, "scrolled");
        let expected = screens.other.draw(&plain, SIZE);
        picture.assert_equals(&expected, VIEW_ROUNDING, "scrolled", &scrolled);
    }
}

#[test]
fn a_snapped_scroller_draws_only_when_it_reaches_another_pixel() {
    let screens = &mut *screens();
    let mut tree = tree_over(Color::WHITE);
    let list = Layer::group().with_clip(square(8.0, 8.0, 50.0));
    let list = with_squares(&mut tree, list.with_snap(true));
    let draws = [0.0, 0.2, 0.4, 0.6, 1.4, 0.0].map(|y| {
        tree.set_scroll(list, Vector::new(0.0, y)).unwrap();
        screens.step(&tree, SIZE, "creeping");
        screens.main.report.damaged_pixels > 0
    });
    assert_eq!(draws, [true, false, false, true, false, true]);
}

#[test]
fn a_fixed_raster_scale_is_drawn_once_however_the_layer_zooms_and_turns() {
    let screens = &mut *screens();
    let mut tree = tree_over(Color::WHITE);
    let map = with_squares(
        &mut tree,
        Layer::group().with_raster_scale(RasterScale::Fixed(1.0)),
    );
    for step in 0..6 {
        let (scale, angle) = (1.0 + 0.1 * f64::from(step), 3.0 * f64::from(step));
        let transform = Transform::scale(scale, scale).then(Transform::rotate_degrees(angle));
        tree.set_transform(map, transform.then(Transform::translate(25.0, 4.0)))
            .unwrap();
        screens.step(&tree, SIZE, "zoomed");
        let report = &screens.main.report;
        assert!(step < 3 || report.items <= 2, "step {step}: {report:?}");
    }
}

#[test]
fn an_enlarged_picture_keeps_nothing_of_what_has_left_its_edge() {
    let screens = &mut *screens();
    let mut tree = tree_over(Color::WHITE);
    let picture = Layer::group().with_raster_scale(RasterScale::Fixed(1.0));
    let picture = tree.add(picture.with_transform(Transform::scale(8.0, 8.0)));
    let bar = tree.add_in(picture, Layer::group());
    for width in [8.0, 4.0, 2.0] {
        let shorter = Layer::color(Color::BLACK, rect(2.0, 2.0, width, 8.0));
        tree.set_content(bar, shorter.content).unwrap();
        screens.step(&tree, SIZE, "shrunk");
    }
}

#[test]
fn an_automatic_raster_scale_is_cheap_in_motion_and_sharp_at_rest() {
    let screens = &mut *screens();
    let [small, large] = [0.5, 1.7].map(|it| Transform::scale(it, it));
    let mut tree = tree_over(Color::WHITE);
    let popup = with_squares(
        &mut tree,
        Layer::group().with_raster_scale(RasterScale::Auto),
    );
    tree.animate(popup, Animation::between(small, large, 8.0))
        .unwrap();
    for second in 0..8 {
        tree.set_time(second.into()).unwrap();
        screens.step(&tree, SIZE, "growing");
        let report = &screens.main.report;
        assert!(
            second < 3 || report.items <= 2,
            "second {second}: {report:?}"
        );
    }
    tree.set_time(8.0).unwrap();
    let at_rest = screens.step(&tree, SIZE, "at rest");

    let mut plain = tree_over(Color::WHITE);
    with_squares(&mut plain, Layer::group().with_transform(large));
    let sharp = screens.other.draw(&plain, SIZE);
    at_rest.assert_equals(&sharp, VIEW_ROUNDING, "at rest", &tree);
}

#[test]
fn hits_follow_what_shows() {
    let screen = &mut screens().main;
    let mut tree = tree_over(Color::WHITE);
    let list = tree.add(Layer::group());
    let card = tree.add_in(list, Layer::color(BLUE, square(0.0, 40.0, 10.0)));
    let slide = Animation::to(Transform::translate(100.0, 0.0), 2.0);
    tree.animate(card, slide.starting_at(0.0)).unwrap();
    tree.set_scroll(list, Vector::new(0.0, 30.0)).unwrap();
    tree.set_time(1.0).unwrap();

    screen.draw(&tree, SIZE).assert_at(55, 15, bytes(BLUE), 0);
    let hits = [(55.0, 15.0), (55.0, 45.0), (5.0, 15.0)].map(|(x, y)| {
        let hits = screen.compositor.hit_test(&tree, PixelPoint::new(x, y));
        hits.first().map(|hit| hit.layer)
    });
    assert_eq!(hits, [Some(card), None, None]);
}

#[test]
fn the_report_says_when_the_next_frame_is_due_in_any_tree() {
    let screen = &mut screens().main;
    let mut inner = Tree::new();
    let toast = inner.add(Layer::color(RED, square(0.0, 0.0, 10.0)));
    let fade = Animation::to(Value::Opacity(0.5), 1.0).with_delay(3.0);
    inner.animate(toast, fade).unwrap();
    let mut tree = tree_over(Color::WHITE);
    let content = TreeContent::new(SharedTree::new(inner), rect(0.0, 0.0, 20.0, 20.0));
    tree.add(moved(Layer::new(content), 5.0, 5.0));

    let frames = [10.0, 12.0, 13.5, 14.0, 15.0].map(|seconds| {
        tree.set_time(seconds).unwrap();
        screen.draw(&tree, SIZE);
        (screen.report.next_frame, screen.report.draw_calls > 0)
    });
    let expected = [
        (Some(13.0), true),
        (Some(13.0), false),
        (Some(13.5), true),
        (None, true),
        (None, false),
    ];
    assert_eq!(frames, expected);
}
