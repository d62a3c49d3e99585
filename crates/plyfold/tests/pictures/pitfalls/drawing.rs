//! Clips, edges, alpha, occlusion, batching, views and masks.

use plyfold::wgpu::TextureFormat;
use plyfold::{
    AlphaMode, BlendMode, Color, Filter, Image, ImageContent, Layer, Mask, PixelSize, RoundedRect,
    Size, Target, TexelSize, Transform, Tree, glam, rect,
};

use crate::build::{BLUE, Build, GREEN, MAGENTA, RED, SIZE, moved, square, tree_over, waves};
use crate::picture::{Picture, ROUNDING, VIEW_ROUNDING, bytes};
use crate::screen::{Texture, screens};

#[test]
fn clips_outside_the_output_or_without_area_draw_nothing() {
    let mut tree = tree_over(BLUE);
    for clip in [
        square(128.0, 128.0, 50.0),
        square(-50.0, -50.0, 50.0),
        square(20.0, 20.0, 0.0),
        rect(20.5, 20.0, 0.0, 30.0),
    ] {
        let cover = Layer::color(RED, square(-200.0, -200.0, 600.0));
        tree.add(cover.clone().with_clip(clip));
        tree.add(
            cover
                .clone()
                .with_clip(clip)
                .with_backdrop_filter(Filter::Blur(2.0)),
        );
        tree.add_group(
            cover
                .clone()
                .with_clip(RoundedRect::new(clip, 5.0))
                .with_opacity(0.5),
            [cover],
        );
    }
    screens()
        .main
        .draw(&tree, SIZE)
        .assert_equals(&Picture::filled(SIZE, BLUE), 0, "clips", &tree);
}

#[test]
fn a_hidden_layer_does_not_show_on_the_edge_of_a_clip() {
    let (all, screen) = (square(0.0, 0.0, 128.0), &mut screens().main);
    for transform in scales_and_a_turn() {
        for front in [RED, RED.with_alpha(200)] {
            let clipped = Layer::group()
                .with_clip(RoundedRect::new(square(20.3, 10.3, 45.0), 12.0))
                .with_transform(transform);
            let [mut stacked, mut flat] = [(); 2].map(|()| tree_over(BLUE));
            stacked.add_group(
                clipped.clone(),
                [Layer::color(GREEN, all), Layer::color(front, all)],
            );
            flat.add_group(
                clipped,
                [Layer::color(Color::rgb(front.a, 255 - front.a, 0), all)],
            );
            screen.draw(&stacked, SIZE).assert_equals(
                &screen.draw(&flat, SIZE),
                ROUNDING,
                "stacked",
                &stacked,
            );
        }
    }
}

#[test]
fn nested_rounded_clips_each_cut_on_their_own() {
    let mut tree = tree_over(BLUE);
    let inner = Layer::color(RED, square(0.0, 0.0, 128.0))
        .with_clip(RoundedRect::new(square(20.0, 20.0, 100.0), 4.0));
    tree.add_group(
        Layer::group().with_clip(RoundedRect::new(square(0.0, 0.0, 100.0), 40.0)),
        [inner],
    );
    let picture = screens().main.draw_checked(&tree, SIZE, "clips");
    for (x, y, color) in [
        (20, 20, BLUE),
        (22, 22, RED),
        (86, 86, RED),
        (90, 90, BLUE),
        (92, 21, RED),
        (21, 96, BLUE),
    ] {
        picture.assert_at(x, y, bytes(color), 0);
    }
}

fn scales_and_a_turn() -> [Transform; 4] {
    let scale = |scale| Transform::scale(scale, scale);
    [
        scale(1.25),
        scale(1.5),
        scale(1.75),
        Transform::rotate_degrees(10.0).then(Transform::translate(20.0, 0.0)),
    ]
}

/// The most magenta that shows through anywhere well inside a green strip of 333 × 60.
fn leak(tree: &Tree, transform: Transform) -> u8 {
    let picture = screens().main.draw(tree, PixelSize::new(600, 128));
    let to_layer = transform.flatten().inverse().unwrap();
    let is_inside = |&(x, y): &(u32, u32)| {
        let point = to_layer.map_point(glam::dvec2(x.into(), y.into())).unwrap();
        (3.0..330.0).contains(&point.x) && (3.0..57.0).contains(&point.y)
    };
    picture
        .positions()
        .filter(is_inside)
        .map(|(x, y)| picture.at(x, y)[0])
        .max()
        .unwrap()
}

