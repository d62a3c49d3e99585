//! Blend modes, filters and nesting, at ordinary and at extreme sizes.

use plyfold::{
    BlendMode, Color, ColorMatrix, Filter, Layer, Options, PixelSize, RoundedRect, Transform, Tree,
    Vector, rect,
};

use crate::build::{BLUE, Build, RED, SIZE, square, tree_over, waves};
use crate::picture::{Picture, VIEW_ROUNDING};
use crate::screen::{GPU, Screen, screens};
use crate::seeds::seeds;

#[test]
fn every_blend_mode_follows_its_formula_over_opaque_and_translucent_pixels() {
    let mut screens = screens();
    for &(name, mode) in BlendMode::NAMED {
        let mut tree = tree_over(Color::TRANSPARENT);
        for (at, alpha) in [(0.0, 255), (40.0, 153)] {
            tree.add(Layer::color(
                Color::hex(0x4d8fb8).with_alpha(alpha),
                rect(at, 0.0, 40.0, 128.0),
            ));
        }
        for (at, alpha) in [(0.0, 255), (40.0, 153)] {
            tree.add(
                Layer::color(
                    Color::hex(0x996633).with_alpha(alpha),
                    rect(0.0, at, 128.0, 40.0),
                )
                .with_blend(mode),
            );
        }
        screens.main.draw(&tree, SIZE).assert_equals(
            &Picture::reference(&tree, SIZE),
            VIEW_ROUNDING,
            name,
            &tree,
        );
    }
}

#[test]
fn multiplied_layers_in_a_group_take_three_draw_calls_and_no_copy() {
    let mut tree = tree_over(Color::rgb(250, 200, 90));
    // A strip of 30 squares, each over half of the last, and one square far from them.
    let corners = (0..30).map(|index| (f64::from(index * 4), 0.0));
    let squares = corners.chain([(100.0, 100.0)]).map(|(x, y)| {
        let color = Color::rgba(x as u8, 200, 150, 180);
        Layer::color(color, square(x, y, 8.0)).with_blend(BlendMode::Multiply)
    });
    tree.add_group(Layer::group(), squares);
    let screen = &mut screens().main;
    let picture = screen.draw(&tree, SIZE);
    picture.assert_equals(
        &Picture::reference(&tree, SIZE),
        VIEW_ROUNDING,
        "strip",
        &tree,
    );
    let (squares, white, view) = (31 * 8 * 8, 124 * 8 + 8 * 8, 124 * 108);
    assert_eq!((screen.report.draw_calls, screen.report.views), (3 + 1, 2));
    assert_eq!(screen.report.pixels_shaded, squares + 2 * white + view);
}

#[test]
fn a_group_of_multiplied_layers_is_drawn_once_under_any_ancestor() {
    let screen = &mut screens().main;
    let round = RoundedRect::new(square(4.0, 4.0, 100.0), 20.0);
    let turn = Transform::rotate_degrees(10.0);
    for (case, ancestor, its_views) in [
        ("round clip", Layer::group().with_clip(round), 0),
        ("turn", Layer::group().with_transform(turn), 0),
        ("opacity", Layer::group().with_opacity(0.8), 1),
    ] {
        let mut tree = tree_over(Color::rgb(250, 200, 90));
        let ancestor = tree.add(ancestor);
        let group = tree.add_in(ancestor, Layer::group());
        for corner in [0.0, 20.0, 40.0] {
            let layer = Layer::color(Color::rgba(90, 200, 150, 180), square(corner, corner, 70.0));
            tree.add_in(group, layer.with_blend(BlendMode::Multiply));
        }
        screen.draw_checked(&tree, SIZE, case);
        assert_eq!(screen.report.views, 2 + its_views, "{case}");
        assert_eq!(screen.report.draw_calls, 4 + its_views, "{case}");
    }
}

