//! 3D.

use fastrand::Rng;
use plyfold::{Color, Layer, Transform, Tree, rect};

use crate::build::{BLUE, Build, GREEN, RED, SIZE, moved, square, tree_over};
use crate::picture::{Picture, VIEW_ROUNDING, bytes};
use crate::screen::screens;
use crate::seeds::seeds;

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

/// A context in which planes that are turned about the y axis cross on a slanted line.
fn slanted_space() -> Layer {
    let transform = seen_from(900.0, Transform::rotate_degrees(12.0));
    Layer::group()
        .with_preserve_3d(true)
        .with_transform(transform)
}

/// A plane that fills the output.
fn wall(color: Color, degrees: f64) -> Layer {
    Layer::color(color, square(-150.0, -150.0, 300.0))
        .with_transform(Transform::rotate_y_degrees(degrees))
}

#[test]
fn planes_cross_in_a_smooth_line() {
    let screen = &mut screens().main;
    for alphas in [[255, 255], [255, 150], [150, 255], [200, 120]] {
        let mut tree = tree_over(GREEN);
        let walls = [
            wall(RED.with_alpha(alphas[0]), 35.0),
            wall(BLUE.with_alpha(alphas[1]), -35.0),
        ];
        tree.add_group(slanted_space(), walls);
        let (picture, reference) = (screen.draw(&tree, SIZE), Picture::reference(&tree, SIZE));
        // The bound is what an edge that fades along its normal differs from exact areas.
        picture.assert_equals(&reference, 8, &format!("{alphas:?}"), &tree);

        // The red of a row tells where the line crosses it, which must move evenly.
        for picture in [picture, reference] {
            let red = |x, y| f64::from(picture.at(x, y)[0]);
            let contrast = (red(0, 64) - red(127, 64)).abs();
            let place = |y| (0..SIZE.width).map(|x| red(x, y)).sum::<f64>() / contrast;
            for y in 1..SIZE.height {
                let step = (place(y) - place(y - 1)).abs();
                assert!((0.15..0.28).contains(&step), "{alphas:?}, row {y}: {step}");
            }
        }
    }
}

#[test]
fn a_plane_shows_no_seam_where_a_clear_one_crosses_it() {
    let screen = &mut screens().main;
    let cover = |alpha| Layer::color(BLUE.with_alpha(alpha), square(-40.0, -40.0, 80.0));
    let clear = wall(Color::TRANSPARENT, -35.0);
    for (alpha, has_cover, is_cover_a_plane) in [
        (255, false, false),
        (130, false, false),
        (255, true, false),
        (130, true, false),
        (255, true, true),
        (130, true, true),
    ] {
        for place in [0, 1] {
            let mut tree = tree_over(GREEN);
            let space = tree.add(slanted_space());
            let plane = wall(RED.with_alpha(alpha), 35.0).with_preserve_3d(is_cover_a_plane);
            let plane = tree.add_in(space, plane);
            if has_cover {
                tree.add_in(plane, cover(alpha));
            }
            let alone = (screen.draw(&tree, SIZE), Picture::reference(&tree, SIZE));
            tree.insert_at(space, place, clear.clone()).unwrap();
            let case = format!("{alpha}, {has_cover}, {is_cover_a_plane}, {place}");
            let crossed = screen.draw(&tree, SIZE);
            crossed.assert_equals(&alone.0, VIEW_ROUNDING, &case, &tree);
            Picture::reference(&tree, SIZE).assert_equals(&alone.1, 0, &case, &tree);
        }
    }
}

#[test]
fn a_plane_that_ends_just_behind_another_does_not_show_through() {
    let screen = &mut screens().main;
    for place in [0, 1] {
        let mut tree = Tree::new();
        let space = tree.add_group(slanted_space(), [wall(BLUE, 0.0)]);
        // Its edge comes out of the wall above the output, and sinks slowly behind it.
        let slope = Transform::rotate_degrees(0.3)
            .then(Transform::translate(0.0, -90.0))
            .then(Transform::rotate_y_degrees(-45.0));
        let fin = Layer::color(RED, rect(-60.0, -200.0, 60.0, 400.0)).with_transform(slope);
        tree.insert_at(space, place, fin).unwrap();
        let wall = Picture::filled(SIZE, BLUE);
        screen
            .draw(&tree, SIZE)
            .assert_equals(&wall, 1, "GPU", &tree);
        Picture::reference(&tree, SIZE).assert_equals(&wall, 1, "reference", &tree);
    }
}

/// Planes that cross, coincide or meet at their edges.
fn tangled_plane(random: &mut Rng) -> Layer {
    let [red, green, blue] = [(); 3].map(|()| random.u8(..));
    let color = Color::rgba(red, green, blue, [255, 170][random.usize(..2)]);
    let [x, y, z] = [5, 5, 2].map(|steps| f64::from(random.i32(-steps..steps)) * 10.0);
    let turn = match random.u8(..5) {
        0 => Transform::IDENTITY,
        1 => Transform::rotate_x_degrees(90.0),
        2 => Transform::rotate_y_degrees(90.0),
        _ => Transform::rotate_y_degrees(random.f64() * 180.0)
            .then(Transform::rotate_degrees(random.f64() * 180.0)),
    };
    Layer::color(color, square(-20.0, -20.0, 40.0))
        .with_transform(turn.then(Transform::translate_3d(x, y, z)))
}

#[test]
fn a_pixel_depends_only_on_the_planes_that_reach_it() {
    let mut screens = screens();
    for seed in seeds(16) {
        let (mut tree, random) = (tree_over(Color::WHITE), &mut Rng::with_seed(seed));
        let turn = Transform::rotate_y_degrees(25.0).then(Transform::rotate_x_degrees(35.0));
        let space = Layer::group().with_preserve_3d(true);
        let space = tree.add_group(
            space.with_transform(seen_from(400.0, turn)),
            (0..14).map(|_| tangled_plane(random)),
        );
        for frame in 0..10 {
            let picture = screens.main.draw(&tree, SIZE);
            let first = screens.other.switch(&[("index", "off")]).draw(&tree, SIZE);
            let case = format!("seed {seed}, frame {frame}");
            picture.assert_equals(&first, VIEW_ROUNDING, &case, &tree);
            if frame == 0 {
                picture.assert_resembles(&Picture::reference(&tree, SIZE), &case, &tree);
            }

            let planes = tree.children(space);
            let (plane, new) = (planes[random.usize(..planes.len())], tangled_plane(random));
            match random.u8(..4) {
                0 => tree.remove(plane).unwrap(),
                1 => _ = tree.insert_at(space, 0, new).unwrap(),
                2 => tree.set_transform(plane, new.transform).unwrap(),
                _ => tree.update(plane, |it| it.content = new.content).unwrap(),
            }
        }
    }
}