#[test]
fn no_seam_shows_inside_a_layer() {
    let mut tree = tree_over(MAGENTA);
    let green = tree.add_picture(&Picture::from_fn(PixelSize::new(600, 300), |x, y| {
        [0, 200 + ((x + y) % 50) as u8, 0, 255]
    }));
    let whole = ImageContent::new(green, rect(0.0, 0.0, 333.0, 60.0));
    let layer = tree.add(Layer::group());
    for content in [whole, whole.with_tile(Size::splat(33.3))] {
        for transform in scales_and_a_turn() {
            tree.update(layer, |layer| {
                *layer = Layer::new(content).with_transform(transform)
            })
            .unwrap();
            assert_eq!(leak(&tree, transform), 0, "{content:?} under {transform:?}");
        }
    }
}

#[test]
fn abutting_layers_leak_at_most_a_quarter_and_nothing_when_added_in_a_group() {
    for (blend, leaks) in [
        (BlendMode::Normal, 32..=65),
        (BlendMode::PlusLighter, 0..=VIEW_ROUNDING),
    ] {
        for transform in scales_and_a_turn() {
            let mut tree = tree_over(MAGENTA);
            let quads = (0..10).map(|index| {
                Layer::color(GREEN, rect(f64::from(index) * 33.3, 0.0, 33.3, 60.0))
                    .with_blend(blend)
            });
            tree.add_group(Layer::group().with_transform(transform), quads);
            let leak = leak(&tree, transform);
            assert!(
                leaks.contains(&leak),
                "{blend:?} leaks {leak} under {transform:?}"
            );
        }
    }
}

#[test]
fn four_ways_to_say_quarter_alpha_agree() {
    let compositor = &mut screens().main.compositor;
    for (background, expected) in [
        (Color::BLACK, [64, 64, 64, 255]),
        (Color::TRANSPARENT, [64; 4]),
    ] {
        let mut tree = tree_over(background);
        let band = |index: u8| rect(0.0, f64::from(index) * 32.0, 128.0, 32.0);
        tree.add(Layer::color(Color::WHITE.with_alpha(64), band(0)));
        for (index, texel, alpha) in [
            (1, [255, 255, 255, 64], AlphaMode::Straight),
            (2, [64; 4], AlphaMode::Premultiplied),
        ] {
            // The unused texel keeps the image from being drawn as a colour.
            let image = tree.add_image(
                Image::from_rgba(TexelSize::new(2, 1), [texel, [0; 4]].concat(), alpha).unwrap(),
            );
            tree.add(Layer::new(
                ImageContent::new(image, band(index)).with_source(rect(0.0, 0.0, 1.0, 1.0)),
            ));
        }
        tree.add_group(
            Layer::color(RED, band(3)).with_opacity(0.25),
            [Layer::color(Color::WHITE, band(3))],
        );
        for format in [TextureFormat::Rgba8Unorm, TextureFormat::Rgba8UnormSrgb] {
            let texture = Texture::target(SIZE, format);
            compositor
                .render_to(&tree, &Target::new(&texture.view))
                .unwrap();
            let case = format!("{format:?} over alpha {}", background.a);
            texture.read().assert_equals(
                &Picture::from_fn(SIZE, |_, _| expected),
                ROUNDING,
                &case,
                &tree,
            );
        }
    }
}

#[test]
fn a_cover_that_is_not_quite_opaque_hides_nothing_that_shows() {
    // Large enough that cutting around the cover would pay.
    let (size, bounds) = (PixelSize::splat(400), square(10.0, 10.0, 380.0));
    let mut tree = Tree::new();
    let (image, ramp) = (
        tree.add_picture(&waves(size, 0)),
        tree.add_alpha(PixelSize::new(16, 1), |x, _| 255 - x as u8 * 8),
    );
    tree.add(Layer::image(image, square(0.0, 0.0, 400.0)));
    let parent = tree.add(Layer::group());
    let cover = tree.add_in(parent, Layer::color(RED, bounds));
    let changes: [(_, &dyn Fn(Layer) -> Layer); 6] = [
        ("opacity", &|layer| layer.with_opacity(0.99)),
        ("mask", &|layer| layer.with_mask(Mask::new(ramp, bounds))),
        ("blend", &|layer| layer.with_blend(BlendMode::Multiply)),
        ("rounded", &|layer| {
            layer.with_clip(RoundedRect::new(bounds, 60.0))
        }),
        ("turned", &|layer| {
            layer.with_transform(Transform::rotate_degrees(3.0))
        }),
        ("half a pixel", &|layer| moved(layer, 0.5, 0.0)),
    ];
    let screens = &mut *screens();
    screens
        .other
        .switch(&[("occlusion", "off"), ("damage", "off")]);
    for occlusion in ["cpu", "depth"] {
        screens.main.switch(&[("occlusion", occlusion)]);
        for (id, (name, change)) in [cover, parent]
            .into_iter()
            .flat_map(|id| changes.map(|change| (id, change)))
        {
            let plain = tree.layer(id).unwrap().clone();
            for layer in [change(plain.clone()), plain] {
                tree.update(id, |old| *old = layer).unwrap();
                let case = format!("{occlusion}, {name} on {id:?}");
                screens.main.draw(&tree, size).assert_equals(
                    &screens.other.draw(&tree, size),
                    ROUNDING,
                    &case,
                    &tree,
                );
            }
        }
    }
}