#[test]
fn blends_in_hardware_and_in_the_shader_agree_with_the_reference_in_translucent_views() {
    use BlendMode::{Exclusion, Multiply, Normal, Overlay, PlusLighter, Screen};
    /// Several layers lie on a pixel, and each rounds it.
    const PILE_ROUNDING: u8 = 4;
    let screens = &mut *screens();
    screens.other.switch(&[("hardware-blends", "off")]);
    for seed in seeds(24) {
        let mut random = fastrand::Rng::with_seed(seed);
        let occlusion = ["cpu", "depth", "off"][seed as usize % 3];
        screens.main.switch(&[("occlusion", occlusion)]);
        let mut tree = tree_over(BLUE.with_alpha(random.u8(..200)));
        // The views of the groups share a page.
        let parents = [
            tree.root(),
            tree.add(Layer::group()),
            tree.add(Layer::group()),
        ];
        let mut layers = Vec::new();
        for index in 0..18 {
            let [r, g, b, a] = [(); 4].map(|()| random.u8(..));
            let [x, y] = [(); 2].map(|()| random.f64() * 100.0);
            let modes = [
                Multiply,
                Multiply,
                Multiply,
                Normal,
                Screen,
                Exclusion,
                PlusLighter,
                Overlay,
            ];
            let layer = Layer::color(Color::rgba(r, g, b, a), square(x, y, 30.0));
            let layer = layer.with_blend(modes[random.usize(..modes.len())]);
            layers.push(tree.add_in(parents[index % 3], layer));
        }
        // Later frames draw among pixels that are kept.
        for (frame, &layer) in layers.iter().enumerate().take(4) {
            let case = format!("seed {seed}, frame {frame}");
            let reference = Picture::reference(&tree, SIZE);
            for screen in [&mut screens.main, &mut screens.other] {
                screen
                    .draw(&tree, SIZE)
                    .assert_equals(&reference, PILE_ROUNDING, &case, &tree);
            }
            tree.set_transform(layer, Transform::translate(7.0, 3.0))
                .unwrap();
        }
    }
}

fn filtered_square(filters: impl IntoIterator<Item = Filter>) -> Tree {
    let mut tree = Tree::new();
    let mut layer = Layer::color(RED.with_alpha(128), square(44.0, 44.0, 40.0));
    layer.filters.extend(filters);
    tree.add(layer);
    tree
}

#[test]
fn blurs_in_a_row_are_one_blur() {
    let screen = &mut screens().main;
    // Or the second tree would show the first one's view.
    screen.switch(&[("view-cache", "off")]);
    for between in [None, Some(Filter::Invert(1.0))] {
        let one = filtered_square([Filter::Blur(16.0)]);
        let expected = screen.draw(&one, SIZE);
        let views = screen.report.views;
        let steps = (0..64).flat_map(|_| [Some(Filter::Blur(2.0)), between]);
        let many = filtered_square(steps.flatten());
        screen
            .draw(&many, SIZE)
            .assert_equals(&expected, 1, "GPU", &many);
        if between.is_none() {
            assert_eq!(screen.report.views, views);
        }
        let reference = Picture::reference(&one, SIZE);
        Picture::reference(&many, SIZE).assert_equals(&reference, 1, "reference", &many);
    }
}

/// Filters of layers inside one another are applied one by one, and each blur has its full reach.
#[test]
fn a_list_of_filters_looks_like_layers_with_one_each() {
    let screen = &mut screens().main;
    for seed in seeds(24) {
        let mut random = fastrand::Rng::with_seed(seed);
        let filters = [(); 6].map(|()| match random.u8(0..8) {
            0 => Filter::Invert(0.8),
            1 => Filter::Brightness(1.5),
            2 => Filter::Matrix(alpha_matrix(0.8, 0.0)),
            3 => Filter::drop_shadow(Vector::new(4.0, 2.0), 2.0, BLUE),
            _ => Filter::Blur(1.0 + 3.0 * random.f64()),
        });
        let content = |tree: &mut Tree, parent| {
            tree.add_in(
                parent,
                Layer::color(Color::hex(0xe04020), square(40.0, 40.0, 30.0)),
            );
            tree.add_in(
                parent,
                Layer::color(Color::hex(0x20c0f0), square(55.0, 55.0, 30.0)),
            );
        };
        let (mut listed, mut nested) = (Tree::new(), Tree::new());
        let holder = listed.add(filters.into_iter().fold(Layer::group(), Layer::with_filter));
        content(&mut listed, holder);
        let innermost = filters.iter().rfold(nested.root(), |parent, &filter| {
            nested.add_in(parent, Layer::group().with_filter(filter))
        });
        content(&mut nested, innermost);

        let case = format!("seed {seed}");
        screen.draw_checked(&listed, SIZE, &case);
        let expected = Picture::reference(&nested, SIZE);
        Picture::reference(&listed, SIZE).assert_equals(&expected, 2, &case, &listed);
    }
}

