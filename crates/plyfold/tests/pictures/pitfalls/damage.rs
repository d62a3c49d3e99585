//! Changes whose reach is easy to get wrong.

use plyfold::{
    Color, Content, Filter, Layer, RoundedRect, Transform, Tree, TreeError, Vector, rect,
};

use crate::build::{BLUE, Build, GREEN, RED, SIZE, square, tree_over};
use crate::screen::screens;

type Edit<'a> = &'a dyn Fn(&mut Tree) -> Result<(), TreeError>;

#[test]
fn a_child_far_outside_its_parent_is_redrawn_with_it() {
    let mut tree = Tree::new();
    let parent = tree.add_group(
        Layer::color(RED, square(0.0, 0.0, 10.0)),
        [Layer::color(BLUE, square(100.0, 100.0, 10.0))],
    );
    let sibling = tree.add(
        Layer::color(GREEN, square(102.0, 102.0, 20.0))
            .with_transform(Transform::translate(-6.0, 3.0)),
    );
    let edits: [(_, Edit<'_>); 9] = [
        ("nothing", &|_| Ok(())),
        ("move", &|tree| {
            tree.set_transform(parent, Transform::translate(4.0, 2.0))
        }),
        ("fade", &|tree| tree.set_opacity(parent, 0.5)),
        ("clip", &|tree| {
            tree.set_clip(parent, Some(square(0.0, 0.0, 10.0).into()))
        }),
        ("unclip", &|tree| tree.set_clip(parent, None)),
        ("reorder", &|tree| tree.raise(parent)),
        ("reparent", &|tree| tree.move_to(parent, sibling, 0)),
        ("background", &|tree| {
            tree.set_background(Color::BLACK.with_alpha(100));
            Ok(())
        }),
        ("remove", &|tree| tree.remove(parent)),
    ];
    let mut screens = screens();
    for (case, edit) in edits {
        edit(&mut tree).unwrap();
        screens.step(&tree, SIZE, case);
    }
}

#[test]
fn a_shadow_does_not_darken_as_its_layer_is_recoloured() {
    let mut tree = Tree::new();
    let shadow = Filter::drop_shadow(Vector::new(5.0, 7.0), 4.0, Color::BLACK.with_alpha(160));
    let layer = tree.add(Layer::group().with_filter(shadow));
    let mut screens = screens();
    for frame in 0..20 {
        let color = Color::rgba(frame * 12, 90, 200, if frame % 4 == 3 { 128 } else { 255 });
        tree.set_content(layer, Content::Color(color, square(30.0, 30.0, 50.0)))
            .unwrap();
        screens.step(&tree, SIZE, &format!("frame {frame}"));
    }
}

#[test]
fn a_layer_that_slides_by_fractions_leaves_no_trail() {
    let mut tree = Tree::new();
    tree.set_transform(tree.root(), Transform::scale(1.25, 1.25))
        .unwrap();
    let layer = tree.add(Layer::color(RED.with_alpha(128), square(10.0, 10.0, 30.0)));
    let mut screens = screens();
    for frame in 0..20 {
        tree.set_transform(
            layer,
            Transform::translate(f64::from(frame) * 0.3, f64::from(frame) * 0.3),
        )
        .unwrap();
        screens.step(&tree, SIZE, &format!("frame {frame}"));
    }
}

#[test]
fn a_speck_under_frosted_glass_redraws_all_that_it_tints() {
    let mut screens = screens();
    for panes in [
        &[square(30.0, 20.0, 50.0)][..],
        &[square(30.0, 20.0, 50.0), rect(50.0, 30.0, 60.0, 60.0)],
    ] {
        let mut tree = Tree::new();
        let speck = tree.add(Layer::color(Color::BLACK, square(0.0, 44.0, 2.0)));
        for &pane in panes {
            tree.add(
                Layer::group()
                    .with_clip(pane)
                    .with_backdrop_filter(Filter::Blur(2.5)),
            );
        }
        for x in (14..90).step_by(3) {
            tree.set_transform(speck, Transform::translate(x.into(), 0.0))
                .unwrap();
            screens.step(&tree, SIZE, &format!("{} panes, at {x}", panes.len()));
        }
    }
}

#[test]
fn glass_that_is_clipped_in_a_3d_context_leaves_the_rest_of_its_pane_alone() {
    let (mut tree, mut screens) = (tree_over(BLUE), screens());
    let speck = tree.add(Layer::color(RED, square(20.0, 20.0, 6.0)));
    let space = tree.add(Layer::group().with_preserve_3d(true));
    let window = tree.add_in(space, Layer::group().with_clip(square(10.0, 10.0, 40.0)));
    tree.add_in(
        window,
        Layer::group()
            .with_clip(square(0.0, 0.0, 100.0))
            .with_backdrop_filter(Filter::Blur(2.0)),
    );
    tree.add(Layer::color(GREEN, square(60.0, 60.0, 30.0)));
    for x in [0.0, 3.0, 32.0, 34.0] {
        tree.set_transform(speck, Transform::translate(x, 0.0))
            .unwrap();
        screens.step(&tree, SIZE, &format!("at {x}"));
    }
}

#[test]
fn carets_blink_in_overlapping_frosted_windows_while_things_move_under_them() {
    let (mut tree, mut screens) = (tree_over(BLUE), screens());
    let speck = tree.add(Layer::color(RED, square(10.0, 10.0, 12.0)));
    let carets = [(5.0, 55.0), (50.0, 110.0)].map(|(corner, caret)| {
        let glass = Layer::color(Color::WHITE.with_alpha(40), square(corner, corner, 70.0));
        let glass = glass
            .with_clip(RoundedRect::new(square(corner, corner, 70.0), 9.0))
            .with_backdrop_filter(Filter::Blur(4.0));
        let glass = tree.add(glass);
        tree.add_in(glass, Layer::color(Color::BLACK, square(caret, caret, 6.0)))
    });
    let [back, front] = carets;
    for (layer, step) in [
        front, front, front, back, back, front, front, speck, front, back, back,
    ]
    .into_iter()
    .zip(1_u8..)
    {
        tree.set_opacity(
            layer,
            f32::from(step % 3 + 1) / 4.0 + f32::from(step) / 99.0,
        )
        .unwrap();
        screens.step(&tree, SIZE, &format!("step {step}"));
        assert!(
            step != 3 || screens.main.report.damaged_pixels == 36,
            "{:?}",
            screens.main.report
        );
    }
}
