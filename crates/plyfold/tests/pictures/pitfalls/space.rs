//! 3D.

use plyfold::{Color, Layer, Transform, Tree, rect};

use crate::build::{BLUE, Build, RED, SIZE, moved, square, tree_over};
use crate::picture::{Picture, bytes};
use crate::screen::screens;

fn seen_from(distance: f64, transform: Transform) -> Transform {
    transform
        .then(Transform::perspective(distance))
        .then(Transform::translate(64.0, 64.0))
}

#[test]
fn a_quad_that_passes_the_viewer_is_cut_there() {
    let floor = |roll, z| {
        let turned = Transform::rotate_degrees(roll).then(Transform::rotate_x_degrees(80.0));
        seen_from(300.0, turned.then(Transform::translate_3d(0.0, 20.0, z)))
    };
    // w = 1 - y / 1024, which is exactly 0 along the near side.
    let mut touching = Transform::IDENTITY.matrix().to_cols_array();
    touching[7] = -1.0 / 1024.0;
    let poses = [
        ("no corner behind", floor(0.0, -800.0)),
        ("one", floor(30.0, -560.0)),
        ("two", floor(0.0, 0.0)),
        ("three", floor(30.0, 1130.0)),
        ("four", floor(0.0, 1400.0)),
        (
            "w of zero",
            Transform::from_columns(touching).then(Transform::translate(64.0, 64.0)),
        ),
    ];
    let mut screens = screens();
    for preserve_3d in [false, true] {
        let mut tree = Tree::new();
        let space = tree.add(Layer::group().with_preserve_3d(preserve_3d));
        let quad = tree.add_in(
            space,
            Layer::color(RED, rect(-100.0, -976.0, 200.0, 2000.0)),
        );
        for (case, pose) in poses {
            tree.set_transform(quad, pose).unwrap();
            screens.step(&tree, SIZE, case);
            assert!(
                screens.main.report.pixels_shaded <= 3 * u64::from(SIZE.area()),
                "{case}: {:?}",
                screens.main.report
            );
        }
    }
}

#[test]
fn coplanar_quads_keep_list_order_all_the_way_round() {
    let mut tree = Tree::new();
    let quads = [
        Layer::color(RED, square(-40.0, -40.0, 70.0)),
        moved(Layer::color(BLUE, square(-33.3, -27.7, 70.0)), 3.3, -2.3),
    ];
    let space = tree.add_group(Layer::group().with_preserve_3d(true), quads);
    let screen = &mut screens().main;
    for degrees in (0..360)
        .step_by(7)
        .filter(|degrees| (degrees % 180_i32 - 90).abs() > 6)
    {
        let turn =
            Transform::rotate_y_degrees(degrees.into()).then(Transform::rotate_x_degrees(20.0));
        tree.set_transform(space, seen_from(400.0, turn)).unwrap();
        screen
            .draw_checked(&tree, SIZE, &format!("{degrees} degrees"))
            .assert_at(64, 64, bytes(BLUE), 0);
    }
}

#[test]
fn parallel_planes_are_neither_cut_nor_given_views() {
    let mut tree = tree_over(Color::BLACK);
    let planes = (0..100_u8).map(|index| {
        let depth = f64::from(u32::from(index) * 37 % 100) - 50.0;
        let plane = Layer::color(
            Color::rgba(index * 2, 200 - index, 90, 60),
            square(-25.0, -25.0, 50.0),
        );
        plane.with_transform(Transform::translate_3d(0.0, 0.0, depth))
    });
    tree.add_group(
        Layer::group()
            .with_preserve_3d(true)
            .with_transform(seen_from(500.0, Transform::rotate_y_degrees(25.0))),
        planes,
    );
    let screen = &mut screens().main;
    let mut flat = tree_over(Color::BLACK);
    flat.add(Layer::color(RED.with_alpha(60), square(0.0, 0.0, 50.0)));
    screen.draw(&flat, SIZE);
    let of_one = screen.report.clone();
    screen.draw_checked(&tree, SIZE, "planes");
    assert_eq!(
        (screen.report.items, screen.report.views),
        (of_one.items + 99, of_one.views)
    );
    assert!(screen.report.draw_calls <= 2, "{:?}", screen.report);
}

#[test]
fn nothing_shows_along_the_horizon_of_a_plane() {
    let mut screens = screens();
    let (near, all) = (
        rect(-40_000.0, -1500.0, 80_000.0, 1500.0),
        square(-1e6, -1e6, 2e6),
    );
    let floor = Transform::rotate_x_degrees(90.0).then(Transform::translate(0.0, 40.0));
    for (case, layer) in [
        ("outline", Layer::color(RED, near)),
        ("clip", Layer::color(RED, all).with_clip(near)),
    ] {
        let mut tree = tree_over(BLUE);
        tree.add(
            layer.with_transform(seen_from(100.0, floor).then(Transform::rotate_degrees(20.0))),
        );
        let reference = Picture::reference(&tree, SIZE);
        for trim in ["on", "off"] {
            let picture = screens.main.switch(&[("trim", trim)]).draw(&tree, SIZE);
            // The bound is what an edge that fades along its normal differs from exact areas.
            picture.assert_equals(&reference, 8, &format!("{case}, trim {trim}"), &tree);
        }
    }
}