#[test]
fn blurs_that_stay_apart_reach_as_far_as_one() {
    let steps = (0..4).flat_map(|_| [Filter::Blur(2.0), Filter::Brightness(1.1)]);
    let tree = filtered_square(steps);
    let screen = &mut screens().main;
    screen.draw_checked(&tree, SIZE, "four blurs");
    // The square starts at 44, and three deviations of 4 are 12.
    for (side, is_reached) in [(32, false), (33, true)] {
        screen.draw(&tree, PixelSize::splat(side));
        assert_eq!(screen.report.items > 0, is_reached, "{side}");
    }
}

fn alpha_matrix(gain: f32, offset: f32) -> ColorMatrix {
    let mut rows = [0.0; 20];
    [rows[0], rows[6], rows[12], rows[18], rows[19]] = [1.0, 1.0, 1.0, gain, offset];
    ColorMatrix::from_rows(rows)
}

#[test]
fn a_matrix_strengthens_a_faint_colour_eight_times_at_most() {
    let screen = &mut screens().main;
    for (alpha, red) in [(0, 0), (1, 8), (16, 128), (32, 255), (200, 255)] {
        let mut tree = tree_over(Color::TRANSPARENT);
        let faint = Layer::color(RED.with_alpha(alpha), square(0.0, 0.0, 128.0));
        tree.add(faint.with_filter(Filter::Matrix(alpha_matrix(0.0, 1.0))));
        let expected = Picture::filled(SIZE, Color::rgb(red, 0, 0));
        screen
            .draw(&tree, SIZE)
            .assert_equals(&expected, 1, "GPU", &tree);
        Picture::reference(&tree, SIZE).assert_equals(&expected, 0, "reference", &tree);
    }
}

#[test]
fn a_matrix_that_adds_alpha_to_a_shadow_fills_the_same_box_in_both_renderers() {
    let screen = &mut screens().main;
    let shadow = Filter::drop_shadow(Vector::new(7.0, 1.0), 6.0, Color::rgba(243, 224, 194, 128));
    let tree = filtered_square([shadow, Filter::Matrix(alpha_matrix(0.6, 0.2))]);
    let reference = Picture::reference(&tree, SIZE);
    screen
        .draw(&tree, SIZE)
        .assert_equals(&reference, 8, "upright", &tree);

    let mut turned = tree;
    turned
        .set_transform(turned.root(), Transform::rotate_degrees(15.0))
        .unwrap();
    screen.draw_checked(&turned, SIZE, "turned");
}

/// The GPU's pixel and the reference's, of `count` equal layers over `background`.
fn pile(screen: &mut Screen, background: Color, layer: &Layer, count: u32) -> [Picture; 2] {
    let (mut tree, size) = (tree_over(background), PixelSize::splat(1));
    for _ in 0..count {
        tree.add(layer.clone());
    }
    [screen.draw(&tree, size), Picture::reference(&tree, size)]
}

/// The examples of `docs/limits.md`.
#[test]
fn faint_layers_are_rounded_one_by_one() {
    let screen = &mut screens().main;
    let orange = Layer::color(Color::hex(0xff8040), square(0.0, 0.0, 1.0));
    let added = orange.clone().with_blend(BlendMode::PlusLighter);
    for (layer, count, rounded, exact) in [
        (
            added.with_opacity(0.004),
            200,
            [200, 200, 0],
            [204, 102, 51],
        ),
        (orange.with_opacity(0.001), 1000, [0, 0, 0], [161, 81, 40]),
    ] {
        let pixels = pile(screen, Color::BLACK, &layer, count).map(|picture| picture.at(0, 0));
        assert_eq!(pixels.map(|[r, g, b, _]| [r, g, b]), [rounded, exact]);
    }
}

/// The bound of `docs/limits.md`.
#[test]
fn rounding_adds_up_no_further_than_layers_show_through_each_other() {
    /// A GPU may round the layer's colour, its alpha, and what that leaves of the pixel.
    const STEPS_OF_A_BLEND: f32 = 1.5;
    let screen = &mut screens().main;
    for seed in seeds(200) {
        let mut random = fastrand::Rng::with_seed(seed);
        let [background, color] = [(); 2].map(|()| Color::hex(random.u32(..1 << 24)));
        let (count, opacity) = (1 << random.u32(..10), (-9.0 * random.f32()).exp2());
        let layer = Layer::color(color, square(0.0, 0.0, 1.0)).with_opacity(opacity);
        for (mode, blends_that_count) in [
            (BlendMode::Normal, opacity.recip().min(count as f32)),
            (BlendMode::PlusLighter, count as f32),
        ] {
            let [drawn, exact] = pile(screen, background, &layer.clone().with_blend(mode), count);
            let gap = f32::from(drawn.gap_to(&exact));
            // The reference rounds once, at the end.
            assert!(
                gap <= STEPS_OF_A_BLEND * blends_that_count + 0.5,
                "seed {seed}: {count} layers of opacity {opacity}, {mode:?}, are off by {gap}"
            );
        }
    }
}

