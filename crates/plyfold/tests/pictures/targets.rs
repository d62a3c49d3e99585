//! Drawing into the caller's textures.

use std::sync::Arc;

use plyfold::wgpu::TextureFormat;
use plyfold::{BlendMode, Color, Filter, Layer, PixelSize, Target, Transform, Tree};

use crate::build::{BLUE, Build, GREEN, RED, SIZE, square, tree_over};
use crate::picture::{Picture, ROUNDING, bytes};
use crate::screen::{GPU, Texture, screens};

const FORMATS: [TextureFormat; 4] = [
    TextureFormat::Rgba8Unorm,
    TextureFormat::Rgba8UnormSrgb,
    TextureFormat::Bgra8Unorm,
    TextureFormat::Bgra8UnormSrgb,
];

#[test]
fn a_target_that_cannot_be_sampled_gets_the_same_bytes_in_every_format() {
    let mut tree = tree_over(Color::rgb(200, 100, 50));
    tree.add(Layer::color(
        Color::BLACK.with_alpha(128),
        square(0.0, 0.0, 32.0),
    ));
    tree.add(
        Layer::color(Color::rgb(50, 150, 50), square(32.0, 0.0, 32.0))
            .with_blend(BlendMode::Difference),
    );
    tree.add(
        Layer::group()
            .with_clip(square(64.0, 0.0, 32.0))
            .with_backdrop_filter(Filter::Invert(1.0)),
    );
    let expected = Picture::from_fn(SIZE, |x, y| match (x, y) {
        (..32, ..32) => [100, 50, 25, 255],
        (32..64, ..32) => [150, 50, 0, 255],
        (64..96, ..32) => [55, 155, 205, 255],
        _ => [200, 100, 50, 255],
    });
    let compositor = &mut screens().main.compositor;
    for format in FORMATS {
        let [drawn, copied] = [(); 2].map(|()| Texture::target(SIZE, format));
        compositor
            .render_to(&tree, &Target::new(&drawn.view))
            .unwrap();
        drawn.read().assert_equals(
            &expected,
            ROUNDING,
            &format!("drawn into {format:?}"),
            &tree,
        );
        compositor.render(&tree, SIZE).unwrap();
        compositor.copy_to(&Target::new(&copied.view)).unwrap();
        copied
            .read()
            .assert_equals(&expected, ROUNDING, &format!("copied to {format:?}"), &tree);
    }
}

#[test]
fn only_a_preserved_target_may_keep_its_pixels() {
    let mut tree = tree_over(BLUE);
    let layer = tree.add(Layer::color(RED, square(0.0, 0.0, 8.0)));
    let texture = Texture::target(SIZE, TextureFormat::Rgba8Unorm);
    let compositor = &mut screens().main.compositor;
    compositor
        .render_to(&tree, &Target::new(&texture.view).preserved())
        .unwrap();

    tree.set_transform(layer, Transform::translate(8.0, 0.0))
        .unwrap();
    let report = compositor
        .render_to(&tree, &Target::new(&texture.view).preserved())
        .unwrap();
    let expected = Picture::from_fn(SIZE, |x, y| {
        bytes(if (8..16).contains(&x) && y < 8 {
            RED
        } else {
            BLUE
        })
    });
    texture
        .read()
        .assert_equals(&expected, 0, "preserved", &tree);
    assert_eq!(report.damaged_pixels, 128);

    texture.write(&Picture::filled(SIZE, GREEN));
    compositor
        .render_to(&tree, &Target::new(&texture.view))
        .unwrap();
    texture
        .read()
        .assert_equals(&expected, 0, "overwritten", &tree);
}

#[test]
fn an_overlay_blends_over_what_the_target_holds() {
    let tree = tree_over(RED.with_alpha(51));
    let compositor = &mut screens().main.compositor;
    let texture = Texture::target(SIZE, TextureFormat::Rgba8Unorm);
    texture.write(&Picture::filled(SIZE, BLUE));
    compositor.render(&tree, SIZE).unwrap();
    compositor
        .copy_to(&Target::new(&texture.view).over())
        .unwrap();
    texture.read().assert_equals(
        &Picture::filled(SIZE, Color::rgb(51, 0, 204)),
        ROUNDING,
        "overlay",
        &tree,
    );
}

#[test]
fn an_empty_output_draws_nothing_and_too_large_a_one_is_an_error() {
    let (tree, screen): (Tree, _) = (tree_over(RED), &mut screens().main);
    for empty in [PixelSize::new(0, 0), PixelSize::new(800, 0)] {
        assert_eq!(
            screen.compositor.render(&tree, empty).unwrap().draw_calls,
            0
        );
    }
    let too_wide = GPU.device().limits().max_texture_dimension_2d + 1;
    let error = screen
        .compositor
        .render(&tree, PixelSize::new(too_wide, 1))
        .unwrap_err()
        .to_string();
    assert!(error.contains(&too_wide.to_string()), "{error}");
    screen
        .draw(&tree, SIZE)
        .assert_equals(&Picture::filled(SIZE, RED), 0, "afterwards", &tree);
}

#[test]
fn clears_and_copies_do_not_pile_up_when_the_caller_never_waits() {
    let size = PixelSize::splat(1024);
    let (tree, texture) = (
        tree_over(RED),
        Texture::target(size, TextureFormat::Rgba8Unorm),
    );
    let compositor = &mut screens().main.compositor;
    // Each submission that is not done holds a clone.
    let in_flight = Arc::new(());
    for step in 0..60 {
        if step < 30 {
            compositor.invalidate();
            assert_eq!(compositor.render(&tree, size).unwrap().uploaded_bytes, 0);
        } else {
            compositor.copy_to(&Target::new(&texture.view)).unwrap();
        }
        let held = in_flight.clone();
        GPU.queue().on_submitted_work_done(move || drop(held));
        let count = Arc::strong_count(&in_flight) - 1;
        assert!(
            count <= plyfold_buffers::FRAMES_IN_FLIGHT as usize,
            "{count} in flight at step {step}"
        );
    }
}