#[test]
fn an_image_does_not_join_its_batch_across_a_blur_that_could_read_it() {
    let screens = &mut *screens();
    screens.other.switch(&[("batching", "off")]);
    for left in [60.0, 64.0, 66.0] {
        let mut tree = Tree::new();
        let image = tree.add_picture(&waves(PixelSize::splat(40), 0));
        tree.add(Layer::image(image, square(10.0, 10.0, 40.0)));
        tree.add(
            Layer::group()
                .with_clip(square(0.0, 0.0, 64.0))
                .with_backdrop_filter(Filter::Blur(6.0)),
        );
        tree.add(Layer::image(image, square(left, 10.0, 40.0)));
        let case = format!("again at {left}");
        screens.main.draw_checked(&tree, SIZE, &case).assert_equals(
            &screens.other.draw(&tree, SIZE),
            ROUNDING,
            &case,
            &tree,
        );
    }
}

#[test]
fn a_hugely_scaled_view_is_no_larger_than_what_shows_of_it() {
    let size = PixelSize::splat(256);
    let mut tree = Tree::new();
    let mask = tree.add_alpha(PixelSize::new(2, 1), |x, _| 102 + 102 * x as u8);
    let group = Layer::color(RED, square(0.0, 0.0, 200.0))
        .with_mask(Mask::new(mask, square(0.0, 0.0, 200.0)));
    let zoom = Transform::scale(1000.0, 1000.0).then(Transform::translate(-99_872.0, -99_872.0));
    tree.add_group(
        group.with_transform(zoom),
        [Layer::color(BLUE, rect(100.0, 0.0, 100.0, 200.0))],
    );
    // In its middle the mask is 0.6.
    let expected = Picture::from_fn(size, |x, _| {
        if x < 128 {
            [255, 102, 102, 255]
        } else {
            [102, 102, 255, 255]
        }
    });
    let mut screens = screens();
    for skip_views in ["on", "off"] {
        let screen = screens.main.switch(&[("skip-views", skip_views)]);
        screen
            .draw(&tree, size)
            .assert_equals(&expected, VIEW_ROUNDING, skip_views, &tree);
        assert!(
            screen.report.pixels_shaded <= 8 * u64::from(size.area()),
            "{:?}",
            screen.report
        );
    }
}

#[test]
fn a_blended_child_stays_right_while_its_cached_group_moves() {
    let mut screens = screens();
    for scale in [1.0, 2.625] {
        let mut tree = Tree::new();
        let image = tree.add_picture(&waves(PixelSize::splat(60), 0));
        let child = Layer::color(Color::hex(0x996633), square(20.0, 20.0, 30.0))
            .with_blend(BlendMode::Difference);
        let group = tree.add_group(
            Layer::image(image, square(0.0, 0.0, 60.0)).with_opacity(0.8),
            [child],
        );
        for (x, y) in [
            (25.0, 30.0),
            (26.0, 30.0),
            (27.0, 30.0),
            (-25.0, -30.0),
            (25.0, 30.0),
        ] {
            tree.set_transform(
                group,
                Transform::scale(scale, scale).then(Transform::translate(x, y)),
            )
            .unwrap();
            screens.step(&tree, SIZE, &format!("{x}, {y} at {scale}"));
        }
    }
}

#[test]
fn a_white_mask_changes_nothing_in_any_blend_mode() {
    let mut tree = Tree::new();
    let (image, white) = (
        tree.add_picture(&waves(SIZE, 0)),
        tree.add_picture(&Picture::filled(PixelSize::splat(8), Color::WHITE)),
    );
    tree.add(Layer::image(image, square(0.0, 0.0, 128.0)));
    let plain = Layer::color(
        Color::hex(0x996633).with_alpha(204),
        square(20.0, 20.0, 80.0),
    );
    let id = tree.add(plain.clone());
    let screen = &mut screens().main;
    for &(name, mode) in BlendMode::NAMED {
        tree.update(id, |layer| *layer = plain.clone().with_blend(mode))
            .unwrap();
        let unmasked = screen.draw_checked(&tree, SIZE, name);
        // A mask limits a mode that clears beyond its layer, so for those it covers everything.
        let masked = if unmasked.at(0, 0) == waves(SIZE, 0).at(0, 0) {
            square(20.0, 20.0, 80.0)
        } else {
            square(0.0, 0.0, 128.0)
        };
        tree.set_masks(id, vec![Mask::new(white, masked)]).unwrap();
        screen
            .draw(&tree, SIZE)
            .assert_equals(&unmasked, ROUNDING, name, &tree);
    }
}