#[test]
fn a_blurred_edge_falls_off_as_the_normal_distribution_does() {
    let mut screens = screens();
    for (sigma, scale) in [(2, 1), (5, 2), (20, 1)] {
        let mut tree = tree_over(Color::TRANSPARENT);
        let place =
            Transform::scale(scale.into(), scale.into()).then(Transform::translate(64.5, 0.0));
        tree.add(
            Layer::color(RED, rect(-400.0, -400.0, 400.0, 800.0))
                .with_filter(Filter::Blur(sigma.into()))
                .with_transform(place),
        );
        let picture = screens.main.draw(&tree, SIZE);
        // 97.7%, 84.1%, 50%, 15.9% and 2.3%, a standard deviation apart.
        for (step, alpha) in (0..).zip([249, 215, 128, 40, 6]) {
            picture.assert_at(
                64 + step * sigma * scale - 2 * sigma * scale,
                64,
                [alpha, 0, 0, alpha],
                4,
            );
        }
    }
}

#[test]
fn the_shadow_shader_draws_the_gaussian_of_the_shape() {
    let mut screens = screens();
    for (sigma, radius) in [(0.0, 8.0), (1.5, 0.0), (3.0, 20.0), (8.0, 8.0)] {
        let (mut tree, bounds) = (Tree::new(), rect(30.0, 30.0, 60.0, 40.0));
        let shadowed = Layer::group().with_filter(Filter::drop_shadow(
            Vector::new(6.0, 9.0),
            sigma,
            Color::BLACK,
        ));
        tree.add_group(
            shadowed,
            [Layer::color(RED, bounds).with_clip(RoundedRect::new(bounds, radius))],
        );
        let picture = screens
            .main
            .draw_checked(&tree, SIZE, &format!("sigma {sigma}"));
        let reference = Picture::reference(&tree, SIZE);
        (0..128).for_each(|y| picture.assert_at(64, y, reference.at(64, y), VIEW_ROUNDING));
    }
}

#[test]
fn a_child_that_crosses_the_edge_of_a_card_changes_its_shadow_only_there() {
    let screens = &mut *screens();
    for sigma in [0.0, 1.5, 3.0] {
        let (mut tree, bounds) = (Tree::new(), rect(30.5, 30.0, 60.0, 60.0));
        let shadowed = tree.add(Layer::group().with_filter(Filter::drop_shadow(
            Vector::new(-9.0, 0.0),
            sigma,
            Color::BLACK,
        )));
        let card = tree.add_in(shadowed, Layer::color(RED, bounds).with_clip(bounds));
        tree.add_in(card, Layer::color(BLUE, square(20.0, 40.0, 20.0)));
        let blurred = screens
            .other
            .switch(&[("shadow-shader", "off")])
            .draw(&tree, SIZE);
        screens.main.draw(&tree, SIZE).assert_equals(
            &blurred,
            VIEW_ROUNDING,
            &format!("sigma {sigma}"),
            &tree,
        );
    }
}

#[test]
fn a_sigma_of_ten_thousand_takes_little_memory() {
    let _turn = screens();
    let mut screen = Screen::on(&GPU, Options::default());
    let mut tree = tree_over(Color::TRANSPARENT);
    tree.add(Layer::color(RED, square(-1e4, -1e4, 2e4)).with_filter(Filter::Blur(1e4)));
    // One standard deviation either way holds 68.27%, and the square of that is 119 of 255.
    screen.draw(&tree, SIZE).assert_equals(
        &Picture::filled(SIZE, RED.with_alpha(119)),
        4,
        "blur",
        &tree,
    );

    let mut tree = tree_over(RED);
    tree.add(Layer::color(BLUE, rect(0.0, 0.0, 32.0, 128.0)));
    tree.add(
        Layer::group()
            .with_clip(square(0.0, 0.0, 128.0))
            .with_backdrop_filter(Filter::Blur(1e4)),
    );
    screen.draw(&tree, SIZE).assert_equals(
        &Picture::filled(SIZE, Color::rgb(191, 0, 64)),
        4,
        "backdrop",
        &tree,
    );
    assert!(screen.report.gpu_bytes < 64 << 20, "{:?}", screen.report);
}

#[test]
fn a_thousand_nested_groups_draw() {
    let size = PixelSize::splat(16);
    let nest = |level: Layer| {
        let mut tree = tree_over(Color::TRANSPARENT);
        let innermost = (0..1000).fold(tree.root(), |parent, _| tree.add_in(parent, level.clone()));
        tree.add_in(innermost, Layer::color(RED, square(0.0, 0.0, 16.0)));
        tree
    };
    let mut screens = screens();
    let cases = [
        (
            "clips",
            Layer::group().with_clip(RoundedRect::new(square(-8.0, -8.0, 32.0), 4.0)),
            RED,
        ),
        // 255 × 0.999¹⁰⁰⁰
        (
            "opacities",
            Layer::group().with_opacity(0.999),
            RED.with_alpha(94),
        ),
        (
            "views",
            Layer::color(BLUE, square(0.0, 0.0, 16.0)).with_blend(BlendMode::Lighten),
            Color::hex(0xff00ff),
        ),
    ];
    for (case, level, color) in cases {
        let tree = nest(level);
        screens
            .main
            .draw(&tree, size)
            .assert_equals(&Picture::filled(size, color), 1, case, &tree);
    }
}

#[test]
fn a_backdrop_filter_sees_through_clips_but_not_past_a_backdrop_root() {
    let glass = Layer::group()
        .with_clip(square(0.0, 0.0, 128.0))
        .with_backdrop_filter(Filter::Invert(1.0));
    let behind = waves(SIZE, 3);
    let mut tree = Tree::new();
    let image = tree.add_picture(&behind);
    tree.add(Layer::image(image, square(0.0, 0.0, 128.0)));
    tree.add_group(
        Layer::group().with_clip(rect(0.0, 0.0, 64.0, 128.0)),
        [glass.clone()],
    );
    tree.add_group(Layer::group().with_opacity(0.9), [glass]);
    let expected = Picture::from_fn(SIZE, |x, y| match behind.at(x, y) {
        [r, g, b, a] if x < 64 => [!r, !g, !b, a],
        untouched => untouched,
    });
    screens()
        .main
        .draw(&tree, SIZE)
        .assert_equals(&expected, 1, "glass", &tree);
}

#[test]
fn the_shadow_of_a_backdrop_fades_at_the_edges_of_its_clip() {
    let screen = &mut screens().main;
    for sigma in [0.0, 2.0, 12.0, 1e15] {
        for first in [None, Some(Filter::Invert(1.0))] {
            let mut tree = tree_over(BLUE.with_alpha(128));
            let mut glass = Layer::group().with_clip(rect(20.0, 30.0, 80.0, 60.0));
            glass
                .backdrop_filters
                .extend(first.into_iter().chain([Filter::drop_shadow(
                    Vector::new(9.0, -5.0),
                    sigma,
                    RED,
                )]));
            tree.add(glass);
            let case = format!("sigma {sigma}");
            screen.draw(&tree, SIZE).assert_equals(
                &Picture::reference(&tree, SIZE),
                VIEW_ROUNDING,
                &case,
                &tree,
            );
        }
    }
}

#[test]
fn a_blur_in_perspective_is_drawn_at_the_scale_of_its_nearest_part() {
    let screen = &mut screens().main;
    for sigma in [0.01, 0.4] {
        let mut tree = tree_over(Color::BLACK);
        let lean = Transform::rotate_x_degrees(60.0)
            .then(Transform::perspective(100.0))
            .then(Transform::translate(64.0, 40.0));
        let stripes = (0..40)
            .map(|row| Layer::color(RED, rect(-20.0, f64::from(row) * 6.0 - 160.0, 40.0, 3.0)));
        tree.add_group(
            Layer::group()
                .with_transform(lean)
                .with_filter(Filter::Blur(sigma)),
            stripes,
        );
        let (picture, reference) = (screen.draw(&tree, SIZE), Picture::reference(&tree, SIZE));
        (80..128).for_each(|y| picture.assert_at(64, y, reference.at(64, y), 32));
    }
}
